//! Rows of RDF Patch, one to a line.

use std::fmt::Write as _;
use std::io::{BufRead, Read};
use std::ops::Range;

use oxrdf::{GraphName, Literal, Term};

use crate::read::lenient;
use crate::read::lexer::{Lexer, Token};
use crate::read::lines::parse_line;
use crate::{Compression, Error, ErrorKind, ReadOptions, Rejected, limits, spelling};

/// Starts a label that stands, in hexadecimal, for one that only `<_:label>` can hold.
const WRAPPED: &str = "_:wrapped-";

/// A row that means something to a reasoner.
#[derive(Debug, PartialEq, Eq)]
pub enum Row {
    /// `TX`
    Begin,
    /// `TC`
    Commit,
    /// `TA`
    Abort,
    /// `A`, with the spellings of the triple and its graph.
    Add([String; 3], Option<String>),
    /// `D`, likewise.
    Delete([String; 3], Option<String>),
}

/// Reads rows, and never further than the end of the one that it returns.
pub struct Reader<'a, R> {
    input: R,
    name: &'a str,
    options: &'a ReadOptions,
    line: Vec<u8>,
    lines: u64,
}

impl<'a, R: BufRead> Reader<'a, R> {
    /// A reader whose messages call the input `name`.
    pub fn new(input: R, name: &'a str, options: &'a ReadOptions) -> Self {
        Self { input, name, options, line: Vec::new(), lines: 0 }
    }

