//! Compression: known by its first bytes and undone on input, chosen and applied on output.

mod blocks;
mod bzip2;
mod decoder;
mod encoder;
mod gzip;
mod kind;

pub(crate) use self::decoder::decoder;
pub(crate) use self::encoder::Encoder;
pub use self::kind::Compression;
