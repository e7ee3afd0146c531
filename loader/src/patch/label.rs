//! Blank node labels. Between angle brackets a patch can hold any, such as Jena's `<_:-5f2:17a>`.
//!
//! One that N-Triples cannot hold is stored *wrapped*, in hexadecimal, and is written back as it was
//! read. Every stored label is written in a form that reads back as the same node.

use std::fmt::Write as _;

use crate::spelling;

const WRAPPED: &str = "wrapped-";

/// Which blank nodes are written as `<_:label>`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Brackets {
    /// Those whose labels need it.
    #[default]
    WhereNeeded,
    /// All, as Jena writes them.
    Always,
}

/// The spelling of the blank node that a patch labels so, if the label can be written back.
pub(super) fn spell(label: &str) -> Option<String> {
    if spelling::is_label(label) && unwrap(label).is_none() {
        return Some(format!("_:{label}"));
    }
    if label.is_empty() || label.contains(|c: char| c <= ' ' || c == '<' || c == '>') {
        return None;
    }
    Some(label.bytes().fold(format!("_:{WRAPPED}"), |mut text, byte| {
        let _ = write!(text, "{byte:02x}");
        text
    }))
}

/// Appends the blank node that is stored with this label.
pub(super) fn push(out: &mut Vec<u8>, stored: &str, brackets: Brackets) {
    let unwrapped = unwrap(stored);
    let parts = match (&unwrapped, brackets) {
        (None, Brackets::WhereNeeded) => ["_:", stored, ""],
        _ => ["<_:", unwrapped.as_deref().unwrap_or(stored), ">"],
    };
    parts.into_iter().for_each(|part| out.extend(part.bytes()));
}

/// The label that is stored as `stored`, if that is a wrapped one.
fn unwrap(stored: &str) -> Option<String> {
    let hex = stored.strip_prefix(WRAPPED)?;
    let bytes =
        (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok());
    let label = String::from_utf8(bytes.collect::<Option<_>>()?).ok()?;
    (spell(&label)?.strip_prefix("_:") == Some(stored)).then_some(label)
}
