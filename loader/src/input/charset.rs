//! Character encodings other than UTF-8: UTF-16 anywhere, and whatever an XML document declares.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::bytes::Stream;
use crate::error::LineCounter;
use crate::{Error, ErrorKind};

/// An encoding that needs decoding.
#[derive(Clone, Copy)]
pub(super) enum Charset {
    /// The real ISO-8859-1. Browsers, and so encoding_rs, take that name to mean windows-1252.
    Latin1,
    Other(&'static Encoding),
}

/// Finds the encoding of a document that is not in UTF-8, and drops any byte-order mark.
pub(super) fn detect(head: &mut Vec<u8>) -> Result<Option<Charset>, Error> {
    let unsupported = |name: &str| {
        let message = format!("the encoding {name} is not supported; convert the file to UTF-8");
        Err(Error::new(ErrorKind::UnsupportedFormat, message))
    };
    if let [0xFF, 0xFE, 0, 0, ..]
    | [0, 0, 0xFE, 0xFF, ..]
    | [1..=0x7F, 0, 0, 0, ..]
    | [0, 0, 0, 1..=0x7F, ..] = head[..]
    {
        return unsupported("UTF-32");
    }
    if let Some((encoding, length)) = Encoding::for_bom(head) {
        head.drain(..length);
        return Ok((encoding != UTF_8).then_some(Charset::Other(encoding)));
    }
    // Every format starts with ASCII, so a zero beside the first character gives UTF-16 away.
    match head[..] {
        [1..=0x7F, 0, ..] => return Ok(Some(Charset::Other(UTF_16LE))),
        [0, 1..=0x7F, ..] => return Ok(Some(Charset::Other(UTF_16BE))),
        _ => {}
    }
    let Some(label) = declared(head) else { return Ok(None) };
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        None => unsupported(label),
        // The declaration was legible as ASCII, so it is not UTF-16 whatever it says.
        Some(encoding) if encoding.output_encoding() == UTF_8 => Ok(None),
        Some(_) if label.to_ascii_lowercase().contains("ascii") => Ok(None),
        Some(encoding) if encoding == WINDOWS_1252 && !label.contains("1252") => {
            Ok(Some(Charset::Latin1))
        }
        Some(encoding) => Ok(Some(Charset::Other(encoding))),
    }
}

/// The encoding named in an XML declaration.
fn declared(head: &[u8]) -> Option<&str> {
    let rest = head.trim_ascii_start().strip_prefix(b"<?xml")?;
    // An instruction such as `<?xml-stylesheet` is no declaration.
    rest.first().filter(|byte| byte.is_ascii_whitespace())?;
    let declaration = str::from_utf8(&rest[..memchr::memchr(b'>', rest)?]).ok()?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}

/// `stream` in UTF-8. Bytes that `charset` does not allow are an error, never replaced.
pub(super) fn decoder(charset: Charset, stream: Stream<'_>) -> Stream<'_> {
    let decoder = match charset {
        Charset::Latin1 => None,
        Charset::Other(encoding) => Some(encoding.new_decoder_without_bom_handling()),
    };
    Box::new(Transcoder {
        source: BufReader::new(stream),
        decoder,
        ready: Cursor::default(),
        counter: LineCounter::default(),
        is_done: false,
    })
}

struct Transcoder<'a> {
    source: BufReader<Stream<'a>>,
    /// None for ISO-8859-1.
    decoder: Option<encoding_rs::Decoder>,
    ready: Cursor<String>,
    counter: LineCounter,
    is_done: bool,
}

impl Transcoder<'_> {
    fn refill(&mut self) -> io::Result<()> {
        let bytes = self.source.fill_buf()?;
        self.is_done = bytes.is_empty();
        let mut text = String::with_capacity(3 * bytes.len() + 16);
        let (result, used) = match &mut self.decoder {
            Some(decoder) => {
                decoder.decode_to_string_without_replacement(bytes, &mut text, self.is_done)
            }
            None => {
                text.extend(bytes.iter().copied().map(char::from));
                (DecoderResult::InputEmpty, bytes.len())
            }
        };
        self.source.consume(used);
        self.counter.add(text.as_bytes());
        if let (DecoderResult::Malformed(..), Some(decoder)) = (result, &self.decoder) {
            let message = format!("these bytes are not valid {}", decoder.encoding().name());
            return Err(Error::new(ErrorKind::Syntax, message)
                .on_line(self.counter.lines + 1)
                .in_whole_input()
                .into());
        }
        self.ready = Cursor::new(text);
        Ok(())
    }
}

impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty() && !self.is_done {
            self.refill()?;
        }
        self.ready.read(buffer)
    }
}
