//! Puts joins in order: a rule's for the dataflow, and any atoms' for a search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use thence_rules::{Guard, Rule, Slot};

use super::bindings::{Atom, Bindings, variables};
use crate::model::{Id, Pattern, TYPE, Triple};

/// Orders atoms greedily. One that shares a variable with those before it beats a cross product, and
/// then the lowest `cost` wins. That is given an atom's number, whether it is so connected, and which
/// of its terms are known; it must not rise as more become known.
pub(crate) fn join_order<C: Ord>(
    atoms: &[Atom],
    mut is_bound: Vec<bool>,
    cost: impl Fn(usize, bool, [bool; 3]) -> C,
) -> Vec<usize> {
    let mut users = vec![Vec::new(); is_bound.len()];
    for (number, &atom) in atoms.iter().enumerate() {
        variables(atom).filter(|&it| !is_bound[it]).for_each(|it| users[it].push(number));
    }
    let candidate = |number: usize, is_connected: bool, is_bound: &[bool]| {
        let known = atoms[number].map(|slot| slot.variable().is_none_or(|it| is_bound[it]));
        Reverse((!is_connected, cost(number, is_connected, known), number))
    };
    let mut candidates: BinaryHeap<_> =
        (0..atoms.len()).map(|number| candidate(number, false, &is_bound)).collect();
    let (mut is_placed, mut order) = (vec![false; atoms.len()], Vec::new());
    while let Some(Reverse((.., number))) = candidates.pop() {
        if !std::mem::replace(&mut is_placed[number], true) {
            order.push(number);
            variables(atoms[number]).for_each(|it| is_bound[it] = true);
            let users = variables(atoms[number]).flat_map(|it| std::mem::take(&mut users[it]));
            candidates.extend(users.map(|user| candidate(user, true, &is_bound)));
        }
    }
    order
}

/// A rule as a left-deep chain of joins.
pub(crate) struct Plan {
    pub(crate) variables: usize,
    pub(crate) stages: Vec<Stage>,
    pub(crate) conclusions: Vec<Atom>,
}

/// One premise, in its place in the chain.
#[derive(Clone)]
pub(crate) struct Stage {
    pub(crate) premise: Atom,
    /// The positions whose variables earlier stages have bound.
    pub(crate) joined: [bool; 3],
    /// The guards that can first be tested after this stage.
    guards: Vec<Guard<Id>>,
    /// The variables that nothing reads after this stage. To project them away merges bindings.
    dead: Vec<usize>,
}

impl Plan {
    /// A premise is the better the less it demands: its predicate is known, then its partition.
    pub(super) fn new(rule: &Rule<Id>) -> Self {
        let (mut is_bound, mut guards) = (vec![false; rule.variables], rule.guards.clone());
        let order = join_order(&rule.premises, is_bound.clone(), |number, _, known| {
            let is_narrow = known[1] && (rule.premises[number][1] != Slot::Term(TYPE) || known[2]);
            Reverse((known[1], is_narrow, known.iter().filter(|&&is| is).count()))
        });
        let stage = |at: usize| {
            let premise = rule.premises[order[at]];
            let joined = premise.map(|slot| slot.variable().is_some_and(|it| is_bound[it]));
            variables(premise).for_each(|it| is_bound[it] = true);
            let is_ready = |guard: &mut Guard<Id>| {
                guard.sides.iter().filter_map(Slot::variable).all(|it| is_bound[it])
            };
            let ready = guards.extract_if(.., is_ready).collect();
            let later = order[at + 1..].iter().map(|&number| &rule.premises[number]);
            let later = later.chain(&rule.conclusions).flatten();
            let later = later.chain(guards.iter().flat_map(|guard| &guard.sides));
            let is_read = |it| later.clone().any(|&slot| slot == Slot::Variable(it));
            let dead = (0..rule.variables).filter(|&it| is_bound[it] && !is_read(it)).collect();
            Stage { premise, joined, guards: ready, dead }
        };
        let stages = (0..order.len()).map(stage).collect();
        Self { variables: rule.variables, stages, conclusions: rule.conclusions.clone() }
    }
}

impl Stage {
    pub(crate) fn constants(&self) -> Pattern {
        self.premise.map(|slot| slot.term().copied())
    }

    /// The bindings after this stage, if `triple` matches its premise and the guards hold.
    pub(crate) fn extend(&self, bindings: &Bindings, triple: Triple) -> Option<Bindings> {
        let mut bindings = bindings.clone();
        let matches = bindings.unify(self.premise, triple) && bindings.satisfy(&self.guards);
        bindings.unbind(&self.dead);
        matches.then_some(bindings)
    }
}
