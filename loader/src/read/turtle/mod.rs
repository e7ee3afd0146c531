//! Turtle, TriG and N3.
//!
//! One quick pass finds where statements end and follows the directives (see [`split`]). The pieces are
//! then parsed in parallel, one statement at a time, so a bad statement spoils only itself. One that
//! [`scan`] does not take goes to oxttl.

mod context;
mod parser;
mod scan;
mod split;
mod tokens;

use std::sync::Arc;

use self::context::Context;
use self::parser::Parser;
use self::split::{Flaw, Passage, Statement, Statements};
use super::builder::Builder;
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
    pool::run(
        &mut splitter,
        |passage, batch| parse(passage, batch, document),
        document.job,
        report,
    )?;
    report.loaded.prefixes = splitter.into_prefixes();
    Ok(())
}

fn parse(passage: &Passage, batch: &mut Batch, document: &Document<'_>) -> Outcome {
    let (piece, mut context) = (&passage.piece, Arc::clone(&passage.context));
    let mut builder = Builder::new(batch, document, piece.number);
    let mut outcome = Outcome { lines: count_lines(piece.text()), ..Outcome::default() };
    // Most pieces need no parser. One that has been started hears of every directive.
    let mut parser = None;
    for statement in &passage.statements {
        let text = &piece.text()[statement.span.clone()];
        let is_scanned = match statement.declared {
            _ if !document.job.scans || statement.flaw.is_some() => false,
            Some(_) => parser.is_none() && str::from_utf8(text).is_ok(),
            None => scan_statement(passage, statement, &context, &mut builder),
        };
        if !is_scanned {
            let before = builder.batch.triples().len();
            let started = parser.get_or_insert_with(|| Parser::new(document, &context));
            if let Err(flaw) = parse_statement(passage, statement, started, &mut builder) {
                builder.batch.truncate(before);
                parser = None;
                if !outcome
                    .faults
                    .push_mut(fault(passage, statement, flaw))
                    .is_skipped(document.job.options)
                {
                    return outcome;
                }
            }
        }
        if let Some(declared) = statement.declared.as_ref().filter(|it| !context.has(it)) {
            Arc::make_mut(&mut context).extend(declared);
        }
    }
    if parser.is_some_and(|parser| !parser.ends_cleanly()) {
        let error = Error::new(ErrorKind::Syntax, "a statement before this is not complete");
        outcome.faults.push(piece.place(error, piece.text().trim_ascii_end().len()).into());
    }
    outcome
}

#[inline]
fn scan_statement(
    passage: &Passage,
    statement: &Statement,
    context: &Context,
    builder: &mut Builder<'_>,
) -> bool {
    builder.attempt(|builder| {
        let text =
            simdutf8::basic::from_utf8(&passage.piece.text()[statement.span.clone()]).ok()?;
        if let Some(header) = statement.header.map(|index| &passage.headers[index]) {
            builder.graph = scan::graph(str::from_utf8(&header.text).ok()?, context, builder)?;
        }
        scan::statement(text, statement.header.is_some(), context, builder)
    })
}

fn fault(passage: &Passage, statement: &Statement, (error, offset): Flaw) -> Fault {
    let text = passage.piece.text()[statement.span.clone()].trim_ascii();
    let text = match statement.header {
        Some(header) => [&passage.headers[header].text, &b"{ "[..], text, b" }"].concat(),
        None => text.to_vec(),
    };
    let error = as_rule(passage, statement).unwrap_or(error);
    Fault { error: passage.piece.place(error, statement.span.start + offset), text }
}

fn parse_statement(
    passage: &Passage,
    statement: &Statement,
    parser: &mut Parser,
    Builder { encoder, batch, .. }: &mut Builder<'_>,
) -> Result<(), Flaw> {
    let text = &passage.piece.text()[statement.span.clone()];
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
    let header = statement.header.map(|index| &passage.headers[index]);
    header.iter().map(|it| &it.text[..]).chain([text]).for_each(|it| encoder.keep_labels_in(it));
    let graph = header.and_then(|header| Some(encoder.unnamed_graph(batch, header.unnamed?)));
    parser
        .feed(header.map(|header| &header.text[..]), text, |quad| {
            encoder.push_to(batch, quad, graph)
        })
        .map_err(|(error, offset)| (error, offset.unwrap_or_else(first)))?;
    // oxttl yields a formula without statements as a plain blank node, or waits for its end.
    if parser.is_n3()
        && let mut tokens = Lexer::new(text).with_arrows(true)
        && let Some((_, brace)) = tokens.find(|(token, _)| *token == Token::OpenBrace)
    {
        return Err((parser::beyond_rdf(), brace.start));
    }
    Ok(())
}

/// The error to give instead, if the statement is part of an N3 rule.
fn as_rule(passage: &Passage, statement: &Statement) -> Option<Error> {
    let text = &passage.piece.text()[statement.span.start..];
    let text = &text[..text.len().min(4096)];
    let starts_with_arrow = |text: &[u8]| {
        let text = text.trim_ascii_start();
        // A header has a blank after each token.
        ["=>", "= >", "<=", "log:implies"].iter().any(|arrow| text.starts_with(arrow.as_bytes()))
    };
    let header = statement.header.map(|index| &passage.headers[index].text[..]);
    let mut tokens = Lexer::new(text).peekable();
    let is_in_braces = header.is_some() || tokens.peek()?.0 == Token::OpenBrace;
    let after_braces = tokens.skip_while(|(token, _)| *token != Token::CloseBrace).nth(1);
    let is_rule = starts_with_arrow(header.unwrap_or(text))
        || is_in_braces
            && after_braces.is_some_and(|(_, next)| starts_with_arrow(&text[next.start..]));
    is_rule.then(|| Error::new(ErrorKind::RulesAsData, "this is an N3 rule, not data"))
}
