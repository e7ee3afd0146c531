//! Remembers which triples were asserted with a literal in a [`Spelling`] of its own, so that it comes back so.
//!
//! To rdflib, `"a"` and `"a"^^xsd:string` are two literals, and one graph may hold both. An inferred triple
//! follows the asserted one that it most likely comes from.

use std::collections::BTreeMap;
use std::mem::take;
use std::ops::Bound;

use itertools::Itertools;
use thence::oxrdf::vocab::rdfs;
use thence::oxrdf::{NamedNode, Term, Triple, TripleRef};
use thence::{Cancellation, Reasoner};

use crate::fault::Fault;
use crate::interrupt;
use crate::table::Table;
use crate::term::{Spelled, Spelling};

/// `None` is the canonical one.
type Written = Option<Spelling>;

#[derive(Default)]
pub(crate) struct Spellings {
    /// By [`key`]. A literal that has only been written canonically is not here.
    triples: BTreeMap<String, Written>,
    /// The keys that the last commit has added.
    journal: Vec<String>,
    /// What it has removed. Its delta still needs those spellings.
    removed: Vec<Triple>,
}

/// It starts with the literal and goes on with the subject, so the triples that share those are neighbours.
fn key(triple: TripleRef<'_>) -> String {
    format!("{} {} {}", triple.object, triple.subject, triple.predicate.as_str())
}

impl Spellings {
    /// Notes triples that are about to be inserted or removed. One keeps its spelling while it is asserted.
    pub(crate) fn note(
        &mut self,
        reasoner: &Reasoner,
        table: &Table,
        is_inserted: bool,
        cancellation: &Cancellation,
    ) -> Result<(), Fault> {
        if self.triples.is_empty() && table.terms.iter().all(|it| it.spelling.is_none()) {
            return Ok(());
        }
        for (quad, object) in (0..table.len()).filter_map(|at| table.quad(at)) {
            interrupt::check(cancellation)?;
            let (triple, spelling) =
                (TripleRef::from(quad), object.spelling.clone().filter(|_| is_inserted));
            if spelling.is_none() && !self.has(&object.term)
                || reasoner.is_asserted(triple) == is_inserted
            {
                continue;
            }
            let key = key(triple);
            if spelling.is_some() || !self.triples.contains_key(&key) {
                self.triples.insert(key.clone(), spelling);
                self.journal.push(key);
            }
            if !is_inserted {
                self.removed.push(triple.into_owned());
            }
        }
        Ok(())
    }

    /// After a commit that has failed.
    pub(crate) fn roll_back(&mut self) {
        self.removed.clear();
        take(&mut self.journal).iter().for_each(|key| _ = self.triples.remove(key));
    }

    /// Forgets the triples that the last commit has left unasserted.
    pub(crate) fn prune(&mut self, reasoner: &Reasoner) {
        self.journal = Vec::new();
        for triple in take(&mut self.removed).iter().filter(|&it| !reasoner.is_asserted(it)) {
            self.triples.remove(&key(triple.as_ref()));
        }
    }

    /// Whether a term has been given in any spelling but the canonical one.
    pub(crate) fn has(&self, term: &Term) -> bool {
        self.any(term).is_some()
    }

    /// A term by itself, in any spelling that it was given in.
    pub(crate) fn term(&self, term: Term) -> Spelled {
        Spelled { spelling: self.any(&term).cloned().flatten(), term }
    }

    pub(crate) fn triple(&self, reasoner: &Reasoner, triple: Triple) -> [Spelled; 3] {
        let any = self.any(&triple.object);
        let spelling = any.and_then(|any| self.of_source(reasoner, &triple).unwrap_or(any).clone());
        [triple.subject.into(), triple.predicate.into(), Spelled { term: triple.object, spelling }]
    }

    fn any(&self, term: &Term) -> Option<&Written> {
        let may_be_here = term.is_literal() && !self.triples.is_empty();
        Some(may_be_here.then(|| self.after(format!("{term} ")))?.next()?.1)
    }

    /// That of the triple itself, or of one with the same subject and literal, if any is asserted.
    fn of_source(&self, reasoner: &Reasoner, triple: &Triple) -> Option<&Written> {
        let own = self.triples.get(&key(triple.as_ref()));
        if own.is_some() || reasoner.is_asserted(triple) {
            return own.or(Some(&None));
        }
        let Triple { subject, predicate, object } = triple;
        let noted = self.after(format!("{object} {subject} "));
        let noted =
            noted.map(|(predicate, written)| (NamedNode::new_unchecked(predicate), written));
        let alike = reasoner.matching(Some(subject.as_ref()), None, Some(object.as_ref()));
        let plain = alike.filter(|it| reasoner.is_asserted(it)).map(|it| (it.predicate, &None));
        let is_below = |it: &NamedNode| {
            reasoner.contains(TripleRef::new(it, rdfs::SUB_PROPERTY_OF, predicate))
        };
        Some(noted.chain(plain).find_or_first(|(it, _)| is_below(it))?.1)
    }

    /// The rest of each key that has this start.
    fn after(&self, start: String) -> impl Iterator<Item = (&str, &Written)> {
        let all = self.triples.range::<str, _>((Bound::Included(&start[..]), Bound::Unbounded));
        all.map_while(move |(key, written)| Some((key.strip_prefix(&start)?, written)))
    }
}
