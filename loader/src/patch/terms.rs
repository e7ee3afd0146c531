//! What stands between the keyword of a row and its end.

use oxrdf::{GraphName, Literal, Quad, Term};

use super::label;
use super::text::Lexeme;
use crate::lexer::Token;
use crate::read::lenient;
use crate::read::lines::parse_line;
use crate::{Error, ErrorKind, spelling};

/// Jena's names for the default graph.
const DEFAULT_GRAPHS: [&str; 2] = ["urn:x-arq:DefaultGraph", "urn:x-arq:DefaultGraphNode"];

/// An error, and its offset in the text.
pub(super) type Flaw = (Error, usize);

pub(super) fn invalid(message: impl Into<String>, offset: usize) -> Flaw {
    (Error::new(ErrorKind::InvalidStatement, message), offset)
}

#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    pub(super) text: &'a [u8],
    pub(super) tokens: &'a [Lexeme],
    /// Where a token that is missing should be.
    pub(super) end: usize,
    pub(super) lenient: bool,
}

impl<'a> Terms<'a> {
    /// Checks that there are none.
    pub(super) fn none(self) -> Result<(), Flaw> {
        self.tokens.is_empty().then_some(()).ok_or_else(|| self.flaw("this row takes no terms"))
    }

    /// The spellings of a triple and its graph.
    pub(super) fn quad(self) -> Result<([String; 3], Option<String>), Flaw> {
        let Quad { subject, predicate, object, graph_name } = self.parse("")?;
        let spell = |term: Term| -> Result<String, Flaw> {
            let mut text = spelling::spell(&term).map_err(|error| (error, self.start()))?;
            if self.lenient {
                lenient::reveal_tag(&mut text);
            }
            Ok(text)
        };
        let graph = match graph_name {
            GraphName::DefaultGraph => None,
            GraphName::NamedNode(iri) if DEFAULT_GRAPHS.contains(&iri.as_str()) => None,
            GraphName::NamedNode(iri) => Some(spell(iri.into())?),
            GraphName::BlankNode(node) => Some(spell(node.into())?),
        };
        Ok(([spell(subject.into())?, spell(predicate.into())?, spell(object)?], graph))
    }

    /// Checks for the name of a header, and one term.
    pub(super) fn header(self) -> Result<(), Flaw> {
        let (_, value) = self.name().ok_or_else(|| self.flaw("a header needs a name"))?;
        let (_, rest) = value.split_first().ok_or_else(|| value.flaw("a header needs a value"))?;
        if rest.tokens.is_empty() && value.starts_with_iri() {
            return Ok(());
        }
        let quad = value.parse("<a:s> <a:p> ")?;
        let is_one = quad.graph_name.is_default_graph();
        is_one.then_some(()).ok_or_else(|| value.flaw("a header has only one value"))
    }

    /// Checks for a prefix, then for its IRI if it `has_iri`, and then for a graph or nothing.
    pub(super) fn prefix(self, has_iri: bool) -> Result<(), Flaw> {
        let is_prefix = |name: &str| {
            let name = name.strip_suffix(':').unwrap_or(name);
            name.is_empty() || name.starts_with(char::is_alphabetic) && spelling::is_label(name)
        };
        let Some((_, mut rest)) = self.name().filter(|(name, _)| is_prefix(name)) else {
            return Err(self.flaw("a prefix must be written as \"x\", x or x:"));
        };
        if has_iri {
            let is_string = matches!(rest.tokens, [(Token::String, _), ..]);
            let after = rest.split_first().filter(|_| is_string || rest.starts_with_iri());
            (_, rest) = after.ok_or_else(|| rest.flaw("a prefix needs a valid IRI"))?;
        }
        let is_graph = rest.tokens.is_empty() || rest.parse("<a:s> <a:p> <a:o> ").is_ok();
        is_graph.then_some(()).ok_or_else(|| rest.flaw("only a graph may follow a prefix"))
    }

    fn start(self) -> usize {
        self.tokens.first().map_or(self.end, |(_, span)| span.start)
    }

    fn flaw(self, message: &str) -> Flaw {
        invalid(message, self.start())
    }

    /// The text of the first token, and the other tokens.
    fn split_first(self) -> Option<(&'a [u8], Self)> {
        let ((_, span), tokens) = self.tokens.split_first()?;
        Some((&self.text[span.clone()], Self { tokens, ..self }))
    }

