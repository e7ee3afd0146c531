//! Input before it has a syntax: streams, byte-order marks and lines.

use std::io::{self, BufRead, Cursor, Read};
use std::sync::atomic::{AtomicU64, Ordering};

use memchr::memchr2;

pub(crate) type Stream<'a> = Box<dyn Read + Send + 'a>;

/// In UTF-8. Joining files with `cat` leaves one at the start of each part.
pub(crate) const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// `text` without the byte-order marks that it starts with.
pub(crate) fn unmarked(mut text: &[u8]) -> &[u8] {
    while let Some(rest) = text.strip_prefix(BYTE_ORDER_MARK) {
        text = rest;
    }
    text
}

/// The first line of `text` without byte-order marks, and what follows its end.
pub(crate) fn first_line(text: &[u8]) -> (&[u8], &[u8]) {
    let (line, after) = text.split_at(memchr2(b'\n', b'\r', text).unwrap_or(text.len()));
    (unmarked(line), after.strip_prefix(b"\r\n").or(after.get(1..)).unwrap_or(after))
}

/// The lines of `text` that are not blank, trimmed.
pub(crate) fn filled(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = std::iter::from_fn(move || {
        let (line, rest) = (!text.is_empty()).then(|| first_line(text))?;
        text = rest;
        Some(line.trim_ascii())
    });
    lines.filter(|line| !line.is_empty())
}

/// Appends up to `count` bytes of `stream` to `bytes`, and says whether that many were there.
pub(crate) fn extend(
    bytes: &mut Vec<u8>,
    stream: &mut Stream<'_>,
    count: usize,
) -> io::Result<bool> {
    let is_whole = stream.by_ref().take(count as u64).read_to_end(bytes)? == count;
    if !is_whole {
        // A terminal would wait for a second end of input.
        *stream = Box::new(io::empty());
    }
    Ok(is_whole)
}

/// Consumes zeros, and says whether anything follows them.
pub(crate) fn skip_zeros(stream: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = stream.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => stream.consume(zeros),
        }
    }
}

pub(crate) fn rejoin(head: Vec<u8>, rest: Stream<'_>) -> Stream<'_> {
    Box::new(Cursor::new(head).chain(rest))
}

/// A stream that has nothing but this error, which was met while reading ahead.
pub(crate) fn failing(error: io::Error) -> Stream<'static> {
    struct Failing(Option<io::Error>);
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(self.0.take().unwrap_or_else(|| io::ErrorKind::Other.into()))
        }
    }
    Box::new(Failing(Some(error)))
}

/// Adds the bytes read to a counter.
pub(crate) struct Counted<'a, R> {
    pub(crate) inner: R,
    pub(crate) progress: Option<&'a AtomicU64>,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        if let Some(progress) = self.progress {
            progress.fetch_add(count as u64, Ordering::Relaxed);
        }
        Ok(count)
    }
}
