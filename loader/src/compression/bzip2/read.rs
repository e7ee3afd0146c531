//! Decompresses the segments between marks on several threads. Checksums tell whether each was a block.

use std::io::{self, BufRead, Cursor, Read};

use bzip2::bufread::BzDecoder;

use super::bits::Bits;
use super::frame;
use super::split::{Segment, Segments, damaged};
use crate::parallel::Pipeline;

/// A block with more false marks than this counts as damaged.
const FALSE_MARKS: usize = 16;

/// A segment, with its text if it is a whole block.
type Decoded = (Segment, Option<Vec<u8>>);

pub(crate) struct Decoder<R> {
    /// None once they have ended, or failed.
    segments: Option<Segments<R>>,
    /// A fault waits for its turn, behind the segments before it.
    decoded: Pipeline<io::Result<Segment>, io::Result<Decoded>>,
    ready: Cursor<Vec<u8>>,
    checksum: u32,
}

impl<R: BufRead> Decoder<R> {
    pub(crate) fn new(packed: R, threads: usize) -> Self {
        let decoded = Pipeline::new(threads, |segment: io::Result<Segment>| {
            segment.map(|segment| match &segment {
                Segment::Block(level, block) => {
                    let text = decompress(*level, block);
                    (segment, text)
                }
                Segment::End(_) => (segment, None),
            })
        });
        let segments = Some(Segments::new(packed));
        Self { segments, decoded, ready: Cursor::default(), checksum: 0 }
    }

    fn next_segment(&mut self) -> io::Result<Option<Decoded>> {
        while let Some(segments) = self.segments.as_mut().filter(|_| !self.decoded.is_full()) {
            let segment = segments.next().transpose();
            if !matches!(segment, Some(Ok(_))) {
                self.segments = None;
            }
            segment.into_iter().for_each(|segment| self.decoded.push(segment));
        }
        self.decoded.pop().transpose()
    }

    /// The text of the next block, if there is one.
    fn next_block(&mut self) -> io::Result<Option<Vec<u8>>> {
        let (level, mut block, mut text) = loop {
            match self.next_segment()? {
                None => return Ok(None),
                Some((Segment::Block(level, block), text)) => break (level, block, text),
                Some((Segment::End(checksum), _)) if checksum == self.checksum => self.checksum = 0,
                Some(_) => return Err(damaged("the checksum of a member is wrong")),
            }
        };
        let mut marks = 0..FALSE_MARKS;
        while text.is_none() {
            let (Some(_), Some((Segment::Block(_, more), _))) =
                (marks.next(), self.next_segment()?)
            else {
                return Err(damaged("a block does not decompress"));
            };
            block.extend(&more.bytes, 0..more.len());
            text = decompress(level, &block);
        }
        self.checksum = frame::combine(self.checksum, &block);
        Ok(text)
    }
}

/// The text of `block`, if it is one.
fn decompress(level: u8, block: &Bits) -> Option<Vec<u8>> {
    let mut member = Bits::default();
    member.bytes.extend([b'B', b'Z', b'h', level]);
    member.extend(&block.bytes, 0..block.len());
    frame::push_end(&mut member, frame::combine(0, block));
    let (mut decoder, mut text) = (BzDecoder::new(&member.bytes[..]), Vec::with_capacity(1 << 20));
    decoder.read_to_end(&mut text).ok()?;
    decoder.into_inner().is_empty().then_some(text)
}

impl<R: BufRead> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty() {
            let Some(text) = self.next_block()? else { break };
            self.ready = Cursor::new(text);
        }
        self.ready.read(buffer)
    }
}