    /// The first token, if it is a word or a string, without quotes; and the other tokens.
    fn name(self) -> Option<(&'a str, Self)> {
        let (text, rest) = self.split_first()?;
        let text = str::from_utf8(text).ok()?;
        match self.tokens[0].0 {
            Token::Word => Some((text, rest)),
            Token::String => Some((text.trim_matches(['"', '\'']), rest)),
            _ => None,
        }
    }

    /// Whether the first token is an IRI. It names nothing in the graph, so it may be relative.
    fn starts_with_iri(self) -> bool {
        let [(Token::Iri, span), ..] = self.tokens else { return false };
        str::from_utf8(&self.text[span.start + 1..span.end - 1]).is_ok_and(|iri| {
            self.lenient || oxiri::IriRef::parse(spelling::unescape(iri).as_ref()).is_ok()
        })
    }

    /// Rewrites the terms as a line of N-Quads that starts with `lead`, and parses that.
    fn parse(self, lead: &str) -> Result<Quad, Flaw> {
        if self.tokens.is_empty() {
            return Err(self.flaw("the row has no terms"));
        }
        // The column in the line of each token, and its offset in the text.
        let (mut line, mut column, mut starts) = (Vec::from(lead), lead.len(), Vec::new());
        for (index, lexeme @ (_, span)) in self.tokens.iter().enumerate() {
            starts.push((column, span.start));
            let written = line.len();
            self.rewrite(lexeme, &mut line)?;
            if self.tokens.get(index + 1).is_none_or(|(_, next)| next.start > span.end) {
                line.push(b' ');
            }
            column += line[written..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        }
        starts.push((column, self.end));
        line.push(b'.');
        let relocate = |error: Error| {
            let column = error.place.as_ref().and_then(|place| place.column).unwrap_or(1) - 1;
            let token = starts.iter().rev().find(|(start, _)| *start as u64 <= column);
            (error, token.map_or(self.start(), |(_, start)| *start))
        };
        let quad = parse_line(&line, true, self.lenient).map_err(relocate)?;
        quad.ok_or_else(|| self.flaw("the row has no statement"))
    }

    /// Appends a token as N-Quads would have it.
    fn rewrite(self, (token, span): &Lexeme, line: &mut Vec<u8>) -> Result<(), Flaw> {
        let text = &self.text[span.clone()];
        let word = str::from_utf8(text).unwrap_or_default();
        let bracketed = word.strip_prefix("<_:").and_then(|rest| rest.strip_suffix('>'));
        match token {
            Token::Iri | Token::Word if let Some(label) = bracketed.or(word.strip_prefix("_:")) => {
                let flaw =
                    || invalid(format!("'{label}' is not a valid blank node label"), span.start);
                // The blank keeps the next token from becoming part of the label.
                line.extend(label::spell(label).ok_or_else(flaw)?.bytes().chain(*b" "));
            }
            Token::Word => match word.parse::<Literal>() {
                Ok(abbreviated) => line.extend(abbreviated.to_string().bytes()),
                Err(_) => line.extend(text),
            },
            Token::String => requote(text, line),
            // Before RDF 1.2, Jena wrote triple terms without parentheses.
            Token::OpenTriple if self.text.get(span.end) != Some(&b'(') => line.extend(b"<<("),
            Token::CloseTriple if self.text[span.start - 1] != b')' => line.extend(b")>>"),
            _ => line.extend(text),
        }
        Ok(())
    }
}

/// Appends a string in any of Turtle's quotes as one of N-Quads.
fn requote(string: &[u8], line: &mut Vec<u8>) {
    let quotes = if string.len() >= 6 && string[..3] == [string[0]; 3] { 3 } else { 1 };
    let mut is_escaped = false;
    line.push(b'"');
    for &byte in &string[quotes..string.len() - quotes] {
        match byte {
            b'"' if !is_escaped => line.extend(b"\\\""),
            b'\n' if !is_escaped => line.extend(b"\\n"),
            b'\r' if !is_escaped => line.extend(b"\\r"),
            _ => line.push(byte),
        }
        is_escaped = !is_escaped && byte == b'\\';
    }
    line.push(b'"');
}
