//! Decides whether a conclusion has a match in the closure towards it.

use std::time::{Duration, Instant};

use itertools::Itertools;
use oxrdf::{NamedNodeRef, TripleRef};
use thence_rules::Slot;

use super::clash::Clash;
use super::conclusion::{Conclusion, Goal};
use super::denotation::Denotations;
use super::inquiry::{Inquiry, Meaning, types_by_value};
use super::lemma;
use crate::maintain::Assumptions;
use crate::model::vocabulary::{PROPERTY, RESOURCE};
use crate::model::{Id, Kind, TYPE, Triple};
use crate::program::Bindings;
use crate::runtime::Error;
use crate::services::search::{Clause, Search, Stopped};

const FIRST_MEMBER: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/1999/02/22-rdf-syntax-ns#_1");

/// What [`Reasoner::entails`](crate::Reasoner::entails) found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "callers match on the clash itself")]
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

impl Inquiry<'_> {
    fn entails(
        &mut self,
        triples: &[TripleRef<'_>],
        timeout: Option<Duration>,
    ) -> Result<Entailment, Error> {
        // The premise is audited first by itself, so that a clash is put down to its own triples.
        if let Some(clash) = self.report(1)?.clashes.pop() {
            return Ok(Entailment::Inconsistent(clash));
        }
        let mut conclusion = Conclusion::new(triples, self)?;
        // An ill-typed literal denotes nothing, and to assume anything of it would look like a clash.
        let (view, recognised) = (self.view(), self.view().program.semantics.recognised());
        let is_ill_typed = |slot: &Slot<Id>| {
            slot.term()
                .is_some_and(|&id| matches!(Meaning::of(view, id, recognised), Meaning::IllTyped))
        };
        if let Some(goal) = conclusion.goals.iter().find(|goal| is_ill_typed(&goal.atom[2])) {
            return Ok(Entailment::NotEntailed(vec![triples[goal.origin].into()]));
        }
        let denotations = Denotations::new(self, &conclusion.constants)?;
        let truths = self.truths(&conclusion, &denotations)?;
        self.assumptions.assume(truths)?;
        if !self.settle()?
            && let Some(clash) = self.report(1)?.clashes.pop()
        {
            return Ok(Entailment::Inconsistent(clash));
        }
        for slot in conclusion.goals.iter_mut().flat_map(|goal| &mut goal.atom) {
            *slot = slot.term().map_or(*slot, |&id| Slot::Term(denotations.of(id)));
        }
        self.deadline =
            timeout.and_then(|timeout| Some((Instant::now().checked_add(timeout)?, timeout)));
        let mut unmatched = self.unmatched(&conclusion, &denotations)?;
        if !unmatched.is_empty() && self.view().program.semantics.has_owl() {
            unmatched = match lemma::assume_provable(self, &conclusion)? {
                Some(unproved) => vec![unproved],
                None => self.unmatched(&conclusion, &denotations)?,
            };
        }
        let origins = unmatched.into_iter().map(|goal| conclusion.goals[goal].origin);
        let part =
            origins.sorted_unstable().dedup().map(|origin| triples[origin].into()).collect_vec();
        Ok(if part.is_empty() { Entailment::Entailed } else { Entailment::NotEntailed(part) })
    }

    /// The numbers of some goals that have no match together; of none, if the conclusion has a match.
    fn unmatched(
        &self,
        conclusion: &Conclusion<'_>,
        denotations: &Denotations,
    ) -> Result<Vec<usize>, Error> {
        let clause = |goal: &Goal| Clause {
            atom: goal.atom,
            within: goal.is_about_parts.then_some(&denotations.parts),
        };
        let clauses: Vec<_> = conclusion.goals.iter().map(clause).collect();
        let mut search = Search::new(self.view(), &clauses, Bindings::new(conclusion.variables));
        match search.next(|| self.check_time().is_err()) {
            Ok(Some(_)) => Ok(Vec::new()),
            Ok(None) => Ok(search.unmatched().collect()),
            Err(Stopped) => self.check_time().map(|()| (0..clauses.len()).collect()),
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
        let mut truths = if program.semantics.has_owl() {
            let same = program.equality.map(|it| Slot::Term(it.predicate));
            let is_open = |&Goal { atom: [s, p, o], .. }: &Goal| {
                Some(p) == same && s.variable().is_some() && o.variable().is_some()
            };
            self.identities(
                denotations,
                &conclusion.constants,
                conclusion.goals.iter().any(is_open),
            )
        } else {
            denotations.restated(view)
        };
        let constants = conclusion.constants.iter().map(|&id| denotations.of(id)).unique();
        if program.semantics.has_rdfs() {
            let resources = constants.clone().map(|id| [id, TYPE, RESOURCE]);
            truths.extend(resources.filter(|&triple| !view.contains(triple)));
        }
        if program.semantics.has_rdf() {
            // To mention one of these is to bring in its axioms.
            let members = constants.filter(|&id| view.dictionary.kind(id) == Kind::Membership);
            truths.extend(members.pad_using(1, |_| first_member).map(|id| [id, TYPE, PROPERTY]));
        }
        // Only a variable or a rule can ask for the types of a literal.
        if conclusion.variables > 0 || program.rules.has_own() {
            let literals = view.dictionary.terms().filter(|&(id, _)| denotations.of(id) == id);
            let types = literals.flat_map(|(id, _)| {
                let known = view.typings_of(id).collect_vec();
                types_by_value(view, id).filter(move |typing| !known.contains(typing))
            });
            truths.extend(types);
        }
        Ok(truths)
    }
}
