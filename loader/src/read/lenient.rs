//! What lenient reading forgives in a term, where oxttl's parsers draw the line elsewhere.

use std::borrow::Cow;

use oxrdf::vocab::rdf;
use oxrdf::{LiteralRef, QuadRef};

use crate::lexer::{Lexer, Token};
use crate::{Error, ErrorKind, spelling};

/// Starts a language tag that [`disguise_tags`] made.
const DISGUISE: &str = "x-thence-";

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

/// Refuses what a lenient parser yields, and lenient reading does not keep.
pub(super) fn check_kept(quad: QuadRef<'_>) -> Result<(), Error> {
    spelling::spell(quad.object).map(drop)
}

/// Rewrites language tags such as `en_US`, at which oxttl's lexer stops even when it is lenient.
pub(super) fn disguise_tags(text: &[u8]) -> Cow<'_, [u8]> {
    let (mut disguised, mut copied) = (Vec::new(), 0);
    for (_, span) in Lexer::new(text).filter(|(token, _)| *token == Token::At) {
        let whole = str::from_utf8(&text[span.start + 1..span.end]).unwrap_or_default();
        let tag = whole.split("--").next().unwrap_or_default();
        let is_lexed = !tag.contains('_')
            && tag.split('-').take(1).all(|first| first.bytes().all(|b| b.is_ascii_alphabetic()));
        if (!is_lexed || tag.to_ascii_lowercase().starts_with(DISGUISE))
            && spelling::is_writable_tag(tag)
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

/// Undoes [`disguise_tags`] in the spelling of a term.
pub(crate) fn reveal_tag(spelling: &mut String) {
    let Some(quote) = spelling.rfind('"') else { return };
    if let Some(tag) =
        spelling[quote + 1..].strip_prefix('@').and_then(|tag| tag.strip_prefix(DISGUISE))
    {
        let tag = tag.replace("z1", "_").replace("z0", "z");
        spelling.replace_range(quote + 2.., &tag);
    }
}
