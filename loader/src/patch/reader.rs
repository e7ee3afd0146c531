//! Cuts the tokens of a patch into rows.
//!
//! A row runs from a keyword to a dot, over any number of lines. It never runs into a line that
//! starts with a keyword, so a fault spoils no later row. All but `A` and `D` may do without the dot
//! at the end of a line.

use std::io::BufRead;
use std::ops::Range;

use super::terms::{Flaw, Terms, invalid};
use super::text::{Lexeme, Text};
use crate::lexer::{Lexer, Token};
use crate::{Error, ErrorKind, ReadOptions, Rejected};

/// A row that means something to a reasoner.
#[derive(Debug, PartialEq, Eq)]
pub enum Operation {
    /// `TX`
    Begin,
    /// `TC`
    Commit,
    /// `TA`
    Abort,
    /// `A`, with the spellings of the triple and its graph.
    Add([String; 3], Option<String>),
    /// `D`, likewise.
    Delete([String; 3], Option<String>),
}

#[derive(Clone, Copy, PartialEq)]
enum Keyword {
    Add,
    Delete,
    Begin,
    Commit,
    Abort,
    Segment,
    Header,
    AddPrefix,
    DeletePrefix,
}

impl Keyword {
    fn of(word: &[u8]) -> Option<Self> {
        Some(match word {
            b"A" => Self::Add,
            b"D" => Self::Delete,
            b"TX" | b"TB" => Self::Begin,
            b"TC" => Self::Commit,
            b"TA" => Self::Abort,
            b"Z" => Self::Segment,
            b"H" => Self::Header,
            b"PA" => Self::AddPrefix,
            b"PD" => Self::DeletePrefix,
            _ => return None,
        })
    }

    /// The row, if it is a border of a transaction.
    fn border(self) -> Option<Operation> {
        match self {
            Self::Begin => Some(Operation::Begin),
            Self::Commit => Some(Operation::Commit),
            Self::Abort => Some(Operation::Abort),
            _ => None,
        }
    }
}

/// What the last row leaves open.
#[derive(Clone, Copy, PartialEq)]
enum After {
    Dot,
    /// It ended with its line, and its dot may yet come.
    LineEnd,
    /// It was bad, and may go on in the next lines.
    Fault,
}

/// Reads rows, and never further than the line that ends the one that it returns.
pub struct Reader<'a, R> {
    text: Text<R>,
    name: &'a str,
    options: &'a ReadOptions,
    /// The last row, as far as it has been read.
    row: Range<usize>,
    after: After,
}

impl<'a, R: BufRead> Reader<'a, R> {
    /// A reader whose messages call the input `name`.
    pub fn new(input: R, name: &'a str, options: &'a ReadOptions) -> Self {
        Self { text: Text::new(input), name, options, row: 0..0, after: After::Dot }
    }

    /// The next row, passing over headers, prefixes and comments.
    ///
    /// # Errors
    /// After an [`ErrorKind::InvalidStatement`], reading can go on at the next line that starts with
    /// a keyword. The lines before that are reported as skipped, if the options skip.
    pub fn next_row(&mut self) -> Result<Option<Operation>, Error> {
        self.advance().map_err(|error| error.in_file(self.name))
    }

    /// The last `TX`, `TC` or `TA` that the last row, if it was bad, seems to hold.
    pub fn garbled_marker(&self) -> Option<Operation> {
        let text = &self.text.bytes()[self.row.clone()];
        let tokens: Vec<_> = Lexer::new(text).collect();
        let mut rows = tokens.rsplit(|(token, _)| *token == Token::Dot);
        rows.find_map(|row| garbled_border(&text[row.first()?.1.clone()], row.len() == 1))
    }

    /// An error about the last row as a whole.
    pub fn fault(&self, kind: ErrorKind, message: &str) -> Error {
        Error::new(kind, message).on_line(self.line()).in_file(self.name)
    }

    /// Reports an error in the last row as skipped, if the options allow that.
    ///
    /// # Errors
    /// `error` itself if they do not.
    pub fn skip(&self, error: Error) -> Result<(), Error> {
        match &self.options.on_invalid {
            Some(handler) if error.kind == ErrorKind::InvalidStatement => {
                let text = self.text.bytes()[self.row.clone()].trim_ascii_end();
                Ok(handler(&Rejected { error: &error, text })?)
            }
            _ => Err(error),
        }
    }

    /// The line of the last row. At the end of the input, that is the last line.
    fn line(&self) -> u64 {
        (self.text.line() - u64::from(self.text.bytes().is_empty())).max(1)
    }

    fn advance(&mut self) -> Result<Option<Operation>, Error> {
        while let Some(first) = self.start_row()? {
            let after = std::mem::replace(&mut self.after, After::Dot);
            if after == After::Fault && !self.starts_row(&first) {
                let flaw =
                    invalid("this line follows a bad row, and starts no other", first.1.start);
                let error = self.spoil(flaw).in_file(self.name);
                if self.options.on_invalid.is_some() {
                    self.skip(error.clone())?;
                }
            } else if after != After::LineEnd || first.0 != Token::Dot {
                match self.finish_row()? {
                    Ok(None) => {}
                    Ok(row) => return Ok(row),
                    Err(flaw) => return Err(self.spoil(flaw)),
                }
            }
        }
        Ok(None)
    }

