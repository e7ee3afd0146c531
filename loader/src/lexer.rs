//! Finds the borders of tokens in Turtle and its relatives, without judging or decoding them.

use std::ops::Range;

use memchr::memchr2;
use oxrdf::vocab::xsd;
use oxttl::TurtleParser;

use crate::bytes::BYTE_ORDER_MARK;
use crate::search::{find, is_blank, run};

/// The characters that a backslash lets into a prefixed name.
pub(crate) const LOCAL_ESCAPES: &str = "_~.-!$&'()*+,;=/?#@%";

/// The classes of token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// With its angle brackets.
    Iri,
    /// With its quotes.
    String,
    /// A prefixed name, blank node label, number or keyword.
    Word,
    /// A language tag or a directive.
    At,
    /// A `.` that is no part of a name or a number.
    Dot,
    /// `{`
    OpenBrace,
    /// `}`
    CloseBrace,
    /// `<<`
    OpenTriple,
    /// `>>`
    CloseTriple,
    /// An IRI or string that its line, or the text, ends in.
    Unclosed,
    /// Any other punctuation.
    Other,
}

/// Yields each token with its place, and passes over blanks and comments.
pub struct Lexer<'a> {
    text: &'a [u8],
    at: usize,
    has_arrows: bool,
    /// [`Lexer::next_delimiter`] has found that it can pass over nothing before this.
    searched: usize,
}

impl<'a> Lexer<'a> {
    /// Starts at the start of `text`.
    pub fn new(text: &'a [u8]) -> Self {
        Self::starting_at(text, 0)
    }

    pub(crate) fn starting_at(text: &'a [u8], at: usize) -> Self {
        Self { text, at, has_arrows: false, searched: 0 }
    }

    /// Whether N3's `<-` and `<=` are tokens, of the kind [`Token::Other`].
    pub fn with_arrows(self, has_arrows: bool) -> Self {
        Self { has_arrows, ..self }
    }

    /// The blanks and comments before the next token, from the last byte-order mark among them.
    pub(crate) fn gap(mut self) -> Range<usize> {
        let mut start = self.at;
        while self.skip_blanks().starts_with(BYTE_ORDER_MARK) {
            self.at += BYTE_ORDER_MARK.len();
            start = self.at;
        }
        start..self.at
    }

    /// The next token, after passing over any number of those that can neither end a statement nor hide its end.
    #[inline]
    pub(crate) fn next_delimiter(&mut self) -> Option<(Token, Range<usize>)> {
        if self.at >= self.searched {
            let rest = &self.text[self.at..];
            let found = find(rest, *b"<\"'#.{}")?;
            self.searched = self.at + found + 1;
            // Outside of strings, IRIs and comments, a blank is a border between tokens.
            self.at +=
                rest[..found].iter().rposition(|&byte| is_blank(byte)).map_or(0, |at| at + 1);
        }
        self.next()
    }

