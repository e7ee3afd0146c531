//! Draws from a seeded generator.

use std::ops::RangeInclusive;

use fastrand::Rng;

/// Draws some items without repeats, by the first steps of a Fisher-Yates shuffle of `pool`.
pub(crate) fn draw<'p, T>(
    rng: &mut Rng,
    pool: &'p mut [T],
    count: RangeInclusive<usize>,
) -> &'p [T] {
    let count = rng.usize(count);
    for drawn in 0..count {
        pool.swap(drawn, rng.usize(drawn..pool.len()));
    }
    &pool[..count]
}
