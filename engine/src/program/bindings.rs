//! The terms of a rule's variables, as both the dataflow's joins and the backward search bind them.

use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};
use thence_rules::{Guard, Slot};

use crate::model::{Id, Pattern, Triple};

/// A premise or a conclusion: three variables or constants.
pub(crate) type Atom = thence_rules::Pattern<Id>;

pub(crate) fn variables(atom: Atom) -> impl Iterator<Item = usize> {
    atom.into_iter().filter_map(|slot| slot.variable())
}

/// What stands in a place of an atom that its relation does not use.
pub(crate) const NOTHING: Slot<Id> = Slot::Term(Id::NONE);

/// A key, a row, or some other few terms.
pub(crate) type Terms = SmallVec<[Id; 4]>;

/// A term for each variable, or [`Id::NONE`] for one that is not bound.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Bindings(Terms);

impl Bindings {
    pub(crate) fn new(variables: usize) -> Self {
        Self(smallvec![Id::NONE; variables])
    }

    /// For each variable, whether it is bound.
    pub(crate) fn bound(&self) -> Vec<bool> {
        self.0.iter().map(|&id| id != Id::NONE).collect()
    }

    /// The same, with only these variables bound.
    pub(crate) fn project(&self, variables: &[usize]) -> Self {
        let mut projected = Self::new(self.0.len());
        variables.iter().for_each(|&number| projected.0[number] = self.0[number]);
        projected
    }

    /// The terms of some slots, side by side.
    #[inline]
    pub(crate) fn pack(&self, slots: impl IntoIterator<Item = Slot<Id>>) -> Terms {
        slots.into_iter().map(|slot| self.term(slot)).collect()
    }

    /// Gives variables their terms, whatever they had.
    #[inline]
    pub(crate) fn unpack(&mut self, variables: &[usize], terms: &[Id]) {
        variables.iter().zip(terms).for_each(|(&number, &term)| self.0[number] = term);
    }

    #[inline]
    pub(crate) fn term(&self, slot: Slot<Id>) -> Id {
        match slot {
            Slot::Variable(number) => self.0[number],
            Slot::Term(id) => id,
        }
    }

    /// An atom, with [`Id::NONE`] for each variable that is not bound.
    #[inline]
    pub(crate) fn triple(&self, atom: Atom) -> Triple {
        atom.map(|slot| self.term(slot))
    }

    pub(crate) fn pattern(&self, atom: Atom) -> Pattern {
        self.triple(atom).map(|id| (id != Id::NONE).then_some(id))
    }

    /// Binds the free variables of `atom` to make `triple`, and returns whether that is possible.
    #[inline]
    pub(crate) fn unify(&mut self, atom: Atom, triple: Triple) -> bool {
        self.unify_all(&atom, &triple)
    }

    /// The same for any number of slots.
    #[inline]
    pub(crate) fn unify_all(&mut self, slots: &[Slot<Id>], terms: &[Id]) -> bool {
        slots.iter().zip(terms).all(|(&slot, &term)| {
            if let (Slot::Variable(number), Id::NONE) = (slot, self.term(slot)) {
                self.0[number] = term;
            }
            self.term(slot) == term
        })
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.0.fill(Id::NONE);
    }

    pub(crate) fn unbind(&mut self, variables: &[usize]) {
        variables.iter().for_each(|&number| self.0[number] = Id::NONE);
    }

    /// Whether the guards hold, as far as their variables are bound.
    #[inline]
    pub(crate) fn satisfy(&self, guards: &[Guard<Id>]) -> bool {
        guards.iter().all(|guard| {
            guard.sides.iter().any(|&side| self.term(side) == Id::NONE)
                || guard.holds(|&slot| self.term(slot))
        })
    }
}
