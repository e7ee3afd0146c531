//! Buffers an XML document, and keeps track of the position in it.

use std::io::{self, BufRead, Read};

use crate::bytes::{self, Stream};
use crate::{Error, limits};

const BLOCK: usize = 64 << 10;

#[derive(Clone, Copy)]
pub(super) struct Position {
    line: u64,
    column: u64,
    after_return: bool,
}

impl Position {
    /// The place after so many characters on the first line.
    pub(super) fn after(columns: u64) -> Self {
        Self { line: 1, column: columns + 1, after_return: false }
    }

    pub(super) fn get(self) -> (u64, u64) {
        (self.line, self.column)
    }

    pub(super) fn advance(&mut self, text: &[u8]) {
        for &byte in text {
            match byte {
                b'\n' if self.after_return => {}
                b'\n' | b'\r' => (self.line, self.column) = (self.line + 1, 1),
                _ => self.column += u64::from(byte & 0xC0 != 0x80),
            }
            self.after_return = byte == b'\r';
        }
    }
}

/// A buffered stream that knows the line and column of its next byte.
pub(super) struct Tracked<'a> {
    stream: Stream<'a>,
    buffer: Vec<u8>,
    /// Where the next byte is in `buffer`.
    at: usize,
    pub(super) position: Position,
    consumed: u64,
    /// `consumed` at the last mark.
    marked: u64,
}

impl<'a> Tracked<'a> {
    pub(super) fn new(stream: Stream<'a>) -> Self {
        Self {
            stream,
            buffer: Vec::new(),
            at: 0,
            position: Position::after(0),
            consumed: 0,
            marked: 0,
        }
    }

    /// At least `count` of the next bytes, unless the stream ends first.
    pub(super) fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        let ready = self.buffer.len() - self.at;
        if ready < count {
            if self.consumed - self.marked + ready as u64
                > (limits::TERM_BYTES + limits::SLACK) as u64
            {
                return Err(Error::term_too_long().into());
            }
            self.buffer.drain(..std::mem::take(&mut self.at));
            bytes::extend(&mut self.buffer, &mut self.stream, BLOCK.max(count - ready))?;
        }
        Ok(&self.buffer[self.at..])
    }

    /// The line and column. Reading more than a longest term before the next mark is an error.
    pub(super) fn mark(&mut self) -> (u64, u64) {
        self.marked = self.consumed;
        self.position.get()
    }

    pub(super) fn consumed(&self) -> u64 {
        self.consumed
    }
}

impl BufRead for Tracked<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    fn consume(&mut self, count: usize) {
        self.position.advance(&self.buffer[self.at..][..count]);
        self.consumed += count as u64;
        self.at += count;
    }
}

impl Read for Tracked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
