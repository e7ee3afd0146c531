//! The prefixes that Turtle declares unasked, if it has a use for them.

use std::collections::BTreeMap;

use oxrdf::Literal;
use thence_loader::Format;
use thence_loader::spelling::{Parts, Suffix, parts};

use super::options::WriteOptions;
use super::statements::{Scratch, Statements};
use crate::model::{Id, Partition, Quad, TYPE};

const USUAL: [(&str, &str); 4] = [
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

/// The prefixes of the options and, in Turtle, the usual ones of which those bind neither the name nor
/// the IRI. Given the statements, only the usual ones that they use.
pub(super) fn declared(
    options: &WriteOptions,
    statements: Option<&Statements<'_>>,
) -> BTreeMap<String, String> {
    let is_turtle = matches!(options.format, Format::Turtle | Format::TriG | Format::N3);
    let is_bound =
        |name: &str, iri: &str| options.prefixes.iter().any(|it| it.0 == name || it.1 == iri);
    let unbound = bits(|name, iri| is_turtle && !is_bound(name, iri));
    let usual = statements.filter(|_| unbound != 0).map_or(unbound, |it| used(unbound, it));
    let usual = (0..).zip(USUAL).filter(|(bit, _)| usual >> bit & 1 == 1);
    usual
        .map(|(_, (name, iri))| (name.into(), iri.into()))
        .chain(options.prefixes.clone())
        .collect()
}

/// Those of `candidates` that some statement uses. The search ends once it has met all that any term has.
fn used(candidates: u8, statements: &Statements<'_>) -> u8 {
    let (view, mut by_term, mut possible) = (statements.view, Vec::new(), 0);
    // As a predicate, `rdf:type` is `a`.
    let is_type_a_node = view.roles(TYPE).next().is_some()
        || [view.asserted(), view.derived()].iter().any(|it| it.count(Partition::Class(TYPE)) > 0);
    for (id, _) in view.dictionary.terms() {
        let uses = uses(view.dictionary.spelling(id)) & candidates;
        by_term.resize(id.index(), 0);
        by_term.push(uses);
        if uses & !possible != 0 && view.mentions(id) && (id != TYPE || is_type_a_node) {
            possible |= uses;
        }
    }
    let (mut scratch, mut quads, mut found) = (Scratch::default(), Vec::new(), 0);
    let of = |id: Id| by_term.get(id.index()).copied().unwrap_or(0);
    let mut subjects = view.units().into_iter().flat_map(|unit| view.subjects(unit));
    while found & possible != possible
        && let Some(s) = subjects.next()
    {
        statements.list(&mut scratch, s, &mut quads);
        let is_legal = |&([_, p, _], _): &Quad| view.dictionary.kind(p).is_predicate();
        for ([s, p, o], graph) in quads.drain(..).filter(is_legal) {
            found |= of(s) | of(o) | of(graph) | if p == TYPE { 0 } else { of(p) };
        }
    }
    found
}

/// Some of [`USUAL`], a bit for each.
fn bits(has: impl Fn(&str, &str) -> bool) -> u8 {
    (0..).zip(USUAL).map(|(bit, (name, iri))| u8::from(has(name, iri)) << bit).sum()
}

/// The prefixes that a term is written with.
fn uses(spelling: &str) -> u8 {
    let of_iri = |text: &str| bits(|_, iri| text.starts_with(iri));
    match parts(spelling) {
        Parts::Iri(iri) => of_iri(iri),
        Parts::Literal(lexical, Suffix::Datatype(datatype)) if !spelling.ends_with('"') => {
            // A number or a boolean may be written bare.
            let bare = lexical.parse::<Literal>();
            if bare.is_ok_and(|bare| bare.datatype().as_str() == datatype) {
                0
            } else {
                of_iri(datatype)
            }
        }
        Parts::Triple(terms) => terms.into_iter().map(uses).fold(0, |all, bits| all | bits),
        Parts::Literal(..) | Parts::Blank(_) => 0,
    }
}
