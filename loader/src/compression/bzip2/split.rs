//! Cuts bzip2 data at its marks. The bits of a mark may also turn up inside a block.

use std::io::{self, BufRead, Read};

use super::bits::{self, Bits};
use super::frame::{self, BLOCK_MARK, END_BITS, END_MARK, HEADER_BITS, MARK_BITS};
use crate::bytes::skip_zeros;

/// No block is longer: 900,000 symbols of 20 bits, and their tables.
const LONGEST_BITS: usize = 20 << 20;

/// How many bytes after an end show that it is one.
const SEQUEL: usize = 16;

/// For each byte, whether it is the second one that a mark touches, at any shift.
const IS_IN_MARK: [bool; 256] = {
    let (mut table, mut shift) = ([false; 256], 0);
    while shift < 8 {
        table[(BLOCK_MARK >> (32 + shift)) as u8 as usize] = true;
        table[(END_MARK >> (32 + shift)) as u8 as usize] = true;
        shift += 1;
    }
    table
};

pub(super) enum Segment {
    /// From one mark to the next, with the digit of its member's header.
    Block(u8, Bits),
    /// The end of a member, with its checksum.
    End(u32),
}

pub(super) struct Segments<R> {
    packed: R,
    buffer: Vec<u8>,
    /// The bit of `buffer` where the next segment starts.
    at: usize,
    /// The digit of the header, inside a member.
    level: Option<u8>,
}

pub(super) fn damaged(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

fn level(header: &[u8]) -> Option<u8> {
    if let [b'B', b'Z', b'h', level @ b'1'..=b'9', ..] = header { Some(*level) } else { None }
}

impl<R: BufRead> Segments<R> {
    pub(super) fn new(packed: R) -> Self {
        Self { packed, buffer: Vec::new(), at: 0, level: None }
    }

    pub(super) fn next(&mut self) -> io::Result<Option<Segment>> {
        self.buffer.drain(..self.at / 8);
        self.at %= 8;
        let Some(level) = self.level.map_or_else(|| self.enter(), |it| Ok(Some(it)))? else {
            return Ok(None);
        };
        if let Some(checksum) = self.end_at(self.at)? {
            (self.at, self.level) = ((self.at + END_BITS).next_multiple_of(8), None);
            return Ok(Some(Segment::End(checksum)));
        }
        let (end, mut block) = (self.next_mark()?, Bits::default());
        block.extend(&self.buffer, self.at..end);
        self.at = end;
        Ok(Some(Segment::Block(level, block)))
    }

    /// Reads the header of the next member, if there is one.
    fn enter(&mut self) -> io::Result<Option<u8>> {
        self.buffer.drain(..self.buffer.iter().take_while(|&&byte| byte == 0).count());
        while self.buffer.is_empty() {
            match skip_zeros(&mut self.packed) {
                Ok(false) => return Ok(None),
                Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(error),
                Err(_) => {}
                Ok(true) => break,
            }
        }
        self.fill(HEADER_BITS / 8)?;
        let level = level(&self.buffer).ok_or_else(|| damaged("a member has no header"))?;
        (self.at, self.level) = (HEADER_BITS, Some(level));
        Ok(self.level)
    }

    /// Reads until `buffer` has so many bytes, and says whether there were that many.
    fn fill(&mut self, length: usize) -> io::Result<bool> {
        if self.buffer.len() < length {
            let wanted = (length - self.buffer.len()).max(64 << 10);
            self.packed.by_ref().take(wanted as u64).read_to_end(&mut self.buffer)?;
        }
        Ok(self.buffer.len() >= length)
    }

    /// The checksum of the end at this bit, if one is there and only padding or a member follows it.
    fn end_at(&mut self, at: usize) -> io::Result<Option<u32>> {
        let after = (at + END_BITS).div_ceil(8);
        self.fill(after + SEQUEL + HEADER_BITS / 8)?;
        let sequel = self.buffer.get(after..).unwrap_or_default();
        let next = sequel.iter().take(SEQUEL).position(|&byte| byte != 0);
        let is_end = bits::read(&self.buffer, at, MARK_BITS) == Some(END_MARK)
            && next.is_none_or(|next| level(&sequel[next..]).is_some());
        Ok(frame::checksum(&self.buffer, at).filter(|_| is_end))
    }

    /// The bit where the next mark starts.
    fn next_mark(&mut self) -> io::Result<usize> {
        for byte in self.at / 8..LONGEST_BITS / 8 {
            if !self.fill(byte + END_BITS / 8)? {
                return Err(damaged("a member has no end, or is followed by other bytes"));
            }
            if !IS_IN_MARK[usize::from(self.buffer[byte + 1])] {
                continue;
            }
            for at in (8 * byte).max(self.at + 1)..8 * byte + 8 {
                match bits::read(&self.buffer, at, MARK_BITS) {
                    Some(BLOCK_MARK) => return Ok(at),
                    Some(END_MARK) if self.end_at(at)?.is_some() => return Ok(at),
                    _ => {}
                }
            }
        }
        Err(damaged("a block has no end"))
    }
}
