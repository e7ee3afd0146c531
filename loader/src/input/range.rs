//! Divides a file of lines among several readers.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use crate::bytes::BYTE_ORDER_MARK;
use crate::error::LineCounter;

/// One of `count` readers of the same file.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    /// Which of them this is. It reads that byte range of plain N-Triples or N-Quads.
    pub index: usize,
    /// How many there are.
    pub count: usize,
    /// Whether this reader takes the file if it cannot be split.
    pub takes_whole: bool,
}

/// One share of a file, made of whole lines.
pub(crate) struct LineRange {
    path: PathBuf,
    start: u64,
    end: u64,
}

impl LineRange {
    pub(crate) fn new(path: &Path, share: Share) -> io::Result<Self> {
        let mut file = BufReader::new(File::open(path)?);
        let length = file.get_ref().metadata()?.len();
        let first = if file.fill_buf()?.starts_with(BYTE_ORDER_MARK) { 3 } else { 0 };
        let mut border = |index: usize| -> io::Result<u64> {
            if index == 0 {
                return Ok(first);
            }
            let guess = (u128::from(length) * index as u128 / share.count as u128) as u64;
            let guess = file.seek(SeekFrom::Start(guess.max(first)))?;
            Ok(guess + file.skip_until(b'\n')? as u64)
        };
        Ok(Self {
            path: path.to_owned(),
            start: border(share.index)?,
            end: border(share.index + 1)?,
        })
    }

    pub(crate) fn open(&self) -> io::Result<impl Read + Send + use<>> {
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(self.start))?;
        Ok(file.take(self.end - self.start))
    }

    /// The lines before the range. This reads them all, so it is asked only to place a fault.
    pub(crate) fn lines_before(&self) -> io::Result<u64> {
        let mut before =
            BufReader::with_capacity(1 << 20, File::open(&self.path)?.take(self.start));
        let mut counter = LineCounter::default();
        loop {
            let block = before.fill_buf()?;
            if block.is_empty() {
                return Ok(counter.lines);
            }
            counter.add(block);
            let length = block.len();
            before.consume(length);
        }
    }
}
