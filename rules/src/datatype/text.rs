//! The string types, and binary data spelled as text.

use base64::Engine as _;

/// The datatypes derived from `xsd:string`. Each is a set of strings, within the one before it, and spells
/// them as they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Strings {
    Any,
    Normalized,
    Token,
    NameToken,
    Name,
    NoColonName,
    Language,
}

impl Strings {
    /// The smallest that has `text`.
    pub(super) fn narrowest(text: &str) -> Self {
        let is_subtag = |(index, part): (usize, &[u8])| {
            let fits = |byte: &u8| byte.is_ascii_alphabetic() || index > 0 && byte.is_ascii_digit();
            (1..=8).contains(&part.len()) && part.iter().all(fits)
        };
        if text.is_empty() || !text.chars().all(|c| continues_name(c) || starts_name(c)) {
            let has_breaks = text.bytes().any(|byte| matches!(byte, b'\t' | b'\n' | b'\r'));
            match has_breaks {
                true => Self::Any,
                false if is_collapsed(text) => Self::Token,
                false => Self::Normalized,
            }
        } else if !text.starts_with(starts_name) {
            Self::NameToken
        } else if text.as_bytes().contains(&b':') {
            Self::Name
        } else if text.as_bytes().split(|&byte| byte == b'-').enumerate().all(is_subtag) {
            Self::Language
        } else {
            Self::NoColonName
        }
    }
}

fn is_collapsed(text: &str) -> bool {
    !text.starts_with(' ') && !text.ends_with(' ') && !text.contains("  ")
}

/// XML's `NameStartChar`.
fn starts_name(c: char) -> bool {
    c.is_ascii_alphabetic()
        || matches!(u32::from(c), 0x3A | 0x5F | 0xC0..=0xD6 | 0xD8..=0xF6 | 0xF8..=0x2FF | 0x370..=0x37D | 0x37F..=0x1FFF
            | 0x200C | 0x200D | 0x2070..=0x218F | 0x2C00..=0x2FEF | 0x3001..=0xD7FF | 0xF900..=0xFDCF | 0xFDF0..=0xFFFD
            | 0x10000..=0xEFFFF)
}

/// What XML's `NameChar` adds to that.
fn continues_name(c: char) -> bool {
    matches!(c, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}')
}

/// `text`, if XML 1.1 allows all its characters.
pub(super) fn characters(text: &str) -> Option<&str> {
    (!text.contains(['\0', '\u{FFFE}', '\u{FFFF}'])).then_some(text)
}

pub(super) fn hex(text: &str) -> Option<Vec<u8>> {
    let nibble = |byte: u8| char::from(byte).to_digit(16);
    text.as_bytes()
        .chunks(2)
        .map(|pair| Some((nibble(pair[0])? << 4 | nibble(*pair.get(1)?)?) as u8))
        .collect()
}

/// XSD allows one space between any two characters, and demands padding and zero spare bits.
pub(super) fn base64(text: &str) -> Option<Vec<u8>> {
    base64::engine::general_purpose::STANDARD
        .decode(text.replace(' ', ""))
        .ok()
        .filter(|_| is_collapsed(text))
}
