//! Turtle, TriG and N3.
//!
//! One pass finds where statements end and follows the directives (see [`split`]). oxttl then
//! parses the pieces in parallel, one statement at a time, so a bad statement spoils only itself.

mod parser;
mod split;

use self::parser::Parser;
use self::split::{Part, Piece, Statement, Statements};
use super::Document;
use super::encode::Encoder;
use super::lexer::{self, Lexer, Token};
use super::pool::{self, Outcome};
use super::report::{Fault, Report};
use crate::error::count_lines;
use crate::input::Stream;
use crate::{Batch, Error, ErrorKind, limits};

pub(super) const NOT_UTF8: &str = "these bytes are not UTF-8, which the format requires; convert the file, for example with `iconv`";

pub(super) fn read(
    stream: Stream<'_>,
    document: &Document<'_>,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    let mut splitter = Statements::new(stream, document);
    pool::run(&mut splitter, |piece, batch| parse(piece, batch, document), document.job, report)?;
    report.loaded.prefixes = splitter.into_prefixes();
    Ok(())
}

fn parse(piece: &Piece, batch: &mut Batch, document: &Document<'_>) -> Outcome {
    let mut encoder = Encoder::new(document, piece.number);
    piece.headers.iter().chain([&piece.text]).for_each(|text| encoder.keep_labels_in(text));
    let mut parser = Parser::new(document, &piece.context);
    let mut outcome = Outcome { lines: count_lines(&piece.text), faults: Vec::new() };
    for statement in &piece.statements {
        let before = batch.triples().len();
        let Err((error, offset)) =
            parse_statement(piece, statement, &mut parser, &mut encoder, batch)
        else {
            continue;
        };
        batch.truncate(before);
        let text = piece.text[statement.span.clone()].trim_ascii();
        let text = match statement.part {
            Part::InGraph(header) => [&piece.headers[header], &b"{ "[..], text, b" }"].concat(),
            _ => text.to_vec(),
        };
        let error = as_rule(piece, statement).unwrap_or(error);
        let fault = Fault { error: piece.place(error, statement.span.start + offset), text };
        let goes_on = fault.is_skipped(document.job.options);
        outcome.faults.push(fault);
        if !goes_on {
            break;
        }
        parser = Parser::new(document, &parser.context());
    }
    outcome
}

/// An error comes with its offset in the statement.
fn parse_statement(
    piece: &Piece,
    statement: &Statement,
    parser: &mut Parser,
    encoder: &mut Encoder<'_>,
    batch: &mut Batch,
) -> Result<(), (Error, usize)> {
    let text = &piece.text[statement.span.clone()];
    let first = || Lexer::new(text).next().map_or(0, |(_, span)| span.start);
    if let Err(error) = str::from_utf8(text) {
        return Err((Error::new(ErrorKind::InvalidStatement, NOT_UTF8), error.valid_up_to()));
    }
    if lexer::nests_deeper(text, limits::TRIPLE_TERM_DEPTH) {
        return Err((Error::too_deep("triple terms", limits::TRIPLE_TERM_DEPTH), first()));
    }
    let header = match &statement.part {
        Part::Broken(error, offset) => return Err((error.clone(), *offset)),
        Part::Plain => None,
        Part::InGraph(header) => Some(&piece.headers[*header][..]),
    };
    parser
        .feed(header, text, |quad| encoder.push(batch, quad))
        .map_err(|(error, offset)| (error, offset.unwrap_or_else(first)))
}

/// The error to give instead, if the statement is the start of an N3 rule.
fn as_rule(piece: &Piece, statement: &Statement) -> Option<Error> {
    let text = &piece.text[statement.span.start..];
    let text = &text[..text.len().min(4096)];
    let mut tokens = Lexer::new(text).peekable();
    if !matches!(statement.part, Part::InGraph(_)) && tokens.peek()?.0 != Token::OpenBrace {
        return None;
    }
    let (_, arrow) = tokens.skip_while(|(token, _)| *token != Token::CloseBrace).nth(1)?;
    let is_rule = ["=>", "<=", "log:implies"]
        .iter()
        .any(|implies| text[arrow.start..].starts_with(implies.as_bytes()));
    is_rule.then(|| Error::new(ErrorKind::RulesAsData, "this is an N3 rule, not data"))
}
