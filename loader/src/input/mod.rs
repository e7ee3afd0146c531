//! Opens a source: undoes its compression, tells its format, and decodes it to UTF-8.

mod charset;
mod range;
mod sniff;

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::atomic::AtomicU64;

pub(crate) use self::range::LineRange;
pub use self::range::Share;
use self::sniff::SAMPLE;
use crate::bytes::{Counted, Stream, extend, rejoin};
use crate::compression::decoder;
use crate::source::Origin;
use crate::{Compression, Error, ErrorKind, Format, Source, format};

/// How much is looked at of an input that starts with many blank lines.
const LONGEST_SAMPLE: usize = 64 * SAMPLE;

/// More layers of compression than this are a file that decompresses to itself.
const LAYERS: usize = 4;

/// An open source.
pub(crate) struct Input<'a> {
    pub(crate) format: Format,
    /// Whether only the content suggested the format.
    pub(crate) is_guessed: bool,
    /// The document in UTF-8, without a byte-order mark.
    pub(crate) stream: Stream<'a>,
    /// Whether `stream` has the very bytes of the source, bar a byte-order mark.
    pub(crate) is_plain: bool,
}

impl<'a> Input<'a> {
    pub(crate) fn open(
        source: Source<'a>,
        format: Option<Format>,
        progress: Option<&'a AtomicU64>,
        threads: usize,
    ) -> Result<Self, Error> {
        let extension = format::extension(Path::new(&source.name));
        let is_named_compressed = Compression::from_path(&source.name).is_some();
        let inner: Stream<'a> = match source.origin {
            Origin::Path(path) => Box::new(File::open(path)?),
            Origin::Reader(reader) => reader,
        };
        let (mut sample, mut rest) = peek(Box::new(Counted { inner, progress }))?;
        if is_named_compressed && sample.len() < Compression::MAGIC_BYTES {
            return Err(Error::new(ErrorKind::Syntax, "the compressed file is truncated"));
        }
        let mut layers = 0;
        while let Some(compression) = Compression::from_magic(&sample).filter(|_| layers < LAYERS) {
            (sample, rest) = peek(decoder(compression, rejoin(sample, rest), threads))?;
            layers += 1;
        }
        sniff::refuse_containers(&sample)?;
        let encoding = charset::detect(&mut sample)?;
        if let Some(encoding) = encoding {
            (sample, rest) = peek(charset::decoder(encoding, rejoin(sample, rest)))?;
        }
        let expected = format.or_else(|| Format::from_name(extension.as_deref()?));
        let format = sniff::format(&sample, format, extension.as_deref())?;
        Ok(Self {
            format,
            is_guessed: expected != Some(format),
            stream: rejoin(sample, rest),
            is_plain: layers == 0 && encoding.is_none(),
        })
    }
}

/// The sample of `stream`, and the rest. A sample that is mostly leading blanks tells nothing, so it grows.
fn peek(mut stream: Stream<'_>) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut sample = Vec::with_capacity(SAMPLE);
    while extend(&mut sample, &mut stream, SAMPLE)?
        && sample.trim_ascii_start().len() < SAMPLE / 2
        && sample.len() < LONGEST_SAMPLE
    {}
    Ok((sample, stream))
}
