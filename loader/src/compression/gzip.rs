//! Writes gzip in blocks. Each is deflated alone and flushed to the end of a byte, so they join as they are.

use std::io::{self, Write};

use flate2::write::DeflateEncoder;
use flate2::{Compression, Crc};

use super::blocks::Joiner;

/// On RDF, the usual 6 takes nearly twice as long, to save up to a quarter.
const LEVEL: u32 = 3;

/// An empty block that says that it is the last.
const LAST_BLOCK: [u8; 2] = [3, 0];

#[derive(Default)]
pub(crate) struct Member(Crc);

impl Joiner for Member {
    const BLOCK_BYTES: usize = 1 << 20;
    /// Deflate, with no name and no time, from an unknown system.
    const HEADER: &[u8] = b"\x1F\x8B\x08\0\0\0\0\0\0\xFF";
    type Block = (Vec<u8>, Crc);

    fn compress(text: Vec<u8>) -> io::Result<Self::Block> {
        let (mut encoder, mut crc) =
            (DeflateEncoder::new(Vec::new(), Compression::new(LEVEL)), Crc::new());
        crc.update(&text);
        encoder.write_all(&text)?;
        encoder.flush()?;
        Ok((std::mem::take(encoder.get_mut()), crc))
    }

    fn append(&mut self, (bytes, crc): Self::Block, out: &mut Vec<u8>) {
        self.0.combine(&crc);
        out.extend(bytes);
    }

    fn finish(self, out: &mut Vec<u8>) {
        out.extend(LAST_BLOCK);
        out.extend([self.0.sum(), self.0.amount()].into_iter().flat_map(u32::to_le_bytes));
    }
}
