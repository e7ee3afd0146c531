//! Decides whether a conclusion has a match in the closure towards it.

use std::time::{Duration, Instant};

use hashbrown::HashMap;
use itertools::Itertools;
use oxrdf::{BlankNodeRef, NamedNodeRef, TermRef, TripleRef};
use thence_rules::Slot;

use super::check::Clash;
use super::denotation::{Denotations, PARTS};
use super::inquiry::{Inquiry, Meaning, types_by_value};
use crate::maintain::Assumptions;
use crate::model::vocabulary::{PROPERTY, RESOURCE};
use crate::model::{Id, Kind, TYPE, Triple};
use crate::program::{Atom, Bindings};
use crate::runtime::{Error, ErrorKind};
use crate::services::search::{Clause, Search, Stopped};

const FIRST_MEMBER: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/1999/02/22-rdf-syntax-ns#_1");

/// What [`Reasoner::entails`](crate::Reasoner::entails) found.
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

pub(crate) fn entails(
    assumptions: Assumptions<'_>,
    conclusion: &[TripleRef<'_>],
    timeout: Option<Duration>,
) -> Result<Entailment, Error> {
    Inquiry::run(assumptions, |inquiry| inquiry.entails(conclusion, timeout))
}

/// A conclusion, encoded. A triple term is a variable, tied to its parts by three more patterns.
#[derive(Default)]
struct Conclusion<'t> {
    goals: Vec<Goal>,
    blank_nodes: HashMap<BlankNodeRef<'t>, usize>,
    variables: usize,
    constants: Vec<Id>,
}

struct Goal {
    atom: Atom,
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
                let part = |whole, (p, part)| [whole, Slot::Term(p), part];
                let atoms = match whole {
                    None => vec![slots],
                    Some(whole) => PARTS.into_iter().zip(slots).map(|it| part(whole, it)).collect(),
                };
                let goal = |atom| Goal { atom, is_about_parts: whole.is_some(), origin };
                conclusion.goals.extend(atoms.into_iter().map(goal));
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
        let denotations = Denotations::new(&mut self.assumptions)?;
        let truths = self.truths(&conclusion, &denotations)?;
        self.assumptions.assume(truths)?;
        loop {
            let audit = self.audit()?;
            if let Some(clash) = audit.report(1)?.clashes.pop() {
                return Ok(Entailment::Inconsistent(clash));
            }
            if !self.assumptions.assume(audit.implied)? {
                break;
            }
        }

        let restate =
            |slot| if let Slot::Term(id) = slot { Slot::Term(denotations.of(id)) } else { slot };
        let clause = |goal: &Goal| Clause {
            atom: goal.atom.map(restate),
            within: goal.is_about_parts.then_some(&denotations.parts),
        };
        let clauses: Vec<_> = conclusion.goals.iter().map(clause).collect();
        let mut search = Search::new(self.view(), &clauses, Bindings::new(conclusion.variables));
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let must_stop = || {
            self.assumptions.cancellation.is_cancelled()
                || deadline.is_some_and(|deadline| Instant::now() >= deadline)
        };
        match search.next(must_stop) {
            Ok(Some(_)) => Ok(Entailment::Entailed),
            Ok(None) => {
                let origins = search.unmatched().map(|number| conclusion.goals[number].origin);
                let origins = origins.sorted_unstable().dedup();
                Ok(Entailment::NotEntailed(origins.map(|origin| triples[origin].into()).collect()))
            }
            Err(Stopped) => {
                self.assumptions.cancellation.check()?;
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
        let (view, program) = (self.view(), self.view().program);
        let mut truths = denotations.restated(view);
        let constants = conclusion.constants.iter().map(|&id| denotations.of(id)).unique();
        if program.semantics.has_rdfs() {
            let denotes = |&id: &Id| {
                !matches!(Meaning::of(view, id, program.semantics.typing()), Meaning::IllTyped)
            };
            let resources = constants.clone().filter(denotes).map(|id| [id, TYPE, RESOURCE]);
            truths.extend(resources.filter(|&triple| !view.contains(triple)));
        }
        if program.semantics.has_rdf() {
            // To mention one of these is to bring in its axioms.
            let members = constants.filter(|&id| view.dictionary.kind(id) == Kind::Membership);
            truths.extend(members.pad_using(1, |_| first_member).map(|id| [id, TYPE, PROPERTY]));
        }
        // Only a variable or a rule can ask for the types of a literal.
        if conclusion.variables > 0 || program.has_own_rules {
            let literals = view.dictionary.terms().filter(|&(id, _)| denotations.of(id) == id);
            let types = literals.flat_map(|(id, _)| types_by_value(view, id));
            truths.extend(types.filter(|&triple| view.typing(triple[0]) != Some(triple)));
        }
        Ok(truths)
    }
}
