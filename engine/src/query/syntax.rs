//! Turns the parser's list of all that it expected into a place and a cause.

use spargebra::{SparqlParser, SparqlSyntaxError};

use super::fault;
use crate::Error;

/// A longer list of what was expected helps nobody.
const LONGEST: usize = 100;

pub(super) fn explain(text: &str, cause: &SparqlSyntaxError) -> Error {
    let message = cause.to_string();
    let (offset, expected) =
        locate(text, &message).map_or((None, &message[..]), |(at, rest)| (Some(at), rest));
    if expected.contains("Prefix not found") {
        let message =
            "the prefix of the name before this is not declared; a query needs a PREFIX of its own";
        return fault(message).placed("query", text, offset);
    }
    if SparqlParser::new().parse_update(text).is_ok_and(|update| !update.operations.is_empty()) {
        return fault(
            "this is an update, and only SELECT, ASK, CONSTRUCT and DESCRIBE are evaluated",
        );
    }
    let detail = if expected.len() <= LONGEST { format!(": {expected}") } else { String::new() };
    fault(format!("this is not valid SPARQL{detail}")).placed("query", text, offset)
}

/// The offset in `text` that a message such as `error at 1:5: expected …` names, and the rest of it.
fn locate<'a>(text: &str, message: &'a str) -> Option<(usize, &'a str)> {
    let (place, rest) = message.strip_prefix("error at ")?.split_once(": ")?;
    let (line, column) = place.split_once(':')?;
    let [line, column] = [line, column].map(|number| number.parse::<usize>().ok()?.checked_sub(1));
    let start: usize = text.split_inclusive('\n').take(line?).map(str::len).sum();
    Some((start + text[start..].chars().take(column?).map(char::len_utf8).sum::<usize>(), rest))
}
