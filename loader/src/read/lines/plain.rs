//! The fast path: lines whose terms are canonical, with one blank between them.
//!
//! The scanner never rejects. What it cannot vouch for it leaves to oxttl, so it only has to be
//! sure that oxttl would accept the lines that it accepts, and spell their terms the same way.

use crate::Batch;
use crate::batch::hash;
use crate::read::canonical;
use crate::search::{find, run};

pub(super) struct Scanner<'a> {
    blank_prefix: &'a str,
    has_graphs: bool,
    /// The previous line's subject with the blank after it, and its number. Dumps repeat it.
    subject: Option<(&'a str, u32)>,
    /// The previous line's predicate, and by its number the one that came after it last time. Dumps
    /// describe like things in like order.
    predicate: u32,
    successors: [Option<(&'a str, u32)>; 64],
    scratch: String,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(blank_prefix: &'a str, has_graphs: bool) -> Self {
        Self {
            blank_prefix,
            has_graphs,
            subject: None,
            predicate: 0,
            successors: [None; _],
            scratch: String::new(),
        }
    }

    /// Adds the first line of `text` to `batch` if it is plain, and returns what follows it.
    #[inline]
    pub(super) fn line(&mut self, text: &'a str, batch: &mut Batch) -> Option<&'a str> {
        let (subject, rest) = match self.subject {
            Some((token, number)) if text.starts_with(token) => (number, &text[token.len()..]),
            _ => {
                let (number, rest) = self.resource(text, batch)?;
                let rest = blank(rest)?;
                self.subject = Some((&text[..text.len() - rest.len()], number));
                (number, rest)
            }
        };
        let (predicate, rest) = self.predicate(rest, batch)?;
        let rest = blank(rest)?;
        let (object, rest) =
            if rest.starts_with('"') { literal(rest, batch)? } else { self.resource(rest, batch)? };
        let (graph, rest) = match end(rest) {
            Some(rest) => (None, rest),
            None if self.has_graphs => {
                let (graph, rest) = self.resource(blank(rest)?, batch)?;
                (Some(graph), end(rest)?)
            }
            None => return None,
        };
        batch.push([subject, predicate, object], graph);
        Some(rest)
    }

    #[inline]
    fn predicate(&mut self, text: &'a str, batch: &mut Batch) -> Option<(u32, &'a str)> {
        let guess = &mut self.successors[self.predicate as usize % 64];
        let (token, number) = match *guess {
            Some((token, number)) if text.starts_with(token) => (token, number),
            _ => {
                let (number, rest) = iri(text, batch)?;
                *guess.insert((&text[..text.len() - rest.len()], number))
            }
        };
        self.predicate = number;
        Some((number, &text[token.len()..]))
    }

    #[inline]
    fn resource(&mut self, text: &'a str, batch: &mut Batch) -> Option<(u32, &'a str)> {
        let Some(label) = text.strip_prefix("_:") else { return iri(text, batch) };
        let length = label
            .bytes()
            .position(|byte| !(byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-'))?;
        let (label, rest) = label.split_at(length);
        if label.is_empty() || label.starts_with('-') {
            return None;
        }
        self.scratch.clear();
        self.scratch.extend(["_:", self.blank_prefix, label]);
        Some((batch.term(&self.scratch), rest))
    }
}

#[inline]
fn blank(text: &str) -> Option<&str> {
    matches!(text.as_bytes().first()?, b' ' | b'\t').then(|| &text[1..])
}

#[inline]
fn end(text: &str) -> Option<&str> {
    let text = blank(text).unwrap_or(text);
    text.strip_prefix(".\n").or_else(|| text.strip_prefix(".\r\n"))
}

/// The number of `token`. A token that the batch holds is known to be good, so only a new one is checked.
#[inline]
fn number(token: &str, batch: &mut Batch, is_canonical: impl Fn() -> bool) -> Option<u32> {
    let hash = hash(token.as_bytes());
    batch.find(token.as_bytes(), hash).or_else(|| is_canonical().then(|| batch.add(token, hash)))
}

#[inline]
fn iri_length(text: &[u8]) -> Option<usize> {
    if *text.first()? != b'<' {
        return None;
    }
    find(text, *b">\n").filter(|&at| text[at] == b'>').map(|at| at + 1)
}

#[inline]
fn iri<'a>(text: &'a str, batch: &mut Batch) -> Option<(u32, &'a str)> {
    let (token, rest) = text.split_at(iri_length(text.as_bytes())?);
    Some((number(token, batch, || canonical::is_iri(&token[1..token.len() - 1]))?, rest))
}

#[inline]
fn literal<'a>(text: &'a str, batch: &mut Batch) -> Option<(u32, &'a str)> {
    let (bytes, mut close) = (text.as_bytes(), 1);
    loop {
        close += find(bytes.get(close..)?, [b'"', b'\\', b'\n'])?;
        match bytes[close..] {
            [b'"', ..] => break,
            [b'\\', b'"' | b'\\' | b'n' | b'r' | b't' | b'b' | b'f', ..] => close += 2,
            _ => return None,
        }
    }
    let quoted = close + 1;
    let length = match &bytes[quoted..] {
        [b'^', b'^', datatype @ ..] => quoted + 2 + iri_length(datatype)?,
        [b'@', tag @ ..] => {
            quoted + 1 + run(tag, |byte| byte.is_ascii_alphanumeric() || byte == b'-')
        }
        _ => quoted,
    };
    let is_string = &bytes[quoted..length] == b"^^<http://www.w3.org/2001/XMLSchema#string>";
    let token = &text[..if is_string { quoted } else { length }];
    let is_canonical =
        || canonical::is_content(&token[1..close]) && canonical::is_suffix(&token[quoted..]);
    Some((number(token, batch, is_canonical)?, &text[length..]))
}
