//! Joins blocks that were compressed apart.

use std::io::{self, Write};

use bzip2::Compression;
use bzip2::write::BzEncoder;

use super::bits::{self, Bits};
use super::frame::{self, END_BITS, END_MARK, HEADER_BITS, MARK_BITS};
use crate::compression::blocks::Joiner;

#[derive(Default)]
pub(crate) struct Member {
    bits: Bits,
    checksum: u32,
}

impl Joiner for Member {
    /// A block holds nearly 900,000 bytes once runs are encoded, which may make a text a quarter longer.
    const BLOCK_BYTES: usize = 700_000;
    const HEADER: &[u8] = b"BZh9";
    type Block = Bits;

    fn compress(text: Vec<u8>) -> io::Result<Bits> {
        let mut encoder = BzEncoder::new(Vec::new(), Compression::best());
        encoder.write_all(&text)?;
        let (member, mut block) = (encoder.finish()?, Bits::default());
        let mut ends = (0..8).map(|padding| 8 * member.len() - padding - END_BITS);
        let end = ends.find(|&at| bits::read(&member, at, MARK_BITS) == Some(END_MARK));
        block.extend(&member, HEADER_BITS..end.ok_or(io::ErrorKind::InvalidData)?);
        Ok(block)
    }

    fn append(&mut self, block: Bits, out: &mut Vec<u8>) {
        self.checksum = frame::combine(self.checksum, &block);
        self.bits.extend(&block.bytes, 0..block.len());
        self.bits.drain_into(out);
    }

    fn finish(mut self, out: &mut Vec<u8>) {
        frame::push_end(&mut self.bits, self.checksum);
        out.extend(self.bits.bytes);
    }
}
