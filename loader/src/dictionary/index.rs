//! From the hash of a term to its slot, by linear probing.
//!
//! A look-up reads one line of the cache, where hashbrown's reads two, and that line is known without a
//! branch. So many look-ups can wait for memory at once.

/// Holding part of the hash lets the index grow, and most misses end, without touching a spelling.
#[derive(Clone, Copy, Debug)]
struct Entry {
    hash: u32,
    slot: u32,
}

const EMPTY: Entry = Entry { hash: 0, slot: u32::MAX };

#[derive(Debug)]
pub(super) struct Index {
    /// A power of two of them, of which at least a quarter are empty.
    entries: Vec<Entry>,
    pub(super) len: usize,
}

impl Default for Index {
    fn default() -> Self {
        Self { entries: vec![EMPTY; 4], len: 0 }
    }
}

impl Index {
    #[inline]
    fn wrap(&self, place: usize) -> usize {
        place & (self.entries.len() - 1)
    }

    /// The first place, from that of `hash` on, that is empty or that `stops` the search.
    #[inline]
    fn probe(&self, hash: u32, mut stops: impl FnMut(Entry) -> bool) -> usize {
        let mut place = self.wrap(hash as usize);
        while self.entries[place].slot != EMPTY.slot && !stops(self.entries[place]) {
            place = self.wrap(place + 1);
        }
        place
    }

    /// Reads where a look-up will start, and returns something of no meaning.
    #[inline]
    pub(super) fn touch(&self, hash: u32) -> u32 {
        self.entries[self.wrap(hash as usize)].slot
    }

    /// The first slot with this hash that `is_same` accepts.
    #[inline]
    pub(super) fn find(&self, hash: u32, is_same: impl Fn(u32) -> bool) -> Option<u32> {
        let place = self.probe(hash, |entry| entry.hash == hash && is_same(entry.slot));
        Some(self.entries[place].slot).filter(|&slot| slot != EMPTY.slot)
    }

    #[inline]
    pub(super) fn insert(&mut self, hash: u32, slot: u32) {
        self.len += 1;
        if 4 * self.len > 3 * self.entries.len() {
            self.grow();
        }
        self.put(Entry { hash, slot });
    }

    #[inline]
    fn put(&mut self, entry: Entry) {
        let place = self.probe(entry.hash, |_| false);
        self.entries[place] = entry;
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![EMPTY; 2 * self.entries.len()];
        let old = std::mem::replace(&mut self.entries, larger);
        old.into_iter().filter(|entry| entry.slot != EMPTY.slot).for_each(|entry| self.put(entry));
    }

    /// Removes a slot that is there, and moves back the entries that had to pass it.
    pub(super) fn remove(&mut self, hash: u32, slot: u32) {
        let mut hole = self.probe(hash, |entry| entry.slot == slot);
        let mut place = self.wrap(hole + 1);
        while let entry = self.entries[place]
            && entry.slot != EMPTY.slot
        {
            let behind = |start: usize| self.wrap(place.wrapping_sub(start));
            if behind(entry.hash as usize) >= behind(hole) {
                (self.entries[hole], hole) = (entry, place);
            }
            place = self.wrap(place + 1);
        }
        self.entries[hole] = EMPTY;
        self.len -= 1;
    }
}
