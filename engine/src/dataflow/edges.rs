//! A bag of edges: a sorted list that came in bulk, and the changes since.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use itertools::{EitherOrBoth, Itertools};

use crate::model::Id;

pub(super) type Edge = (Id, Id);

/// The edges that leave a term.
pub(super) fn from(id: Id) -> RangeInclusive<Edge> {
    (id, Id::MIN)..=(id, Id::MAX)
}

pub(super) fn sort(edges: &mut [Edge]) {
    edges.sort_unstable_by_key(|&(s, o)| u64::from(s.0) << 32 | u64::from(o.0));
}

#[derive(Default)]
pub(super) struct Edges {
    sorted: Vec<Edge>,
    changes: BTreeMap<Edge, isize>,
    len: usize,
}

impl Edges {
    /// With repeats.
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Adds edges, and returns those that are new to it, sorted. Some may be repeated, and a few old.
    pub(super) fn insert(&mut self, mut edges: Vec<Edge>) -> Cow<'_, [Edge]> {
        if self.len <= edges.len() / 8 {
            edges.extend(self.all());
            sort(&mut edges);
            *self = Self { len: edges.len(), sorted: edges, changes: BTreeMap::new() };
            return Cow::Borrowed(&self.sorted);
        }
        sort(&mut edges);
        edges.retain(|&edge| {
            let is_new = self.range(edge..=edge).next().is_none();
            self.change(edge, 1);
            is_new
        });
        edges.into()
    }

    /// Takes away one copy of an edge that it has.
    pub(super) fn remove(&mut self, edge: Edge) {
        self.change(edge, -1);
    }

    fn change(&mut self, edge: Edge, diff: isize) {
        self.len = self.len.saturating_add_signed(diff);
        if *self.changes.entry(edge).and_modify(|it| *it += diff).or_insert(diff) == 0 {
            self.changes.remove(&edge);
        }
        if self.changes.len() > self.sorted.len() / 2 {
            self.sorted = self.all().collect();
            self.changes.clear();
        }
    }

    /// With repeats, in order.
    fn all(&self) -> impl Iterator<Item = Edge> {
        let counts = self.counts((Id::MIN, Id::MIN)..=(Id::MAX, Id::MAX));
        counts.flat_map(|(edge, count)| std::iter::repeat_n(edge, count))
    }

    /// Each once, in order.
    pub(super) fn range(
        &self,
        range: RangeInclusive<Edge>,
    ) -> impl Iterator<Item = Edge> + use<'_> {
        self.counts(range).filter(|&(_, count)| count > 0).map(|(edge, _)| edge)
    }

    fn counts(&self, range: RangeInclusive<Edge>) -> impl Iterator<Item = (Edge, usize)> + use<'_> {
        let (rest, last) =
            (&self.sorted[self.sorted.partition_point(|it| it < range.start())..], *range.end());
        let runs = rest.chunk_by(Edge::eq).take_while(move |run| run[0] <= last);
        runs.merge_join_by(self.changes.range(range), |run, change| run[0].cmp(change.0)).map(
            |it| match it {
                EitherOrBoth::Left(run) => (run[0], run.len()),
                EitherOrBoth::Right((&edge, &diff)) => (edge, diff.unsigned_abs()),
                EitherOrBoth::Both(run, (_, &diff)) => {
                    (run[0], run.len().saturating_add_signed(diff))
                }
            },
        )
    }
}
