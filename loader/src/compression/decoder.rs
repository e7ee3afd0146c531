//! Undoes compression.

use std::io::{self, BufReader, Read};

use liblzma::bufread::XzDecoder;
use liblzma::stream::MtStreamBuilder;

use super::bzip2;
use super::kind::Compression;
use crate::bytes::{Stream, skip_zeros};
use crate::{Error, ErrorKind};

/// The memory that each thread may take for a block of xz. `xz -6` writes blocks of 24 MiB.
const XZ_BYTES: u64 = 64 << 20;

/// Decompresses every member of `stream`. Only bzip2, and xz in blocks, can use several `threads`.
pub(crate) fn decoder(compression: Compression, stream: Stream<'_>, threads: usize) -> Stream<'_> {
    let packed = BufReader::with_capacity(128 << 10, stream);
    Box::new(Decoder { compression, threads, state: State::Between(packed) })
}

/// Reads one member after another, and passes over the zeros with which tapes and block devices
/// pad them. No member starts with a zero.
struct Decoder<'a> {
    compression: Compression,
    threads: usize,
    state: State<'a>,
}

type Packed<'a> = BufReader<Stream<'a>>;

/// Where a decoder is: between members, or inside one.
enum State<'a> {
    Between(Packed<'a>),
    Gzip(Box<flate2::bufread::GzDecoder<Packed<'a>>>),
    /// This one reads all members, since each may be too short to share out.
    Bzip2(Box<bzip2::Decoder<Packed<'a>>>),
    Zstd(zstd::Decoder<'static, Packed<'a>>),
    Xz(XzDecoder<Packed<'a>>),
    Ended,
}

impl<'a> State<'a> {
    fn enter(compression: Compression, packed: Packed<'a>, threads: usize) -> io::Result<Self> {
        Ok(match compression {
            Compression::Gzip => Self::Gzip(Box::new(flate2::bufread::GzDecoder::new(packed))),
            Compression::Bzip2 => Self::Bzip2(Box::new(bzip2::Decoder::new(packed, threads))),
            Compression::Xz => {
                let mut builder = MtStreamBuilder::new();
                builder.threads(threads as u32).memlimit_threading(threads as u64 * XZ_BYTES);
                Self::Xz(XzDecoder::new_stream(packed, builder.memlimit_stop(u64::MAX).decoder()?))
            }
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
                    if !skip_zeros(packed)? {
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
                State::Between(packed) => State::enter(self.compression, packed, self.threads)?,
                State::Gzip(member) => State::Between(member.into_inner()),
                State::Zstd(member) => State::Between(member.into_inner()),
                State::Xz(member) => State::Between(member.into_inner()),
                State::Bzip2(_) | State::Ended => State::Ended,
            };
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
