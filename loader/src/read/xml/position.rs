use std::io::{self, BufRead, BufReader, Read};

use crate::input::Stream;
use crate::{Error, limits};

/// A buffered stream that knows the line and column of its next byte.
pub(super) struct Tracked<'a> {
    inner: BufReader<Stream<'a>>,
    position: (u64, u64),
    after_return: bool,
    consumed: u64,
    /// `consumed` at the last mark.
    marked: u64,
}

impl<'a> Tracked<'a> {
    pub(super) fn new(stream: Stream<'a>) -> Self {
        let inner = BufReader::with_capacity(64 << 10, stream);
        Self { inner, position: (1, 1), after_return: false, consumed: 0, marked: 0 }
    }

    /// The line and column. Reading more than a longest term before the next mark is an error.
    pub(super) fn mark(&mut self) -> (u64, u64) {
        self.marked = self.consumed;
        self.position
    }

    pub(super) fn consumed(&self) -> u64 {
        self.consumed
    }
}

impl BufRead for Tracked<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed - self.marked > (limits::TERM_BYTES + limits::SLACK) as u64 {
            return Err(Error::term_too_long().into());
        }
        self.inner.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        for &byte in &self.inner.buffer()[..count] {
            match byte {
                b'\n' if self.after_return => {}
                b'\n' | b'\r' => self.position = (self.position.0 + 1, 1),
                _ => self.position.1 += u64::from(byte & 0xC0 != 0x80),
            }
            self.after_return = byte == b'\r';
        }
        self.consumed += count as u64;
        self.inner.consume(count);
    }
}

impl Read for Tracked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
