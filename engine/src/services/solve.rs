//! Evaluates the conditions of a rule backwards, for one match of its premises.
//!
//! Every term that a whole match computes is in the dictionary, so a result that is not ends the match.

use itertools::Itertools;
use thence_rules::{Accumulator, Body, Condition, Group, Operation, Reduction, Slot};

use super::search::{Clause, Search};
use crate::model::{Id, Triple};
use crate::program::{Bindings, Terms};
use crate::view::View;

/// The ways in which the guards and conditions of a body hold, given a match of its premises.
pub(super) fn complete(view: View<'_>, body: &Body<Id>, found: &Bindings) -> Vec<Bindings> {
    let start = Vec::from_iter(found.satisfy(&body.guards).then(|| found.clone()));
    body.conditions.iter().fold(start, |all, condition| {
        all.iter().flat_map(|bindings| extend(view, condition, bindings)).collect()
    })
}

fn extend(view: View<'_>, condition: &Condition<Id>, bindings: &Bindings) -> Vec<Bindings> {
    let terms = |ids: &[Id]| ids.iter().map(|&id| view.term(id)).collect_vec();
    let inputs = bindings.pack(condition.inputs.iter().copied());
    let rows = match &condition.operation {
        Operation::Apply(function) => function.apply(&terms(&inputs), &view.context(&inputs)),
        Operation::Reduce(group) => {
            let mut accumulator = Accumulator::default();
            let enough = if matches!(group.reduction, Reduction::Absent) { 1 } else { usize::MAX };
            for member in members(view, condition, group, bindings).take(enough) {
                accumulator.add(
                    group.reduction,
                    &terms(&member.pack(group.values.iter().copied())),
                    1,
                );
            }
            accumulator.rows(group.reduction, || terms(&inputs), &view.context(&[]))
        }
    };
    let rows =
        rows.iter().filter_map(|row| row.iter().map(|it| view.id(it)).collect::<Option<Terms>>());
    let extended = |row: Terms| {
        let mut bindings = bindings.clone();
        bindings.unify_all(&condition.outputs, &row).then_some(bindings)
    };
    rows.unique().filter_map(extended).collect()
}

/// The matches of the formula of a negation or an aggregate, for one match of the body around it.
pub(super) fn members<'a>(
    view: View<'a>,
    condition: &Condition<Id>,
    group: &'a Group<Id>,
    around: &Bindings,
) -> impl Iterator<Item = Bindings> + use<'a> {
    let view = view.unassumed();
    let key = condition.inputs.iter().filter_map(Slot::variable).collect_vec();
    let clauses =
        group.body.premises.iter().map(|&atom| Clause { atom, within: None }).collect_vec();
    let mut search = Search::new(view, &clauses, around.project(&key));
    std::iter::from_fn(move || Some(complete(view, &group.body, search.next(|| false).ok()??)))
        .flatten()
}

/// The triples that the aggregates of a whole match have counted, in the order of their spellings.
pub(super) fn counted(view: View<'_>, body: &Body<Id>, found: &Bindings) -> Vec<Triple> {
    let mut triples = Vec::new();
    for (condition, group) in body.conditions.iter().filter_map(|it| Some((it, it.group()?))) {
        let has_members = !matches!(group.reduction, Reduction::Absent);
        for member in
            has_members.then(|| members(view, condition, group, found)).into_iter().flatten()
        {
            triples.extend(group.body.premises.iter().map(|&atom| member.triple(atom)));
            triples.extend(counted(view, &group.body, &member));
        }
    }
    triples.sort_unstable_by_key(|triple| triple.map(|id| view.dictionary.spelling(id)));
    triples.dedup();
    triples
}
