//! The dictionary from terms to integers.
//!
//! Each term is stored once, as its spelling, in one of [`SHARDS`] arenas chosen by its hash.
//! Threads intern whole batches, and take each shard's lock once per batch. Shards fill evenly, so
//! ids are dense, and follow the order of the input closely enough for writing to be sequential.

mod arena;
mod id;
mod index;
mod kind;
mod shard;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

pub use self::id::Id;
pub use self::kind::Kind;
use self::shard::{Shard, TOGETHER};
use crate::batch::hash;
use crate::{Batch, Error, ErrorKind};

const SHARDS: usize = 32;

/// The ids in one unit of parallel work.
const UNIT: u32 = 1 << 14;

/// A two-way map between spellings and ids.
#[derive(Debug)]
pub struct Dictionary {
    layout: Layout,
    shards: Vec<Shard>,
}

/// What does not change while terms are interned.
#[derive(Debug)]
struct Layout {
    pinned: Batch,
    pinned_kinds: Vec<Kind>,
    /// The ids of the other terms.
    ids: Range<u32>,
}

impl Layout {
    #[inline]
    fn id(&self, shard: usize, slot: u32) -> Option<Id> {
        let id = u64::from(self.ids.start) + u64::from(slot) * SHARDS as u64 + shard as u64;
        (id < u64::from(self.ids.end)).then_some(Id(id as u32))
    }

    /// The shard and slot of an id that is not pinned.
    #[inline]
    fn locate(&self, id: Id) -> (usize, u32) {
        let offset = id.0.wrapping_sub(self.ids.start);
        (offset as usize % SHARDS, offset / SHARDS as u32)
    }
}

#[inline]
fn shard_of(hash: u64) -> usize {
    (hash >> 40) as usize % SHARDS
}

impl Dictionary {
    /// A dictionary in which each term of `pinned` has its number there as id, for ever. Other
    /// terms get ids from `ids`.
    pub fn new(pinned: Batch, ids: Range<u32>) -> Self {
        let pinned_kinds: Vec<_> = pinned.terms().map(|term| Kind::of(term, &pinned)).collect();
        let ids = ids.start.max(pinned_kinds.len() as u32)..ids.end;
        let shards = (0..SHARDS).map(|_| Shard::default()).collect();
        Self { layout: Layout { pinned, pinned_kinds, ids }, shards }
    }

    /// The id of a term, if it has one.
    pub fn get(&self, spelling: &str) -> Option<Id> {
        let hash = hash(spelling.as_bytes());
        self.layout.pinned.find(spelling.as_bytes(), hash).map(Id).or_else(|| {
            let shard = shard_of(hash);
            self.layout.id(shard, self.shards[shard].find(spelling, hash)?)
        })
    }

    /// The id of a term, which is added if it is new.
    ///
    /// # Errors
    /// If the ids have run out.
    pub fn intern(&mut self, spelling: &str) -> Result<Id, Error> {
        let hash = hash(spelling.as_bytes());
        if let Some(number) = self.layout.pinned.find(spelling.as_bytes(), hash) {
            return Ok(Id(number));
        }
        intern_in(&self.layout, shard_of(hash), &mut self.shards[shard_of(hash)], spelling, hash)
    }

    /// The id of each term of `batch`, by its number there.
    ///
    /// # Errors
    /// If the ids have run out.
    pub fn intern_all(&mut self, batch: &Batch) -> Result<Vec<Id>, Error> {
        if batch.terms().len() > SHARDS {
            return self.interner().intern(batch);
        }
        batch.terms().map(|spelling| self.intern(spelling)).collect()
    }

