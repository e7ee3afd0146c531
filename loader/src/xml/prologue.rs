//! Finds the borders of what stands before the root element, and of what a DOCTYPE holds.
//!
//! quick-xml ends a DOCTYPE by counting angle brackets, even those in comments and strings.

use std::ops::Range;

use memchr::memmem;

use crate::bytes::unmarked;
use crate::xml::name::is_name_char;

/// Enough of a text for [`is_markup`] to judge it.
pub(crate) const LOOKAHEAD: usize = DOCTYPE.len();

const DOCTYPE: &[u8] = b"<!DOCTYPE";

pub(crate) fn is_doctype(text: &[u8]) -> bool {
    text.get(..DOCTYPE.len()).is_some_and(|start| start.eq_ignore_ascii_case(DOCTYPE))
}

/// Whether `text` starts with a comment, an instruction or a DOCTYPE.
pub(crate) fn is_markup(text: &[u8]) -> bool {
    text.starts_with(b"<?") || text.starts_with(b"<!--") || is_doctype(text)
}

/// `text` from its root element on. Empty if it ends before that.
pub(crate) fn skip(mut text: &[u8]) -> &[u8] {
    loop {
        text = unmarked(text.trim_ascii_start());
        if !is_markup(text) {
            return text;
        }
        text = &text[markup_length(text).unwrap_or(text.len())..];
    }
}

/// The length of the comment, instruction, declaration or string that `text` starts with, if it
/// ends within `text`.
pub(crate) fn markup_length(text: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 0_usize);
    loop {
        let rest = &text[at..];
        let through = |opening: usize, end: &[u8]| {
            memmem::find(&rest[opening..], end).map(|inner| opening + inner + end.len())
        };
        at += match rest {
            [] => return None,
            [b'<', b'!', b'-', b'-', ..] => through(4, b"-->")?,
            [b'<', b'?', ..] => through(2, b"?>")?,
            [b'"' | b'\'', ..] => through(1, &rest[..1])?,
            [byte, ..] => {
                depth =
                    (depth + usize::from(*byte == b'<')).saturating_sub(usize::from(*byte == b'>'));
                1
            }
        };
        if depth == 0 {
            return Some(at);
        }
    }
}

/// The name in the reference to a parameter entity that `text` starts with.
pub(crate) fn parameter(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('%')?;
    let (name, after) = rest.split_at(rest.find(|c| !is_name_char(c) && c != ':')?);
    (!name.is_empty() && after.starts_with(';')).then_some(name)
}

/// The markup, the strings and the references to parameter entities in `text`. One that is not
/// closed runs to the end.
pub(crate) fn items(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        loop {
            let start = end + text[end..].find(['<', '"', '\'', '%'])?;
            let rest = &text[start..];
            let length = if rest.starts_with('%') {
                parameter(rest).map(|name| name.len() + 2)
            } else {
                markup_length(rest.as_bytes()).or(Some(rest.len()))
            };
            end = start + length.unwrap_or(1);
            if length.is_some() {
                return Some(start..end);
            }
        }
    })
}
