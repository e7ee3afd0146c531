//! Cuts Turtle, TriG and N3 into statements, and follows the directives across pieces.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::context::Context;
use super::{parser::Parser, scan};
use crate::ErrorKind::{InvalidStatement, Syntax};
use crate::bytes::Stream;
use crate::lexer::{Lexer, Token};
use crate::read::job::Document;
use crate::read::piece::{Piece, Uncut};
use crate::read::pool::Splitter;
use crate::search::is_blank;
use crate::{Error, Format, limits};

/// A piece, and where its statements are.
#[derive(Default)]
pub(super) struct Passage {
    pub(super) piece: Piece,
    /// What holds at its start.
    pub(super) context: Arc<Context>,
    pub(super) statements: Vec<Statement>,
    pub(super) headers: Vec<Header>,
}

/// A statement, with the comments before it.
pub(super) struct Statement {
    pub(super) span: Range<usize>,
    /// Which of the piece's headers opens the graph that it is in.
    pub(super) header: Option<usize>,
    /// What is known to be wrong with it, and at which offset.
    pub(super) flaw: Option<Flaw>,
    /// What it declares, if it is a directive.
    pub(super) declared: Option<Box<Context>>,
}

/// An error, and its offset in a statement.
pub(super) type Flaw = (Error, usize);

/// What stands before the `{` of a graph. It is parsed again with each statement in the graph.
#[derive(Clone)]
pub(super) struct Header {
    /// Without comments.
    pub(super) text: Vec<u8>,
    /// For `[]`, the piece and the offset that tell this graph from all others.
    pub(super) unnamed: Option<(u64, usize)>,
}

impl Header {
    fn new(text: &[u8], place: (u64, usize)) -> Self {
        let words: Vec<&[u8]> = Lexer::new(text).map(|(_, span)| &text[span]).collect();
        Self {
            text: words.iter().flat_map(|word| word.iter().chain(b" ")).copied().collect(),
            unnamed: words.ends_with(&[b"[", b"]"]).then_some(place),
        }
    }
}

/// How a statement ends.
enum End {
    Dot,
    Directive,
    /// At a `{` that opens a graph, or a `}` that closes one.
    Brace,
}

pub(super) struct Statements<'a> {
    uncut: Uncut<'a>,
    document: &'a Document<'a>,
    context: Arc<Context>,
    /// The header of the graph that is open.
    graph: Option<Header>,
}

impl<'a> Statements<'a> {
    pub(super) fn new(stream: Stream<'a>, document: &'a Document<'a>) -> Self {
        let context = Arc::new(Context { base: document.base.clone(), ..Context::default() });
        Self { uncut: Uncut::new(stream, document.job.piece_bytes), document, context, graph: None }
    }

    pub(super) fn into_prefixes(self) -> BTreeMap<String, String> {
        Arc::unwrap_or_clone(self.context).prefixes.into_iter().collect()
    }

