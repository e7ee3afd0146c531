//! Presents answers, to people and as JSON.

pub(crate) mod clash;
mod names;
pub(crate) mod proof;
pub(crate) mod results;

use std::io::{self, Write};

use indicatif::HumanCount;
use serde::Serialize;
use thence::oxrdf::{TermRef, Triple};

pub(crate) use self::names::Names;

/// The triples of one list that are shown as text.
const SHOWN: usize = 10;

/// `text`, with an escape for each character that a terminal would act on.
pub(crate) fn printable(text: &str) -> String {
    let is_active =
        |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let mut safe = String::with_capacity(text.len());
    text.chars().for_each(|c| {
        if is_active(c) { safe += &format!("\\u{:04X}", u32::from(c)) } else { safe.push(c) }
    });
    safe
}

/// A number with its noun, such as "1,024 clashes".
pub(crate) fn count(number: u64, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with("sh") => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", HumanCount(number))
}

/// Lists the first triples, indented, and counts the rest.
pub(crate) fn triples(out: &mut dyn Write, names: &Names, triples: &[Triple]) -> io::Result<()> {
    triples
        .iter()
        .take(SHOWN)
        .try_for_each(|triple| writeln!(out, "    {} .", names.triple(triple)))?;
    match triples.len().saturating_sub(SHOWN) {
        0 => Ok(()),
        rest => writeln!(out, "    and {}", count(rest as u64, "more triple")),
    }
}

/// A triple in JSON, with each term spelled as in N-Triples.
#[derive(Serialize)]
struct Spelled {
    subject: String,
    predicate: String,
    object: String,
}

impl Spelled {
    fn new(terms: [TermRef<'_>; 3]) -> Self {
        let [subject, predicate, object] = terms.map(|term| term.to_string());
        Self { subject, predicate, object }
    }
}

fn terms(triple: &Triple) -> [TermRef<'_>; 3] {
    [triple.subject.as_ref().into(), triple.predicate.as_ref().into(), triple.object.as_ref()]
}

fn json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}
