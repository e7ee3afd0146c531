//! N-Triples and N-Quads.
//!
//! A line that is already canonical is only split (see [`plain`]). Every other line goes to
//! oxttl, alone: given more, its error recovery can emit a bad triple or swallow a good one.

mod canonical;
mod plain;

use std::io::Read;

use memchr::{memchr2, memrchr};
use oxrdf::Quad;
use oxttl::NQuadsParser;

use self::plain::Scanner;
use super::encode::Encoder;
use super::pool::{self, Outcome, Splitter};
use super::report::{Fault, Report};
use super::{Document, lenient, lexer};
use crate::input::Stream;
use crate::{Batch, Error, ErrorKind, Format, limits};

pub(super) fn read(
    stream: Stream<'_>,
    document: &Document<'_>,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    let mut splitter = Lines { stream, carry: Vec::new(), piece_bytes: document.job.piece_bytes };
    pool::run(
        &mut splitter,
        |piece, batch| parse(piece.text(), batch, document),
        document.job,
        report,
    )
}

/// Cuts after the last line end in each block.
struct Lines<'a> {
    stream: Stream<'a>,
    carry: Vec<u8>,
    piece_bytes: usize,
}

/// The buffer stays initialised from piece to piece, so reading never has to clear it.
#[derive(Default)]
struct Piece {
    buffer: Vec<u8>,
    length: usize,
}

impl Piece {
    fn text(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// Reads up to `count` more bytes, and says whether that many were there.
    fn fill(&mut self, mut reader: impl Read, count: usize) -> Result<bool, Error> {
        let end = self.length + count;
        self.buffer.resize(end.max(self.buffer.len()), 0);
        while self.length < end {
            match reader.read(&mut self.buffer[self.length..end]) {
                Ok(0) => return Ok(false),
                Ok(read) => self.length += read,
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(true)
    }
}

impl Splitter for Lines<'_> {
    type Piece = Piece;

    fn next(&mut self, piece: &mut Piece) -> Result<bool, Error> {
        piece.length = 0;
        piece.fill(&self.carry[..], self.carry.len())?;
        self.carry.clear();
        loop {
            let searched = piece.length.saturating_sub(1);
            if !piece.fill(&mut self.stream, self.piece_bytes)? {
                return Ok(false);
            }
            // A CR at the very end may be half of a CRLF.
            let fresh = &piece.text()[searched..];
            if let Some(end) =
                memrchr(b'\n', fresh).or_else(|| memrchr(b'\r', &fresh[..fresh.len() - 1]))
            {
                self.carry.extend(&fresh[end + 1..]);
                piece.length = searched + end + 1;
                return Ok(true);
            }
            if piece.length > limits::TERM_BYTES + limits::SLACK {
                return Err(Error::term_too_long().on_line(1));
            }
        }
    }
}

fn parse(text: &[u8], batch: &mut Batch, document: &Document<'_>) -> Outcome {
    let options = document.job.options;
    let has_graphs = document.format == Format::NQuads;
    let mut scanner = Scanner::new(&document.blank_prefix, has_graphs);
    let mut encoder = Encoder::new(document, 0);
    let (mut outcome, mut rest) = (Outcome::default(), text);
    while !rest.is_empty() {
        if let Some(after) = scanner.line(rest, batch) {
            rest = after;
        } else {
            let (line, after) = rest.split_at(memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()));
            rest = after.strip_prefix(b"\r\n").or(after.get(1..)).unwrap_or(after);
            // Joining files with `cat` leaves their byte-order marks at the starts of lines.
            let line = line.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(line);
            let pushed = parse_line(line, has_graphs, options.lenient).and_then(|quad| {
                quad.map_or(Ok(()), |quad| {
                    encoder.push(batch, quad.as_ref()).map_err(|error| error.at(line, 0))
                })
            });
            if let Err(error) = pushed {
                let fault = Fault { error: error.below(outcome.lines), text: line.to_vec() };
                let goes_on = fault.is_skipped(options);
                outcome.faults.push(fault);
                if !goes_on {
                    break;
                }
            }
        }
        outcome.lines += 1;
    }
    outcome
}

/// The statement on `line`, if it has one. When lenient, its language tag may be in disguise.
pub(crate) fn parse_line(
    line: &[u8],
    has_graphs: bool,
    lenient: bool,
) -> Result<Option<Quad>, Error> {
    let invalid =
        |message: &str, offset| Error::new(ErrorKind::InvalidStatement, message).at(line, offset);
    if let Err(error) = str::from_utf8(line) {
        return Err(invalid(super::turtle::NOT_UTF8, error.valid_up_to()));
    }
    if lexer::nests_deeper(line, limits::TRIPLE_TERM_DEPTH) {
        return Err(Error::too_deep("triple terms", limits::TRIPLE_TERM_DEPTH).at(line, 0));
    }
    let (parser, text) = if lenient {
        let text = lenient::prepare(line).map_err(|(error, offset)| error.at(line, offset))?;
        (NQuadsParser::new().lenient(), text)
    } else {
        (NQuadsParser::new(), line.into())
    };
    let mut statement = None;
    for result in parser.for_slice(&text) {
        statement =
            Some(result.map_err(|error| {
                invalid(error.message(), error.location().start.offset as usize)
            })?);
    }
    if !has_graphs && statement.as_ref().is_some_and(|quad| !quad.graph_name.is_default_graph()) {
        let terms = lexer::Lexer::new(line).filter(|(token, _)| *token != lexer::Token::Dot);
        let message = "N-Triples allows no graph name; is this N-Quads?";
        return Err(invalid(message, terms.last().map_or(0, |(_, span)| span.start)));
    }
    Ok(statement)
}
