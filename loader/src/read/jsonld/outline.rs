//! Finds the list of nodes in a document, and cuts it between them. It follows only brackets and strings.
//!
//! The list is the document itself, or its `@graph`. A context or a name may follow it, so all is read first.

use std::io::{self, Cursor, Read};

use super::json::string_length;
use super::spool::Spool;
use crate::bytes::{self, Stream, rejoin};
use crate::read::job::Job;
use crate::read::piece::{Piece, Uncut};
use crate::search::{find, trimmed};

/// The most that may stand before the list, and after it.
const MARGIN: usize = 16 << 20;

/// How much of the first node is kept at hand.
const SAMPLE: usize = 64 << 10;

/// A document in parts.
pub(super) struct Outline<'a> {
    /// Through the bracket that opens the list.
    pub(super) before: Vec<u8>,
    /// In pieces of whole nodes. Each node has the comma or the bracket after it.
    pub(super) list: Spool,
    pub(super) pieces: u64,
    pub(super) list_bytes: usize,
    /// The first node, unless it is long.
    pub(super) first: Option<Vec<u8>>,
    pub(super) after: Vec<u8>,
    /// What has not been read, if the document has no such outline.
    pub(super) unread: Option<Stream<'a>>,
}

impl<'a> Outline<'a> {
    /// The document as it was.
    pub(super) fn into_stream(self) -> Stream<'a> {
        let rest = rejoin(self.after, self.unread.unwrap_or_else(|| Box::new(io::empty())));
        Box::new(Cursor::new(self.before).chain(self.list).chain(rest))
    }
}

/// The brackets and commas of a text, each with its offset and the depth outside of it. The depth at the start is 0.
struct Marks {
    at: usize,
    depth: isize,
}

impl Marks {
    /// It can go on once `text` has grown.
    #[inline]
    fn next(&mut self, text: &[u8]) -> Option<(u8, usize, isize)> {
        loop {
            let at = self.at + find(&text[self.at..], *b"\"{}[],")?;
            if text[at] == b'"' {
                self.at = at + string_length(&text[at..])?;
                continue;
            }
            let step = isize::from(matches!(text[at], b'{' | b'['))
                - isize::from(matches!(text[at], b'}' | b']'));
            (self.at, self.depth) = (at + 1, self.depth + step);
            return Some((text[at], at, self.depth - step.max(0)));
        }
    }
}

/// Where each node in a piece ends, after its comma or bracket, and whether that ends the list.
pub(super) fn node_ends(text: &[u8]) -> impl Iterator<Item = (usize, bool)> {
    let mut marks = Marks { at: 0, depth: 0 };
    let all = std::iter::from_fn(move || marks.next(text));
    all.filter(|&(mark, _, depth)| depth < 0 || depth == 0 && mark == b',')
        .map(|(_, at, depth)| (at + 1, depth < 0))
}

/// Where the list starts, if that is within `text`. `Some(None)` if there is none.
fn list_start(text: &[u8]) -> Option<Option<usize>> {
    let mut marks = Marks { at: 0, depth: 0 };
    let is_graph = |at: usize| {
        text[..at]
            .trim_ascii_end()
            .strip_suffix(b":")
            .is_some_and(|key| key.trim_ascii_end().ends_with(b"\"@graph\""))
    };
    loop {
        match marks.next(text)? {
            (b'[', at, depth) if depth == 0 || depth == 1 && is_graph(at) => {
                return Some(Some(at + 1));
            }
            (mark, _, ..=0) if mark != b'{' => return Some(None),
            _ => {}
        }
    }
}

pub(super) fn read<'a>(stream: Stream<'a>, job: Job<'_>) -> io::Result<Outline<'a>> {
    let (mut uncut, mut piece) = (Uncut::new(stream, job.piece_bytes), Piece::default());
    let start = loop {
        let length = piece.text().len();
        let goes_on = uncut.extend(&mut piece, length)? && length < MARGIN;
        match list_start(piece.text()) {
            None if goes_on => {}
            found => break found.flatten(),
        }
    };
    uncut.cut(&mut piece, start.unwrap_or(0));
    let (before, list) = (piece.text().to_vec(), Spool::new(job.threads));
    let (pieces, list_bytes, first, after, unread) = Default::default();
    let mut outline = Outline { before, list, pieces, list_bytes, first, after, unread };
    let is_closed = start.is_some() && read_list(&mut uncut, &mut outline)?;
    let mut rest = uncut.into_stream();
    if !is_closed || bytes::extend(&mut outline.after, &mut rest, MARGIN)? {
        outline.unread = Some(rest);
    }
    Ok(outline)
}

/// Says whether the list has an end, and a node.
fn read_list(uncut: &mut Uncut<'_>, outline: &mut Outline<'_>) -> io::Result<bool> {
    loop {
        let mut piece = Piece::default();
        uncut.start(&mut piece);
        let (end, is_last) = loop {
            // A node longer than a piece is skimmed again each time, so its buffer doubles.
            let length = piece.text().len();
            let goes_on = uncut.extend(&mut piece, length)?;
            let mut last = None;
            _ = node_ends(piece.text()).any(|end| last.insert(end).1);
            match last {
                Some(last) => break last,
                None if goes_on => {}
                None => {
                    uncut.cut(&mut piece, 0);
                    return Ok(false);
                }
            }
        };
        uncut.cut(&mut piece, end);
        let is_empty = piece.number == 0 && trimmed(piece.text()).len() == 1;
        if piece.number == 0 {
            let first = node_ends(piece.text()).next().filter(|&(end, _)| end < SAMPLE);
            outline.first = first.map(|(end, _)| piece.text()[..end - 1].to_vec());
        }
        let is_list = !is_empty && piece.text()[end - 1] != b'}';
        outline.list.push(piece)?;
        outline.pieces += 1;
        outline.list_bytes += end;
        if is_last || !is_list {
            return Ok(is_list);
        }
    }
}
