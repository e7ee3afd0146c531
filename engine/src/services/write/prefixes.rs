//! The prefixes that Turtle declares unasked, if it has a use for them.

use std::collections::BTreeMap;
use std::ops::BitOr;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use thence_loader::spelling::{Parts, Suffix, parts};
use thence_loader::{Format, lexer};

use super::options::WriteOptions;
use super::statements::Statements;
use crate::model::{Id, Kind, Partition, TYPE};
use crate::runtime::parallel;

/// The terms in one unit of parallel work.
const TERMS: usize = 1 << 14;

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
    let view = statements.view;
    // As a predicate, `rdf:type` is `a`.
    let is_type_a_node = view.roles(TYPE).next().is_some()
        || [view.asserted(), view.derived()].iter().any(|it| it.count(Partition::Class(TYPE)) > 0);
    let mut by_term = vec![0; view.dictionary.end().index()];
    let blocks = by_term.chunks_mut(TERMS).enumerate();
    let possible = parallel::fold(view.threads, blocks, |possible: &mut u8, (number, block)| {
        let ids = (number * TERMS..).map(|index| Id(index as u32));
        for (id, bits) in ids.zip(block).filter(|&(id, _)| view.dictionary.kind(id) != Kind::Vacant)
        {
            *bits = uses(view.dictionary.spelling(id)) & candidates;
            if *bits & !*possible != 0 && view.mentions(id) && (id != TYPE || is_type_a_node) {
                *possible |= *bits;
            }
        }
    });
    let (possible, found) = (possible.into_iter().fold(0, BitOr::bitor), AtomicU8::new(0));
    let of = |id: Id| by_term.get(id.index()).copied().unwrap_or(0);
    parallel::fold(view.threads, view.units().into_iter(), |(scratch, quads), unit| {
        for s in view.subjects(unit).take_while(|_| found.load(Relaxed) & possible != possible) {
            statements.list(scratch, s, quads);
            let legal =
                quads.drain(..).filter(|&([_, p, _], _)| view.dictionary.kind(p).is_predicate());
            let bits = legal.map(|([s, p, o], graph)| {
                of(s) | of(o) | of(graph) | if p == TYPE { 0 } else { of(p) }
            });
            let bits = bits.fold(0, BitOr::bitor);
            if bits & !found.load(Relaxed) != 0 {
                found.fetch_or(bits, Relaxed);
            }
        }
    });
    found.into_inner()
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
        Parts::Literal(lexical, Suffix::Datatype(datatype))
            if !spelling.ends_with('"') && lexer::bare_datatype(lexical) != Some(datatype) =>
        {
            of_iri(datatype)
        }
        Parts::Triple(terms) => terms.into_iter().map(uses).fold(0, BitOr::bitor),
        Parts::Literal(..) | Parts::Blank(_) => 0,
    }
}
