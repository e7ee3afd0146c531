//! Compression: known by its first bytes and undone on input, chosen and applied on output.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use crate::bytes::Stream;
use crate::{Error, ErrorKind};

/// A compression format. Input is recognised by its first bytes; this chooses it for output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compression {
    /// gzip, `.gz`.
    Gzip,
    /// bzip2, `.bz2`.
    Bzip2,
    /// Zstandard, `.zst`.
    Zstd,
    /// xz, `.xz`.
    Xz,
}

impl Compression {
    /// The length of the longest mark that a compressed file starts with.
    pub(crate) const MAGIC_BYTES: usize = 6;

    /// The compression that a file's extension names, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "gz" | "gzip" => Some(Self::Gzip),
            "bz2" | "bzip2" => Some(Self::Bzip2),
            "zst" | "zstd" => Some(Self::Zstd),
            "xz" => Some(Self::Xz),
            _ => None,
        }
    }

    pub(crate) fn from_magic(head: &[u8]) -> Option<Self> {
        match head {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            // A frame, or the skippable frame that pzstd starts with.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            _ => None,
        }
    }

    /// Decompresses every member of `stream`.
    pub(crate) fn decoder(self, stream: Stream<'_>) -> Stream<'_> {
        let packed = BufReader::with_capacity(128 << 10, stream);
        Box::new(Decoder { compression: self, state: State::Between(packed) })
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
        }
    }
}

/// Reads one member after another, and passes over the zeros with which tapes and block devices
/// pad them. No member starts with a zero.
struct Decoder<'a> {
    compression: Compression,
    state: State<'a>,
}

type Packed<'a> = BufReader<Stream<'a>>;

/// Where a decoder is: between members, or inside one.
enum State<'a> {
    Between(Packed<'a>),
    Gzip(Box<flate2::bufread::GzDecoder<Packed<'a>>>),
    Bzip2(bzip2::bufread::BzDecoder<Packed<'a>>),
    Zstd(zstd::Decoder<'static, Packed<'a>>),
    Xz(liblzma::bufread::XzDecoder<Packed<'a>>),
    Ended,
}

impl<'a> State<'a> {
    fn enter(compression: Compression, packed: Packed<'a>) -> io::Result<Self> {
        Ok(match compression {
            Compression::Gzip => Self::Gzip(Box::new(flate2::bufread::GzDecoder::new(packed))),
            Compression::Bzip2 => Self::Bzip2(bzip2::bufread::BzDecoder::new(packed)),
            Compression::Xz => Self::Xz(liblzma::bufread::XzDecoder::new(packed)),
            Compression::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?.single_frame();
                decoder.window_log_max(31)?; // Dumps are often made with `--long`.
                Self::Zstd(decoder)
            }
        })
    }
}

impl Decoder<'_> {
    fn decode(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = match &mut self.state {
                State::Between(packed) => {
                    if !skip_padding(packed)? {
                        self.state = State::Ended;
                    }
                    0
                }
                State::Gzip(member) => member.read(buffer)?,
                State::Bzip2(member) => member.read(buffer)?,
                State::Zstd(member) => member.read(buffer)?,
                State::Xz(member) => member.read(buffer)?,
                State::Ended => return Ok(0),
            };
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            self.state = match std::mem::replace(&mut self.state, State::Ended) {
                State::Between(packed) => State::enter(self.compression, packed)?,
                State::Gzip(member) => State::Between(member.into_inner()),
                State::Bzip2(member) => State::Between(member.into_inner()),
                State::Zstd(member) => State::Between(member.into_inner()),
                State::Xz(member) => State::Between(member.into_inner()),
                State::Ended => State::Ended,
            };
        }
    }
}

/// Consumes zeros, and says whether anything follows them.
fn skip_padding(packed: &mut Packed<'_>) -> io::Result<bool> {
    loop {
        let bytes = packed.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => packed.consume(zeros),
        }
    }
}

impl Read for Decoder<'_> {
    /// Says in a decompressor's errors what they mean for the user.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decode(buffer).map_err(|error| {
            if error.raw_os_error().is_some() || error.kind() == io::ErrorKind::Interrupted {
                return error;
            }
            let name = self.compression.name();
            let message = format!("the {name} data is truncated or damaged: {error}");
            Error::new(ErrorKind::Syntax, message).into()
        })
    }
}

/// A sink that may compress.
pub(crate) enum Encoder<W: Write> {
    Plain(W),
    Gzip(flate2::write::GzEncoder<W>),
    Bzip2(bzip2::write::BzEncoder<W>),
    Zstd(zstd::Encoder<'static, W>),
    Xz(liblzma::write::XzEncoder<W>),
}

impl<W: Write> Encoder<W> {
    pub(crate) fn new(sink: W, compression: Option<Compression>) -> io::Result<Self> {
        Ok(match compression {
            None => Self::Plain(sink),
            Some(Compression::Gzip) => {
                Self::Gzip(flate2::write::GzEncoder::new(sink, Default::default()))
            }
            Some(Compression::Bzip2) => {
                Self::Bzip2(bzip2::write::BzEncoder::new(sink, Default::default()))
            }
            Some(Compression::Xz) => Self::Xz(liblzma::write::XzEncoder::new(sink, 3)),
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(sink, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Self::Zstd(encoder)
            }
        })
    }

    /// Writes the trailer, and flushes.
    pub(crate) fn finish(self) -> io::Result<()> {
        match self {
            Self::Plain(sink) => sink,
            Self::Gzip(encoder) => encoder.finish()?,
            Self::Bzip2(encoder) => encoder.finish()?,
            Self::Zstd(encoder) => encoder.finish()?,
            Self::Xz(encoder) => encoder.finish()?,
        }
        .flush()
    }

    fn sink(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(sink) => sink,
            Self::Gzip(encoder) => encoder,
            Self::Bzip2(encoder) => encoder,
            Self::Zstd(encoder) => encoder,
            Self::Xz(encoder) => encoder,
        }
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink().flush()
    }
}
