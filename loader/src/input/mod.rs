//! Opens a source: undoes its compression, settles its format, and decodes it to UTF-8.

mod charset;
mod range;
mod sniff;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use self::range::LineRange;
use crate::source::Origin;
use crate::{Compression, Error, ErrorKind, Format, Source, format};

pub(crate) type Stream<'a> = Box<dyn Read + Send + 'a>;

/// In UTF-8. Joining files with `cat` leaves one at the start of each part.
pub(crate) const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// How much of an input is looked at to tell what it is.
const HEAD: usize = 64 << 10;

/// The same, for an input that starts with many blank lines.
const LONGEST_HEAD: usize = 64 * HEAD;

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
    ) -> Result<Self, Error> {
        let extension = format::extension(Path::new(&source.name));
        let is_named_compressed = Compression::from_path(&source.name).is_some();
        let inner: Stream<'a> = match source.origin {
            Origin::Path(path) => Box::new(File::open(path)?),
            Origin::Reader(reader) => reader,
        };
        let (mut head, mut rest) = peek(Box::new(Counted { inner, progress }))?;
        if is_named_compressed && head.len() < Compression::MAGIC_BYTES {
            return Err(Error::new(ErrorKind::Syntax, "the compressed file is truncated"));
        }
        let mut layers = 0;
        while let Some(compression) = Compression::from_magic(&head).filter(|_| layers < LAYERS) {
            (head, rest) = peek(compression.decoder(rejoin(head, rest)))?;
            layers += 1;
        }
        sniff::refuse_containers(&head)?;
        let encoding = charset::detect(&mut head)?;
        if let Some(encoding) = encoding {
            (head, rest) = peek(charset::decoder(encoding, rejoin(head, rest)))?;
        }
        let expected = format.or_else(|| Format::from_name(extension.as_deref()?));
        let format = sniff::format(&head, format, extension.as_deref())?;
        Ok(Self {
            format,
            is_guessed: expected != Some(format),
            stream: rejoin(head, rest),
            is_plain: layers == 0 && encoding.is_none(),
        })
    }
}

/// `text` without the byte-order marks that it starts with.
pub(crate) fn unmarked(mut text: &[u8]) -> &[u8] {
    while let Some(rest) = text.strip_prefix(BYTE_ORDER_MARK) {
        text = rest;
    }
    text
}

/// The head of `stream`, and the rest. A head that is mostly leading blanks tells nothing, so it grows.
fn peek(mut stream: Stream<'_>) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::new();
    while extend(&mut head, &mut stream, HEAD)?
        && head.trim_ascii_start().len() < HEAD / 2
        && head.len() < LONGEST_HEAD
    {}
    Ok((head, stream))
}

/// Appends up to `count` bytes of `stream` to `bytes`, and says whether that many were there.
pub(crate) fn extend(
    bytes: &mut Vec<u8>,
    stream: &mut Stream<'_>,
    count: usize,
) -> io::Result<bool> {
    let is_whole = stream.by_ref().take(count as u64).read_to_end(bytes)? == count;
    if !is_whole {
        // A terminal would wait for a second end of input.
        *stream = Box::new(io::empty());
    }
    Ok(is_whole)
}

pub(crate) fn rejoin(head: Vec<u8>, rest: Stream<'_>) -> Stream<'_> {
    Box::new(Cursor::new(head).chain(rest))
}

/// Adds the bytes read to a counter.
pub(crate) struct Counted<'a, R> {
    pub(crate) inner: R,
    pub(crate) progress: Option<&'a AtomicU64>,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        if let Some(progress) = self.progress {
            progress.fetch_add(count as u64, Ordering::Relaxed);
        }
        Ok(count)
    }
}
