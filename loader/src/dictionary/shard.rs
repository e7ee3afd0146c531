//! One part of the dictionary: an arena of spellings under a hash table.

use std::hint::black_box;
use std::ops::Range;

use hashbrown::HashTable;

use super::{id::Id, kind::Kind};
use crate::{Error, ErrorKind};

/// An arena of spellings under a hash table. A term's place in it is its *slot*.
#[derive(Debug, Default)]
pub(super) struct Shard {
    table: HashTable<Entry>,
    arena: String,
    spans: Vec<Span>,
    kinds: Vec<Kind>,
    vacant: Vec<u32>,
    /// Bytes of the arena that belong to removed terms.
    garbage: usize,
    pub(super) fresh: Vec<Id>,
    pub(super) has_had_triple_terms: bool,
}

/// Holding part of the hash lets the table grow, and most misses end, without touching the arena.
#[derive(Clone, Copy, Debug)]
struct Entry {
    hash: u32,
    slot: u32,
}

/// Spreads 32 bits over the 64 that hashbrown takes its bucket and its tag from.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// A start and a length in one word.
#[derive(Clone, Copy, Debug, Default)]
struct Span(u64);

impl Span {
    const LENGTH_BITS: u32 = 29;

    fn new(start: usize, length: usize) -> Self {
        Self((start as u64) << Self::LENGTH_BITS | length as u64)
    }

    #[inline]
    fn range(self) -> Range<usize> {
        let start = (self.0 >> Self::LENGTH_BITS) as usize;
        start..start + (self.0 & ((1 << Self::LENGTH_BITS) - 1)) as usize
    }
}

impl Shard {
    pub(super) fn len(&self) -> usize {
        self.table.len()
    }

    pub(super) fn slots(&self) -> u32 {
        self.spans.len() as u32
    }

    /// The arena, and where in it a term is.
    #[inline]
    pub(super) fn place(&self, slot: u32) -> (&str, Range<usize>) {
        (&self.arena, self.spans[slot as usize].range())
    }

    #[inline]
    fn spelling(&self, slot: u32) -> &str {
        &self.arena[self.spans[slot as usize].range()]
    }

    #[inline]
    pub(super) fn kind(&self, slot: u32) -> Kind {
        self.kinds.get(slot as usize).copied().unwrap_or(Kind::Vacant)
    }

    #[inline]
    pub(super) fn find(&self, spelling: &str, hash: u64) -> Option<u32> {
        let hash = hash as u32;
        let is_same = |entry: &Entry| entry.hash == hash && self.spelling(entry.slot) == spelling;
        self.table.find(widen(hash), is_same).map(|entry| entry.slot)
    }

    /// Pulls into the cache what finding these hashes will read.
    ///
    /// One look-up is a chain of cache misses: table, span, arena. Taking many look-ups one link
    /// at a time lets the processor overlap the misses.
    pub(super) fn warm(&self, hashes: impl Iterator<Item = u64>) {
        let candidate = |hash: u32| self.table.find(widen(hash), |entry| entry.hash == hash);
        let slots: Vec<u32> =
            hashes.filter_map(|hash| Some(candidate(hash as u32)?.slot)).collect();
        let spans: Vec<Span> = slots.iter().map(|&slot| self.spans[slot as usize]).collect();
        let ends = |span: &Span| {
            self.arena.as_bytes()[span.range().start] ^ self.arena.as_bytes()[span.range().end - 1]
        };
        black_box(spans.iter().map(ends).fold(0, |all, byte| all ^ byte));
    }

    /// The slot that the next new term will take.
    pub(super) fn next_slot(&self) -> u32 {
        self.vacant.last().copied().unwrap_or(self.slots())
    }

    pub(super) fn insert(&mut self, spelling: &str, hash: u64, kind: Kind) -> Result<(), Error> {
        if spelling.len() >> Span::LENGTH_BITS != 0 {
            return Err(Error::term_too_long());
        }
        if self.arena.len() as u64 >> (u64::BITS - Span::LENGTH_BITS) != 0 {
            return Err(Error::new(
                ErrorKind::Limit,
                "the terms take more than the limit of 1 TiB",
            ));
        }
        let slot = self.next_slot();
        if self.vacant.pop().is_none() {
            self.spans.push(Span::default());
            self.kinds.push(kind);
        }
        self.spans[slot as usize] = Span::new(self.arena.len(), spelling.len());
        self.kinds[slot as usize] = kind;
        self.has_had_triple_terms |= kind == Kind::Triple;
        self.arena.push_str(spelling);
        let hash = hash as u32;
        self.table.insert_unique(widen(hash), Entry { hash, slot }, |entry| widen(entry.hash));
        Ok(())
    }

    pub(super) fn remove(&mut self, slot: u32) {
        let hash = crate::batch::hash(self.spelling(slot).as_bytes()) as u32;
        if let Ok(entry) = self.table.find_entry(widen(hash), |entry| entry.slot == slot) {
            entry.remove();
        }
        self.garbage += std::mem::take(&mut self.spans[slot as usize]).range().len();
        self.kinds[slot as usize] = Kind::Vacant;
        self.vacant.push(slot);
        // Compaction reads every span and every live byte; this much garbage has paid for that.
        if self.garbage > self.arena.len() / 4 + self.spans.len() + 1024 {
            self.compact();
        }
    }

    fn compact(&mut self) {
        let mut arena = String::with_capacity(self.arena.len() - self.garbage);
        for span in &mut self.spans {
            let spelling = &self.arena[span.range()];
            *span = Span::new(arena.len(), spelling.len());
            arena.push_str(spelling);
        }
        (self.arena, self.garbage) = (arena, 0);
    }
}
