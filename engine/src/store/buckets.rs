//! Builds a whole [`Table`] at once: a radix pass by segment, then a counting sort of each
//! segment, which fits in a core's cache.

use itertools::Itertools;

use super::table::{Page, SEGMENT_LISTS, Table};
use crate::model::Id;
use crate::runtime::parallel;

/// Items that one thread has collected, by segment.
///
/// They lie in blocks that never move, of about the size of the batches that the items came from,
/// so the memory of one becomes the memory of the other.
#[derive(Debug)]
pub(crate) struct Buckets<T: Copy> {
    /// Boxed, since in a cluster the ids are sparse and nearly all of these are `None`.
    segments: Vec<Option<Box<Bucket<T>>>>,
}

#[derive(Debug)]
struct Bucket<T: Copy> {
    open: Vec<Entry<T>>,
    full: Vec<Vec<Entry<T>>>,
}

/// An item, with its list in the segment. All the input is held in these at the peak of a load.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(2))]
struct Entry<T: Copy> {
    list: u16,
    item: T,
}

/// Items that lie within one segment.
pub(crate) struct Block<T: Copy> {
    segment: usize,
    entries: Vec<Entry<T>>,
}

#[cfg(feature = "cluster")]
impl<T: Copy> Block<T> {
    pub(crate) fn into_items(self) -> impl Iterator<Item = (Id, T)> {
        let first = (self.segment * SEGMENT_LISTS) as u32;
        self.entries
            .into_iter()
            .map(move |Entry { list, item }| (Id(first + u32::from(list)), item))
    }
}

impl<T: Copy> Default for Buckets<T> {
    fn default() -> Self {
        Self { segments: Vec::new() }
    }
}

impl<T: Copy + Ord + Send> Buckets<T> {
    #[inline]
    pub(crate) fn push(&mut self, id: Id, item: T) {
        let segment = id.index() / SEGMENT_LISTS;
        if self.segments.len() <= segment {
            self.segments.resize_with(segment + 1, || None);
        }
        let empty = || Box::new(Bucket { open: Vec::new(), full: Vec::new() });
        let Bucket { open, full } = &mut **self.segments[segment].get_or_insert_with(empty);
        if open.len() == open.capacity() {
            let capacity = (open.capacity() * 4).clamp(32, 2048);
            full.push(std::mem::replace(open, Vec::with_capacity(capacity)));
        }
        open.push(Entry { list: (id.index() % SEGMENT_LISTS) as u16, item });
    }

    pub(crate) fn into_blocks(self) -> impl Iterator<Item = Block<T>> {
        let buckets = self.segments.into_iter().enumerate();
        let blocks = buckets.filter_map(|(segment, bucket)| {
            let Bucket { open, full } = *bucket?;
            Some(full.into_iter().chain([open]).map(move |entries| Block { segment, entries }))
        });
        blocks.flatten().filter(|block| !block.entries.is_empty())
    }

    /// The table of the distinct items.
    pub(crate) fn into_table(all: Vec<Self>, threads: usize) -> Table<T> {
        Self::reduce(all, threads, |run| run[0])
    }

    /// The table that has one item, made by `merge`, for each run of equal items.
    pub(crate) fn reduce<U: Copy + Ord + Send>(
        all: Vec<Self>,
        threads: usize,
        merge: impl Fn(&[T]) -> U + Sync,
    ) -> Table<U> {
        let count = all.iter().map(|buckets| buckets.segments.len()).max().unwrap_or(0);
        let blocks = all.into_iter().flat_map(Self::into_blocks);
        let mut inputs = blocks.map(|block| (block.segment, block.entries)).into_group_map();
        let mut segments: Vec<_> = (0..count).map(|_| Vec::new()).collect();
        let work = segments
            .iter_mut()
            .enumerate()
            .filter_map(|(segment, pages)| Some((inputs.remove(&segment)?, pages)));
        let work = work.collect_vec().into_iter();
        parallel::fold(threads, work, |(ends, sorted), (blocks, pages)| {
            sort_by_list(blocks, ends, sorted);
            *pages = Page::pack(ends.len(), |list, items| {
                let start = list.checked_sub(1).map_or(0, |previous| ends[previous]);
                let list = &mut sorted[start..ends[list]];
                list.sort_unstable();
                items.extend(list.chunk_by(T::eq).map(&merge));
            });
        });
        Table::from_segments(segments)
    }
}

/// Lays the items of one segment out in `sorted`, list after list, and says where each list ends.
fn sort_by_list<T: Copy>(blocks: Vec<Vec<Entry<T>>>, ends: &mut Vec<usize>, sorted: &mut Vec<T>) {
    ends.clear();
    let Some(&Entry { item: filler, .. }) = blocks.iter().flatten().next() else { return };
    ends.resize(SEGMENT_LISTS, 0);
    blocks.iter().flatten().for_each(|entry| ends[usize::from(entry.list)] += 1);
    ends.truncate(ends.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1));
    let total = ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    sorted.resize(total, filler);
    for Entry { list, item } in blocks.into_iter().flatten() {
        let end = &mut ends[usize::from(list)];
        sorted[*end] = item;
        *end += 1;
    }
}
