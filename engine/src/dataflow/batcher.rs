//! Makes the batches of the arrangement. It deals the records out to their lists, and sorts each list
//! once, in less than half the memory that differential's merging batcher takes.

use differential_dataflow::batcher::{Batcher, Extract};
use differential_dataflow::trace::Builder;
use differential_dataflow::trace::implementations::ord_neu::OrdValBuilder;
use hashbrown::HashMap;
use itertools::Itertools;
use timely::progress::frontier::AntichainRef;

use super::index::{Entry, Order, Record};
use super::layout::Lean;
use super::time::Time;

type BatchBuilder = OrdValBuilder<Lean<Order, Entry>, Vec<Record>>;

/// The records that are handed to the builder at once.
const CHUNK: usize = 1 << 10;

#[derive(Default)]
pub(super) struct ListBatcher {
    /// The entries that come or go by the same difference, in one list at one time.
    lists: HashMap<(Order, Time, i32), Vec<Entry>>,
    /// The earliest time of what it has kept back.
    kept: Option<Time>,
}

impl Batcher<Vec<Record>> for ListBatcher {
    fn insert(&mut self, records: &mut Vec<Record>) {
        for ((order, entry), time, diff) in records.drain(..) {
            self.lists.entry((order, time, diff)).or_default().push(entry);
        }
    }
}

impl Extract for ListBatcher {
    type Time = Time;
    type Output = <BatchBuilder as Builder>::Output;

    fn extract<'a>(
        &'a mut self,
        upper: AntichainRef<'_, Time>,
    ) -> (Option<Self::Output>, AntichainRef<'a, Time>) {
        let (mut ready, kept): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.lists).into_iter().partition(|it| !upper.less_equal(&it.0.1));
        self.kept = kept.iter().map(|((_, time, _), _)| *time).min();
        self.lists.extend(kept);
        ready.sort_unstable_by_key(|it| it.0);
        let entries = ready.iter().map(|(_, entries)| entries.len()).sum();
        let (mut builder, mut chunk) =
            (BatchBuilder::with_capacity(ready.len(), entries, 1), Vec::new());
        for (_, parts) in &ready.into_iter().chunk_by(|((order, ..), _)| *order) {
            let parts = parts.map(|((order, time, diff), mut entries)| {
                entries.sort_unstable_by_key(|&(a, b, rank)| {
                    (u64::from(a.0) << 32 | u64::from(b.0), rank)
                });
                entries.into_iter().map(move |entry| ((order, entry), time, diff))
            });
            for record in parts.kmerge() {
                chunk.push(record);
                if chunk.len() == CHUNK {
                    builder.push(&mut chunk);
                }
            }
        }
        builder.push(&mut chunk);
        (builder.done(), AntichainRef::new(self.kept.as_slice()))
    }
}
