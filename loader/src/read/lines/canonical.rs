//! Tests that text is valid, and already spelled as oxttl would write it.

use oxilangtag::LanguageTag;
use oxiri::Iri;
use oxrdf::vocab::rdf;

use crate::limits;

/// Whether `iri` is a valid absolute IRI. None of those needs an escape.
#[inline]
pub(super) fn is_iri(iri: &str) -> bool {
    iri.len() <= limits::TERM_BYTES && (is_everyday(iri.as_bytes()) || Iri::parse(iri).is_ok())
}

/// What a byte does to an IRI after `http://`: nothing, start the fragment, or call for a parser.
/// It has no branch and no table, so that sixteen are weighed at once.
#[inline]
fn weight(byte: u8) -> u8 {
    let within = |first: u8, last: u8| byte.wrapping_sub(first) <= last - first;
    let is_mark =
        within(b'&', b'9') | (byte == b'!') | (byte == b'$') | (byte == b';') | (byte == b'=');
    let is_word =
        within(b'A', b'Z') | within(b'a', b'z') | (byte == b'_') | (byte == b'~') | (byte == b'?');
    2 * u8::from(!(is_mark | is_word)) - u8::from(byte == b'#')
}

/// Whether `iri` is an HTTP IRI with at most one `#`, and otherwise only characters that RFC 3987
/// allows in a host, a path, a query and a fragment alike. Such an IRI is always valid.
#[inline]
fn is_everyday(iri: &[u8]) -> bool {
    let rest = iri.strip_prefix(b"http://").or_else(|| iri.strip_prefix(b"https://"));
    let Some((blocks, tail)) = rest.map(<[u8]>::as_chunks::<16>) else { return false };
    let mut last = [b'a'; 16];
    last[..tail.len()].copy_from_slice(tail);
    let weigh = |block: &[u8; 16]| u32::from(block.iter().map(|&byte| weight(byte)).sum::<u8>());
    blocks.iter().map(weigh).sum::<u32>() + weigh(&last) <= 1
}

/// Whether what stands between a literal's quotes has no character that would be escaped.
#[inline]
pub(super) fn is_content(content: &str) -> bool {
    // 0xEF starts U+FFFE and U+FFFF. A fold, unlike `any`, is vectorised.
    let is_suspect = content
        .bytes()
        .fold(false, |found, byte| found | (byte < b' ') | (byte == 0x7F) | (byte == 0xEF));
    content.len() <= limits::TERM_BYTES
        && !(is_suspect
            && content.contains(|c| matches!(c, '\0'..' ' | '\u{7F}' | '\u{FFFE}' | '\u{FFFF}')))
}

/// Whether what follows a literal's closing quote is a valid tag in lower case, or a datatype.
#[inline]
pub(super) fn is_suffix(suffix: &str) -> bool {
    if let Some(tag) = suffix.strip_prefix('@') {
        return !tag.contains("--")
            && !tag.ends_with('-')
            && !tag.bytes().any(|byte| byte.is_ascii_uppercase())
            && LanguageTag::parse(tag).is_ok();
    }
    suffix.get(3..suffix.len().saturating_sub(1)).is_none_or(|datatype| {
        is_iri(datatype)
            && datatype != rdf::LANG_STRING.as_str()
            && datatype != rdf::DIR_LANG_STRING.as_str()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_everyday_iri_is_valid() {
        let mut everyday = 0;
        for (byte, at) in (0..=u8::MAX).flat_map(|byte| (7..47).map(move |at| (byte, at))) {
            let mut iri = *b"http://example.org/a/path/of/some/length#and-so";
            iri[at] = byte;
            if is_everyday(&iri) {
                assert!(Iri::parse(str::from_utf8(&iri).unwrap()).is_ok(), "{iri:?}");
                everyday += 1;
            }
        }
        assert_eq!(everyday, 79 * 40 + 1);
    }
}
