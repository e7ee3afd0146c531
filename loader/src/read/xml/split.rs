//! Cuts RDF/XML between the children of its root.

use std::io::{self, Read};
use std::ops::Range;

use super::markup::{Markup, markup};
use crate::Error;
use crate::bytes::{Stream, failing};
use crate::read::job::Job;
use crate::read::piece::{Piece, Uncut};
use crate::read::pool::Splitter;
use crate::search::{find, trimmed};

/// A longer child is not held in memory, but left to the library with all that follows it.
const LONGEST_CHILD: usize = 16 << 20;

/// A piece, and where its children are.
#[derive(Default)]
pub(super) struct Passage {
    pub(super) piece: Piece,
    /// Each with the text and the comments before it.
    pub(super) children: Vec<Range<usize>>,
}

/// Stops at the end of the root, or at anything that it does not know. It reports no fault.
pub(super) struct Children<'a> {
    uncut: Uncut<'a>,
    /// How the stream has ended, if it has.
    end: Option<io::Result<()>>,
}

impl<'a> Children<'a> {
    /// `stream` has what follows `head`.
    pub(super) fn new(stream: Stream<'a>, head: &[u8], job: Job<'_>) -> Self {
        let mut uncut = Uncut::new(stream, job.piece_bytes);
        uncut.pass(head);
        Self { uncut, end: None }
    }

    /// What is in no piece, with the number and the column of a piece that starts there; unless it is only `end_tag`.
    pub(super) fn into_rest(self, end_tag: &str) -> Option<(Stream<'a>, u64, u64)> {
        let (piece, column) = (self.uncut.pieces, self.uncut.column);
        let rest: Stream<'a> = match self.end {
            Some(Ok(())) if trimmed(self.uncut.carry()) == end_tag.as_bytes() => return None,
            Some(Err(error)) => {
                Box::new(io::Cursor::new(self.uncut.carry().to_vec()).chain(failing(error)))
            }
            _ => self.uncut.into_stream(),
        };
        Some((rest, piece, column))
    }
}

/// Notes the whole children that `text` starts with, and says whether more of them may follow.
fn skim(text: &[u8], children: &mut Vec<Range<usize>>) -> bool {
    let (mut start, mut at, mut depth) = (0, 0, 0_usize);
    while let Some(bracket) = find(&text[at..], *b"<")
        && let Some((kind, length)) = markup(&text[at + bracket..])
    {
        at += bracket + length;
        match kind {
            Markup::Strange => return false,
            Markup::End if depth == 0 => return false,
            Markup::Start => depth += 1,
            Markup::End => depth -= 1,
            Markup::Empty => {}
            Markup::CData | Markup::Ignored => continue,
        }
        if depth == 0 {
            children.push(std::mem::replace(&mut start, at)..at);
        }
    }
    true
}

impl Splitter for Children<'_> {
    type Piece = Passage;

    fn next(&mut self, Passage { piece, children }: &mut Passage) -> Result<bool, Error> {
        self.uncut.start(piece);
        children.clear();
        loop {
            // A child longer than a piece is skimmed again each time, so its buffer doubles.
            self.end = match self.uncut.extend(piece, piece.text().len()) {
                Ok(true) => None,
                other => Some(other.map(drop)),
            };
            let goes_on = skim(piece.text(), children) && self.end.is_none();
            if !goes_on || !children.is_empty() || piece.text().len() > LONGEST_CHILD {
                self.uncut.cut(piece, children.last().map_or(0, |last| last.end));
                return Ok(goes_on && !children.is_empty());
            }
        }
    }
}
