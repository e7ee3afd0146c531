//! Adjacency lists: the sorted items of each id.
//!
//! Most lists hold a handful of items, so 64 neighbours share one vector, and a list costs under
//! three bytes beyond its items. A list that grows long moves to a B-tree, so that no change ever
//! shifts more than one page.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};

use itertools::{Either, Itertools};

use crate::model::Id;
use crate::runtime::parallel;

const PAGE_LISTS: usize = 64;
/// A page of lists this long still counts its items in 16 bits.
const LONGEST_PACKED: usize = 512;
/// The unit of parallel building, and of allocation when ids are sparse. Its lists are numbered in 16 bits.
pub(super) const SEGMENT_LISTS: usize = 1 << 14;

#[derive(Debug)]
pub(crate) struct Table<T> {
    /// A segment without any list may have no pages.
    segments: Vec<Vec<Page<T>>>,
}

#[derive(Debug)]
pub(super) struct Page<T> {
    ends: [u16; PAGE_LISTS],
    items: Vec<T>,
    long: Vec<(u8, BTreeSet<T>)>,
}

/// The items of one id, in order.
#[derive(Clone, Copy, Debug)]
pub(crate) enum List<'a, T> {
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
        Self { ends: [0; PAGE_LISTS], items: Vec::new(), long: Vec::new() }
    }
}

impl<T: Copy + Ord> Table<T> {
    pub(super) fn from_segments(segments: Vec<Vec<Page<T>>>) -> Self {
        Self { segments }
    }

