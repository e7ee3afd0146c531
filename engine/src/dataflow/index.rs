//! The arrangement that all joins share, and how they read it as it was at some time.
//!
//! It has two sorted lists for each predicate: one by subject, and one by object. An entry belongs to
//! the worker that has its first term.

use std::ops::Range;
use std::rc::Rc;

use differential_dataflow::consolidation::consolidate;
use differential_dataflow::operators::arrange::TraceAgent;
use differential_dataflow::trace::TraceReader;
use differential_dataflow::trace::implementations::ord_neu::OrdValBatch;
use differential_dataflow::trace::implementations::spine_fueled::Spine;
use serde::{Deserialize, Serialize};

use super::layout::Lean;
use super::time::Time;
use super::update::Rank;
use crate::model::{Id, Triple};
use crate::program::Source;

/// One of the lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Order {
    pub(super) source: Source,
    pub(super) is_by_object: bool,
    pub(super) predicate: Id,
}

/// The entries of a list that start with one term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Key {
    pub(super) order: Order,
    pub(super) term: Id,
}

impl Key {
    #[inline]
    pub(super) fn new(source: Source, is_by_object: bool, predicate: Id, term: Id) -> Self {
        Self { order: Order { source, is_by_object, predicate }, term }
    }

    #[inline]
    pub(super) fn triple(self, other: Id) -> Triple {
        let Order { is_by_object, predicate, .. } = self.order;
        if is_by_object { [other, predicate, self.term] } else { [self.term, predicate, other] }
    }
}

/// The two terms of a triple, and its rank.
pub(super) type Entry = (Id, Id, Rank);
pub(super) type Record = ((Order, Entry), Time, i32);
pub(super) type Trace = TraceAgent<Spine<Rc<OrdValBatch<Lean<Order, Entry>>>>>;

/// Which updates count, for a query at some time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    Before(Time),
    At(Time),
    Through(Time),
}

impl Version {
    #[inline]
    fn times(self) -> Range<Time> {
        match self {
            Self::Before(time) => 0..time,
            Self::At(time) => time..time + 1,
            Self::Through(time) => 0..time + 1,
        }
    }
}

/// One batch of the trace. Keys are mostly sought in order, so it remembers the last.
struct Run {
    batch: <Trace as TraceReader>::Batch,
    times: Range<Time>,
    /// The list that was read last, and where its entries are.
    list: Option<(Order, Range<usize>)>,
    at: usize,
}

impl Run {
    /// Where the entries of a list are, from the first that is not below `key`.
    #[inline]
    fn seek(&mut self, Key { order, term }: Key) -> Range<usize> {
        let storage = &self.batch.storage;
        let (_, list) = self.list.take().filter(|it| it.0 == order).unwrap_or_else(|| {
            let found = storage.keys.binary_search(&order);
            let (start, end) = found.map_or((0, 0), |at| storage.vals.bounds(at));
            self.at = start;
            (order, start..end)
        });
        let entries = &storage.vals.vals[..];
        if self.at > list.start && entries[self.at - 1].0 >= term {
            self.at = list.start + entries[list.start..self.at].partition_point(|it| it.0 < term);
        } else {
            self.at += gallop(&entries[self.at..list.end], |it| it.0 < term);
        }
        self.at..self.list.insert((order, list)).1.end
    }

    /// Where the entries of a key are.
    #[inline]
    fn entries(&mut self, key: Key) -> Range<usize> {
        let rest = self.seek(key);
        let entries = &self.batch.storage.vals.vals[rest.clone()];
        rest.start..rest.start + gallop(entries, |it| it.0 == key.term)
    }
}

/// `partition_point`, in a time that follows its result.
#[inline]
fn gallop(entries: &[Entry], is_before: impl Fn(&Entry) -> bool) -> usize {
    let (mut low, mut step) = (0, 1);
    while entries.get(low + step - 1).is_some_and(&is_before) {
        (low, step) = (low + step, 2 * step);
    }
    low + entries[low..entries.len().min(low + step - 1)].partition_point(is_before)
}

#[derive(Default)]
pub(super) struct Reader {
    runs: Vec<Run>,
    /// What [`Reader::read`] has found, with how often each is there.
    pub(super) found: Vec<((Id, Rank), i32)>,
}

impl Reader {
    /// Takes the batches that the trace has now.
    pub(super) fn open(&mut self, trace: &Trace) {
        trace.map_spans(|span| {
            let [start, end] =
                [span.lower(), span.upper()].map(|it| it.as_option().copied().unwrap_or(Time::MAX));
            let run = |batch| Run { batch, times: start..end, list: None, at: 0 };
            self.runs.extend(span.inner.clone().map(run));
        });
    }

    pub(super) fn close(&mut self) {
        self.runs.clear();
    }

    #[inline]
    fn runs(runs: &mut [Run], version: Version) -> impl Iterator<Item = &mut Run> {
        let times = version.times();
        runs.iter_mut()
            .filter(move |run| run.times.start < times.end && times.start < run.times.end)
    }

    /// At least the number of entries of a key.
    #[inline]
    pub(super) fn count(&mut self, key: Key, version: Version) -> usize {
        Self::runs(&mut self.runs, version).map(|run| run.entries(key).len()).sum()
    }

    /// The first key that is not below `key`, and differs from it only in its term.
    pub(super) fn next_key(&mut self, key: Key, version: Version) -> Option<Key> {
        let first =
            |run: &mut Run| run.seek(key).next().map(|at| run.batch.storage.vals.vals[at].0);
        Some(Key { term: Self::runs(&mut self.runs, version).filter_map(first).min()?, ..key })
    }

    /// Finds the entries of a key whose second terms are from `first` to `last`. If those are many more than
    /// `most`, it stops early, and returns the term to go on from.
    #[inline]
    pub(super) fn read(
        &mut self,
        key: Key,
        version: Version,
        [first, mut last]: [Id; 2],
        most: usize,
    ) -> Option<Id> {
        let (times, mut contributors, mut rest) = (version.times(), 0, None);
        self.found.clear();
        for run in Self::runs(&mut self.runs, version) {
            let places = run.entries(key);
            let storage = &run.batch.storage;
            let entries = &storage.vals.vals[places.clone()];
            let skipped = gallop(entries, |it| it.1 < first);
            if let Some(&(_, end, _)) = entries.get(skipped + most).filter(|it| it.1 < last) {
                (last, rest) = (end, Some(Id(end.0 + 1)));
            }
            let (before, all) = (self.found.len(), places.zip(entries).skip(skipped));
            for (at, &(_, other, rank)) in all.take_while(|it| it.1.1 <= last) {
                let (start, end) = storage.upds.bounds(at);
                let counted = (start..end).filter(|&it| times.contains(&storage.upds.times[it]));
                let count: i32 = counted.map(|it| storage.upds.diffs[it]).sum();
                self.found.extend((count != 0).then_some(((other, rank), count)));
            }
            contributors += usize::from(self.found.len() > before);
        }
        if contributors > 1 {
            consolidate(&mut self.found);
        }
        if rest.is_some() {
            self.found.retain(|((id, _), _)| *id <= last);
        }
        rest
    }
}
