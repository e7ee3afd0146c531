//! N-Triples and N-Quads.
//!
//! A line that is already canonical is only split (see [`plain`]). Every other line goes to
//! oxttl, alone: given more, its error recovery can emit a bad triple or swallow a good one.

mod plain;
mod split;

use oxrdf::Quad;
use oxttl::NQuadsParser;

use self::plain::Scanner;
pub(super) use self::split::Lines;
use super::encode::Encoder;
use super::piece::Uncut;
use super::pool::{self, Outcome};
use super::report::{Fault, Report};
use super::{job::Document, lenient};
use crate::bytes::Stream;
use crate::bytes::first_line;
use crate::lexer::{self, Lexer, Token};
use crate::{Batch, Error, ErrorKind, Format, limits};

pub(super) fn read(
    stream: Stream<'_>,
    document: &Document<'_>,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    let mut splitter = Lines(Uncut::new(stream, document.job.piece_bytes));
    pool::run(
        &mut splitter,
        |piece, batch| parse(piece.text(), batch, document),
        document.job,
        report,
    )
}

fn parse(text: &[u8], batch: &mut Batch, document: &Document<'_>) -> Outcome {
    let options = document.job.options;
    let has_graphs = document.format == Format::NQuads;
    let mut scanner = Scanner::new(&document.blank_prefix, has_graphs);
    let mut encoder = Encoder::new(document, 0);
    let (mut outcome, mut rest) = (Outcome::default(), text);
    // As much of `rest` as is known to be UTF-8.
    let mut valid = "";
    while !rest.is_empty() {
        if valid.is_empty() && document.job.scans {
            valid = utf8_start(rest);
        }
        if let Some(after) = scanner.line(valid, batch) {
            (rest, valid) = (&rest[valid.len() - after.len()..], after);
        } else {
            let (line, after) = first_line(rest);
            (rest, valid) = (after, valid.get(rest.len() - after.len()..).unwrap_or_default());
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

/// `text` up to its first bytes that are not UTF-8.
fn utf8_start(text: &[u8]) -> &str {
    simdutf8::compat::from_utf8(text)
        .unwrap_or_else(|_| text.utf8_chunks().next().map_or("", |it| it.valid()))
}

/// The statement on `line`, if it has one. When lenient, its language tag may be in disguise.
pub(crate) fn parse_line(
    line: &[u8],
    has_graphs: bool,
    lenient: bool,
) -> Result<Option<Quad>, Error> {
    let is_kept = || {
        let quad = statement(line, has_graphs, true);
        matches!(quad, Ok(Some(quad)) if lenient::check_kept(quad.as_ref()).is_ok())
    };
    statement(line, has_graphs, lenient).map_err(|error| error.forgivable(!lenient && is_kept()))
}

fn statement(line: &[u8], has_graphs: bool, lenient: bool) -> Result<Option<Quad>, Error> {
    let invalid =
        |message: &str, offset| Error::new(ErrorKind::InvalidStatement, message).at(line, offset);
    if let Err(error) = str::from_utf8(line) {
        return Err(invalid(crate::error::NOT_UTF8, error.valid_up_to()));
    }
    if lexer::nests_deeper(line, limits::TRIPLE_TERM_DEPTH) {
        return Err(Error::too_deep("triple terms", limits::TRIPLE_TERM_DEPTH).at(line, 0));
    }
    if line.trim_ascii_start().starts_with(b"VERSION") {
        let message = "VERSION takes one string in double quotes, and no dot";
        return if lexer::is_version(line) { Ok(None) } else { Err(invalid(message, 0)) };
    }
    let (parser, text) = if lenient {
        (NQuadsParser::new().lenient(), lenient::disguise_tags(line))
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
        let terms = Lexer::new(line).filter(|(token, _)| *token != Token::Dot);
        let message = "N-Triples allows no graph name; is this N-Quads?";
        return Err(invalid(message, terms.last().map_or(0, |(_, span)| span.start)));
    }
    Ok(statement)
}
