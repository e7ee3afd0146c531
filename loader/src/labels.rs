//! The labels of blank nodes that have none in their document, or one that N-Triples cannot hold.
//!
//! Such a *generated* label must differ from every written one, and those are known only once the
//! whole document is read. Where labels get a prefix anyway, a written one that looks generated is
//! escaped. In a document that keeps its own labels, the generated ones are *marked* instead, so that
//! no syntax can spell them, and its reader chooses their final labels afterwards.

use crate::Source;
use crate::spelling::{Parts, parts};

/// Starts a generated label, and one that is marked.
pub(crate) const GENERATED: &str = "anon";
pub(crate) const MARKED: &str = "?anon";

/// Has the generated labels of `source` marked, if it keeps its own, and then returns what tells it
/// from other documents.
pub fn mark_generated(source: &mut Source<'_>) -> Option<String> {
    source.marks_generated = source.blank_prefix().is_empty();
    source.marks_generated.then(|| source.identity())
}

/// The label without its mark, if it has one.
#[inline]
pub fn marked(label: &str) -> Option<&str> {
    label.strip_prefix(&MARKED[..1])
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

/// Appends the spelling of a term, leaving its labels to `push_label`.
pub fn push_with(out: &mut String, spelling: &str, push_label: &impl Fn(&mut String, &str)) {
    match parts(spelling) {
        Parts::Blank(label) => {
            out.push_str("_:");
            push_label(out, label);
        }
        Parts::Triple([s, p, o]) => {
            out.push_str("<<( ");
            push_with(out, s, push_label);
            out.extend([" ", p, " "]);
            push_with(out, o, push_label);
            out.push_str(" )>>");
        }
        Parts::Iri(_) | Parts::Literal(..) => out.push_str(spelling),
    }
}
