//! The canonical N-Triples spelling of terms, which is how thence stores and compares them.
//!
//! It is what oxttl writes, with one addition: an ill-formed IRI, which lenient reading lets in,
//! has the characters that N-Triples forbids escaped, so that it reads back.

use std::borrow::Cow;
use std::fmt::Write as _;

use oxrdf::vocab::xsd;
use oxrdf::{
    BaseDirection, BlankNode, BlankNodeRef, Literal, LiteralRef, NamedNode, Term, TermRef, Triple,
};

use crate::{Error, ErrorKind, limits};

/// The spelling of `rdf:type`.
pub(crate) const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

/// The spelling of `term`.
///
/// # Errors
/// If the term passes a limit, or was built unchecked from text that no syntax could hold.
pub fn spell<'a>(term: impl Into<TermRef<'a>>) -> Result<String, Error> {
    let mut text = String::new();
    push(&mut text, term.into())?;
    Ok(text)
}

/// Appends the spelling of `term`.
///
/// # Errors
/// As [`spell`].
pub fn push(out: &mut String, term: TermRef<'_>) -> Result<(), Error> {
    push_with(out, term, &mut |out, node| {
        if !is_label(node.as_str()) {
            return Err(invalid("blank node label", node.as_str()));
        }
        out.push_str(node.as_str());
        Ok(())
    })
}

/// Appends the spelling of `term`, leaving the labels of blank nodes to `label`.
pub(crate) fn push_with(
    out: &mut String,
    mut term: TermRef<'_>,
    label: &mut impl FnMut(&mut String, BlankNodeRef<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let start = out.len();
    let mut depth = 0;
    // Triple terms nest only in the object, so a loop will do.
    loop {
        match term {
            TermRef::NamedNode(iri) => push_iri(out, iri.as_str()),
            TermRef::Literal(literal) => push_literal(out, literal)?,
            TermRef::BlankNode(node) => {
                out.push_str("_:");
                label(out, node)?;
            }
            TermRef::Triple(_) if depth == limits::TRIPLE_TERM_DEPTH => {
                return Err(Error::too_deep("triple terms", limits::TRIPLE_TERM_DEPTH));
            }
            TermRef::Triple(triple) => {
                out.push_str("<<( ");
                push_with(out, triple.subject.as_ref().into(), label)?;
                out.push(' ');
                push_iri(out, triple.predicate.as_str());
                out.push(' ');
                (term, depth) = (triple.object.as_ref(), depth + 1);
                continue;
            }
        }
        break;
    }
    (0..depth).for_each(|_| out.push_str(" )>>"));
    if out.len() - start > limits::TERM_BYTES + limits::SLACK {
        return Err(Error::term_too_long());
    }
    Ok(())
}

/// Whether `iri` starts with a scheme and its colon.
pub(crate) fn has_scheme(iri: &[u8]) -> bool {
    let is_in_scheme = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
    iri.first().is_some_and(u8::is_ascii_alphabetic)
        && iri.iter().find(|byte| !is_in_scheme(byte)) == Some(&b':')
}

fn invalid(what: &str, text: &str) -> Error {
    Error::new(ErrorKind::InvalidStatement, format!("'{text}' is not a valid {what}"))
}

/// Appends `text`, with an escape for each character that `is_special` picks by its first byte.
fn push_escaped(
    out: &mut String,
    text: &str,
    is_special: impl Fn(u8) -> bool,
    escape: impl Fn(&mut String, char),
) {
    // Most text has nothing to escape, and a fold, unlike a search, is vectorised.
    if !text.bytes().fold(false, |found, byte| found | is_special(byte)) {
        return out.push_str(text);
    }
    let mut rest = text;
    while let Some(at) = rest.bytes().position(&is_special) {
        out.push_str(&rest[..at]);
        let mut chars = rest[at..].chars();
        if let Some(c) = chars.next() {
            escape(out, c);
        }
        rest = chars.as_str();
    }
    out.push_str(rest);
}

fn push_code_point(out: &mut String, c: char) {
    let _ = write!(out, "\\u{:04X}", u32::from(c));
}

fn push_iri(out: &mut String, iri: &str) {
    let forbidden = |byte| {
        b"<>\"{}|^`\\\x7F".iter().fold(byte <= b' ', |found, &other| found | (byte == other))
    };
    out.push('<');
    push_escaped(out, iri, forbidden, push_code_point);
    out.push('>');
}

/// Appends the lexical form of a literal, in its quotes.
pub(crate) fn push_quoted(out: &mut String, value: &str) {
    out.push('"');
    // 0xEF starts U+FFFE and U+FFFF, among others.
    let special =
        |byte| b"\"\\\x7F\xEF".iter().fold(byte < b' ', |found, &other| found | (byte == other));
    push_escaped(out, value, special, |out, c| match c {
        '\u{8}' => out.push_str("\\b"),
        '\t' => out.push_str("\\t"),
        '\n' => out.push_str("\\n"),
        '\u{C}' => out.push_str("\\f"),
        '\r' => out.push_str("\\r"),
        '"' | '\\' => out.extend(['\\', c]),
        '\0'..='\u{7F}' | '\u{FFFE}' | '\u{FFFF}' => push_code_point(out, c),
        _ => out.push(c),
    });
    out.push('"');
}

fn push_literal(out: &mut String, literal: LiteralRef<'_>) -> Result<(), Error> {
    push_quoted(out, literal.value());
    if let Some(tag) = literal.language() {
        if !is_writable_tag(tag) {
            return Err(invalid("language tag", tag));
        }
        out.push('@');
        out.extend(tag.chars().map(|c| c.to_ascii_lowercase()));
        if let Some(direction) = literal.direction() {
            let _ = write!(out, "--{direction}");
        }
    } else if literal.datatype() != xsd::STRING {
        out.push_str("^^");
        push_iri(out, literal.datatype().as_str());
    }
    Ok(())
}

/// Whether N-Triples can hold the label. oxrdf also allows colons, which oxttl cannot read.
pub(crate) fn is_label(label: &str) -> bool {
    BlankNodeRef::new(label).is_ok() && !label.contains(':')
}

/// Whether `tag`, well-formed or not, can stand after an `@` and be read back leniently.
pub(crate) fn is_writable_tag(tag: &str) -> bool {
    let is_subtag = |part: &str| {
        !part.is_empty() && part.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
    };
    tag.split('-').all(is_subtag)
}

/// A spelling taken apart.
#[derive(Clone, Copy, Debug)]
pub enum Parts<'a> {
    /// What stands between the angle brackets, still escaped.
    Iri(&'a str),
    /// The label.
    Blank(&'a str),
    /// The lexical form, still escaped, and what follows it.
    Literal(&'a str, Suffix<'a>),
    /// The spellings of subject, predicate and object.
    Triple([&'a str; 3]),
}

/// What follows the lexical form of a literal.
#[derive(Clone, Copy, Debug)]
pub enum Suffix<'a> {
    /// A language tag, and perhaps a base direction.
    Language(&'a str, Option<BaseDirection>),
    /// The datatype's IRI, still escaped.
    Datatype(&'a str),
}

/// Takes apart a spelling that this module made.
#[inline]
pub fn parts(text: &str) -> Parts<'_> {
    match text.as_bytes() {
        [b'<', second, .., _] if *second != b'<' => Parts::Iri(&text[1..text.len() - 1]),
        [b'"', .., b'"'] => {
            Parts::Literal(&text[1..text.len() - 1], Suffix::Datatype(xsd::STRING.as_str()))
        }
        _ => other_parts(text),
    }
}

fn other_parts(text: &str) -> Parts<'_> {
    if let Some(inner) = text.strip_prefix("<<( ").and_then(|rest| rest.strip_suffix(" )>>")) {
        let mut terms = inner.splitn(3, ' ');
        return Parts::Triple(std::array::from_fn(|_| terms.next().unwrap_or_default()));
    }
    if let Some((lexical, suffix)) = text.strip_prefix('"').and_then(|rest| rest.rsplit_once('"')) {
        let suffix = match suffix.strip_prefix('@').map(|tag| (tag, tag.split_once("--"))) {
            Some((tag, None)) => Suffix::Language(tag, None),
            Some((_, Some((tag, "rtl")))) => Suffix::Language(tag, Some(BaseDirection::Rtl)),
            Some((_, Some((tag, _)))) => Suffix::Language(tag, Some(BaseDirection::Ltr)),
            None => Suffix::Datatype(&suffix[3..suffix.len() - 1]),
        };
        return Parts::Literal(lexical, suffix);
    }
    match text.strip_prefix("_:") {
        Some(label) => Parts::Blank(label),
        None => Parts::Iri(text.get(1..text.len().saturating_sub(1)).unwrap_or_default()),
    }
}

/// Resolves the escapes in part of a spelling.
pub fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        plain.push_str(before);
        let (c, length) = match after.as_bytes().first() {
            Some(b'b') => (Some('\u{8}'), 1),
            Some(b't') => (Some('\t'), 1),
            Some(b'n') => (Some('\n'), 1),
            Some(b'f') => (Some('\u{C}'), 1),
            Some(b'r') => (Some('\r'), 1),
            Some(b'u') => (
                after.get(1..5).and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?)),
                5,
            ),
            _ => (after.chars().next(), 1),
        };
        plain.extend(c);
        rest = after.get(length..).unwrap_or_default();
    }
    (plain + rest).into()
}

