//! What can go wrong, and where in an input it did.

use std::fmt::{self, Write as _};
use std::io;

use crate::limits;

pub(crate) const NOT_UTF8: &str = "these bytes are not UTF-8, which the format requires; convert the file, for example with `iconv`";

/// Why reading or writing failed.
#[derive(Clone, Debug)]
pub struct Error {
    /// The class of the fault.
    pub kind: ErrorKind,
    /// Where it is, for a fault in an input.
    pub place: Option<Box<Place>>,
    /// The cause. It may quote input verbatim; `Display` escapes it.
    pub message: String,
    /// Whether lenient reading would get past the fault.
    pub is_forgivable: bool,
}

/// The classes of fault that a caller may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The operating system or a decompressor failed.
    Io(io::ErrorKind),
    /// One statement is wrong, and the rest of the input can be read without it.
    InvalidStatement,
    /// The document is broken beyond one statement.
    Syntax,
    /// The input is not in an RDF format that can be read.
    UnsupportedFormat,
    /// N3 rules were given as data.
    RulesAsData,
    /// A JSON-LD document names a context that was not supplied.
    RemoteContext,
    /// An `owl:imports` leads to no local file.
    MissingImport,
    /// One of the [`limits`] was passed.
    Limit,
    /// The output format cannot express a statement.
    Unwritable,
}

/// A position in an input.
#[derive(Clone, Debug, Default)]
pub struct Place {
    /// The name of the input.
    pub file: String,
    /// Counted from 1.
    pub line: Option<u64>,
    /// Counted from 1, in characters.
    pub column: Option<u64>,
    /// The line, with a caret under the column.
    excerpt: Option<String>,
    /// Whether `line` counts from the start of the input already, and not from that of a piece.
    is_absolute: bool,
}

impl Error {
    /// An error without a place.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, place: None, message: message.into(), is_forgivable: false }
    }

    pub(crate) fn forgivable(self, is_forgivable: bool) -> Self {
        Self { is_forgivable, ..self }
    }

    pub(crate) fn term_too_long() -> Self {
        let limit = limits::TERM_BYTES >> 20;
        Self::new(ErrorKind::Limit, format!("a term is longer than the limit of {limit} MiB"))
    }

    pub(crate) fn too_deep(what: &str, limit: usize) -> Self {
        Self::new(ErrorKind::Limit, format!("{what} are nested deeper than the limit of {limit}"))
    }

    /// Names the input.
    #[must_use]
    pub fn in_file(mut self, file: &str) -> Self {
        file.clone_into(&mut self.place.get_or_insert_default().file);
        self
    }

    pub(crate) fn on_line(mut self, line: u64) -> Self {
        self.place.get_or_insert_default().line = Some(line);
        self
    }

    /// Notes that the error's line counts from the start of the input, whichever piece it turns up in.
    pub(crate) fn in_whole_input(mut self) -> Self {
        self.place.get_or_insert_default().is_absolute = true;
        self
    }

    /// Places the error at `offset` in `text`, counting lines from the start of `text`.
    #[must_use]
    pub fn at(self, text: &[u8], offset: usize) -> Self {
        let (before, after) = text.split_at(offset.min(text.len()));
        let start = memchr::memrchr2(b'\n', b'\r', before).map_or(0, |at| at + 1);
        let end = memchr::memchr2(b'\n', b'\r', after).unwrap_or(after.len());
        let mut error = self.on_line(count_lines(before) + 1);
        let place = error.place.get_or_insert_default();
        place.column = Some(count_characters(&before[start..]) + 1);
        place.excerpt = Some(excerpt(&before[start..], &after[..end]));
        error
    }

    /// Places the error at a line and a column, without the text there.
    pub(crate) fn at_position(mut self, (line, column): (u64, u64)) -> Self {
        self.place.get_or_insert_default().column = Some(column);
        self.on_line(line)
    }

    /// Accounts for so many characters that came, on the same line, before the text that the error was placed in.
    pub(crate) fn after_columns(mut self, columns: u64) -> Self {
        let place = self.place.as_mut().filter(|place| place.line == Some(1));
        if let Some(column) = place.and_then(|place| place.column.as_mut()) {
            *column += columns;
        }
        self
    }

    /// Accounts for `lines` lines that came before the text that the error was placed in.
    pub(crate) fn below(mut self, lines: u64) -> Self {
        let place = self.place.as_mut().filter(|place| !place.is_absolute);
        if let Some(line) = place.and_then(|place| place.line.as_mut()) {
            *line += lines;
        }
        self
    }
}

