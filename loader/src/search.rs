//! Finds bytes sixteen at a time. Unlike `memchr` it is inlined, which pays where a match is near.

use wide::u8x16;

/// The place of the first byte of `text` that is one of `needles`.
#[inline(always)]
pub(crate) fn find<const N: usize>(text: &[u8], needles: [u8; N]) -> Option<usize> {
    let (blocks, tail) = text.as_chunks::<16>();
    for (index, &block) in blocks.iter().enumerate() {
        let (block, mut hits) = (u8x16::from_array(block), u8x16::splat(0));
        for needle in needles {
            hits |= block.simd_eq(u8x16::splat(needle));
        }
        let hits = hits.to_bitmask();
        if hits != 0 {
            return Some(16 * index + hits.trailing_zeros() as usize);
        }
    }
    tail.iter().position(|byte| needles.contains(byte)).map(|at| 16 * blocks.len() + at)
}

/// How many bytes `text` starts with that `accepts` accepts.
#[inline]
pub(crate) fn run(text: &[u8], accepts: impl Fn(u8) -> bool) -> usize {
    text.iter().position(|&byte| !accepts(byte)).unwrap_or(text.len())
}

/// Whether a byte is a blank in Turtle, XML and JSON.
#[inline]
pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// `text` without such blanks at either end.
pub(crate) fn trimmed(text: &[u8]) -> &[u8] {
    let text = &text[run(text, is_blank)..];
    &text[..text.iter().rposition(|&byte| !is_blank(byte)).map_or(0, |last| last + 1)]
}
