//! bzip2, a block at a time on several threads.
//!
//! A member is a header, blocks and an end. Each block, and the end, starts with a 48-bit mark and a
//! checksum, at any bit. The library knows only whole members, so each block passes through it as one.

mod bits;
mod frame;
mod read;
mod split;
mod write;

pub(super) use self::read::Decoder;
pub(super) use self::write::Member;