    /// Moves past blanks and comments, and returns what follows.
    #[inline]
    fn skip_blanks(&mut self) -> &'a [u8] {
        loop {
            let rest = &self.text[self.at..];
            self.at += match rest.first() {
                Some(b' ' | b'\t' | b'\n' | b'\r') => 1,
                Some(b'#') => line_length(rest),
                _ => return rest,
            };
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = (Token, Range<usize>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let rest = self.skip_blanks();
        let (token, length) = match rest {
            [] => return None,
            [b'<', b'-' | b'=', after @ ..] if self.has_arrows && !ends_iri(after) => {
                (Token::Other, 2)
            }
            [b'<', b'<', ..] => (Token::OpenTriple, 2),
            [b'>', b'>', ..] => (Token::CloseTriple, 2),
            [b'{', b'|', ..] | [b'|', b'}', ..] => (Token::Other, 2),
            [b'{', ..] => (Token::OpenBrace, 1),
            [b'}', ..] => (Token::CloseBrace, 1),
            [b'<', ..] => match find(rest, *b">\n\r") {
                Some(end) if rest[end] == b'>' => (Token::Iri, end + 1),
                end => (Token::Unclosed, end.unwrap_or(rest.len())),
            },
            [b'"', b'"', b'"', ..] | [b'\'', b'\'', b'\'', ..] => long_string(rest),
            [b'"' | b'\'', ..] => short_string(rest),
            [b'@', tag @ ..] => (
                Token::At,
                1 + run(tag, |byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_')),
            ),
            [b'0'..=b'9' | b'+' | b'-', ..] | [b'.', b'0'..=b'9', ..] => {
                (Token::Word, number(rest))
            }
            [b'.', ..] => (Token::Dot, 1),
            [first, ..] if is_name_byte(*first) => (Token::Word, name(rest)),
            _ => (Token::Other, 1),
        };
        self.at += length;
        Some((token, self.at - length..self.at))
    }
}

/// Whether `text` starts with the rest of an IRI, up to its `>`.
fn ends_iri(text: &[u8]) -> bool {
    text.get(run(text, |byte| byte > b' ' && !b"<>\"{}|^`".contains(&byte))) == Some(&b'>')
}

fn line_length(text: &[u8]) -> usize {
    memchr2(b'\n', b'\r', text).unwrap_or(text.len())
}

fn short_string(text: &[u8]) -> (Token, usize) {
    let mut at = 1;
    while let Some(found) = find(&text[at..], [text[0], b'\\', b'\n', b'\r']) {
        at += found;
        match text[at..] {
            [b'\n' | b'\r', ..] => return (Token::Unclosed, at),
            [b'\\', b'\n' | b'\r', ..] | [b'\\'] => at += 1,
            [b'\\', ..] => at += 2,
            _ => return (Token::String, at + 1),
        }
    }
    (Token::Unclosed, text.len())
}

fn long_string(text: &[u8]) -> (Token, usize) {
    let mut at = 3;
    while let Some(found) = text.get(at..).and_then(|rest| memchr2(text[0], b'\\', rest)) {
        at += found;
        if text[at..].starts_with(&text[..3]) {
            return (Token::String, at + 3);
        }
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    (Token::Unclosed, text.len())
}

/// The length of the number that `text` starts with.
pub(crate) fn number(text: &[u8]) -> usize {
    let digits = |from: usize| from + run(&text[from..], |byte| byte.is_ascii_digit());
    let exponent = |from: usize| match text[from..] {
        [b'e' | b'E', b'0'..=b'9', ..] => Some(digits(from + 1)),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => Some(digits(from + 2)),
        _ => None,
    };
    let whole = digits(usize::from(matches!(text[0], b'+' | b'-')));
    let mantissa = match text[whole..] {
        [b'.', b'0'..=b'9', ..] => digits(whole + 1),
        [b'.', ..] if exponent(whole + 1).is_some() => whole + 1,
        _ => whole,
    };
    exponent(mantissa).unwrap_or(mantissa)
}

/// The IRI of the datatype of `word`, if that is a number or a boolean in Turtle.
pub fn bare_datatype(word: &str) -> Option<&'static str> {
    let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
    let datatype = match digits.as_bytes() {
        _ if matches!(word, "true" | "false") => return Some(xsd::BOOLEAN.as_str()),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] if word.contains(['e', 'E']) => xsd::DOUBLE,
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] if word.contains('.') => xsd::DECIMAL,
        [b'0'..=b'9', ..] => xsd::INTEGER,
        _ => return None,
    };
    (number(word.as_bytes()) == word.len()).then_some(datatype.as_str())
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b':' | b'%' | 0x80..)
}

/// A name may hold dots, but neither ends in one nor has one just after its first colon.
fn name(text: &[u8]) -> usize {
    let (mut at, mut end, mut colon) = (0, 0, None);
    loop {
        match text[at..] {
            [b'.', ..] if colon.is_none_or(|colon| colon + 1 != at) => at += 1,
            [b'\\', b'!'..=b'~', ..] => (at, end) = (at + 2, at + 2),
            [b':', ..] if colon.is_some() && text.starts_with(b"_:") => return end,
            [byte, ..] if is_name_byte(byte) => {
                colon = colon.or((byte == b':').then_some(at));
                (at, end) = (at + 1, at + 1);
            }
            _ => return end,
        }
    }
}

/// Whether triple terms in `text` are nested more than `limit` deep.
pub(crate) fn nests_deeper(text: &[u8], limit: usize) -> bool {
    let mut depth = 0_usize;
    text.len() > 2 * limit
        && memchr::memmem::find_iter(text, b"<<").nth(limit).is_some()
        && Lexer::new(text).any(|(token, _)| {
            depth = (depth + usize::from(token == Token::OpenTriple))
                .saturating_sub(usize::from(token == Token::CloseTriple));
            depth > limit
        })
}

/// Whether `line` is RDF 1.2's directive `VERSION "…"`, which oxttl knows only in Turtle.
pub(crate) fn is_version(line: &[u8]) -> bool {
    let Some(rest) = line.trim_ascii_start().strip_prefix(b"VERSION") else { return false };
    let mut tokens = Lexer::new(rest).map(|(token, span)| (token, &rest[span]));
    let is_short = |text: &[u8]| text.starts_with(b"\"") && !text.starts_with(b"\"\"\"");
    matches!(tokens.next(), Some((Token::String, text)) if is_short(text))
        && tokens.next().is_none()
        && TurtleParser::new().for_slice(line).next().is_none()
}
