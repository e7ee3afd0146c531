//! Turns the parser's list of all that it expected into a place and a cause.

use itertools::Itertools;
use spargebra::{SparqlParser, SparqlSyntaxError};

use crate::runtime::{Error, ErrorKind};

/// A longer list of what was expected helps nobody.
const LONGEST: usize = 100;
/// How many words before a colon are tried as the prefix that is missing.
const PREFIXES: usize = 64;

pub(super) fn explain(parser: &SparqlParser, text: &str, cause: &SparqlSyntaxError) -> Error {
    if let Some(name) = undeclared_prefix(parser, text) {
        return fault(format!(
            "the prefix '{name}:' is not declared; the query needs a PREFIX for it"
        ));
    }
    let message = cause.to_string();
    let (offset, expected) =
        locate(text, &message).map_or((None, &message[..]), |(at, rest)| (Some(at), rest));
    if SparqlParser::new().parse_update(text).is_ok_and(|update| !update.operations.is_empty()) {
        return fault(
            "this is an update, and only SELECT, ASK, CONSTRUCT and DESCRIBE are evaluated",
        );
    }
    let detail = if expected.len() <= LONGEST { format!(": {expected}") } else { String::new() };
    fault(format!("this is not valid SPARQL{detail}")).placed("query", text, offset)
}

/// A prefix without which the query fails, if it is valid once all that it may use are declared.
fn undeclared_prefix<'a>(parser: &SparqlParser, text: &'a str) -> Option<&'a str> {
    let is_break = |c: char| !c.is_alphanumeric() && c != '_' && c != '-';
    let names = text
        .split(':')
        .filter_map(|before| before.rsplit(is_break).next())
        .unique()
        .take(PREFIXES)
        .collect_vec();
    let parses_without = |left_out: Option<&str>| {
        let mut kept = names.iter().filter(|&&name| Some(name) != left_out);
        kept.try_fold(parser.clone(), |parser, &name| parser.with_prefix(name, "urn:prefix:"))
            .is_ok_and(|parser| parser.parse_query(text).is_ok())
    };
    parses_without(None).then(|| names.iter().copied().find(|&name| !parses_without(Some(name))))?
}

/// The offset in `text` that a message such as `error at 1:5: expected …` names, and the rest of it.
fn locate<'a>(text: &str, message: &'a str) -> Option<(usize, &'a str)> {
    let (place, rest) = message.strip_prefix("error at ")?.split_once(": ")?;
    let (line, column) = place.split_once(':')?;
    let [line, column] = [line, column].map(|number| number.parse::<usize>().ok()?.checked_sub(1));
    let start: usize = text.split_inclusive('\n').take(line?).map(str::len).sum();
    Some((start + text[start..].chars().take(column?).map(char::len_utf8).sum::<usize>(), rest))
}

pub(super) fn fault(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Query, message)
}
