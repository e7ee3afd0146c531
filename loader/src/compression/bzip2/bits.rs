//! Strings of bits, the highest of each byte first.

use std::ops::Range;

/// The number in `count` bits, at most 56, from bit `start` on.
pub(super) fn read(bytes: &[u8], start: usize, count: usize) -> Option<u64> {
    let bytes = bytes.get(start / 8..(start + count).div_ceil(8))?;
    let all = bytes.iter().fold(0, |all, &byte| all << 8 | u64::from(byte));
    Some(all >> (8 * bytes.len() - start % 8 - count) & ((1 << count) - 1))
}

#[derive(Default)]
pub(crate) struct Bits {
    /// The last is filled up with zeros.
    pub(super) bytes: Vec<u8>,
    /// How many those are.
    spare: usize,
}

impl Bits {
    pub(super) fn len(&self) -> usize {
        8 * self.bytes.len() - self.spare
    }

    /// Appends a number in `count` bits, at most 56.
    pub(super) fn push(&mut self, number: u64, count: usize) {
        let used = (8 - self.spare) % 8;
        let open = self.bytes.pop_if(|_| used > 0).map_or(0, |last| u64::from(last) >> self.spare);
        self.spare = (8 - (used + count) % 8) % 8;
        let all = (open << count | number) << self.spare;
        self.bytes.extend(&all.to_be_bytes()[8 - (used + count).div_ceil(8)..]);
    }

    /// Appends a range of the bits of `bytes`.
    pub(super) fn extend(&mut self, bytes: &[u8], range: Range<usize>) {
        for start in range.clone().step_by(56) {
            let count = (range.end - start).min(56);
            self.push(read(bytes, start, count).unwrap_or_default(), count);
        }
    }

    /// Moves the bytes that are full to `out`.
    pub(super) fn drain_into(&mut self, out: &mut Vec<u8>) {
        out.extend(self.bytes.drain(..self.len() / 8));
    }
}
