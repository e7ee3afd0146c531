//! Cuts a stream into pieces of whole lines.

use std::io::Read;

use memchr::memrchr;

use crate::bytes::Stream;
use crate::read::pool::Splitter;
use crate::{Error, limits};

/// Cuts after the last line end in each block.
pub(in crate::read) struct Lines<'a> {
    stream: Stream<'a>,
    carry: Vec<u8>,
    piece_bytes: usize,
    pieces: u64,
}

impl<'a> Lines<'a> {
    pub(in crate::read) fn new(stream: Stream<'a>, piece_bytes: usize) -> Self {
        Self { stream, carry: Vec::new(), piece_bytes, pieces: 0 }
    }
}

/// The buffer stays initialised from piece to piece, so reading never has to clear it.
#[derive(Default)]
pub(in crate::read) struct Piece {
    pub(in crate::read) number: u64,
    buffer: Vec<u8>,
    length: usize,
}

impl Piece {
    pub(in crate::read) fn text(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// Reads up to `count` more bytes, and says whether that many were there.
    fn fill(&mut self, mut reader: impl Read, count: usize) -> Result<bool, Error> {
        let end = self.length + count;
        self.buffer.resize(end.max(self.buffer.len()), 0);
        while self.length < end {
            match reader.read(&mut self.buffer[self.length..end]) {
                Ok(0) => return Ok(false),
                Ok(read) => self.length += read,
                Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(true)
    }
}

impl Splitter for Lines<'_> {
    type Piece = Piece;

    fn next(&mut self, piece: &mut Piece) -> Result<bool, Error> {
        (piece.number, piece.length) = (self.pieces, 0);
        self.pieces += 1;
        piece.fill(&self.carry[..], self.carry.len())?;
        self.carry.clear();
        loop {
            let searched = piece.length.saturating_sub(1);
            if !piece.fill(&mut self.stream, self.piece_bytes)? {
                return Ok(false);
            }
            // A CR at the very end may be half of a CRLF.
            let fresh = &piece.text()[searched..];
            if let Some(end) =
                memrchr(b'\n', fresh).or_else(|| memrchr(b'\r', &fresh[..fresh.len() - 1]))
            {
                self.carry.extend(&fresh[end + 1..]);
                piece.length = searched + end + 1;
                return Ok(true);
            }
            if piece.length > limits::TERM_BYTES + limits::SLACK {
                return Err(Error::term_too_long().on_line(1));
            }
        }
    }
}