    #[inline]
    pub(crate) fn list(&self, id: Id) -> List<'_, T> {
        let segment = self.segments.get(id.index() / SEGMENT_LISTS);
        let page = segment.and_then(|pages| pages.get(id.index() % SEGMENT_LISTS / PAGE_LISTS));
        page.map_or(List::Packed(&[]), |page| page.list(id.index() % PAGE_LISTS))
    }

    /// Ranges of ids outside which all lists are empty.
    pub(crate) fn spans(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        let spans = (0..).step_by(SEGMENT_LISTS).zip(&self.segments);
        spans
            .map(|(start, pages)| start..start + pages.len() * PAGE_LISTS)
            .filter(|span| !span.is_empty())
    }

    /// The ids whose lists are not empty.
    pub(super) fn ids(&self) -> impl Iterator<Item = Id> + '_ {
        self.spans().flatten().map(|index| Id(index as u32)).filter(|&id| !self.list(id).is_empty())
    }

    /// Every item of the lists in `span`, with its id.
    pub(crate) fn items(&self, span: Range<usize>) -> impl Iterator<Item = (Id, T)> + '_ {
        span.map(|index| Id(index as u32))
            .flat_map(|id| self.list(id).iter().map(move |item| (id, item)))
    }

    /// Returns whether the item is new.
    pub(crate) fn insert(&mut self, id: Id, item: T) -> bool {
        let (page, list) = (self.page_mut(id), id.index() % PAGE_LISTS);
        if let Some((_, set)) = page.long.iter_mut().find(|(long, _)| usize::from(*long) == list) {
            return set.insert(item);
        }
        let span = page.span(list);
        let Err(at) = page.items[span.clone()].binary_search(&item) else { return false };
        if span.len() < LONGEST_PACKED {
            if page.items.len() == page.items.capacity() {
                page.items.reserve_exact(page.items.len() / 4 + 4);
            }
            page.items.insert(span.start + at, item);
            page.ends[list..].iter_mut().for_each(|end| *end += 1);
        } else {
            page.long.push((list as u8, page.items.drain(span).chain([item]).collect()));
            page.ends[list..].iter_mut().for_each(|end| *end -= LONGEST_PACKED as u16);
        }
        true
    }

    /// Returns whether the item was there.
    pub(crate) fn remove(&mut self, id: Id, item: T) -> bool {
        if !self.list(id).contains(item) {
            return false;
        }
        let (page, list) = (self.page_mut(id), id.index() % PAGE_LISTS);
        if let Some(at) = page.long.iter().position(|(long, _)| usize::from(*long) == list) {
            page.long[at].1.remove(&item);
            page.long.retain(|(_, set)| !set.is_empty());
        } else {
            let span = page.span(list);
            let at = page.items[span.clone()].partition_point(|other| *other < item);
            page.items.remove(span.start + at);
            page.ends[list..].iter_mut().for_each(|end| *end -= 1);
            if page.items.capacity() > 4 * page.items.len() + 8 {
                page.items.shrink_to(2 * page.items.len());
            }
        }
        true
    }

    /// Replaces an item that is there by one that sorts to the same place.
    pub(crate) fn replace(&mut self, id: Id, old: T, new: T) {
        let page = self.page_mut(id);
        let span = page.span(id.index() % PAGE_LISTS);
        if let Ok(at) = page.items[span.clone()].binary_search(&old) {
            page.items[span.start + at] = new;
        } else {
            self.insert(id, new);
            self.remove(id, old);
        }
    }

    /// Adds the items of `other`, in a time that follows the pages that it has. Of two items that are
    /// `alike`, which must sort side by side, one is made.
    pub(super) fn merge(
        &mut self,
        other: Self,
        threads: usize,
        alike: impl Fn(T, T) -> Option<T> + Sync,
    ) where
        T: Send,
    {
        self.segments.resize_with(self.segments.len().max(other.segments.len()), Vec::new);
        let pairs =
            self.segments.iter_mut().zip(other.segments).filter(|(_, added)| !added.is_empty());
        parallel::fold(threads, Vec::from_iter(pairs).into_iter(), |(), (pages, added)| {
            pages.resize_with(pages.len().max(added.len()), Page::default);
            pages.iter_mut().zip(added).for_each(|(page, added)| page.merge(added, &alike));
        });
    }

    fn page_mut(&mut self, id: Id) -> &mut Page<T> {
        let (segment, page) = (id.index() / SEGMENT_LISTS, id.index() % SEGMENT_LISTS / PAGE_LISTS);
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
    /// The pages of `lists` lists. `fill` appends the items of each, in order and without repeats.
    pub(super) fn pack(lists: usize, mut fill: impl FnMut(usize, &mut Vec<T>)) -> Vec<Self> {
        let mut items = Vec::new();
        let page = |first: usize| {
            let mut page = Self::default();
            items.clear();
            for list in 0..PAGE_LISTS {
                let start = items.len();
                if first + list < lists {
                    fill(first + list, &mut items);
                }
                if items.len() - start > LONGEST_PACKED {
                    page.long.push((list as u8, items.drain(start..).collect()));
                }
                page.ends[list] = items.len() as u16;
            }
            page.items = items.clone();
            page
        };
        (0..lists).step_by(PAGE_LISTS).map(page).collect()
    }

    fn is_empty(&self) -> bool {
        self.items.is_empty() && self.long.is_empty()
    }

    fn merge(&mut self, added: Self, alike: impl Fn(T, T) -> Option<T>) {
        if self.is_empty() {
            return *self = added;
        } else if added.is_empty() {
            return;
        }
        let mut long = std::mem::take(&mut self.long);
        let mut merged = Self::pack(PAGE_LISTS, |list, items| {
            let Some((_, set)) = long.iter_mut().find(|(long, _)| usize::from(*long) == list)
            else {
                let all = self.list(list).iter().merge(added.list(list).iter());
                return items.extend(all.coalesce(|a, b| alike(a, b).ok_or((a, b))));
            };
            for item in added.list(list).iter() {
                let neighbours = [set.range(..item).next_back(), set.range(item..).next()];
                let twin = neighbours
                    .into_iter()
                    .flatten()
                    .find_map(|&old| Some((old, alike(old, item)?)));
                twin.into_iter().for_each(|(old, _)| _ = set.remove(&old));
                set.insert(twin.map_or(item, |(_, both)| both));
            }
        });
        *self = merged.remove(0);
        self.long.append(&mut long);
    }

    #[inline]
    fn span(&self, list: usize) -> Range<usize> {
        list.checked_sub(1).map_or(0, |previous| self.ends[previous].into())..self.ends[list].into()
    }

    #[inline]
    fn list(&self, list: usize) -> List<'_, T> {
        match self.long.iter().find(|(long, _)| usize::from(*long) == list) {
            Some((_, set)) => List::Long(set),
            None => List::Packed(&self.items[self.span(list)]),
        }
    }
}

impl<'a, T: Copy + Ord> List<'a, T> {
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

    /// For a tight loop, which compiles better over one type. A long list is copied.
    #[inline]
    pub(crate) fn to_slice(self) -> Cow<'a, [T]> {
        match self {
            Self::Packed(items) => items.into(),
            Self::Long(set) => set.iter().copied().collect(),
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

impl<'a> List<'a, (Id, Id)> {
    /// The pairs that start with `first`, or all of them.
    pub(crate) fn starting(self, first: Option<Id>) -> impl Iterator<Item = (Id, Id)> + use<'a> {
        self.range((first.unwrap_or(Id::MIN), Id::MIN)..=(first.unwrap_or(Id::MAX), Id::MAX))
    }

    /// One pair for each distinct first half, in a time that does not depend on how often they repeat.
    pub(super) fn firsts(self) -> impl Iterator<Item = (Id, Id)> + use<'a> {
        let from = move |first| self.range((first, Id::MIN)..=(Id::MAX, Id::MAX)).next();
        std::iter::successors(from(Id::MIN), move |(first, _)| from(Id(first.0 + 1)))
    }
}
