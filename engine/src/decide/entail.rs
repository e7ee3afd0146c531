//! Decides whether a conclusion has a match in the closure towards it.

use std::time::{Duration, Instant};

use hashbrown::HashMap;
use itertools::Itertools;
use oxrdf::{BlankNodeRef, NamedNodeRef, TermRef, TripleRef};
use thence_loader::{Id, Kind};
use thence_rules::{Pattern, Slot};

use super::denotation::{Denotations, PARTS};
use super::{Clash, Inquiry, Meaning};
use crate::closure::Snapshot;
use crate::model::Triple;
use crate::search::{Atom, Search, Stopped};
use crate::vocabulary::{PROPERTY, RESOURCE, TYPE};
use crate::{Cancellation, Error, ErrorKind, Reasoner};

const FIRST_MEMBER: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/1999/02/22-rdf-syntax-ns#_1");

/// What [`Reasoner::entails`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entailment {
    /// Yes: the conclusion has a match.
    Entailed,
    /// Yes, but only because the premise is inconsistent, and so entails everything.
    Inconsistent(Clash),
    /// No: these triples of the conclusion have no match together.
    NotEntailed(Vec<oxrdf::Triple>),
}

impl Entailment {
    /// Whether the answer is yes, for either reason.
    pub fn holds(&self) -> bool {
        !matches!(self, Self::NotEntailed(_))
    }
}

impl Reasoner {
    /// Whether the asserted triples entail a conclusion. Its blank nodes are variables.
    ///
    /// The reasoner is left as it was.
    ///
    /// # Errors
    /// [`ErrorKind::Timeout`] if the search for a match takes longer than `timeout`: the problem is
    /// NP-complete. Otherwise, only if a term could not be written in any syntax, or a worker fails.
    pub fn entails<'t>(
        &mut self,
        conclusion: impl IntoIterator<Item = impl Into<TripleRef<'t>>>,
        timeout: Option<Duration>,
    ) -> Result<Entailment, Error> {
        self.entails_until(conclusion, timeout, Cancellation::NEVER)
    }

    /// [`Reasoner::entails`], which ends early once `cancellation` is given.
    ///
    /// # Errors
    /// As [`Reasoner::entails`], or [`ErrorKind::Cancelled`].
    pub fn entails_until<'t>(
        &mut self,
        conclusion: impl IntoIterator<Item = impl Into<TripleRef<'t>>>,
        timeout: Option<Duration>,
        cancellation: &Cancellation,
    ) -> Result<Entailment, Error> {
        let triples: Vec<TripleRef<'t>> = conclusion.into_iter().map(Into::into).collect();
        self.inquire(cancellation, |inquiry| inquiry.entails(&triples, timeout))
    }
}

/// A conclusion, encoded. A triple term is a variable, tied to its parts by three more patterns.
#[derive(Default)]
struct Conclusion<'t> {
    clauses: Vec<Clause>,
    blank_nodes: HashMap<BlankNodeRef<'t>, usize>,
    variables: usize,
    constants: Vec<Id>,
}

struct Clause {
    slots: Pattern<Id>,
    is_about_parts: bool,
    /// The triple that it comes from.
    origin: usize,
}

