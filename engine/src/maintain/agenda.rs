//! Chooses the keys that get their rows in each round of a commit: the lowest stratum first, inner formulas
//! before outer ones, and reductions before the functions that make terms.
//!
//! Those go depth first, and only a few at a time while the longest chain of terms keeps growing. So a rule
//! that never stops meets its limit along one chain, however widely it branches.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::strata::Strata;
use crate::model::Id;
use crate::program::{Definition, PlanId, Program, Terms};

/// How many keys that make terms a round takes at first, unless their rule feeds itself.
const FIRST_BUDGET: usize = 4096;

/// A chain this long is taken to come from a rule that feeds itself by way of the schema.
const SUSPECT: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// A reduction, or whatever else makes no chain by itself.
    Plain,
    /// A function that makes terms.
    Making,
    /// The same, in a rule that feeds itself.
    Recursive,
}

/// How the rounds of one kind have gone.
#[derive(Default)]
struct Pace {
    /// The most that any key has had.
    deepest: u32,
    /// The first key of the last round, and how many that might take.
    last: Option<(Urgency, usize)>,
}

/// The least goes first, together with those of the same `turn`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Urgency {
    /// The stratum and the nesting come first.
    turn: (u32, Reverse<u8>, Kind),
    depth: Reverse<u32>,
    /// The later stages of a rule have the lower numbers.
    pub(super) plan: PlanId,
}

impl Urgency {
    pub(super) fn makes_terms(self) -> bool {
        self.turn.2 != Kind::Plain
    }

    /// How long the chain is that its results would end.
    pub(super) fn depth(self) -> u32 {
        self.depth.0
    }
}

#[derive(Default)]
pub(super) struct Agenda {
    queue: BTreeMap<Urgency, Vec<Terms>>,
    /// For each term that has been computed, as it last was.
    depths: HashMap<Id, u32>,
    /// The depth of the rows last given. A key that is asked for follows from those, so its terms are no deeper.
    reached: u32,
    making: Pace,
    recursive: Pace,
}

impl Agenda {
    pub(super) fn push(&mut self, program: &Program, strata: &Strata, plan: PlanId, key: Terms) {
        let Some((stage, table)) = program.table(plan) else { return };
        let kind = match table.definition {
            Definition::Function(_) if stage.outputs.is_empty() => Kind::Plain,
            Definition::Function(_) if table.is_recursive => Kind::Recursive,
            Definition::Function(_) => Kind::Making,
            _ => Kind::Plain,
        };
        // All that one match computes is one link. A term of the data may have been computed elsewhere too.
        let depth = |(id, &is_matched)| {
            self.depths.get(id).map_or(0, |&it| it.min(self.reached)) + u32::from(is_matched)
        };
        let urgency = Urgency {
            turn: (strata.of(program.plans.all[plan as usize].rule), Reverse(table.nesting), kind),
            depth: Reverse(key.iter().zip(&table.is_matched).map(depth).fold(1, u32::max)),
            plan,
        };
        self.queue.entry(urgency).or_default().push(key);
    }

    /// Puts what waits in the order of new strata.
    pub(super) fn reorder(&mut self, program: &Program, strata: &Strata) {
        for (mut urgency, keys) in std::mem::take(&mut self.queue) {
            urgency.turn.0 = strata.of(program.plans.all[urgency.plan as usize].rule);
            self.queue.entry(urgency).or_default().extend(keys);
        }
    }

    /// The keys of the next round.
    pub(super) fn take(&mut self) -> Vec<(Urgency, Terms)> {
        let Some(&first) = self.queue.keys().next() else { return Vec::new() };
        let budget = match first.turn.2 {
            Kind::Plain => usize::MAX,
            Kind::Making if first.depth() <= SUSPECT => self.making.budget(first, FIRST_BUDGET),
            Kind::Making => self.making.budget(first, 1),
            Kind::Recursive => self.recursive.budget(first, 1),
        };
        self.reached = first.depth().max(if first.makes_terms() { 0 } else { self.reached });
        let mut due = Vec::new();
        while let Some(mut keys) = self.queue.first_entry()
            && keys.key().turn == first.turn
            && due.len() < budget
        {
            let (urgency, kept) =
                (*keys.key(), keys.get().len().saturating_sub(budget - due.len()));
            due.extend(keys.get_mut().drain(kept..).map(|key| (urgency, key)));
            if kept == 0 {
                keys.remove();
            }
        }
        due
    }

    /// Notes the terms in the rows of a key. One that was only picked from the key has not been made.
    pub(super) fn note_results<'a>(
        &mut self,
        urgency: Urgency,
        key: &[Id],
        terms: impl Iterator<Item = &'a Id>,
    ) {
        self.depths.extend(terms.filter(|id| !key.contains(id)).map(|&id| (id, urgency.depth())));
    }
}

impl Pace {
    /// It is `least` while the longest chain grows, and grows each time that the last keys have led no further.
    fn budget(&mut self, first: Urgency, least: usize) -> usize {
        let budget = match self.last {
            Some((last, budget)) if first.depth() <= self.deepest => {
                budget.saturating_mul(if first < last { 1 } else { 4 })
            }
            _ => least,
        };
        self.deepest = self.deepest.max(first.depth());
        self.last.insert((first, budget)).1
    }
}
