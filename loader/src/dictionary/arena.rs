//! Spellings, side by side in blocks. A full block never moves, so growth copies nothing and leaves no hole.

use std::ops::Range;

use crate::{Error, ErrorKind};

const OFFSET_BITS: u32 = 17;
const LENGTH_BITS: u32 = 29;

/// A longer spelling has a block to itself.
const BLOCK: usize = 1 << OFFSET_BITS;

/// A block, an offset in it and a length, in one word.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span(u64);

impl Span {
    #[inline]
    pub(super) fn len(self) -> usize {
        (self.0 % (1 << LENGTH_BITS)) as usize
    }
}

#[derive(Debug, Default)]
pub(super) struct Arena {
    blocks: Vec<String>,
    /// The length of all spellings.
    pub(super) bytes: usize,
}

impl Arena {
    /// The block of a spelling, and where in it that is. This reads none of it.
    #[inline]
    pub(super) fn place(&self, span: Span) -> (&str, Range<usize>) {
        let start = (span.0 >> LENGTH_BITS) as usize;
        (&self.blocks[start / BLOCK], start % BLOCK..start % BLOCK + span.len())
    }

    #[inline]
    pub(super) fn bytes(&self, span: Span) -> &[u8] {
        let (block, range) = self.place(span);
        &block.as_bytes()[range]
    }

    #[inline]
    pub(super) fn push(&mut self, spelling: &str) -> Result<Span, Error> {
        if self.blocks.last().is_none_or(|last| last.len() + spelling.len() >= BLOCK) {
            self.add_block(spelling.len())?;
        }
        let number = self.blocks.len() - 1;
        let start = number * BLOCK + self.blocks[number].len();
        self.blocks[number].push_str(spelling);
        self.bytes += spelling.len();
        Ok(Span((start as u64) << LENGTH_BITS | spelling.len() as u64))
    }

    #[cold]
    fn add_block(&mut self, wanted: usize) -> Result<(), Error> {
        if wanted >> LENGTH_BITS != 0 {
            return Err(Error::term_too_long());
        }
        if self.blocks.len() as u64 >> (u64::BITS - LENGTH_BITS - OFFSET_BITS) != 0 {
            return Err(Error::new(
                ErrorKind::Limit,
                "the terms take more than the limit of 1 TiB",
            ));
        }
        // The first grows from nothing, since most dictionaries are small.
        let usual = if self.blocks.is_empty() { 0 } else { BLOCK };
        self.blocks.push(String::with_capacity(usual.max(wanted)));
        Ok(())
    }
}
