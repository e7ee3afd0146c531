//! Finds the borders of tags and their like, where quick-xml would.

use std::borrow::Cow;

use memchr::memmem;

use crate::search::find;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Markup {
    Start,
    /// A start tag that ends its element too.
    Empty,
    End,
    CData,
    /// A comment or an instruction.
    Ignored,
    /// Anything else. Its length is not known.
    Strange,
}

pub(super) const CDATA: [&str; 2] = ["<![CDATA[", "]]>"];

/// What `text` starts with at its `<`, and the length of that, if it ends within `text`.
#[inline]
pub(super) fn markup(text: &[u8]) -> Option<(Markup, usize)> {
    let through = |opening: usize, end: &str| {
        Some(opening + memmem::find(&text[opening..], end.as_bytes())? + end.len())
    };
    match text.get(1)? {
        b'/' => Some((Markup::End, tag_length(text)?)),
        b'?' if text.get(2)? != &b'>' => Some((Markup::Ignored, through(2, "?>")?)),
        b'!' if text.starts_with(b"<!--") => Some((Markup::Ignored, through(4, "-->")?)),
        b'!' if text.get(..CDATA[0].len())? == CDATA[0].as_bytes() => {
            Some((Markup::CData, through(CDATA[0].len(), CDATA[1])?))
        }
        b'!' | b'?' => Some((Markup::Strange, 0)),
        _ => {
            let length = tag_length(text)?;
            Some((if text[length - 2] == b'/' { Markup::Empty } else { Markup::Start }, length))
        }
    }
}

#[inline]
fn tag_length(text: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += find(&text[at..], *b">\"'")? + 1;
        match text[at - 1] {
            b'>' => return Some(at),
            quote => at += find(&text[at..], [quote])? + 1,
        }
    }
}

/// `text` with every line end a line feed.
#[inline]
pub(super) fn line_feeds(text: &str) -> Cow<'_, str> {
    match find(text.as_bytes(), *b"\r") {
        Some(_) => text.replace("\r\n", "\n").replace('\r', "\n").into(),
        None => text.into(),
    }
}