/// The characters in `text`, which is UTF-8.
pub(crate) fn count_characters(text: &[u8]) -> u64 {
    // Sums that fit in a byte are vectorised best.
    let count = |block: &[u8]| block.iter().map(|&byte| u8::from(byte & 0xC0 != 0x80)).sum::<u8>();
    text.chunks(128).map(|block| u64::from(count(block))).sum()
}

/// The line ends in `text`. CRLF, LF and CR are one each.
pub(crate) fn count_lines(text: &[u8]) -> u64 {
    let lone_returns =
        memchr::memchr_iter(b'\r', text).filter(|at| text.get(at + 1) != Some(&b'\n'));
    (memchr::memchr_iter(b'\n', text).count() + lone_returns.count()) as u64
}

/// Counts line ends as [`count_lines`] does, in text that comes in blocks.
#[derive(Default)]
pub(crate) struct LineCounter {
    pub(crate) lines: u64,
    after_return: bool,
}

impl LineCounter {
    pub(crate) fn add(&mut self, block: &[u8]) {
        self.lines += count_lines(block) - u64::from(self.after_return && block.starts_with(b"\n"));
        self.after_return = block.last().map_or(self.after_return, |&last| last == b'\r');
    }
}

/// The neighbourhood of a position in a line, over a caret.
fn excerpt(before: &[u8], after: &[u8]) -> String {
    const REACH: usize = 160;
    let cut = before.len().saturating_sub(REACH);
    let kept = after.len().min(REACH);
    let ellipsis = |is_cut: bool| if is_cut { "..." } else { "" };
    let show = |bytes: &[u8]| printable(&String::from_utf8_lossy(bytes).replace('\t', " "));
    let left = format!("{}{}", ellipsis(cut > 0), show(&before[cut..]));
    let indent = " ".repeat(left.chars().count());
    format!("  | {left}{}{}\n  | {indent}^", show(&after[..kept]), ellipsis(kept < after.len()))
}

/// `text` made safe for a terminal: control characters escaped, and the middle of a long one cut.
pub fn printable(text: &str) -> String {
    const KEPT: usize = 400;
    if text.len() > 3 * KEPT {
        let head = &text[..text.floor_char_boundary(KEPT)];
        let tail = &text[text.ceil_char_boundary(text.len() - KEPT)..];
        return format!("{} ... {}", printable(head), printable(tail));
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders_text = matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || reorders_text {
            let _ = write!(shown, "\\u{:04X}", u32::from(c));
        } else {
            shown.push(c);
        }
    }
    shown
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(place) = &self.place else {
            return f.write_str(&printable(&self.message));
        };
        f.write_str(&printable(&place.file))?;
        for number in [place.line, place.column].into_iter().flatten() {
            write!(f, ":{number}")?;
        }
        write!(f, ": {}", printable(&self.message))?;
        place.excerpt.as_ref().map_or(Ok(()), |excerpt| write!(f, "\n{excerpt}"))
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    /// Unwraps an error of ours that had to travel through a `Read` or `Write`.
    fn from(error: io::Error) -> Self {
        match error.get_ref().and_then(|inner| inner.downcast_ref::<Self>()) {
            Some(ours) => ours.clone(),
            None => Self::new(ErrorKind::Io(error.kind()), error.to_string()),
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::other(error)
    }
}