impl<'t> Conclusion<'t> {
    fn new(triples: &[TripleRef<'t>], inquiry: &mut Inquiry<'_>) -> Result<Self, Error> {
        let mut conclusion = Self::default();
        for (origin, &triple) in triples.iter().enumerate() {
            let (mut next, mut whole) = (Some(triple), None);
            while let Some(TripleRef { subject, predicate, object }) = next {
                let mut slot = |term| conclusion.slot(term, inquiry);
                let slots = [slot(subject.into())?, slot(predicate.into())?, slot(object)?];
                let part = |whole, (p, part)| Clause {
                    slots: [whole, Slot::Term(p), part],
                    is_about_parts: true,
                    origin,
                };
                match whole {
                    None => {
                        conclusion.clauses.push(Clause { slots, is_about_parts: false, origin })
                    }
                    Some(whole) => conclusion
                        .clauses
                        .extend(PARTS.into_iter().zip(slots).map(|pair| part(whole, pair))),
                }
                next =
                    if let TermRef::Triple(inner) = object { Some(inner.as_ref()) } else { None };
                whole = Some(slots[2]);
            }
        }
        Ok(conclusion)
    }

    fn slot(&mut self, term: TermRef<'t>, inquiry: &mut Inquiry<'_>) -> Result<Slot<Id>, Error> {
        let number = match term {
            TermRef::BlankNode(node) => *self.blank_nodes.entry(node).or_insert(self.variables),
            TermRef::Triple(_) => self.variables,
            TermRef::NamedNode(_) | TermRef::Literal(_) => {
                let id = inquiry.intern(term)?;
                self.constants.push(id);
                return Ok(Slot::Term(id));
            }
        };
        self.variables = self.variables.max(number + 1);
        Ok(Slot::Variable(number))
    }
}

impl Inquiry<'_> {
    fn entails(
        &mut self,
        triples: &[TripleRef<'_>],
        timeout: Option<Duration>,
    ) -> Result<Entailment, Error> {
        // The premise is audited first by itself, so that a clash is put down to its own triples.
        if let Some(clash) = self.audit()?.report(1)?.clashes.pop() {
            return Ok(Entailment::Inconsistent(clash));
        }
        let conclusion = Conclusion::new(triples, self)?;
        let denotations = Denotations::new(self.reasoner)?;
        let truths = self.truths(&conclusion, &denotations)?;
        self.assume(truths)?;
        loop {
            let audit = self.audit()?;
            if let Some(clash) = audit.report(1)?.clashes.pop() {
                return Ok(Entailment::Inconsistent(clash));
            }
            if !self.assume(audit.implied)? {
                break;
            }
        }

        let restate =
            |slot| if let Slot::Term(id) = slot { Slot::Term(denotations.of(id)) } else { slot };
        let atom = |clause: &Clause| Atom {
            slots: clause.slots.map(restate),
            within: clause.is_about_parts.then_some(&denotations.parts),
        };
        let atoms: Vec<_> = conclusion.clauses.iter().map(atom).collect();
        let mut search =
            Search::new(self.reasoner.closure(), &atoms, vec![None; conclusion.variables]);
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let must_stop = || {
            self.cancellation.is_cancelled()
                || deadline.is_some_and(|deadline| Instant::now() >= deadline)
        };
        match search.next(must_stop) {
            Ok(Some(_)) => Ok(Entailment::Entailed),
            Ok(None) => {
                let origins = search.unmatched().map(|number| conclusion.clauses[number].origin);
                Ok(Entailment::NotEntailed(
                    origins
                        .sorted_unstable()
                        .dedup()
                        .map(|origin| triples[origin].into())
                        .collect(),
                ))
            }
            Err(Stopped) => {
                self.cancellation.check()?;
                let message = format!(
                    "the search for a match was stopped after {:?}, with no answer",
                    timeout.unwrap_or_default()
                );
                Err(Error::new(ErrorKind::Timeout, message))
            }
        }
    }

    /// What the closure towards the conclusion holds beyond the closure.
    fn truths(
        &mut self,
        conclusion: &Conclusion<'_>,
        denotations: &Denotations,
    ) -> Result<Vec<Triple>, Error> {
        let first_member = self.intern(FIRST_MEMBER)?;
        let (closure, rulebook) = (self.reasoner.closure(), &self.reasoner.rulebook);
        let mut truths = denotations.restated(self.reasoner);
        let constants = conclusion.constants.iter().map(|&id| denotations.of(id)).unique();
        if rulebook.semantics.has_rdfs() {
            let denotes =
                |&id: &Id| !matches!(Meaning::of(closure, id, closure.typing), Meaning::IllTyped);
            let resources = constants.clone().filter(denotes).map(|id| [id, TYPE, RESOURCE]);
            truths.extend(resources.filter(|&triple| !closure.contains(triple)));
        }
        if rulebook.semantics.has_rdf() {
            // To mention one of these is to bring in its axioms.
            let members = constants.filter(|&id| closure.dictionary.kind(id) == Kind::Membership);
            truths.extend(members.pad_using(1, |_| first_member).map(|id| [id, TYPE, PROPERTY]));
        }
        // Only a variable or a rule can ask for the types of a literal.
        if conclusion.variables > 0 || rulebook.has_own_rules() {
            let literals = closure.dictionary.terms().filter(|&(id, _)| denotations.of(id) == id);
            let typings = literals.flat_map(|(id, _)| self.typings(id));
            truths.extend(
                typings.filter(|&[id, _, datatype]| closure.datatype(id) != Some(datatype)),
            );
        }
        Ok(truths)
    }
}