/// The term that `text` spells.
pub fn parse(text: &str) -> Term {
    match parts(text) {
        Parts::Iri(escaped) => iri(escaped).into(),
        Parts::Blank(label) => BlankNode::new_unchecked(label).into(),
        Parts::Triple(terms) => parse_triple(terms).into(),
        Parts::Literal(lexical, suffix) => {
            let value = unescape(lexical);
            Term::Literal(match suffix {
                Suffix::Datatype(datatype) => Literal::new_typed_literal(value, iri(datatype)),
                Suffix::Language(tag, None) => {
                    Literal::new_language_tagged_literal_unchecked(value, tag)
                }
                Suffix::Language(tag, Some(direction)) => {
                    Literal::new_directional_language_tagged_literal_unchecked(
                        value, tag, direction,
                    )
                }
            })
        }
    }
}

/// The legal triple whose terms are spelled so.
pub fn parse_triple([s, p, o]: [&str; 3]) -> Triple {
    let bracketed = |text: &str| iri(&text[1..text.len() - 1]);
    let subject: oxrdf::NamedOrBlankNode = match s.strip_prefix("_:") {
        Some(label) => BlankNode::new_unchecked(label).into(),
        None => bracketed(s).into(),
    };
    Triple::new(subject, bracketed(p), parse(o))
}

fn iri(escaped: &str) -> NamedNode {
    NamedNode::new_unchecked(unescape(escaped))
}
