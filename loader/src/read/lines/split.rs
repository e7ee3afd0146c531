//! Cuts a stream into pieces of whole lines.

use memchr::memrchr;

use crate::read::piece::{Piece, Uncut};
use crate::read::pool::Splitter;
use crate::{Error, limits};

/// Cuts after the last line end in each block.
pub(in crate::read) struct Lines<'a>(pub(in crate::read) Uncut<'a>);

impl Splitter for Lines<'_> {
    type Piece = Piece;

    fn next(&mut self, piece: &mut Piece) -> Result<bool, Error> {
        self.0.start(piece);
        loop {
            let searched = piece.text().len().saturating_sub(1);
            if !self.0.extend(piece, 0)? {
                return Ok(false);
            }
            // A CR at the very end may be half of a CRLF.
            let fresh = &piece.text()[searched..];
            if let Some(end) =
                memrchr(b'\n', fresh).or_else(|| memrchr(b'\r', &fresh[..fresh.len() - 1]))
            {
                self.0.cut(piece, searched + end + 1);
                return Ok(true);
            }
            if piece.text().len() > limits::TERM_BYTES + limits::SLACK {
                return Err(Error::term_too_long().on_line(1));
            }
        }
    }
}