    fn tokens<'t>(&self, text: &'t [u8], start: usize) -> Lexer<'t> {
        Lexer::starting_at(text, start).with_arrows(self.document.format == Format::N3)
    }

    /// How and where the statement at `start` ends, if it does so within `text`, and where the
    /// first string or IRI in it starts that is not closed.
    fn find_end(&self, text: &[u8], start: usize) -> Option<(End, usize, Option<usize>)> {
        let (mut is_directive, mut needs_dot, mut unclosed) = (false, true, None);
        let mut tokens = self.tokens(text, start);
        let first = tokens.next();
        let others = std::iter::from_fn(|| tokens.next_delimiter());
        for (index, (token, span)) in first.into_iter().chain(others).enumerate() {
            let word = &text[span.clone()];
            if index == 0 && self.graph.is_none() {
                needs_dot = !["prefix", "base", "version"]
                    .iter()
                    .any(|keyword| word.eq_ignore_ascii_case(keyword.as_bytes()));
                is_directive = token == Token::At || !needs_dot;
            }
            let end = match token {
                Token::Dot if is_directive => End::Directive,
                Token::Dot => End::Dot,
                Token::Iri | Token::String if !needs_dot => End::Directive,
                Token::OpenBrace
                    if self.document.format == Format::TriG && self.graph.is_none() =>
                {
                    End::Brace
                }
                Token::CloseBrace if self.graph.is_some() => End::Brace,
                Token::Unclosed if span.end < text.len() => {
                    unclosed = unclosed.or(Some(span.start));
                    // The dot that was meant to end the statement is inside the token.
                    if needs_dot && !word.trim_ascii_end().ends_with(b".") {
                        continue;
                    }
                    if is_directive { End::Directive } else { End::Dot }
                }
                _ => continue,
            };
            return Some((end, span.end, unclosed));
        }
        None
    }

    /// Notes the whole statements in the first `length` bytes, and returns where the last ends.
    fn scan(&mut self, passage: &mut Passage, length: usize) -> usize {
        let Passage { piece, statements, headers, .. } = passage;
        let (text, mut start) = (&piece.text()[..length], 0);
        loop {
            // Joining files with `cat` leaves their byte-order marks between statements.
            let gap = Lexer::starting_at(text, start).gap();
            start = gap.start;
            let Some((kind, end, unclosed)) = self.find_end(text, gap.end) else { return start };
            // A comment that is not UTF-8 must not take the next statement with it.
            if !text[gap.clone()].is_ascii() && str::from_utf8(&text[gap.clone()]).is_err() {
                start = gap.end;
                statements.push(Statement { span: gap, header: None, flaw: None, declared: None });
            }
            let open = |headers: &[Header]| headers.len() - 1;
            let header = self.graph.as_ref().map(|_| open(headers));
            let flaw = |kind| {
                unclosed.map(|at| (Error::new(kind, "this is not closed on its line"), at - start))
            };
            let mut statement = Statement {
                span: start..end,
                header,
                flaw: flaw(InvalidStatement),
                declared: None,
            };
            match kind {
                End::Dot => {}
                End::Directive => {
                    let directive = &text[start..end];
                    match statement.flaw.take().map_or_else(|| self.declare(directive), Err) {
                        Ok(declared) => statement.declared = Some(Box::new(declared)),
                        Err(flaw) => statement.flaw = Some(self.weigh(directive, flaw)),
                    }
                }
                End::Brace if header.is_some() => {
                    self.graph = None;
                    statement.span.end -= 1;
                }
                // Nothing in the graph could be read, nor told from its name.
                End::Brace if unclosed.is_some() => statement.flaw = flaw(Syntax),
                End::Brace => {
                    let before = &text[start..end - 1];
                    headers.push(Header::new(before, (piece.number, end)));
                    self.graph = headers.last().cloned();
                    if str::from_utf8(before).is_ok() {
                        // Parsed as an empty graph, to check the header even if nothing follows.
                        (statement.span, statement.header) = (end..end, Some(open(headers)));
                    }
                }
            }
            if header.is_none() || has_content(&text[statement.span.clone()]) {
                statements.push(statement);
            }
            start = end;
        }
    }

    /// Applies a directive to the context, and returns what it declares.
    fn declare(&mut self, text: &[u8]) -> Result<Context, Flaw> {
        let scanned = self.document.job.scans.then(|| scan::prefix(text)).flatten();
        let declared = scanned.map_or_else(|| self.parse_directive(text), Ok)?;
        if !self.context.has(&declared) {
            Arc::make_mut(&mut self.context).extend(&declared);
        }
        Ok(declared)
    }

    fn parse_directive(&self, text: &[u8]) -> Result<Context, Flaw> {
        let context = Context { base: self.context.base.clone(), ..Context::default() };
        let mut parser = Parser::new(self.document, &context);
        let stray = |_: oxrdf::QuadRef<'_>| {
            Err(Error::new(InvalidStatement, "a directive must end in a dot"))
        };
        parser.feed(None, text, stray).map_err(|(error, offset)| (error, offset.unwrap_or(0)))?;
        Ok(parser.context())
    }

    /// Makes the flaw of a directive fatal if, without it, later statements would be read with an
    /// older meaning.
    fn weigh(&self, directive: &[u8], (error, offset): Flaw) -> Flaw {
        let mut words =
            Lexer::new(directive).map(|(_, span)| String::from_utf8_lossy(&directive[span]));
        let is_base = words.next().is_some_and(|word| word.to_ascii_lowercase().ends_with("base"));
        let redefines = words
            .next()
            .is_some_and(|name| self.context.prefixes.contains_key(name.trim_end_matches(':')));
        let kind = if is_base || redefines { Syntax } else { error.kind };
        (Error { kind, ..error }, offset)
    }

    /// Notes what is left at the end of the document, after the last whole statement.
    fn finish(&self, passage: &mut Passage, start: usize) {
        let rest = &passage.piece.text()[start..];
        let last = self.tokens(rest, 0).last();
        let broken = |kind, message: &str, offset| Some((Error::new(kind, message), offset));
        let flaw = match (&self.graph, last) {
            (_, Some((Token::Unclosed, span))) => {
                broken(Syntax, "the file ends before this is closed; is it truncated?", span.start)
            }
            (Some(_), _) => broken(
                Syntax,
                "the file ends inside a graph; is it truncated?",
                rest.trim_ascii_end().len(),
            ),
            (None, Some((_, span))) => broken(
                InvalidStatement,
                "the last statement does not end in a dot; is the file truncated?",
                span.end,
            ),
            (None, None) => None,
        };
        let span = start..start + rest.len();
        passage.statements.push(Statement { span, header: None, flaw, declared: None });
    }
}

/// Whether `text` has a token, or bytes that must be reported.
fn has_content(text: &[u8]) -> bool {
    Lexer::new(text).next().is_some() || str::from_utf8(text).is_err()
}

impl Splitter for Statements<'_> {
    type Piece = Passage;

    fn next(&mut self, passage: &mut Passage) -> Result<bool, Error> {
        self.uncut.start(&mut passage.piece);
        passage.context = Arc::clone(&self.context);
        passage.statements.clear();
        passage.headers = self.graph.iter().cloned().collect();
        loop {
            // A statement longer than a piece is scanned again each time, so its buffer doubles.
            let length = passage.piece.text().len();
            if !self.uncut.extend(&mut passage.piece, length)? {
                let end = self.scan(passage, passage.piece.text().len());
                self.finish(passage, end);
                return Ok(false);
            }
            // Up to a blank, no token can turn out to be the start of a longer one.
            let blank = passage.piece.text().iter().rposition(|&byte| is_blank(byte));
            let end = self.scan(passage, blank.map_or(0, |blank| blank + 1));
            if end > 0 {
                self.uncut.cut(&mut passage.piece, end);
                return Ok(true);
            }
            let (text, longest) = (passage.piece.text(), limits::TERM_BYTES + limits::SLACK);
            if text.len() > longest
                && let Some((_, span)) = self.tokens(text, 0).find(|(_, span)| span.len() > longest)
            {
                return Err(passage.piece.place(Error::term_too_long(), span.start));
            }
        }
    }
}
