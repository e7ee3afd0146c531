//! Makes oxttl's lenient parsers forgive ill-formed IRIs and language tags, no more and no less.

use std::borrow::Cow;

use oxrdf::LiteralRef;
use oxrdf::vocab::rdf;

use super::lexer::{Lexer, Token};
use crate::{Error, ErrorKind};

/// Starts a language tag that [`disguise_tags`] made.
const DISGUISE: &str = "x-thence-";

/// `text` as oxttl's lenient parsers need it. They would also take an escaped pair of surrogates,
/// which is neither an IRI's fault nor a tag's; that is an error, which comes with its offset.
pub(crate) fn prepare(text: &[u8]) -> Result<Cow<'_, [u8]>, (Error, usize)> {
    for (_, span) in Lexer::new(text).filter(|(token, _)| *token == Token::String) {
        let mut at = span.start;
        while let Some(found) = text.get(at..span.end).and_then(|rest| memchr::memchr(b'\\', rest))
        {
            at += found;
            if let [_, b'u', b'D' | b'd', b'8' | b'9' | b'A' | b'a' | b'B' | b'b', ..] = text[at..]
            {
                let message = "a surrogate is not a character; write one escape with \\U instead";
                return Err((Error::new(ErrorKind::InvalidStatement, message), at));
            }
            at += 2;
        }
    }
    Ok(disguise_tags(text))
}

/// Rewrites language tags such as `en_US`, at which oxttl's lexer stops even when it is lenient.
fn disguise_tags(text: &[u8]) -> Cow<'_, [u8]> {
    let (mut disguised, mut copied) = (Vec::new(), 0);
    for (_, span) in Lexer::new(text).filter(|(token, _)| *token == Token::At) {
        let whole = str::from_utf8(&text[span.start + 1..span.end]).unwrap_or_default();
        let tag = whole.split("--").next().unwrap_or_default();
        let is_lexed = !tag.contains('_')
            && tag.split('-').take(1).all(|first| first.bytes().all(|b| b.is_ascii_alphabetic()));
        if (!is_lexed || tag.to_ascii_lowercase().starts_with(DISGUISE))
            && crate::spelling::is_writable_tag(tag)
        {
            disguised.extend(&text[copied..=span.start]);
            disguised.extend(
                format!(
                    "{DISGUISE}{}",
                    tag.to_ascii_lowercase().replace('z', "z0").replace('_', "z1")
                )
                .bytes(),
            );
            copied = span.start + 1 + tag.len();
        }
    }
    if copied == 0 {
        return text.into();
    }
    disguised.extend(&text[copied..]);
    disguised.into()
}

/// Undoes [`prepare`] in the spelling of a term.
pub(crate) fn reveal_tag(spelling: &mut String) {
    let Some(quote) = spelling.rfind('"') else { return };
    if let Some(tag) =
        spelling[quote + 1..].strip_prefix('@').and_then(|tag| tag.strip_prefix(DISGUISE))
    {
        let tag = tag.replace("z1", "_").replace("z0", "z");
        spelling.replace_range(quote + 2.., &tag);
    }
}

/// Refuses a literal that has the datatype of tagged strings, and no tag.
pub(super) fn check_tagged(literal: LiteralRef<'_>) -> Result<(), Error> {
    let datatype = literal.datatype();
    if literal.language().is_none() && [rdf::LANG_STRING, rdf::DIR_LANG_STRING].contains(&datatype)
    {
        let message =
            format!("'{}' is not a valid datatype without a language tag", datatype.as_str());
        return Err(Error::new(ErrorKind::InvalidStatement, message).forgivable(true));
    }
    Ok(())
}
