//! Keeps the triples of one property as few *links* that have the same paths, and finds those on cycles.
//!
//! Input that is closed already would otherwise make each walk as long as the closure. A triple that is no
//! link lies dormant, and is looked at again when a link above it goes.

use std::collections::BTreeSet;
use std::collections::btree_map::{BTreeMap, Entry};
use std::mem::take;

use itertools::Itertools;

use super::edges::{Edge, Edges, from, sort};
use super::reduction::{Components, EFFORT};
use super::support::Clock;
use super::update::{Change, Outbox, Rank};
use crate::model::{Id, RuleId, walk};
use crate::program::{Relation, Source};

pub(super) struct Links {
    property: Id,
    rule: RuleId,
    /// The hidden property whose triples are the links on cycles, if a rule reads it.
    twin: Option<(Id, RuleId)>,
    /// Each as often as it was supplied.
    triples: Edges,
    links: BTreeMap<Edge, Rank>,
    backwards: BTreeSet<Edge>,
    cyclic: BTreeMap<Edge, Rank>,
    /// The triples that are not counted yet.
    fresh: Vec<Edge>,
    /// The terms that have lost a link, and those that have lost a cycle.
    cut: Vec<Id>,
    uncycled: Vec<Id>,
}

/// The links on the paths from `starts`, the nearest first.
fn above(
    links: &BTreeMap<Edge, Rank>,
    starts: impl IntoIterator<Item = Id>,
) -> impl Iterator<Item = Edge> {
    let links = |id| links.range(from(id)).map(|(&link, _)| link);
    walk(starts, move |id| links(id).map(|link| link.1)).flat_map(links)
}

impl Links {
    pub(super) fn new(property: Id, rule: RuleId, twin: Option<(Id, RuleId)>) -> Self {
        let (triples, links, backwards, cyclic, fresh, cut, uncycled) = Default::default();
        Self { property, rule, twin, triples, links, backwards, cyclic, fresh, cut, uncycled }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.triples.len() == 0
    }

    /// A link goes with any of its derivations, and [`Links::reduce`] may bring it back.
    #[inline]
    pub(super) fn update(&mut self, edge @ (s, o): Edge, diff: i64, outbox: &mut Outbox) {
        if diff > 0 {
            return self.fresh.push(edge);
        }
        self.triples.remove(edge);
        let Some(rank) = self.links.remove(&edge) else { return };
        self.backwards.remove(&(o, s));
        self.send_link(edge, rank, -1, outbox);
        self.cut.push(s);
        let mut stack = Vec::from_iter(self.cyclic.contains_key(&edge).then_some(s));
        while let Some(id) = stack.pop() {
            for (edge, rank) in self.cyclic.extract_if(from(id), |_, _| true).collect_vec() {
                self.send_cyclic(edge, rank, -1, outbox);
                self.uncycled.push(id);
                stack.push(edge.1);
            }
        }
    }

    /// Makes links until they have the paths of all triples.
    pub(super) fn reduce(&mut self, clock: &Clock, outbox: &mut Outbox) {
        let (rank, mut starts) = (clock.birth(), take(&mut self.uncycled));
        for (s, o) in self.candidates() {
            if let Entry::Vacant(link) = self.links.entry((s, o)) {
                link.insert(rank);
                self.backwards.insert((o, s));
                self.send_link((s, o), rank, 1, outbox);
                starts.push(o);
            }
        }
        if self.twin.is_some() {
            self.find_cycles(starts, rank, outbox);
        }
    }

    /// A few triples which, with the links, have the paths of those that are fresh or were below a cut.
    fn candidates(&mut self) -> Vec<Edge> {
        let Self { triples, links, backwards, fresh, cut, .. } = self;
        let cut = take(cut).into_iter().filter(|_| triples.len() > links.len());
        let below = walk(cut, |id| backwards.range(from(id)).map(|link| link.1));
        let mut others = below.flat_map(|id| triples.range(from(id))).collect_vec();
        let mut edges = triples.insert(take(fresh));
        // The links that there are may make new ones needless.
        let starts = edges.iter().chain(&others).map(|edge| edge.0).filter(|_| !links.is_empty());
        others
            .extend(above(links, starts).take(EFFORT * (edges.len() + others.len())).collect_vec());
        if !others.is_empty() {
            edges.to_mut().extend(others);
            sort(edges.to_mut());
        }
        Components::new(&edges).reduction().into_iter().map(|at| edges[at]).collect()
    }

    fn find_cycles(&mut self, starts: Vec<Id>, rank: Rank, outbox: &mut Outbox) {
        let edges = above(&self.links, starts).sorted_unstable().collect_vec();
        for edge in Components::new(&edges).cyclic().map(|at| edges[at]) {
            if let Entry::Vacant(cyclic) = self.cyclic.entry(edge) {
                cyclic.insert(rank);
                self.send_cyclic(edge, rank, 1, outbox);
            }
        }
    }

    fn send_link(&self, (s, o): Edge, rank: Rank, diff: i64, outbox: &mut Outbox) {
        let change = Change { rank, rule: self.rule, diff };
        outbox.send((Relation::Indexed(Source::Links), [s, self.property, o]), change);
    }

    fn send_cyclic(&self, (s, o): Edge, rank: Rank, diff: i64, outbox: &mut Outbox) {
        if let Some((twin, rule)) = self.twin {
            outbox.send((Relation::Derived, [s, twin, o]), Change { rank, rule, diff });
        }
    }
}