    /// The next row, passing over headers, prefixes and comments.
    ///
    /// # Errors
    /// After an [`ErrorKind::InvalidStatement`], reading can go on with the next line.
    pub fn next_row(&mut self) -> Result<Option<Row>, Error> {
        loop {
            self.line.clear();
            let longest = limits::TERM_BYTES + limits::SLACK;
            let read =
                self.input.by_ref().take(longest as u64 + 1).read_until(b'\n', &mut self.line);
            if read.map_err(|error| Error::from(error).in_file(self.name))? == 0 {
                return Ok(None);
            }
            self.lines += 1;
            if self.line.len() > longest {
                return Err(Error::term_too_long().on_line(self.lines).in_file(self.name));
            }
            let is_encoded = Compression::from_magic(&self.line)
                .is_some_and(|_| str::from_utf8(&self.line).is_err())
                || matches!(self.line[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
            if self.lines == 1 && is_encoded {
                return Err(self.fault(
                    ErrorKind::UnsupportedFormat,
                    "a patch must be UTF-8, and not compressed",
                ));
            }
            let line =
                self.line.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&self.line).trim_ascii_end();
            let row = parse(line, self.options.lenient)
                .map_err(|error| error.below(self.lines - 1).in_file(self.name))?;
            if row.is_some() {
                return Ok(row);
            }
        }
    }

    /// The `TX`, `TC` or `TA` that the last row, if it was bad, seems to have been meant as.
    pub fn garbled_marker(&self) -> Option<Row> {
        match &self.line.trim_ascii_start().get(..2)?.to_ascii_uppercase()[..] {
            b"TX" | b"TB" => Some(Row::Begin),
            b"TC" => Some(Row::Commit),
            b"TA" => Some(Row::Abort),
            _ => None,
        }
    }

    /// An error about the last row as a whole.
    pub fn fault(&self, kind: ErrorKind, message: &str) -> Error {
        Error::new(kind, message).on_line(self.lines).in_file(self.name)
    }

    /// Reports an error in the last row as skipped, if the options allow that.
    ///
    /// # Errors
    /// `error` itself if they do not.
    pub fn skip(&self, error: Error) -> Result<(), Error> {
        match &self.options.on_invalid {
            Some(handler) if error.kind == ErrorKind::InvalidStatement => {
                Ok(handler(&Rejected { error: &error, text: self.line.trim_ascii_end() })?)
            }
            _ => Err(error),
        }
    }
}

fn parse(line: &[u8], lenient: bool) -> Result<Option<Row>, Error> {
    let invalid = |message: &str, offset| {
        Err(Error::new(ErrorKind::InvalidStatement, message).at(line, offset))
    };
    if let Some(at) = memchr::memchr(b'\r', line) {
        return invalid("rows must end in a line feed", at);
    }
    let tokens: Vec<_> = Lexer::new(line).collect();
    let Some(((_, code), rest)) = tokens.split_first() else { return Ok(None) };
    let dot = rest.iter().position(|(token, _)| *token == Token::Dot);
    if let Some((_, extra)) = dot.and_then(|dot| rest.get(dot + 1)) {
        return invalid("a line may hold only one row", extra.start);
    }
    let bare = |row| {
        if dot.unwrap_or(rest.len()) == 0 {
            Ok(row)
        } else {
            invalid("this row takes no terms", rest[0].1.start)
        }
    };
    match &line[code.clone()] {
        b"TX" | b"TB" => bare(Some(Row::Begin)),
        b"TC" => bare(Some(Row::Commit)),
        b"TA" => bare(Some(Row::Abort)),
        b"Z" => bare(None),
        b"H" | b"PA" | b"PD" => Ok(None),
        b"A" => statement(line, rest, lenient).map(|(triple, graph)| Some(Row::Add(triple, graph))),
        b"D" => {
            statement(line, rest, lenient).map(|(triple, graph)| Some(Row::Delete(triple, graph)))
        }
        _ => invalid("a row must start with A, D, TX, TC, TA, H, PA or PD", code.start),
    }
}

/// Rewrites the terms of a row as a line of N-Quads, and parses that.
fn statement(
    line: &[u8],
    tokens: &[(Token, Range<usize>)],
    lenient: bool,
) -> Result<([String; 3], Option<String>), Error> {
    let (mut rewritten, mut starts) = (Vec::new(), Vec::new());
    let mut column = 0;
    for (index, (token, span)) in tokens.iter().enumerate() {
        starts.push((column, span.start));
        let written = rewritten.len();
        let text = &line[span.clone()];
        let word = str::from_utf8(text).unwrap_or_default();
        let label = word.strip_prefix("<_:").and_then(|rest| rest.strip_suffix('>'));
        let label = label.or(word.strip_prefix("_:"));
        match token {
            Token::Iri | Token::Word if let Some(label) = label => {
                let invalid = || {
                    let message = format!("'{label}' is not a valid blank node label");
                    Error::new(ErrorKind::InvalidStatement, message).at(line, span.start)
                };
                // The blank keeps the next token from becoming part of the label.
                rewritten.extend(blank(label).ok_or_else(invalid)?.bytes().chain(*b" "));
            }
            Token::Word => match word.parse::<Literal>() {
                Ok(abbreviated) => rewritten.extend(abbreviated.to_string().bytes()),
                Err(_) => rewritten.extend(text),
            },
            // Before RDF 1.2, Jena wrote triple terms without parentheses.
            Token::OpenTriple if line.get(span.end) != Some(&b'(') => rewritten.extend(b"<<("),
            Token::CloseTriple if line[span.start - 1] != b')' => rewritten.extend(b")>>"),
            _ => rewritten.extend(text),
        }
        if tokens.get(index + 1).is_some_and(|(_, next)| next.start > span.end) {
            rewritten.push(b' ');
        }
        column += rewritten[written..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
    }
    let relocate = |error: Error| {
        let column = error.place.as_ref().and_then(|place| place.column).unwrap_or(1) as usize - 1;
        let token = starts.iter().rev().find(|(start, _)| *start <= column);
        error.at(line, token.map_or(line.len(), |(_, start)| *start))
    };
    let missing = || Error::new(ErrorKind::InvalidStatement, "the row has no terms");
    let quad = parse_line(&rewritten, true, lenient)
        .and_then(|quad| quad.ok_or_else(missing))
        .map_err(relocate)?;
    let spell = |term: Term| -> Result<String, Error> {
        let mut text = spelling::spell(&term).map_err(relocate)?;
        if lenient {
            lenient::reveal_tag(&mut text);
        }
        Ok(text)
    };
    let graph = match quad.graph_name {
        GraphName::DefaultGraph => None,
        GraphName::NamedNode(iri)
            if ["urn:x-arq:DefaultGraph", "urn:x-arq:DefaultGraphNode"].contains(&iri.as_str()) =>
        {
            None
        }
        GraphName::NamedNode(iri) => Some(spell(iri.into())?),
        GraphName::BlankNode(node) => Some(spell(node.into())?),
    };
    Ok(([spell(quad.subject.into())?, spell(quad.predicate.into())?, spell(quad.object)?], graph))
}

/// The spelling of the blank node that a patch labels so, if the label can be written back.
fn blank(label: &str) -> Option<String> {
    if spelling::is_label(label) && !label.starts_with(&WRAPPED[2..]) {
        return Some(format!("_:{label}"));
    }
    if label.is_empty() || label.contains(|c: char| c <= ' ' || c == '<' || c == '>') {
        return None;
    }
    Some(label.bytes().fold(WRAPPED.to_owned(), |mut text, byte| {
        let _ = write!(text, "{byte:02x}");
        text
    }))
}

/// Appends a row with this code, `b'A'` or `b'D'`.
pub fn push_row(out: &mut Vec<u8>, code: u8, triple: [&str; 3]) {
    out.extend([code, b' ']);
    triple.into_iter().for_each(|term| push_term(out, term));
    out.extend(b".\n");
}

fn push_term(out: &mut Vec<u8>, term: &str) {
    if let Some(label) = term.strip_prefix(WRAPPED).and_then(unwrap_label) {
        out.extend(format!("<_:{label}>").bytes());
    } else if term.starts_with("<<")
        && let spelling::Parts::Triple(terms) = spelling::parts(term)
    {
        out.extend(b"<<( ");
        terms.into_iter().for_each(|term| push_term(out, term));
        out.extend(b")>>");
    } else {
        out.extend(term.bytes());
    }
    out.push(b' ');
}

fn unwrap_label(hex: &str) -> Option<String> {
    let bytes =
        (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok());
    let label = String::from_utf8(bytes.collect::<Option<_>>()?).ok()?;
    (blank(&label)?.strip_prefix(WRAPPED) == Some(hex)).then_some(label)
}
