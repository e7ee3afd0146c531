//! What a caller asks of the reader, and what that tells its parsers.

use oxiri::Iri;

use super::options::ReadOptions;
use crate::{Batch, Error, Format, Share};

/// The statements in one batch of a format that is not cut into pieces.
pub(super) const BATCH: usize = 4096;

/// How one source is to be read, and where its statements go.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// The user's choices.
    pub options: &'a ReadOptions,
    /// How many threads may parse.
    pub threads: usize,
    /// About how many bytes of input make one batch.
    pub piece_bytes: usize,
    /// The part of the source to read, if others read the rest.
    pub share: Option<Share>,
    /// Whether our own scanners read what they can. They are tested against reading without them.
    pub scans: bool,
    /// Takes each batch, on any thread and in any order.
    pub sink: &'a (dyn Fn(&Batch) -> Result<(), Error> + Sync),
}

impl<'a> Job<'a> {
    /// Small enough for a piece and its batch to stay in a core's own cache.
    pub const PIECE_BYTES: usize = 384 << 10;

    /// The usual way to read all of a source.
    pub fn new(
        options: &'a ReadOptions,
        threads: usize,
        sink: &'a (dyn Fn(&Batch) -> Result<(), Error> + Sync),
    ) -> Self {
        Self { options, threads, piece_bytes: Self::PIECE_BYTES, share: None, scans: true, sink }
    }
}

/// What the parsers know of the document that they read.
pub(super) struct Document<'a> {
    pub(super) job: Job<'a>,
    pub(super) format: Format,
    pub(super) base: Option<Iri<String>>,
    pub(super) blank_prefix: String,
    pub(super) marks_generated: bool,
}
