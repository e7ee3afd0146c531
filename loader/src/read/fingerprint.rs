//! Digests by which readers of one file make sure that they read it alike.

use std::hash::{BuildHasher, Hash};
use std::io::{Read, Seek, SeekFrom};

use foldhash::quality::FixedState;

use super::options::ReadOptions;
use crate::source::Origin;
use crate::{Error, ErrorKind, Source, format};

/// The options that affect what is read, and no others.
pub fn choices(options: &ReadOptions) -> impl Hash {
    let ReadOptions { format, base, lenient, contexts, on_invalid, progress: _, remote: _ } =
        options;
    (format, base, lenient, contexts, on_invalid.is_some())
}

/// A digest of how `source` would be read, and of its length and 16 samples of its bytes.
///
/// # Errors
/// If the source is not a regular file, or cannot be read.
pub fn fingerprint(source: &Source<'_>, options: &ReadOptions) -> Result<u64, Error> {
    let sample = || -> Result<u64, Error> {
        let path = match &source.origin {
            Origin::Path(path) if path.metadata()?.is_file() => path,
            _ => {
                let message = "only a regular file can be read in shares";
                return Err(Error::new(ErrorKind::UnsupportedFormat, message));
            }
        };
        let (mut file, mut bytes) = (std::fs::File::open(path)?, Vec::new());
        let length = file.metadata()?.len();
        for step in 0..16 {
            file.seek(SeekFrom::Start((length.saturating_sub(4096) * step).div_ceil(15)))?;
            file.by_ref().take(4096).read_to_end(&mut bytes)?;
        }
        let how = (format::extension(path), source.blank_prefix(), choices(options));
        Ok(FixedState::default().hash_one((length, bytes, how)))
    };
    sample().map_err(|error| error.in_file(&source.name))
}
