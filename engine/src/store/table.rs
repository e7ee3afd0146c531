//! A sorted row of items for each id.
//!
//! Most rows hold a handful of items, so 64 neighbours share one vector, and a row costs under
//! three bytes beyond its items. A row that grows long moves to a B-tree, so that no change ever
//! shifts more than one page.

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};

use itertools::Either;

use crate::model::Id;

const PAGE_ROWS: usize = 64;
/// A page of rows this long still counts its items in 16 bits.
const LONGEST_PACKED: usize = 512;
/// The unit of parallel building, and of allocation when ids are sparse.
pub(super) const SEGMENT_ROWS: usize = 1 << 14;

#[derive(Debug)]
pub(crate) struct Table<T> {
    /// A segment without any row may have no pages.
    segments: Vec<Vec<Page<T>>>,
}

#[derive(Debug)]
pub(super) struct Page<T> {
    ends: [u16; PAGE_ROWS],
    items: Vec<T>,
    long: Vec<(u8, BTreeSet<T>)>,
}

/// The items of one id, in order.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Row<'a, T> {
    Packed(&'a [T]),
    Long(&'a BTreeSet<T>),
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { segments: Vec::new() }
    }
}

impl<T> Default for Page<T> {
    fn default() -> Self {
        Self { ends: [0; PAGE_ROWS], items: Vec::new(), long: Vec::new() }
    }
}

impl<T: Copy + Ord> Table<T> {
    pub(super) fn from_segments(segments: Vec<Vec<Page<T>>>) -> Self {
        Self { segments }
    }

    #[inline]
    pub(crate) fn row(&self, id: Id) -> Row<'_, T> {
        let segment = self.segments.get(id.index() / SEGMENT_ROWS);
        let page = segment.and_then(|pages| pages.get(id.index() % SEGMENT_ROWS / PAGE_ROWS));
        page.map_or(Row::Packed(&[]), |page| page.row(id.index() % PAGE_ROWS))
    }

    /// Ranges of ids outside which all rows are empty.
    pub(crate) fn spans(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        let spans = (0..).step_by(SEGMENT_ROWS).zip(&self.segments);
        spans
            .map(|(start, pages)| start..start + pages.len() * PAGE_ROWS)
            .filter(|span| !span.is_empty())
    }

    /// Every item of the rows in `span`, with its id.
    pub(crate) fn items(&self, span: Range<usize>) -> impl Iterator<Item = (Id, T)> + '_ {
        span.map(|index| Id(index as u32))
            .flat_map(|id| self.row(id).iter().map(move |item| (id, item)))
    }

    /// Returns whether the item is new.
    pub(crate) fn insert(&mut self, id: Id, item: T) -> bool {
        let (page, row) = (self.page_mut(id), id.index() % PAGE_ROWS);
        if let Some((_, set)) = page.long.iter_mut().find(|(long, _)| usize::from(*long) == row) {
            return set.insert(item);
        }
        let span = page.span(row);
        let Err(at) = page.items[span.clone()].binary_search(&item) else { return false };
        if span.len() < LONGEST_PACKED {
            if page.items.len() == page.items.capacity() {
                page.items.reserve_exact(page.items.len() / 4 + 4);
            }
            page.items.insert(span.start + at, item);
            page.ends[row..].iter_mut().for_each(|end| *end += 1);
        } else {
            page.long.push((row as u8, page.items.drain(span).chain([item]).collect()));
            page.ends[row..].iter_mut().for_each(|end| *end -= LONGEST_PACKED as u16);
        }
        true
    }

    /// Returns whether the item was there.
    pub(crate) fn remove(&mut self, id: Id, item: T) -> bool {
        if !self.row(id).contains(item) {
            return false;
        }
        let (page, row) = (self.page_mut(id), id.index() % PAGE_ROWS);
        if let Some(at) = page.long.iter().position(|(long, _)| usize::from(*long) == row) {
            page.long[at].1.remove(&item);
            page.long.retain(|(_, set)| !set.is_empty());
        } else {
            let span = page.span(row);
            let at = page.items[span.clone()].partition_point(|other| *other < item);
            page.items.remove(span.start + at);
            page.ends[row..].iter_mut().for_each(|end| *end -= 1);
            if page.items.capacity() > 4 * page.items.len() + 8 {
                page.items.shrink_to(2 * page.items.len());
            }
        }
        true
    }

    /// Replaces an item that is there by one that sorts to the same place.
    pub(crate) fn replace(&mut self, id: Id, old: T, new: T) {
        let page = self.page_mut(id);
        let span = page.span(id.index() % PAGE_ROWS);
        if let Ok(at) = page.items[span.clone()].binary_search(&old) {
            page.items[span.start + at] = new;
        } else {
            self.insert(id, new);
            self.remove(id, old);
        }
    }

    fn page_mut(&mut self, id: Id) -> &mut Page<T> {
        let (segment, page) = (id.index() / SEGMENT_ROWS, id.index() % SEGMENT_ROWS / PAGE_ROWS);
        if self.segments.len() <= segment {
            self.segments.resize_with(segment + 1, Vec::new);
        }
        let pages = &mut self.segments[segment];
        if pages.len() <= page {
            pages.resize_with(page + 1, Page::default);
        }
        &mut pages[page]
    }
}

