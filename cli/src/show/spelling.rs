//! Text, numbers and triples as they are shown, whatever the prefixes.

use std::io::{self, Write};

use indicatif::HumanCount;
use itertools::Itertools;
use serde::Serialize;
use thence::oxrdf::{TermRef, Triple};

/// `text`, with an escape for each character that a terminal would act on.
pub fn printable(text: &str) -> String {
    let is_active =
        |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let mut safe = String::with_capacity(text.len());
    text.chars().for_each(|c| {
        if is_active(c) { safe += &format!("\\u{:04X}", u32::from(c)) } else { safe.push(c) }
    });
    safe
}

/// A message whose lines are each [`printable`].
pub fn printable_lines(message: &str) -> String {
    message.lines().map(printable).join("\n")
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

/// A triple in JSON, with each term spelled as in N-Triples.
#[derive(Serialize)]
pub(super) struct Spelled {
    subject: String,
    predicate: String,
    object: String,
}

impl Spelled {
    pub(super) fn new(terms: [TermRef<'_>; 3]) -> Self {
        let [subject, predicate, object] = terms.map(|term| term.to_string());
        Self { subject, predicate, object }
    }
}

pub(super) fn terms(triple: &Triple) -> [TermRef<'_>; 3] {
    [triple.subject.as_ref().into(), triple.predicate.as_ref().into(), triple.object.as_ref()]
}

pub(super) fn json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}
