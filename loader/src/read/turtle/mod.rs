//! Turtle, TriG and N3.
//!
//! One pass finds where statements end and follows the directives (see [`split`]). oxttl then
//! parses the pieces in parallel, one statement at a time, so a bad statement spoils only itself.

mod parser;
mod split;

use self::parser::Parser;
use self::split::{Flaw, Piece, Statement, Statements};
use super::encode::Encoder;
use super::job::Document;
use super::pool::{self, Outcome};
use super::report::{Fault, Report};
use crate::bytes::Stream;
use crate::error::{NOT_UTF8, count_lines};
use crate::lexer::{self, Lexer, Token};
use crate::{Batch, Error, ErrorKind, limits};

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
    piece
        .headers
        .iter()
        .map(|header| &header.text)
        .chain([&piece.text])
        .for_each(|text| encoder.keep_labels_in(text));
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
        let text = match statement.header {
            Some(header) => [&piece.headers[header].text, &b"{ "[..], text, b" }"].concat(),
            None => text.to_vec(),
        };
        let error = as_rule(piece, statement).unwrap_or(error);
        let fault = Fault { error: piece.place(error, statement.span.start + offset), text };
        let goes_on = fault.is_skipped(document.job.options);
        outcome.faults.push(fault);
        if !goes_on {
            return outcome;
        }
        parser = Parser::new(document, &parser.context());
    }
    if !parser.ends_cleanly() {
        let error = Error::new(ErrorKind::Syntax, "a statement before this is not complete");
        outcome.faults.push(piece.place(error, piece.text.trim_ascii_end().len()).into());
    }
    outcome
}

fn parse_statement(
    piece: &Piece,
    statement: &Statement,
    parser: &mut Parser,
    encoder: &mut Encoder<'_>,
    batch: &mut Batch,
) -> Result<(), Flaw> {
    let text = &piece.text[statement.span.clone()];
    let first = || Lexer::new(text).next().map_or(0, |(_, span)| span.start);
    if let Err(error) = str::from_utf8(text) {
        return Err((Error::new(ErrorKind::InvalidStatement, NOT_UTF8), error.valid_up_to()));
    }
    if lexer::nests_deeper(text, limits::TRIPLE_TERM_DEPTH) {
        return Err((Error::too_deep("triple terms", limits::TRIPLE_TERM_DEPTH), first()));
    }
    if let Some(flaw) = &statement.flaw {
        return Err(flaw.clone());
    }
    // oxttl would yield an empty formula as a plain blank node.
    if parser.is_n3()
        && text.contains(&b'{')
        && let mut tokens = Lexer::new(text).with_arrows(true)
        && let Some((_, brace)) = tokens.find(|(token, _)| *token == Token::OpenBrace)
        && let Some((Token::CloseBrace, _)) = tokens.next()
    {
        return Err((parser::beyond_rdf(), brace.start));
    }
    let header = statement.header.map(|index| &piece.headers[index]);
    let graph = header.and_then(|header| Some(encoder.unnamed_graph(batch, header.unnamed?)));
    parser
        .feed(header.map(|header| &header.text[..]), text, |quad| {
            encoder.push_to(batch, quad, graph)
        })
        .map_err(|(error, offset)| (error, offset.unwrap_or_else(first)))
}

/// The error to give instead, if the statement is part of an N3 rule.
fn as_rule(piece: &Piece, statement: &Statement) -> Option<Error> {
    let text = &piece.text[statement.span.start..];
    let text = &text[..text.len().min(4096)];
    let starts_with_arrow = |text: &[u8]| {
        let text = text.trim_ascii_start();
        // A header has a blank after each token.
        ["=>", "= >", "<=", "log:implies"].iter().any(|arrow| text.starts_with(arrow.as_bytes()))
    };
    let header = statement.header.map(|index| &piece.headers[index].text[..]);
    let mut tokens = Lexer::new(text).peekable();
    let is_in_braces = header.is_some() || tokens.peek()?.0 == Token::OpenBrace;
    let after_braces = tokens.skip_while(|(token, _)| *token != Token::CloseBrace).nth(1);
    let is_rule = starts_with_arrow(header.unwrap_or(text))
        || is_in_braces
            && after_braces.is_some_and(|(_, next)| starts_with_arrow(&text[next.start..]));
    is_rule.then(|| Error::new(ErrorKind::RulesAsData, "this is an N3 rule, not data"))
}