impl<T: Copy + Ord> Page<T> {
    /// The pages of `rows` rows. `fill` appends the items of each, in order and without repeats.
    pub(super) fn pack(rows: usize, mut fill: impl FnMut(usize, &mut Vec<T>)) -> Vec<Self> {
        let mut items = Vec::new();
        let page = |first: usize| {
            let mut page = Self::default();
            items.clear();
            for row in 0..PAGE_ROWS {
                let start = items.len();
                if first + row < rows {
                    fill(first + row, &mut items);
                }
                if items.len() - start > LONGEST_PACKED {
                    page.long.push((row as u8, items.drain(start..).collect()));
                }
                page.ends[row] = items.len() as u16;
            }
            page.items = items.clone();
            page
        };
        (0..rows).step_by(PAGE_ROWS).map(page).collect()
    }

    #[inline]
    fn span(&self, row: usize) -> Range<usize> {
        row.checked_sub(1).map_or(0, |previous| self.ends[previous].into())..self.ends[row].into()
    }

    #[inline]
    fn row(&self, row: usize) -> Row<'_, T> {
        match self.long.iter().find(|(long, _)| usize::from(*long) == row) {
            Some((_, set)) => Row::Long(set),
            None => Row::Packed(&self.items[self.span(row)]),
        }
    }
}

impl<'a, T: Copy + Ord> Row<'a, T> {
    #[inline]
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Packed(items) => items.len(),
            Self::Long(set) => set.len(),
        }
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub(crate) fn contains(self, item: T) -> bool {
        match self {
            Self::Packed(items) => items.binary_search(&item).is_ok(),
            Self::Long(set) => set.contains(&item),
        }
    }

    #[inline]
    pub(crate) fn iter(self) -> impl Iterator<Item = T> + use<'a, T> {
        match self {
            Self::Packed(items) => Either::Left(items.iter().copied()),
            Self::Long(set) => Either::Right(set.iter().copied()),
        }
    }

    pub(crate) fn range(self, range: RangeInclusive<T>) -> impl Iterator<Item = T> + use<'a, T> {
        match self {
            Self::Packed(items) => {
                let rest = &items[items.partition_point(|item| item < range.start())..];
                Either::Left(rest.iter().copied().take_while(move |item| item <= range.end()))
            }
            Self::Long(set) => Either::Right(set.range(range).copied()),
        }
    }
}

impl<'a> Row<'a, (Id, Id)> {
    /// The pairs that start with `first`, or all of them.
    pub(crate) fn starting(self, first: Option<Id>) -> impl Iterator<Item = (Id, Id)> + use<'a> {
        self.range((first.unwrap_or(Id::MIN), Id::MIN)..=(first.unwrap_or(Id::MAX), Id::MAX))
    }

    /// The distinct first halves. A long row skips their repeats.
    pub(crate) fn firsts(self) -> impl Iterator<Item = Id> + use<'a> {
        if let Self::Packed(items) = self {
            return Either::Left(items.chunk_by(|a, b| a.0 == b.0).map(|run| run[0].0));
        }
        let from = move |first| Some(self.range((first, Id::MIN)..=(Id::MAX, Id::MAX)).next()?.0);
        Either::Right(std::iter::successors(from(Id::MIN), move |first| from(Id(first.0 + 1))))
    }
}