    /// A handle through which many threads intern at once.
    pub fn interner(&mut self) -> Interner<'_> {
        Interner { layout: &self.layout, shards: self.shards.iter_mut().map(Mutex::new).collect() }
    }

    /// The pinned terms, numbered by their ids.
    pub fn pinned(&self) -> &Batch {
        &self.layout.pinned
    }

    /// Respells the pinned terms, and returns them as they were. Each must keep its kind and its
    /// number, and be unlike every other term.
    pub fn repin(&mut self, pinned: Batch) -> Batch {
        std::mem::replace(&mut self.layout.pinned, pinned)
    }

    /// Whether a triple term has ever been interned.
    pub fn has_had_triple_terms(&self) -> bool {
        self.shards.iter().any(|shard| shard.has_had_triple_terms)
    }

    /// Whether the term was given to [`Dictionary::new`].
    #[inline]
    pub fn is_pinned(&self, id: Id) -> bool {
        id.index() < self.layout.pinned_kinds.len()
    }

    /// The spelling of a term of this dictionary.
    #[inline(always)]
    pub fn spelling(&self, id: Id) -> &str {
        let (arena, range) = self.place(id);
        &arena[range]
    }

    /// The spellings of many terms.
    ///
    /// To find one is to miss the cache twice, for its place and for its bytes. Taking each step for
    /// all terms before the next lets the processor overlap the misses.
    pub fn spellings(&self, ids: impl Iterator<Item = Id>) -> Vec<&str> {
        let places: Vec<_> = ids.map(|id| self.place(id)).collect();
        let ends = |(block, range): &(&str, Range<usize>)| {
            block.as_bytes()[range.start] ^ block.as_bytes()[range.end - 1]
        };
        std::hint::black_box(places.iter().fold(0, |all, place| all ^ ends(place)));
        places.iter().map(|(block, range)| &block[range.clone()]).collect()
    }

    #[inline(always)]
    fn place(&self, id: Id) -> (&str, Range<usize>) {
        if self.is_pinned(id) {
            return self.layout.pinned.place(id.0);
        }
        let (shard, slot) = self.layout.locate(id);
        self.shards[shard].place(slot)
    }

    /// The kind of a term, or [`Kind::Vacant`] for any other id.
    #[inline]
    pub fn kind(&self, id: Id) -> Kind {
        if let Some(&kind) = self.layout.pinned_kinds.get(id.index()) {
            return kind;
        }
        let (shard, slot) = self.layout.locate(id);
        self.shards[shard].kind(slot)
    }

    /// An id above those of all terms.
    pub fn end(&self) -> Id {
        let slots = self.shards.iter().map(Shard::slots).max().unwrap_or(0);
        self.layout.id(0, slots).unwrap_or(Id(self.layout.ids.end))
    }

    /// Ranges of ids, in order, that hold all terms. Each is a unit of parallel work.
    pub fn units(&self) -> Vec<Range<u32>> {
        let end = self.end().0;
        let starts = (self.layout.ids.start..end).step_by(UNIT as usize);
        let others = starts.map(|start| start..end.min(start.saturating_add(UNIT)));
        std::iter::once(0..self.layout.pinned_kinds.len() as u32).chain(others).collect()
    }

    /// The terms in a range of ids, with their kinds.
    #[inline]
    pub fn terms_in(&self, ids: Range<u32>) -> impl Iterator<Item = (Id, Kind)> + '_ {
        ids.map(|id| (Id(id), self.kind(Id(id)))).filter(|&(_, kind)| kind != Kind::Vacant)
    }

    /// Every term, with its kind, in the order of ids.
    pub fn terms(&self) -> impl Iterator<Item = (Id, Kind)> + '_ {
        self.units().into_iter().flat_map(|unit| self.terms_in(unit))
    }

    /// The number of terms that are not pinned.
    pub fn len(&self) -> usize {
        self.shards.iter().map(Shard::len).sum()
    }

    /// Whether only pinned terms are there.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The terms added since the last call.
    pub fn take_fresh(&mut self) -> impl Iterator<Item = Id> + use<> {
        let start = self.layout.ids.start;
        let lists = (0..).zip(&mut self.shards).filter_map(|(index, shard): (u32, _)| {
            Some(shard.take_fresh()?.map(move |slot| Id(start + slot * SHARDS as u32 + index)))
        });
        Vec::from_iter(lists).into_iter().flatten()
    }

    /// Forgets a term, unless it is pinned. Its id and its bytes will be used again.
    pub fn release(&mut self, id: Id) {
        if !self.is_pinned(id) && self.kind(id) != Kind::Vacant {
            let (shard, slot) = self.layout.locate(id);
            self.shards[shard].remove(slot);
        }
    }
}

