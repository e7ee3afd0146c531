//! Decodes the tokens of Turtle for the scanner. `None` is anything that it cannot vouch for.

use std::borrow::Cow;

use crate::lexer::{self, LOCAL_ESCAPES};
use crate::search::{find, is_blank, run};
use crate::xml::name::{is_name_char, is_name_start};

pub(super) struct Cursor<'a> {
    rest: &'a str,
}

/// Whether a byte may stand anywhere in a name or a label but first.
#[inline]
pub(super) fn is_label_byte(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0_u8);
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-';
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

/// Whether a word surely ends where `text` starts.
#[inline]
fn is_border(text: &[u8]) -> bool {
    match text {
        [] | [b'.'] | [b',' | b';' | b')' | b']', ..] => true,
        [b'.', next, ..] | [next, ..] => is_blank(*next),
    }
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text }
    }

    #[inline]
    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    #[inline]
    fn take_word(&mut self, length: usize) -> Option<&'a str> {
        is_border(&self.rest.as_bytes()[length..]).then(|| self.take(length))
    }

    /// Moves past blanks and comments, and returns the next byte.
    #[inline]
    pub(super) fn peek(&mut self) -> Option<u8> {
        loop {
            self.take(run(self.rest.as_bytes(), is_blank));
            match *self.rest.as_bytes().first()? {
                b'#' => self.take(find(self.rest.as_bytes(), *b"\n\r").unwrap_or(self.rest.len())),
                byte => return Some(byte),
            };
        }
    }

    #[inline]
    pub(super) fn eat(&mut self, mark: u8) -> bool {
        self.peek() == Some(mark) && !self.take(1).is_empty()
    }

    #[inline]
    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.peek();
        self.rest.starts_with(word) && self.take_word(word.len()).is_some()
    }

    /// Moves past `text`, if it follows without a blank.
    #[inline]
    pub(super) fn eat_next(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn number(&mut self) -> Option<&'a str> {
        self.take_word(lexer::number(self.rest.as_bytes()))
    }

    /// The tag, valid or not, if one follows without a blank.
    #[inline]
    pub(super) fn language(&mut self) -> Option<&'a str> {
        self.eat_next("@").then(|| self.take(run(self.rest.as_bytes(), is_label_byte)))
    }

    pub(super) fn label(&mut self) -> Option<&'a str> {
        (self.eat_next("_:") && !self.rest.starts_with('-')).then_some(())?;
        self.take_word(run(self.rest.as_bytes(), is_label_byte)).filter(|label| !label.is_empty())
    }

    /// What stands between angle brackets, valid or not.
    #[inline]
    pub(super) fn reference(&mut self) -> Option<&'a str> {
        let end = find(self.rest.as_bytes(), *b">")?;
        Some(&self.take(end + 1)[1..end])
    }

    /// The prefix, valid or not, and the local part.
    #[inline]
    pub(super) fn prefixed_name(&mut self) -> Option<(&'a str, Cow<'a, str>)> {
        let prefix = self.take(run(self.rest.as_bytes(), is_label_byte));
        (self.eat_next(":") && !self.rest.starts_with('-')).then_some(())?;
        match self.take_word(run(self.rest.as_bytes(), is_label_byte)) {
            Some(local) => Some((prefix, local.into())),
            None => Some((prefix, self.rich_local_name()?.into())),
        }
    }

    /// One with dots, colons, escapes or letters beyond ASCII.
    fn rich_local_name(&mut self) -> Option<String> {
        let (mut local, mut chars) = (String::new(), self.rest.chars());
        let mut ends_in_dot = false;
        while !is_border(chars.as_str().as_bytes()) {
            let c = chars.next()?;
            local.push(match c {
                '\\' => chars.next().filter(|&c| LOCAL_ESCAPES.contains(c))?,
                '%' if chars.as_str().get(..2)?.bytes().all(|byte| byte.is_ascii_hexdigit()) => c,
                ':' | '0'..='9' => c,
                _ if is_name_start(c) || is_name_char(c) && !local.is_empty() => c,
                _ => return None,
            });
            ends_in_dot = c == '.';
        }
        self.rest = chars.as_str();
        (!ends_in_dot).then_some(local)
    }

    /// The value of the string that starts here, in any of the four kinds of quotes.
    #[inline]
    pub(super) fn string(&mut self) -> Option<Cow<'a, str>> {
        let quote = self.rest.as_bytes()[0];
        let is_long = self.rest.as_bytes().starts_with(&[quote; 3]);
        let (quotes, mut value) = (self.take(if is_long { 3 } else { 1 }), String::new());
        loop {
            let plain = self.take(find(self.rest.as_bytes(), [quote, b'\\', b'\n', b'\r'])?);
            if self.eat_next(quotes) {
                return Some(if value.is_empty() { plain.into() } else { (value + plain).into() });
            }
            value.push_str(plain);
            match self.take(1) {
                "\\" => value.push(self.escape()?),
                other if is_long => value.push_str(other),
                _ => return None,
            }
        }
    }

    fn escape(&mut self) -> Option<char> {
        let letter = self.rest.bytes().next().filter(u8::is_ascii)?;
        self.take(1);
        let digits = match letter {
            b'u' => 4,
            b'U' => 8,
            _ => {
                return b"tbnrf\"'\\"
                    .iter()
                    .zip("\t\u{8}\n\r\u{C}\"'\\".chars())
                    .find(|it| *it.0 == letter)
                    .map(|it| it.1);
            }
        };
        let mut hex = self.rest.get(..digits)?.chars();
        self.take(digits);
        char::from_u32(hex.try_fold(0, |code, digit| Some(code << 4 | digit.to_digit(16)?))?)
    }
}
