//! One part of the dictionary: an arena of spellings under an index.

use std::hint::black_box;
use std::ops::Range;

use super::arena::{Arena, Span};
use super::{index::Index, kind::Kind};
use crate::{Batch, Error};

/// How many terms are looked up together.
pub(super) const TOGETHER: usize = 64;

/// A term's place in a shard is its *slot*.
#[derive(Debug, Default)]
pub(super) struct Shard {
    index: Index,
    arena: Arena,
    spans: Vec<Span>,
    kinds: Vec<Kind>,
    vacant: Vec<u32>,
    /// Bytes of the arena that belong to removed terms.
    garbage: usize,
    /// The fresh terms are in the slots from this one on, and in those that were `refilled`.
    first_fresh: u32,
    refilled: Vec<u32>,
    pub(super) has_had_triple_terms: bool,
}

impl Shard {
    pub(super) fn len(&self) -> usize {
        self.index.len
    }

    pub(super) fn slots(&self) -> u32 {
        self.spans.len() as u32
    }

    /// The block of a term, and where in it that is.
    #[inline]
    pub(super) fn place(&self, slot: u32) -> (&str, Range<usize>) {
        self.arena.place(self.spans[slot as usize])
    }

    #[inline]
    fn bytes(&self, slot: u32) -> &[u8] {
        self.arena.bytes(self.spans[slot as usize])
    }

    #[inline]
    pub(super) fn kind(&self, slot: u32) -> Kind {
        self.kinds.get(slot as usize).copied().unwrap_or(Kind::Vacant)
    }

    #[inline]
    pub(super) fn find(&self, spelling: &str, hash: u64) -> Option<u32> {
        self.index.find(hash as u32, |slot| self.bytes(slot) == spelling.as_bytes())
    }

    /// Tells `found` the slots of those of up to [`TOGETHER`] terms of a batch that are here. It may miss one.
    ///
    /// One look-up is a chain of cache misses: index, span, spelling. Taking many look-ups one link
    /// at a time lets the processor overlap the misses.
    #[inline]
    pub(super) fn find_many(
        &self,
        batch: &Batch,
        numbers: &[u32],
        mut found: impl FnMut(u32, u32),
    ) {
        let hash = |number: u32| batch.hash_of(number) as u32;
        black_box(numbers.iter().fold(0, |all, &number| all ^ self.index.touch(hash(number))));
        let (mut candidates, mut count) = ([(0, 0, Span::default()); TOGETHER], 0);
        for &number in numbers {
            let slot = self.index.find(hash(number), |_| true);
            candidates[count] = (number, slot.unwrap_or(0), Span::default());
            count += usize::from(slot.is_some());
        }
        let candidates = &mut candidates[..count];
        candidates.iter_mut().for_each(|(_, slot, span)| *span = self.spans[*slot as usize]);
        let ends = |bytes: &[u8]| bytes[0] ^ bytes[bytes.len() - 1];
        black_box(candidates.iter().fold(0, |all, &(.., span)| all ^ ends(self.arena.bytes(span))));
        for &mut (number, slot, span) in candidates {
            if self.arena.bytes(span) == batch.bytes(number) {
                found(number, slot);
            }
        }
    }

    /// The slot that the next new term will take.
    #[inline]
    pub(super) fn next_slot(&self) -> u32 {
        self.vacant.last().copied().unwrap_or(self.slots())
    }

    #[inline]
    pub(super) fn insert(&mut self, spelling: &str, hash: u64, kind: Kind) -> Result<(), Error> {
        let (slot, span) = (self.next_slot(), self.arena.push(spelling)?);
        if self.vacant.pop().is_some() {
            (self.spans[slot as usize], self.kinds[slot as usize]) = (span, kind);
            self.refilled.push(slot);
        } else {
            self.spans.push(span);
            self.kinds.push(kind);
        }
        self.has_had_triple_terms |= kind == Kind::Triple;
        self.index.insert(hash as u32, slot);
        Ok(())
    }

    /// The slots that were filled since the last call, if any were.
    pub(super) fn take_fresh(&mut self) -> Option<impl Iterator<Item = u32> + use<>> {
        let end = self.slots();
        let added = std::mem::replace(&mut self.first_fresh, end)..end;
        let has_any = !added.is_empty() || !self.refilled.is_empty();
        has_any.then(|| std::mem::take(&mut self.refilled).into_iter().chain(added))
    }

    pub(super) fn remove(&mut self, slot: u32) {
        self.index.remove(crate::batch::hash(self.bytes(slot)) as u32, slot);
        self.garbage += std::mem::take(&mut self.spans[slot as usize]).len();
        self.kinds[slot as usize] = Kind::Vacant;
        self.vacant.push(slot);
        // Compaction reads every span and every live byte; this much garbage has paid for that.
        if self.garbage > self.arena.bytes / 4 + self.spans.len() + 1024 {
            // If it does not fit in a new arena, it stays in the old.
            _ = self.compact();
        }
    }

    fn compact(&mut self) -> Result<(), Error> {
        let mut arena = Arena::default();
        let places = self.spans.iter().map(|&span| self.arena.place(span));
        self.spans =
            places.map(|(block, range)| arena.push(&block[range])).collect::<Result<_, _>>()?;
        (self.arena, self.garbage) = (arena, 0);
        Ok(())
    }
}
