//! Compresses a text in blocks that know nothing of each other, and joins them into one member.

use std::io::{self, Write};
use std::mem::take;

use crate::parallel::Pipeline;

/// A member of a compressed file that is being put together.
pub(crate) trait Joiner: Default {
    /// The text in one block.
    const BLOCK_BYTES: usize;
    const HEADER: &[u8];
    type Block: Send + 'static;

    fn compress(text: Vec<u8>) -> io::Result<Self::Block>;
    fn append(&mut self, block: Self::Block, out: &mut Vec<u8>);
    fn finish(self, out: &mut Vec<u8>);
}

pub(crate) struct BlockWriter<W, J: Joiner> {
    sink: W,
    text: Vec<u8>,
    blocks: Pipeline<Vec<u8>, io::Result<J::Block>>,
    joiner: J,
    /// What is ready for the sink.
    out: Vec<u8>,
}

impl<W: Write, J: Joiner> BlockWriter<W, J> {
    pub(super) fn new(sink: W, threads: usize) -> Self {
        let blocks = Pipeline::new(threads, J::compress);
        Self { sink, text: Vec::new(), blocks, joiner: J::default(), out: J::HEADER.into() }
    }

    pub(super) fn write_all(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while let Some((fits, rest)) = bytes.split_at_checked(J::BLOCK_BYTES - self.text.len()) {
            self.text.extend_from_slice(fits);
            self.blocks.push(std::mem::replace(&mut self.text, Vec::with_capacity(J::BLOCK_BYTES)));
            if self.blocks.is_full() {
                self.write_block()?;
            }
            bytes = rest;
        }
        self.text.extend_from_slice(bytes);
        Ok(())
    }

    /// Writes the oldest block, and says whether there was one.
    fn write_block(&mut self) -> io::Result<bool> {
        let Some(block) = self.blocks.pop() else { return Ok(false) };
        self.joiner.append(block?, &mut self.out);
        self.sink.write_all(&take(&mut self.out)).map(|()| true)
    }

    pub(super) fn finish(mut self) -> io::Result<W> {
        if !self.text.is_empty() {
            self.blocks.push(take(&mut self.text));
        }
        while self.write_block()? {}
        self.joiner.finish(&mut self.out);
        self.sink.write_all(&self.out).map(|()| self.sink)
    }
}
