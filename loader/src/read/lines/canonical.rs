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
const WEIGHTS: [u8; 256] = {
    let mut weights = [2; 256];
    let harmless =
        b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~!$&'()*+,;=/?";
    let mut index = 0;
    while index < harmless.len() {
        weights[harmless[index] as usize] = 0;
        index += 1;
    }
    weights[b'#' as usize] = 1;
    weights
};

/// Whether `iri` is an HTTP IRI with at most one `#`, and otherwise only characters that RFC 3987
/// allows in a host, a path, a query and a fragment alike. Such an IRI is always valid.
#[inline]
fn is_everyday(iri: &[u8]) -> bool {
    let rest = iri.strip_prefix(b"http://").or_else(|| iri.strip_prefix(b"https://"));
    rest.is_some_and(|rest| {
        rest.iter().map(|&byte| u32::from(WEIGHTS[usize::from(byte)])).sum::<u32>() <= 1
    })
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
