//! Tests that text is valid, and already spelled as oxttl would write it.

use oxilangtag::LanguageTag;
use oxiri::Iri;
use oxrdf::vocab::rdf;
use wide::u8x16;

use crate::limits;

/// Whether `iri` is a valid absolute IRI. None of those needs an escape.
#[inline]
pub(super) fn is_iri(iri: &str) -> bool {
    iri.len() <= limits::TERM_BYTES && (is_everyday(iri.as_bytes()) || Iri::parse(iri).is_ok())
}

/// Of sixteen bytes of an IRI after `http://`, a bit for each that RFC 3987 does not allow in a host, a
/// path, a query and a fragment alike.
#[inline]
fn unusual(block: &[u8; 16]) -> u32 {
    let bytes = u8x16::from_array(*block);
    let is = |byte: u8| bytes.simd_eq(u8x16::splat(byte));
    let within = |bytes: u8x16, first: u8, last: u8| {
        let above = bytes - u8x16::splat(first);
        above.min(u8x16::splat(last - first)).simd_eq(above)
    };
    let is_word = within(bytes | u8x16::splat(0x20), b'a', b'z') | is(b'_') | is(b'~') | is(b'?');
    let is_mark = within(bytes, b'&', b'9') | is(b'!') | is(b'$') | is(b';') | is(b'=');
    (is_word | is_mark).to_bitmask() ^ 0xFFFF
}

/// Whether `iri` is an HTTP IRI of 16 bytes or more, with at most one unusual one, which is a `#`. Such
/// an IRI is always valid.
#[inline]
fn is_everyday(iri: &[u8]) -> bool {
    let rest = iri.strip_prefix(b"http://").or_else(|| iri.strip_prefix(b"https://"));
    let Some(((blocks, tail), last)) = rest.map(<[u8]>::as_chunks::<16>).zip(iri.last_chunk())
    else {
        return false;
    };
    let mut has_fragment = false;
    let mut admits = |bytes: &[u8], bits: u32| {
        bits == 0
            || bits.is_power_of_two()
                && bytes[bits.trailing_zeros() as usize] == b'#'
                && !std::mem::replace(&mut has_fragment, true)
    };
    blocks.iter().all(|block| admits(block, unusual(block)))
        && admits(tail, unusual(last) >> (16 - tail.len()))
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
