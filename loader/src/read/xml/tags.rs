//! Decodes tags and text for the scanner. `None` is anything that it cannot vouch for.

use std::borrow::Cow;

use super::entities::character;
use super::head::Head;
use super::markup::{CDATA, Markup, line_feeds, markup};
use crate::search::{find, is_blank, run};

/// Each attribute of a tag is compared with all before it.
const MOST_ATTRIBUTES: usize = 64;

pub(super) struct StartTag<'a> {
    pub(super) name: &'a str,
    /// All between the name and the end.
    attributes: &'a str,
    pub(super) is_empty: bool,
    /// Where it starts in the text.
    pub(super) offset: usize,
}

pub(super) struct Cursor<'a> {
    text: &'a str,
    at: usize,
    head: &'a Head,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, head: &'a Head) -> Self {
        Self { text, at: 0, head }
    }

    /// The text up to the next tag.
    #[inline]
    pub(super) fn text(&mut self) -> Option<Cow<'a, str>> {
        let mut joined = String::new();
        loop {
            let rest = &self.text[self.at..];
            let (raw, rest) = rest.split_at(find(rest.as_bytes(), *b"<")?);
            let text = self.expand(line_feeds(raw))?;
            self.at += raw.len();
            if !matches!(rest.as_bytes().get(1)?, b'!' | b'?') {
                return Some(if joined.is_empty() { text } else { (joined + &text).into() });
            }
            joined.push_str(&text);
            let (kind, length) = markup(rest.as_bytes())?;
            match kind {
                Markup::CData => {
                    joined.push_str(&line_feeds(&rest[CDATA[0].len()..length - CDATA[1].len()]))
                }
                Markup::Ignored if rest.starts_with("<!") => {}
                _ => return None,
            }
            self.at += length;
        }
    }

    /// Moves to the next tag, if only blanks and comments come before it.
    #[inline]
    pub(super) fn skip_blanks(&mut self) -> Option<()> {
        self.at += run(&self.text.as_bytes()[self.at..], is_blank);
        match self.text.as_bytes()[self.at..] {
            [b'<', next, ..] if next != b'!' && next != b'?' => Some(()),
            _ => self.text()?.bytes().all(is_blank).then_some(()),
        }
    }

    #[inline]
    pub(super) fn is_at_end_tag(&self) -> bool {
        self.text[self.at..].starts_with("</")
    }

    #[inline]
    pub(super) fn end_tag(&mut self, name: &str) -> Option<()> {
        let rest =
            self.text[self.at..].strip_prefix("</")?.strip_prefix(name)?.strip_prefix('>')?;
        self.at = self.text.len() - rest.len();
        Some(())
    }

    #[inline]
    pub(super) fn start_tag(&mut self) -> Option<StartTag<'a>> {
        let (offset, rest) = (self.at, &self.text[self.at..]);
        let (kind, length) =
            markup(rest.as_bytes()).filter(|it| matches!(it.0, Markup::Start | Markup::Empty))?;
        let is_empty = kind == Markup::Empty;
        let inner = rest.get(1..length - 1 - usize::from(is_empty))?;
        let (name, attributes) =
            inner.split_at(find(&rest.as_bytes()[1..], *b" \t\n\r>")?.min(inner.len()));
        self.at += length;
        Some(StartTag { name, attributes, is_empty, offset })
    }

    /// Appends the name and the value of each attribute.
    #[inline]
    pub(super) fn attributes(
        &self,
        tag: &StartTag<'a>,
        all: &mut Vec<(&'a str, Cow<'a, str>)>,
    ) -> Option<()> {
        let mut rest = tag.attributes;
        loop {
            let blanks = run(rest.as_bytes(), is_blank);
            if blanks == rest.len() {
                return Some(());
            }
            let equals = find(rest.as_bytes(), *b"=").filter(|_| blanks > 0)?;
            let (name, quoted) = (&rest[blanks..equals], &rest[equals + 1..]);
            let quote = quoted.bytes().next().filter(|byte| b"\"'".contains(byte))?;
            let end = 1 + find(&quoted.as_bytes()[1..], [quote, b'\t', b'\n', b'\r'])?;
            if quoted.as_bytes()[end] != quote
                || all.len() == MOST_ATTRIBUTES
                || all.iter().any(|it| it.0 == name)
            {
                return None;
            }
            all.push((name, self.expand(quoted[1..end].into())?));
            rest = &quoted[end + 1..];
        }
    }

    /// `text` with its references replaced.
    #[inline]
    fn expand(&self, text: Cow<'a, str>) -> Option<Cow<'a, str>> {
        let Some(first) = find(text.as_bytes(), *b"&") else { return Some(text) };
        let mut expanded = String::with_capacity(text.len() + 64) + &text[..first];
        for part in text[first + 1..].split('&') {
            let (name, after) = part.split_once(';')?;
            match character(name) {
                Some(c) => expanded.push(c),
                None => expanded.push_str(self.head.entities.get(name)?),
            }
            expanded.push_str(after);
        }
        Some(expanded.into())
    }
}
