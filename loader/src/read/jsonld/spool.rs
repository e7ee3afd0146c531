//! Holds the pieces of a document in memory, compressed, until its end has said what they mean.

use std::collections::VecDeque;
use std::io::{self, BufRead, Cursor, Read};

use crate::parallel::Pipeline;
use crate::read::piece::Piece;

/// One of zstd's fastest, which still shrinks JSON to about a tenth.
const LEVEL: i32 = -1;

/// A piece as it is held.
#[derive(Default)]
pub(super) struct Packed {
    number: u64,
    column: u64,
    length: usize,
    bytes: Vec<u8>,
}

impl Packed {
    fn of(piece: Piece) -> io::Result<Self> {
        let mut bytes = zstd::bulk::compress(piece.text(), LEVEL)?;
        bytes.shrink_to_fit();
        Ok(Self { number: piece.number, column: piece.column, length: piece.text().len(), bytes })
    }

    pub(super) fn unpack(&self) -> io::Result<Piece> {
        Ok(Piece::new(self.number, self.column, zstd::bulk::decompress(&self.bytes, self.length)?))
    }
}

pub(super) struct Spool {
    packing: Pipeline<Piece, io::Result<Packed>>,
    packed: VecDeque<Packed>,
    /// What [`Read`] has taken out.
    ready: Cursor<Vec<u8>>,
}

impl Spool {
    pub(super) fn new(threads: usize) -> Self {
        Self {
            packing: Pipeline::new(threads, Packed::of),
            packed: VecDeque::new(),
            ready: Cursor::default(),
        }
    }

    pub(super) fn push(&mut self, piece: Piece) -> io::Result<()> {
        self.packing.push(piece);
        if self.packing.is_full() {
            self.packed.extend(self.packing.pop().transpose()?);
        }
        Ok(())
    }

    /// Takes the oldest piece out.
    pub(super) fn pop(&mut self) -> io::Result<Option<Packed>> {
        self.packed.pop_front().map(Ok).or_else(|| self.packing.pop()).transpose()
    }
}

impl Read for Spool {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty() {
            let Some(packed) = self.pop()? else { break };
            self.ready = Cursor::new(packed.unpack()?.text().to_vec());
        }
        self.ready.read(buffer)
    }
}
