//! The prefixes that Turtle declares unasked, if it has a use for them.

use std::collections::BTreeMap;

use oxrdf::Literal;
use thence_loader::spelling::{Parts, Suffix, parts};
use thence_loader::{Format, Id};

use super::{Lister, WriteOptions};
use crate::closure::{Closure, Snapshot};
use crate::model::Key;
use crate::vocabulary::TYPE;

const USUAL: [(&str, &str); 4] = [
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

/// Some of [`USUAL`], a bit for each.
#[derive(Clone, Copy)]
pub(crate) struct Usual(u8);

impl Usual {
    /// Those of which the options bind neither the name nor the IRI, if the format is like Turtle.
    pub(crate) fn unbound(options: &WriteOptions) -> Self {
        let is_turtle = matches!(options.format, Format::Turtle | Format::TriG | Format::N3);
        let is_bound = |name: &str, iri: &str| {
            options.prefixes.iter().any(|(its_name, its_iri)| its_name == name || its_iri == iri)
        };
        Self(bits(|name, iri| is_turtle && !is_bound(name, iri)))
    }

    /// Those of them that some statement will use. The search ends once it has met all that any term has.
    pub(super) fn used(self, closure: Closure<'_>, options: &WriteOptions) -> Self {
        if self.0 == 0 {
            return self;
        }
        let (mut by_term, mut possible) = (Vec::new(), 0);
        // As a predicate, `rdf:type` is `a`.
        let is_type_a_node = closure.roles(TYPE).next().is_some()
            || closure.store.layers().iter().any(|layer| layer.count(Key::Class(TYPE)) > 0);
        for (id, _) in closure.dictionary.terms() {
            let uses = uses(closure.dictionary.spelling(id)) & self.0;
            by_term.resize(id.index(), 0);
            by_term.push(uses);
            if uses & !possible != 0 && closure.store.mentions(id) && (id != TYPE || is_type_a_node)
            {
                possible |= uses;
            }
        }
        let (mut lister, mut quads, mut found) = (Lister::default(), Vec::new(), 0);
        let of = |id: Id| by_term.get(id.index()).copied().unwrap_or(0);
        let mut subjects = closure.units().into_iter().flat_map(|unit| closure.subjects(unit));
        while found & possible != possible
            && let Some(s) = subjects.next()
        {
            lister.list(closure, options, s, |p| closure.is_predicate(p), &mut quads);
            for ([s, p, o], graph) in quads.drain(..) {
                found |= of(s) | of(o) | of(graph) | if p == TYPE { 0 } else { of(p) };
            }
        }
        Self(found)
    }

    /// `prefixes`, and these.
    pub(super) fn beside(self, prefixes: &BTreeMap<String, String>) -> BTreeMap<String, String> {
        let own = (0..).zip(USUAL).filter(|(bit, _)| self.0 >> bit & 1 == 1);
        own.map(|(_, (name, iri))| (name.into(), iri.into())).chain(prefixes.clone()).collect()
    }
}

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
