//! Takes a stream in pieces, wherever a format lets it be cut.

use std::io::{self, Read};

use crate::Error;
use crate::bytes::{Stream, rejoin};

/// A stretch of a document. Its buffer stays initialised from one to the next, so reading never clears it.
#[derive(Default)]
pub(super) struct Piece {
    pub(super) number: u64,
    /// The characters on the first line that belong to earlier pieces.
    pub(super) column: u64,
    buffer: Vec<u8>,
    length: usize,
}

impl Piece {
    pub(super) fn new(number: u64, column: u64, text: Vec<u8>) -> Self {
        Self { number, column, length: text.len(), buffer: text }
    }

    #[inline]
    pub(super) fn text(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// Places an error at an offset, on a line that counts from the start of the piece.
    pub(super) fn place(&self, error: Error, offset: usize) -> Error {
        error.at(self.text(), offset).after_columns(self.column)
    }

    /// Reads up to `count` more bytes, and says whether that many were there.
    fn fill(&mut self, mut reader: impl Read, count: usize) -> io::Result<bool> {
        let end = self.length + count;
        while self.length < end {
            if self.length == self.buffer.len() {
                // A small file is not worth a large buffer.
                self.buffer.resize(end.min((2 * self.length).max(24 << 10)), 0);
            }
            let room = end.min(self.buffer.len());
            match reader.read(&mut self.buffer[self.length..room]) {
                Ok(0) => return Ok(false),
                Ok(read) => self.length += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(true)
    }
}

/// The part of a stream that is in no piece yet.
pub(super) struct Uncut<'a> {
    stream: Stream<'a>,
    /// What was read beyond the last cut.
    carry: Vec<u8>,
    piece_bytes: usize,
    /// The number and the column of the next piece.
    pub(super) pieces: u64,
    pub(super) column: u64,
}

impl<'a> Uncut<'a> {
    pub(super) fn new(stream: Stream<'a>, piece_bytes: usize) -> Self {
        Self { stream, carry: Vec::new(), piece_bytes, pieces: 0, column: 0 }
    }

    /// Starts `piece` afresh, with what the last one left.
    pub(super) fn start(&mut self, piece: &mut Piece) {
        (piece.number, piece.column, piece.length) = (self.pieces, self.column, 0);
        self.pieces += 1;
        _ = piece.fill(&self.carry[..], self.carry.len());
        self.carry.clear();
    }

    /// Adds the usual number of bytes to `piece`, or `at_least` so many, and says whether more may follow.
    pub(super) fn extend(&mut self, piece: &mut Piece, at_least: usize) -> io::Result<bool> {
        let goes_on = piece.fill(&mut self.stream, self.piece_bytes.max(at_least))?;
        if !goes_on {
            // A terminal would wait for a second end of input.
            self.stream = Box::new(io::empty());
        }
        Ok(goes_on)
    }

    /// Ends `piece` at an offset.
    pub(super) fn cut(&mut self, piece: &mut Piece, end: usize) {
        self.carry.extend(&piece.text()[end..]);
        piece.length = end;
        self.pass(piece.text());
    }

    /// Notes that `text` comes before the next piece.
    pub(super) fn pass(&mut self, text: &[u8]) {
        let line = memchr::memrchr2(b'\n', b'\r', text);
        let tail = &text[line.map_or(0, |end| end + 1)..];
        self.column = line.map_or(self.column, |_| 0) + crate::error::count_characters(tail);
    }

    pub(super) fn carry(&self) -> &[u8] {
        &self.carry
    }

    pub(super) fn into_stream(self) -> Stream<'a> {
        rejoin(self.carry, self.stream)
    }
}
