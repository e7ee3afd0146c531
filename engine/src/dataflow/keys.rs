//! Runs the rules by which all terms that share a key are equivalent. It relates each to one *anchor*
//! of their group, which implies the rest, where a join would relate each to each.

use std::collections::BTreeMap;
use std::mem::take;

use itertools::Itertools;

use super::support::Clock;
use super::update::{Change, Outbox, Rank};
use crate::model::{Diff, Id};
use crate::program::{Bindings, Head, Plan, PlanId, Relation};

type Group = (PlanId, Bindings);

#[derive(Default)]
pub(super) struct Keys {
    members: BTreeMap<(Group, Id), Member>,
    /// Those that have no anchor.
    adrift: Vec<(Group, Id)>,
}

#[derive(Default)]
struct Member {
    derivations: Diff,
    /// With the rank of the conclusion.
    anchor: Option<(Id, Rank)>,
}

impl Keys {
    /// A member loses its anchor with any of its derivations, and all lose it with one of the anchor's.
    pub(super) fn update(
        &mut self,
        plans: &[Plan],
        key: (Group, Id),
        diff: Diff,
        outbox: &mut Outbox,
    ) {
        let member = self.members.entry(key.clone()).or_default();
        member.derivations += diff;
        let (is_gone, anchor) = (member.derivations == 0, member.anchor);
        if diff > 0 {
            return self.adrift.extend(anchor.is_none().then_some(key));
        }
        let ends =
            if anchor.is_some_and(|it| it.0 == key.1) { [Id::MIN, Id::MAX] } else { [key.1; 2] };
        let [first, last] = ends.map(|id| (key.0.clone(), id));
        for (key, member) in self.members.range_mut(first..=last) {
            if let Some(anchor) = member.anchor.take() {
                conclude(&plans[key.0.0 as usize], key.1, anchor, -1, outbox);
                self.adrift.push(key.clone());
            }
        }
        if is_gone {
            self.members.remove(&key);
        }
    }

    /// Gives an anchor to each member that has none.
    pub(super) fn anchor(&mut self, plans: &[Plan], clock: &Clock, outbox: &mut Outbox) {
        let adrift = take(&mut self.adrift).into_iter().sorted_unstable().dedup().collect_vec();
        for keys in adrift.chunk_by(|a, b| a.0 == b.0) {
            let [first, last] = [Id::MIN, Id::MAX].map(|id| (keys[0].0.clone(), id));
            let known = self.members.range(first..=last).find_map(|(_, it)| it.anchor);
            let mut anchor = known.map(|it| it.0);
            for key @ ((plan, _), id) in keys {
                if let Some(member) = self.members.get_mut(key) {
                    let anchor = member.anchor.insert((*anchor.get_or_insert(*id), clock.birth()));
                    conclude(&plans[*plan as usize], *id, *anchor, 1, outbox);
                }
            }
        }
    }
}

fn conclude(plan: &Plan, member: Id, (anchor, rank): (Id, Rank), diff: Diff, outbox: &mut Outbox) {
    if let [Head::Member { predicate, is_strict, .. }] = plan.heads[..]
        && !(is_strict && member == anchor)
    {
        let change = Change { rank, rule: plan.rule, diff };
        outbox.send((Relation::Derived, [member, predicate, anchor]), change);
    }
}
