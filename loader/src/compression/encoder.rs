//! Compresses on several threads. The result is one member, which every tool reads whole, and it does
//! not depend on the number of threads.

use std::io::{self, Write};

use liblzma::stream::{Check, MtStreamBuilder};
use liblzma::write::XzEncoder;
use zstd::zstd_safe::CParameter;

use super::blocks::BlockWriter;
use super::kind::Compression;
use super::{bzip2, gzip};

/// On RDF, this compresses nearly as well as the usual 3, and lower ones are no faster.
const ZSTD_LEVEL: i32 = 1;

/// The text in one job of zstd. Its default of 8 MiB only takes more memory.
const ZSTD_JOB_BYTES: u32 = 2 << 20;

/// The most threads that zstd and xz are given. Each of xz's holds about 70 MB.
const MOST_THREADS: usize = 32;

/// A sink that may compress.
pub(crate) enum Encoder<W: Write> {
    Plain(W),
    Gzip(BlockWriter<W, gzip::Member>),
    Bzip2(BlockWriter<W, bzip2::Member>),
    Zstd(zstd::Encoder<'static, W>),
    Xz(XzEncoder<W>),
}

impl<W: Write> Encoder<W> {
    pub(crate) fn new(
        sink: W,
        compression: Option<Compression>,
        threads: usize,
    ) -> io::Result<Self> {
        let workers = threads.clamp(1, MOST_THREADS) as u32;
        Ok(match compression {
            None => Self::Plain(sink),
            Some(Compression::Gzip) => Self::Gzip(BlockWriter::new(sink, threads)),
            Some(Compression::Bzip2) => Self::Bzip2(BlockWriter::new(sink, threads)),
            Some(Compression::Xz) => {
                let mut builder = MtStreamBuilder::new();
                builder.preset(3).check(Check::Crc64).threads(workers);
                Self::Xz(XzEncoder::new_stream(sink, builder.encoder()?))
            }
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(sink, ZSTD_LEVEL)?;
                encoder.include_checksum(true)?;
                encoder.multithread(workers)?;
                encoder.set_parameter(CParameter::JobSize(ZSTD_JOB_BYTES))?;
                Self::Zstd(encoder)
            }
        })
    }

    pub(crate) fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Plain(sink) => sink.write_all(bytes),
            Self::Gzip(encoder) => encoder.write_all(bytes),
            Self::Bzip2(encoder) => encoder.write_all(bytes),
            Self::Zstd(encoder) => encoder.write_all(bytes),
            Self::Xz(encoder) => encoder.write_all(bytes),
        }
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
}
