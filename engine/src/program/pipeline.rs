//! Orders the work of a body that has conditions.
//!
//! Its premises fall into *parts* that share no variable, and each is one join. A condition runs in the first
//! part that has its inputs. Parts are then joined by the terms that they have come to share, or else by
//! the values that a condition wants equal.

use std::collections::BTreeSet;

use itertools::Itertools;
use thence_rules::{Body, Condition, Function, Guard, Operation, Slot};

use super::bindings::{Atom, variables};
use crate::model::{Id, walk};

#[derive(Default)]
pub(super) struct Pipeline {
    /// What it starts from, unless it is given its first matches.
    pub(super) join: Option<(Vec<Atom>, Vec<Guard<Id>>)>,
    /// Each with the variables that are bound before it.
    pub(super) steps: Vec<(BTreeSet<usize>, Step)>,
    pub(super) bound: BTreeSet<usize>,
}

pub(super) enum Step {
    Condition(Condition<Id>),
    Join(Pipeline),
}

impl Pipeline {
    /// That of a body whose matches are wanted by the terms of `key`. Where its premises would leave those
    /// open, or pair them off freely, it starts from the keys that are asked for. `width` counts the variables.
    pub(super) fn new(body: &Body<Id>, key: &[usize], width: &mut usize) -> Self {
        let (mut parts, mut guards) = (parts(&body.premises), body.guards.clone());
        for Self { join, bound, .. } in &mut parts {
            let own = guards.extract_if(.., |guard| has(bound, &guard.sides));
            join.get_or_insert_default().1.extend(own);
        }
        let test = |Guard { sides, is_equal }: Guard<Id>| Condition {
            operation: Operation::Apply(Function::guard(is_equal)),
            inputs: sides.into(),
            outputs: Vec::new(),
        };
        let mut pending = guards.into_iter().map(test).chain(body.conditions.clone()).collect_vec();
        // Nodes are made only for whole matches.
        let last = pending.pop_if(|it| it.makes_nodes());
        // A written list may be long, so a term that must be in it is joined with its members.
        for part in &mut parts {
            let is_constant = |it: &mut Condition<Id>| {
                let mut outputs = it.outputs.iter().filter_map(Slot::variable);
                has(&BTreeSet::new(), &it.inputs) && outputs.any(|it| part.bound.contains(&it))
            };
            for condition in pending.extract_if(.., is_constant).collect_vec() {
                let mut rows = Self { join: Some(Default::default()), ..Self::default() };
                rows.push(Step::Condition(condition));
                part.push(Step::Join(rows));
            }
        }
        let is_whole = parts.len() == 1 && key.iter().all(|it| parts[0].bound.contains(it));
        let mut pipeline = if key.is_empty() || is_whole {
            parts.remove(0)
        } else {
            parts.retain(|part| {
                part.join.as_ref().is_some_and(|it| !it.0.is_empty() || !it.1.is_empty())
            });
            Self { bound: key.iter().copied().collect(), ..Self::default() }
        };
        pipeline.absorb(&mut pending);
        parts.iter_mut().for_each(|part| part.absorb(&mut pending));
        while !parts.is_empty() {
            let part = pipeline.choose(&mut parts, &pending, width);
            pipeline.push(Step::Join(part));
            pipeline.absorb(&mut pending);
        }
        last.into_iter().for_each(|nodes| pipeline.push(Step::Condition(nodes)));
        pipeline
    }

    fn push(&mut self, step: Step) {
        let before = self.bound.clone();
        match &step {
            Step::Condition(it) => self.bound.extend(it.outputs.iter().filter_map(Slot::variable)),
            Step::Join(part) => self.bound.extend(&part.bound),
        }
        self.steps.push((before, step));
    }

    /// Takes the conditions whose inputs it has, the tests first.
    fn absorb(&mut self, pending: &mut Vec<Condition<Id>>) {
        while let Some(at) = (pending.iter().positions(|it| has(&self.bound, &it.inputs)))
            .min_by_key(|&at| !pending[at].outputs.is_empty())
        {
            self.push(Step::Condition(pending.remove(at)));
        }
    }

    /// Takes the part to join next, and lets the two share a variable if they can.
    fn choose(
        &mut self,
        parts: &mut Vec<Self>,
        pending: &[Condition<Id>],
        width: &mut usize,
    ) -> Self {
        if let Some(at) = parts.iter().position(|part| !part.bound.is_disjoint(&self.bound)) {
            return parts.remove(at);
        }
        let equalities = pending.iter().filter_map(|it| match (&it.operation, &it.inputs[..]) {
            (Operation::Apply(function), &[a, b]) if function.is_equality() => {
                Some([[a, b], [b, a]])
            }
            _ => None,
        });
        let link = equalities.flatten().filter(|it| has(&self.bound, &it[..1])).find_map(|sides| {
            Some((sides, parts.iter().position(|part| has(&part.bound, &sides[1..]))?))
        });
        let Some((sides, at)) = link else { return parts.remove(0) };
        let mut part = parts.remove(at);
        for (pipeline, side) in [self, &mut part].into_iter().zip(sides) {
            let (operation, outputs) =
                (Operation::Apply(Function::Key), vec![Slot::Variable(*width)]);
            pipeline.push(Step::Condition(Condition { operation, inputs: vec![side], outputs }));
        }
        *width += 1;
        part
    }
}

fn has(bound: &BTreeSet<usize>, slots: &[Slot<Id>]) -> bool {
    slots.iter().filter_map(Slot::variable).all(|it| bound.contains(&it))
}

/// There is at least one, and the first has the premises with no variable.
fn parts(premises: &[Atom]) -> Vec<Pipeline> {
    let (mut ground, mut rest): (Vec<Atom>, Vec<_>) =
        premises.iter().unique().partition(|&&atom| variables(atom).next().is_none());
    let mut parts = Vec::new();
    while !rest.is_empty() || parts.is_empty() {
        let near = |it| {
            rest.iter()
                .filter(move |&&atom| variables(atom).contains(&it))
                .flat_map(|&atom| variables(atom))
        };
        let bound =
            BTreeSet::from_iter(walk(rest.iter().take(1).flat_map(|&it| variables(it)), near));
        let mut atoms = std::mem::take(&mut ground);
        atoms.extend(rest.extract_if(.., |atom| has(&bound, atom)));
        parts.push(Pipeline { join: Some((atoms, Vec::new())), steps: Vec::new(), bound });
    }
    parts
}
