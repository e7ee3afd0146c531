//! Remembers which triples were asserted with a literal in a [`Spelling`] of its own, so that it comes back so.
//!
//! To rdflib, `"a"` and `"a"^^xsd:string` are two literals, and one graph may hold both. An inferred triple
//! follows the asserted one that it most likely comes from.

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use itertools::Itertools;
use thence::Reasoner;
use thence::oxrdf::vocab::rdfs;
use thence::oxrdf::{NamedNode, NamedOrBlankNode, Term, Triple, TripleRef};

use crate::term::{Spelled, Spelling};

/// A predicate, and how the literal was written beside it.
type Use = (NamedNode, Option<Spelling>);

#[derive(Default)]
pub(crate) struct Spellings {
    /// By literal, and then by subject. A literal that has only been written canonically is not here.
    uses: IndexMap<Term, IndexMap<NamedOrBlankNode, Vec<Use>, RandomState>, RandomState>,
    /// Those that the last commit may have left unasserted. Its delta still needs them.
    doubtful: Vec<Triple>,
}

impl Spellings {
    /// Whether a term has been given in any spelling but the canonical one.
    pub(crate) fn has(&self, term: &Term) -> bool {
        term.is_literal() && self.uses.contains_key(term)
    }

    /// Notes a triple that is about to be inserted or removed.
    pub(crate) fn note(&mut self, triple: TripleRef<'_>, object: &Spelled, is_inserted: bool) {
        if object.spelling.is_none() && !self.has(&object.term) {
            return;
        }
        let of_literal = self.uses.entry(object.term.clone()).or_default();
        let uses = of_literal.entry(triple.subject.into_owned()).or_default();
        match uses.iter_mut().find(|(predicate, _)| *predicate == triple.predicate) {
            Some((_, spelling)) if is_inserted => spelling.clone_from(&object.spelling),
            Some(_) => {}
            None => {
                uses.reserve_exact(1);
                uses.push((triple.predicate.into_owned(), object.spelling.clone()));
            }
        }
        self.doubtful.push(triple.into_owned());
    }

    /// Forgets the noted triples that are not asserted.
    pub(crate) fn prune(&mut self, reasoner: &Reasoner) {
        for triple in std::mem::take(&mut self.doubtful) {
            let Some(of_literal) = self.uses.get_mut(&triple.object) else { continue };
            let Some(uses) = of_literal.get_mut(&triple.subject) else { continue };
            uses.retain(|(predicate, _)| {
                *predicate != triple.predicate || reasoner.is_asserted(&triple)
            });
            if uses.is_empty() {
                of_literal.swap_remove(&triple.subject);
            }
            if of_literal.is_empty() {
                self.uses.swap_remove(&triple.object);
            }
        }
    }

    /// A term by itself, in any spelling that it was given in.
    pub(crate) fn term(&self, term: Term) -> Spelled {
        let first = self.uses.get(&term).and_then(|of_literal| of_literal.first()?.1.first());
        Spelled { spelling: first.and_then(|(_, spelling)| spelling.clone()), term }
    }

    pub(crate) fn triple(&self, reasoner: &Reasoner, triple: Triple) -> [Spelled; 3] {
        let object = match self.after_source(reasoner, &triple) {
            Some(spelling) => Spelled { term: triple.object, spelling },
            None => self.term(triple.object),
        };
        [triple.subject.into(), triple.predicate.into(), object]
    }

    /// The spelling of the triple itself, or of one with the same subject and literal, if any is asserted.
    fn after_source(&self, reasoner: &Reasoner, triple: &Triple) -> Option<Option<Spelling>> {
        let Triple { subject, predicate, object } = triple;
        let Some(of_literal) = self.uses.get(object) else { return Some(None) };
        let noted = of_literal.get(subject).map_or(&[][..], Vec::as_slice);
        if let Some((_, spelling)) = noted.iter().find(|it| it.0 == *predicate) {
            return Some(spelling.clone());
        } else if reasoner.is_asserted(triple) {
            return Some(None);
        }
        let alike = reasoner.matching(Some(subject.as_ref()), None, Some(object.as_ref()));
        let plain = alike.filter(|it| reasoner.is_asserted(it)).map(|it| (it.predicate, None));
        let is_below =
            |(it, _): &Use| reasoner.contains(TripleRef::new(it, rdfs::SUB_PROPERTY_OF, predicate));
        noted.iter().cloned().chain(plain).find_or_first(is_below).map(|(_, spelling)| spelling)
    }
}
