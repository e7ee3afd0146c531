//! The lines of a patch that have arrived and are still needed.
//!
//! A patch is a conversation, so no line is asked for before a token of it is.

use std::io::{self, BufRead};
use std::ops::Range;

use memchr::{memchr2, memrchr2};

use crate::bytes::unmarked;
use crate::error::count_lines;
use crate::lexer::{Lexer, Token};
use crate::{Compression, Error, ErrorKind, limits};

/// A token, and where in the text it is.
pub(super) type Lexeme = (Token, Range<usize>);

pub(super) struct Text<R> {
    input: R,
    /// Whole lines. Offsets count from here, and hold until the next [`Text::release`].
    bytes: Vec<u8>,
    /// How far the text has been released, the start of that line, and the lines before it.
    released: usize,
    line_start: usize,
    lines: u64,
    /// The last byte that was read.
    last: Option<u8>,
    has_ended: bool,
}

impl<R: BufRead> Text<R> {
    pub(super) fn new(input: R) -> Self {
        let bytes = Vec::new();
        Self { input, bytes, released: 0, line_start: 0, lines: 0, last: None, has_ended: false }
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The number of the line in which the text that is not released starts.
    pub(super) fn line(&self) -> u64 {
        self.lines + 1
    }

    /// Places an error at an offset that is not released.
    pub(super) fn place(&self, error: Error, offset: usize) -> Error {
        error.at(&self.bytes[self.line_start..], offset - self.line_start).below(self.lines)
    }

    /// Where the line ends that `offset` is in.
    pub(super) fn line_end(&self, offset: usize) -> usize {
        memchr2(b'\n', b'\r', &self.bytes[offset..]).map_or(self.bytes.len(), |end| offset + end)
    }

    /// Lets go of the lines before `offset`, and returns the offset that stands for it from now on.
    pub(super) fn release(&mut self, offset: usize) -> usize {
        let passed = &self.bytes[self.released..offset];
        if let Some(end) = memrchr2(b'\n', b'\r', passed) {
            self.lines += count_lines(passed);
            self.line_start = self.released + end + 1;
        }
        self.released = offset;
        if 2 * self.line_start >= self.bytes.len() {
            self.bytes.drain(..self.line_start);
            self.released -= std::mem::take(&mut self.line_start);
        }
        self.released
    }

    /// The first token between `offset` and the end of its line.
    pub(super) fn on_line(&self, offset: usize) -> Option<Lexeme> {
        let blanks = self.bytes[offset..].iter().take_while(|byte| b" \t".contains(byte)).count();
        let start = offset + blanks;
        (!b"#\r\n".contains(self.bytes.get(start)?)).then(|| self.arrived(start))?
    }

    /// The first token from `offset` on, in the lines that have arrived.
    pub(super) fn arrived(&self, offset: usize) -> Option<Lexeme> {
        Lexer::starting_at(&self.bytes, offset).next()
    }

    /// Waits for one more line, and returns whether there was one.
    pub(super) fn read_line(&mut self) -> Result<bool, Error> {
        let (is_first, start) = (self.last.is_none(), self.read_raw_line()?);
        let line = &self.bytes[start..];
        let is_wide = matches!(line, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, ..] | [_, 0, ..]);
        if is_first && (is_wide || Compression::from_magic(line).is_some()) {
            let message = "a patch must be UTF-8, and not compressed";
            return Err(Error::new(ErrorKind::UnsupportedFormat, message).on_line(1));
        }
        let (has_line, marks) = (!line.is_empty(), line.len() - unmarked(line).len());
        self.bytes.drain(start..start + marks);
        Ok(has_line)
    }

    /// Waits for the end of the long string that opens at `offset`, and returns whether it has one.
    pub(super) fn read_long_string(&mut self, offset: usize) -> Result<bool, Error> {
        loop {
            let start = self.read_raw_line()?;
            if start == self.bytes.len() {
                return Ok(false);
            }
            // Neither an escape nor the closing quotes can span lines, so each is lexed only once.
            let line = [&self.bytes[offset..offset + 3], &self.bytes[start..]].concat();
            if Lexer::new(&line).next().is_some_and(|(token, _)| token == Token::String) {
                return Ok(true);
            }
        }
    }

    /// Appends a line with its end, if there is one more, and returns where it starts.
    fn read_raw_line(&mut self) -> Result<usize, Error> {
        let mut start = self.bytes.len();
        while !self.has_ended {
            let block = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                block => block?,
            };
            self.has_ended = block.is_empty();
            let end = memchr2(b'\n', b'\r', block);
            let taken = &block[..end.map_or(block.len(), |end| end + 1)];
            // A CR ends its line at once. An LF after it belongs to that line, if it is still here.
            let ends_last_line = self.last == Some(b'\r') && taken == b"\n";
            if !ends_last_line || self.released < self.bytes.len() {
                self.bytes.extend(taken);
            }
            self.last = taken.last().copied().or(self.last);
            let length = taken.len();
            self.input.consume(length);
            if self.bytes.len() - self.line_start > limits::TERM_BYTES + limits::SLACK {
                return Err(Error::term_too_long().on_line(self.line()));
            }
            if ends_last_line {
                start = self.bytes.len();
            } else if end.is_some() {
                break;
            }
        }
        Ok(start)
    }
}