    /// Moves on to the next token, as the first of a row.
    fn start_row(&mut self) -> Result<Option<Lexeme>, Error> {
        loop {
            let first = self.text.arrived(self.row.end);
            let span = first.as_ref().map(|(_, span)| span.clone());
            let start =
                self.text.release(span.clone().map_or(self.text.bytes().len(), |it| it.start));
            self.row = start..start + span.map_or(0, |span| span.len());
            match first {
                Some((token, _)) => return Ok(Some((token, self.row.clone()))),
                None if self.text.read_line()? => {}
                None => return Ok(None),
            }
        }
    }

    /// Reads the rest of the row. The outer error is one of the input.
    fn finish_row(&mut self) -> Result<Result<Option<Operation>, Flaw>, Error> {
        let Some(keyword) = Keyword::of(&self.text.bytes()[self.row.clone()]) else {
            let message = "a row must start with A, D, TX, TC, TA, H, PA or PD";
            let start = self.row.start;
            // An open quote may run to the end of all that has arrived.
            self.row.end = start;
            return Ok(Err(invalid(message, start)));
        };
        let mut tokens = Vec::new();
        let has_dot = loop {
            let next = match self.text.on_line(self.row.end) {
                None if self.may_go_on(keyword, &tokens) => self.continuation()?,
                next => next,
            };
            let Some((token, span)) = next else { break false };
            if token == Token::Unclosed {
                let is_long =
                    [b"\"\"\"", b"'''"].iter().any(|it| self.word(&span).starts_with(*it));
                if is_long && self.text.read_long_string(span.start)? {
                    continue;
                }
                self.row.end = span.start;
                return Ok(Err(invalid("this is not closed", span.start)));
            }
            self.row.end = span.end;
            if token == Token::Dot {
                break true;
            }
            tokens.push((token, span));
        };
        self.after = if has_dot { After::Dot } else { After::LineEnd };
        let row = self.parse(keyword, &tokens);
        let needs_dot = matches!(row, Ok(Some(Operation::Add(..) | Operation::Delete(..))));
        Ok(if needs_dot && !has_dot {
            Err(invalid("the row does not end in a dot", self.row.end))
        } else {
            row
        })
    }

    /// Whether a row that has these tokens at the end of a line may have more in the next. The
    /// others are answered without waiting for it.
    fn may_go_on(&self, keyword: Keyword, tokens: &[Lexeme]) -> bool {
        match keyword {
            Keyword::Add | Keyword::Delete => true,
            Keyword::Header | Keyword::AddPrefix | Keyword::DeletePrefix => {
                tokens.len() < 2 || self.parse(keyword, tokens).is_ok()
            }
            Keyword::Begin | Keyword::Commit | Keyword::Abort | Keyword::Segment => false,
        }
    }

    /// The first token of the next line that has one, unless it starts a row of its own.
    fn continuation(&mut self) -> Result<Option<Lexeme>, Error> {
        let mut from = self.row.end;
        loop {
            if let Some(next) = self.text.arrived(from) {
                return Ok((!self.starts_row(&next)).then_some(next));
            }
            from = self.text.bytes().len();
            if !self.text.read_line()? {
                return Ok(None);
            }
        }
    }

    /// Whether a line that starts with this token starts a row, good or bad.
    fn starts_row(&self, (_, span): &Lexeme) -> bool {
        let is_alone = self.text.on_line(span.end).is_none_or(|(next, _)| next == Token::Dot);
        Keyword::of(self.word(span)).is_some()
            || garbled_border(self.word(span), is_alone).is_some()
    }

    fn word(&self, span: &Range<usize>) -> &[u8] {
        &self.text.bytes()[span.clone()]
    }

    fn parse(&self, keyword: Keyword, tokens: &[Lexeme]) -> Result<Option<Operation>, Flaw> {
        let (text, lenient) = (self.text.bytes(), self.options.lenient);
        let end = self.row.end - usize::from(text[..self.row.end].ends_with(b"."));
        let terms = Terms { text, tokens, end, lenient };
        match keyword {
            Keyword::Add => terms.quad().map(|(triple, graph)| Some(Operation::Add(triple, graph))),
            Keyword::Delete => {
                terms.quad().map(|(triple, graph)| Some(Operation::Delete(triple, graph)))
            }
            Keyword::Header => terms.header().map(|()| None),
            Keyword::AddPrefix => terms.prefix(true).map(|()| None),
            Keyword::DeletePrefix => terms.prefix(false).map(|()| None),
            Keyword::Begin | Keyword::Commit | Keyword::Abort | Keyword::Segment => {
                terms.none().map(|()| keyword.border())
            }
        }
    }

    /// Gives the row up, with the rest of its line, and places its error.
    fn spoil(&mut self, (error, offset): Flaw) -> Error {
        (self.row.end, self.after) = (self.text.line_end(self.row.end), After::Fault);
        self.text.place(error, offset)
    }
}

/// The border that a bad row was meant as, given its first word and whether that is all of it.
///
/// To miss the start of a transaction would let its rows through one by one, and so would an end
/// that is none. So a start is believed more readily than an end.
fn garbled_border(word: &[u8], is_alone: bool) -> Option<Operation> {
    let row =
        Keyword::of(&word.get(..2).filter(|_| word.len() == 2)?.to_ascii_uppercase())?.border()?;
    (row == Operation::Begin || is_alone || Keyword::of(word).is_some()).then_some(row)
}
