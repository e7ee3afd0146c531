//! The labels of blank nodes that have none in their document, or one that N-Triples cannot hold.
//!
//! Such a *generated* label must differ from every written one, and those are known only once the
//! whole document is read. Where labels get a prefix anyway, a written one that looks generated is
//! escaped. A document that keeps its own labels is read with *provisional* ones instead, which no
//! syntax can spell, and its reader settles them afterwards.

use crate::Source;
use crate::spelling::{Parts, parts};

/// Starts a generated label.
pub(crate) const GENERATED: &str = "anon";

const MARK: char = '?';

/// Makes the generated labels of `source` provisional, if it keeps its own, and then returns what
/// tells it from other documents. The labels will carry the number `document`.
pub fn defer(source: &mut Source<'_>, document: usize) -> Option<String> {
    source.blank_prefix().is_empty().then(|| {
        source.deferred_as = Some(document);
        source.identity()
    })
}

/// The provisional label that stands for `label` in the document with this number.
pub fn provisional(document: usize, label: &str) -> String {
    format!("{MARK}{document}{MARK}{label}")
}

/// The document and the label that a provisional label was made from.
pub fn parse_provisional(label: &str) -> Option<(usize, &str)> {
    let (document, label) = label.strip_prefix(MARK)?.split_once(MARK)?;
    Some((document.parse().ok()?, label))
}

/// Whether a label has the shape of the generated ones.
pub fn looks_generated(label: &str) -> bool {
    let rest = label.strip_prefix(GENERATED);
    rest.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit() || c == '_'))
}

/// The labels in the spelling of a term: that of a blank node, or those inside a triple term.
#[inline]
pub fn within(spelling: &str) -> impl Iterator<Item = &str> {
    let has_parts = |term: &&str| term.starts_with("<<");
    let split = |term| if let Parts::Triple([s, _, o]) = parts(term) { Some([s, o]) } else { None };
    let outermost = Some(spelling).filter(has_parts).and_then(split);
    let levels =
        std::iter::successors(outermost, move |&[_, o]| Some(o).filter(has_parts).and_then(split));
    levels.flatten().chain([spelling]).filter_map(|term| term.strip_prefix("_:"))
}

/// The spelling of a term, with each label replaced that `replace` has another for.
pub fn replace(spelling: &str, replace: &impl Fn(&str) -> Option<String>) -> String {
    match parts(spelling) {
        Parts::Blank(label) if let Some(other) = replace(label) => format!("_:{other}"),
        Parts::Triple([s, p, o]) => {
            format!("<<( {} {p} {} )>>", self::replace(s, replace), self::replace(o, replace))
        }
        _ => spelling.to_owned(),
    }
}
