//! How a batch of the arrangement lies in memory. It is differential's usual layout, but for the offsets.

use differential_dataflow::trace::implementations::{BatchContainer, Layout, OffsetList};

use super::time::Time;

/// Keys of the type `K`, with values of the type `V`.
pub(super) struct Lean<K, V>(std::marker::PhantomData<(K, V)>);

impl<K: Ord + Clone + 'static, V: Ord + Clone + 'static> Layout for Lean<K, V> {
    type KeyContainer = Vec<K>;
    type ValContainer = Vec<V>;
    type TimeContainer = Vec<Time>;
    type DiffContainer = Vec<i32>;
    type OffsetContainer = Offsets;
}

/// Offsets whose last run takes no room. A value that has the time and the difference of the one before
/// it has its offset too, as all of a bulk load do. That saves a quarter of such a batch.
pub(super) struct Offsets {
    /// Up to the first of the last run.
    listed: OffsetList,
    len: usize,
}

impl BatchContainer for Offsets {
    type Owned = usize;
    type ReadItem<'a> = usize;

    fn into_owned<'a>(offset: Self::ReadItem<'a>) -> usize {
        offset
    }

    fn reborrow<'b, 'a: 'b>(offset: Self::ReadItem<'a>) -> Self::ReadItem<'b> {
        offset
    }

    #[inline]
    fn push_ref(&mut self, offset: usize) {
        let last = self.listed.last();
        if last != Some(offset) {
            (self.listed.len()..self.len).for_each(|_| self.listed.push(last.unwrap_or(0)));
            self.listed.push(offset);
        }
        self.len += 1;
    }

    fn push_own(&mut self, offset: &usize) {
        self.push_ref(*offset);
    }

    fn clear(&mut self) {
        *self = Self::with_capacity(0);
    }

    fn with_capacity(_: usize) -> Self {
        Self { listed: OffsetList::with_capacity(0), len: 0 }
    }

    fn merge_capacity(_: &Self, _: &Self) -> Self {
        Self::with_capacity(0)
    }

    #[inline]
    fn index(&self, at: usize) -> usize {
        self.listed.index(at.min(self.listed.len() - 1))
    }

    fn len(&self) -> usize {
        self.len
    }
}
