//! Runs the two transitive rules.
//!
//! As joins in the loop, these take one iteration per level and index every pair several times over.
//! This operator holds the direct links alone. When some change, it searches upwards from each term
//! below them, and emits that term's ancestors as one row. A search starts afresh, so a cycle cannot
//! keep itself alive. Every worker has all the links, and searches from its share of the terms.

use std::collections::{BTreeMap, BTreeSet};

use differential_dataflow::AsCollection;
use differential_dataflow::consolidation::consolidate;
use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;
use thence_rules::quote;
use timely::dataflow::channels::pact::Pipeline;
use timely::dataflow::operators::Operator;
use timely::dataflow::operators::vec::Broadcast;

use super::{bag::Outer, failure::Failure, protocol::Output};
use crate::model::{Diff, Id, Relation, Triple};

quote!(rdfs5 in CORE: "{ ?p rdfs:subPropertyOf ?q . ?q rdfs:subPropertyOf ?r } => { ?p rdfs:subPropertyOf ?r }");
quote!(rdfs11 in CORE: "{ ?c rdfs:subClassOf ?d . ?d rdfs:subClassOf ?e } => { ?c rdfs:subClassOf ?e }");

/// One step may search for minutes, so it ends early on a `failure`.
pub(super) fn ancestors(links: Outer<'_, Triple>, failure: Failure) -> Outer<'_, Output> {
    let scope = links.inner.scope();
    let (worker, workers) = (scope.index(), scope.peers());
    let rows = links.inner.broadcast().unary_frontier(Pipeline, "Hierarchy", |_, _| {
        let mut hierarchies =
            Relation::HIERARCHIES.map(|relation| (relation, Hierarchy::default()));
        let mut pending = BTreeMap::new();
        move |(input, frontier), output| {
            input.for_each(|capability, updates: &mut Vec<_>| {
                for (link, round, diff) in updates.drain(..) {
                    let waiting = pending
                        .entry(round)
                        .or_insert_with(|| (capability.delayed(&round, 0), Vec::new()));
                    waiting.1.push((link, diff));
                }
            });
            while let Some(entry) =
                pending.first_entry().filter(|entry| !frontier.less_equal(entry.key()))
            {
                let (round, (capability, mut changes)) = entry.remove_entry();
                consolidate(&mut changes);
                let mut session = output.session(&capability);
                for (relation, hierarchy) in &mut hierarchies {
                    let changes =
                        changes.iter().filter(|([_, p, _], _)| *p == relation.predicate());
                    let (ids, mut seen) = (hierarchy.update(changes).into_iter(), HashSet::new());
                    let own = ids.filter(|id| id.index() % workers == worker);
                    for id in own.take_while(|_| !failure.is_raised()) {
                        let row = hierarchy.above(id, &mut seen);
                        session.give((Output::Ancestors((*relation, id), row), round, 1));
                    }
                }
            }
        }
    });
    rows.as_collection()
}

#[derive(Default)]
struct Hierarchy {
    parents: HashMap<Id, SmallVec<[Id; 4]>>,
    /// Each parent with each of its children.
    children: BTreeSet<(Id, Id)>,
}

impl Hierarchy {
    /// Adds and removes links, and returns the terms whose ancestors may differ.
    fn update<'a>(&mut self, changes: impl Iterator<Item = &'a (Triple, Diff)>) -> Vec<Id> {
        let mut stack = Vec::new();
        for &([child, _, parent], diff) in changes {
            let parents = self.parents.entry(child).or_default();
            if diff > 0 {
                parents.push(parent);
                self.children.insert((parent, child));
            } else {
                parents.retain(|other| *other != parent);
                self.children.remove(&(parent, child));
                if parents.is_empty() {
                    self.parents.remove(&child);
                }
            }
            stack.push(child);
        }
        let mut below = HashSet::new();
        while let Some(id) = stack.pop() {
            if below.insert(id) {
                stack.extend(
                    self.children.range((id, Id::MIN)..=(id, Id::MAX)).map(|&(_, child)| child),
                );
            }
        }
        Vec::from_iter(below)
    }

    /// The terms that one or more links lead to, sorted. `seen` is scratch space, and is left empty.
    fn above(&self, id: Id, seen: &mut HashSet<Id>) -> Vec<Id> {
        let (mut found, mut next) = (Vec::new(), Some(id));
        let mut expanded = 0;
        while let Some(id) = next {
            let parents = self.parents.get(&id).into_iter().flatten().copied();
            found.extend(parents.filter(|&parent| seen.insert(parent)));
            next = found.get(expanded).copied();
            expanded += 1;
        }
        seen.clear();
        found.sort_unstable();
        found
    }
}
