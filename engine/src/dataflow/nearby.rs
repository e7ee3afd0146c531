//! Hash tables that keep neighbouring ids together. Updates tend to come in the order of their ids, and
//! in a large table each would otherwise miss the cache.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::{FoldHasher, RandomState};

/// Keys that differ only in so many low bits of their first id lie side by side.
const BITS: u32 = 4;

pub(crate) type NearbyMap<K, V> = hashbrown::HashMap<K, V, Nearby>;

#[derive(Clone, Default)]
pub(crate) struct Nearby(RandomState);

pub(crate) struct NearbyHasher {
    rest: FoldHasher<'static>,
    low: Option<u32>,
}

impl BuildHasher for Nearby {
    type Hasher = NearbyHasher;

    #[inline]
    fn build_hasher(&self) -> NearbyHasher {
        NearbyHasher { rest: self.0.build_hasher(), low: None }
    }
}

impl Hasher for NearbyHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.rest.write(bytes);
    }

    #[inline]
    fn write_usize(&mut self, number: usize) {
        self.rest.write_usize(number);
    }

    #[inline]
    fn write_u32(&mut self, id: u32) {
        self.rest.write_u32(if self.low.is_none() { id >> BITS } else { id });
        self.low.get_or_insert(id % (1 << BITS));
    }

    /// The table takes the place from the lowest bits, and a tag from the highest.
    #[inline]
    fn finish(&self) -> u64 {
        let low = u64::from(self.low.unwrap_or(0));
        self.rest.finish().wrapping_add(low) ^ low.rotate_right(BITS)
    }
}