#[inline]
fn intern_in(
    layout: &Layout,
    index: usize,
    shard: &mut Shard,
    spelling: &str,
    hash: u64,
) -> Result<Id, Error> {
    let full = || {
        let message =
            format!("there are more than the limit of {} distinct terms", layout.ids.len());
        Error::new(ErrorKind::Limit, message)
    };
    if let Some(slot) = shard.find(spelling, hash) {
        return layout.id(index, slot).ok_or_else(full);
    }
    let id = layout.id(index, shard.next_slot()).ok_or_else(full)?;
    shard.insert(spelling, hash, Kind::of(spelling, &layout.pinned))?;
    Ok(id)
}

/// Shared access to a [`Dictionary`], for interning.
#[derive(Debug)]
pub struct Interner<'a> {
    layout: &'a Layout,
    shards: Vec<Mutex<&'a mut Shard>>,
}

impl Interner<'_> {
    /// The id of each term of `batch`, by its number there.
    ///
    /// # Errors
    /// If the ids have run out.
    pub fn intern(&self, batch: &Batch) -> Result<Vec<Id>, Error> {
        self.intern_some(batch, |_| true)
    }

    /// The same for the terms that `is_wanted` accepts. The others get [`Id::NONE`].
    ///
    /// # Errors
    /// If the ids have run out.
    pub fn intern_some(
        &self,
        batch: &Batch,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<Vec<Id>, Error> {
        let mut ids = vec![Id::NONE; batch.terms().len()];
        let mut wanted = Vec::with_capacity(ids.len());
        for (number, spelling) in (0..).zip(batch.terms()).filter(|(_, term)| is_wanted(term)) {
            match self.layout.pinned.find(spelling.as_bytes(), batch.hash_of(number)) {
                Some(pinned) => ids[number as usize] = Id(pinned),
                None => wanted.push(number),
            }
        }
        let (sorted, starts) = by_shard(batch, &wanted);
        let group = |index: usize| &sorted[starts[index]..starts[index + 1]];
        // A shard that another thread holds is put off while others are free.
        let mut waiting = Vec::from_iter((0..SHARDS).filter(|&index| !group(index).is_empty()));
        while !waiting.is_empty() {
            let mut locks =
                waiting.iter().map(|&index| self.shards[index].try_lock().ok()).enumerate().rev();
            let (at, mut shard) =
                locks.find_map(|(at, lock)| Some((at, lock?))).unwrap_or_else(|| {
                    (0, self.shards[waiting[0]].lock().unwrap_or_else(PoisonError::into_inner))
                });
            let index = waiting.remove(at);
            for numbers in group(index).chunks(TOGETHER) {
                shard.find_many(batch, numbers, |number, slot| {
                    ids[number as usize] = self.layout.id(index, slot).unwrap_or(Id::NONE);
                });
                for &number in numbers {
                    if let id @ &mut Id::NONE = &mut ids[number as usize] {
                        *id = intern_in(
                            self.layout,
                            index,
                            &mut shard,
                            batch.spelling(number),
                            batch.hash_of(number),
                        )?;
                    }
                }
            }
        }
        Ok(ids)
    }
}

/// Terms of a batch in the order of their shards, and where those of each shard start.
fn by_shard(batch: &Batch, numbers: &[u32]) -> (Vec<u32>, [usize; SHARDS + 1]) {
    let (mut sorted, mut starts) = (vec![0; numbers.len()], [0; SHARDS + 1]);
    numbers.iter().for_each(|&number| starts[shard_of(batch.hash_of(number))] += 1);
    (0..SHARDS).for_each(|index| starts[index + 1] += starts[index]);
    for &number in numbers.iter().rev() {
        let start = &mut starts[shard_of(batch.hash_of(number))];
        *start -= 1;
        sorted[*start] = number;
    }
    (sorted, starts)
}
