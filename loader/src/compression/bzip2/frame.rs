//! What stands around the blocks of a member.

use super::bits::{self, Bits};

/// `BZh`, and a digit that limits the size of the blocks.
pub(super) const HEADER_BITS: usize = 32;

pub(super) const BLOCK_MARK: u64 = 0x3141_5926_5359;
pub(super) const END_MARK: u64 = 0x1772_4538_5090;
pub(super) const MARK_BITS: usize = 48;

/// A mark and its checksum.
pub(super) const END_BITS: usize = MARK_BITS + 32;

/// The checksum after the mark at this bit.
pub(super) fn checksum(bytes: &[u8], mark: usize) -> Option<u32> {
    bits::read(bytes, mark + MARK_BITS, 32).map(|sum| sum as u32)
}

/// The checksum of a member, once it has one more block.
pub(super) fn combine(member: u32, block: &Bits) -> u32 {
    member.rotate_left(1) ^ checksum(&block.bytes, 0).unwrap_or_default()
}

pub(super) fn push_end(bits: &mut Bits, checksum: u32) {
    bits.push(END_MARK, MARK_BITS);
    bits.push(checksum.into(), 32);
}
