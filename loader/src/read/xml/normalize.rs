//! Rewrites an XML document as the plain XML that oxrdfxml reads correctly.
//!
//! Entities are expanded, line ends and attribute values are normalised as XML demands, and text
//! that comments or CDATA sections break up is joined. Truncation, depth and repeated `rdf:ID`s
//! are checked. The result is handed over one tag at a time, so the position of the last tag is
//! the position of whatever the parser finds.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::{self, BufRead, Cursor, Read};

use hashbrown::HashSet;
use quick_xml::escape::{escape, partial_escape};
use quick_xml::events::{BytesStart, Event};

use super::entities::{Entities, syntax};
use super::position::Tracked;
use crate::input::Stream;
use crate::{Error, limits};

pub(super) struct Normalizer<'a> {
    reader: quick_xml::Reader<Tracked<'a>>,
    position: &'a Cell<(u64, u64)>,
    entities: Entities,
    open: Vec<Element>,
    has_root: bool,
    /// Each `rdf:ID` so far, with the bases around it.
    ids: HashSet<String>,
    buffer: Vec<u8>,
    ready: Cursor<String>,
}

struct Element {
    base: Option<String>,
    /// The number of `rdf:parseType="Triple"` elements down to and including this one.
    triples: usize,
}

impl<'a> Normalizer<'a> {
    pub(super) fn new(stream: Stream<'a>, position: &'a Cell<(u64, u64)>) -> Self {
        let mut reader = quick_xml::Reader::from_reader(Tracked::new(stream));
        reader.config_mut().expand_empty_elements = true;
        Self {
            reader,
            position,
            entities: Entities::default(),
            open: Vec::new(),
            has_root: false,
            ids: HashSet::new(),
            buffer: Vec::new(),
            ready: Cursor::default(),
        }
    }

    /// The text up to the next tag, and that tag. Empty at the end of the document.
    fn next(&mut self, buffer: &mut Vec<u8>) -> Result<String, Error> {
        let mut text = String::new();
        let tag = loop {
            buffer.clear();
            self.position.set(self.reader.get_mut().mark());
            let event = self.reader.read_event_into(buffer).map_err(|error| match error {
                quick_xml::Error::Io(error) => error
                    .get_ref()
                    .and_then(|inner| inner.downcast_ref())
                    .cloned()
                    .unwrap_or_else(|| io::Error::new(error.kind(), error).into()),
                error => syntax(error.to_string()),
            })?;
            match event {
                Event::Text(raw) => self.entities.expand(
                    &mut text,
                    &decode(&raw)?,
                    self.reader.get_ref().consumed(),
                )?,
                Event::CData(raw) => text.push_str(&decode(&raw)?),
                Event::DocType(raw) => self.entities.declare(&decode(&raw)?)?,
                Event::Comment(_) | Event::PI(_) | Event::Decl(_) => {}
                Event::Start(start) | Event::Empty(start) => break self.start(&start)?,
                Event::End(end) => {
                    self.open.pop();
                    break format!("</{}>", decode(&end)?);
                }
                Event::Eof if !self.open.is_empty() => {
                    return Err(syntax("the file ends inside an element; is it truncated?"));
                }
                Event::Eof if !self.has_root && self.reader.get_ref().consumed() > 0 => {
                    return Err(syntax("the file ends before its root element; is it truncated?"));
                }
                Event::Eof => break String::new(),
            }
        };
        Ok(if text.is_empty() { tag } else { partial_escape(text).into_owned() + &tag })
    }

    fn start(&mut self, start: &BytesStart<'_>) -> Result<String, Error> {
        let mut element =
            Element { base: None, triples: self.open.last().map_or(0, |parent| parent.triples) };
        let (mut tag, mut id) = (format!("<{}", decode(start.name().as_ref())?), None);
        for attribute in start.attributes() {
            let attribute = attribute.map_err(|error| syntax(error.to_string()))?;
            let (name, mut value) = (decode(attribute.key.as_ref())?, String::new());
            let raw = decode(&attribute.value)?.replace(['\n', '\t'], " ");
            self.entities.expand(&mut value, &raw, self.reader.get_ref().consumed())?;
            tag.extend([" ", &name, "=\"", &escape(&value), "\""]);
            match &*name {
                "xml:base" => element.base = Some(value),
                "rdf:ID" => id = Some(value),
                _ => {
                    element.triples +=
                        usize::from(name.ends_with(":parseType") && value == "Triple")
                }
            }
        }
        if self.open.len() == limits::DOCUMENT_DEPTH {
            return Err(Error::too_deep("elements", limits::DOCUMENT_DEPTH));
        }
        if element.triples > limits::TRIPLE_TERM_DEPTH {
            return Err(Error::too_deep("triple terms", limits::TRIPLE_TERM_DEPTH));
        }
        self.open.push(element);
        self.has_root = true;
        if let Some(id) = id {
            let bases: Vec<_> =
                self.open.iter().filter_map(|element| element.base.as_deref()).collect();
            if !self.ids.insert(format!("{} {id}", bases.join(" "))) {
                return Err(syntax(format!("the rdf:ID '{id}' is used twice")));
            }
        }
        Ok(tag + ">")
    }
}

/// `bytes` as text, with every line end a line feed.
fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let text = str::from_utf8(bytes).map_err(|_| {
        syntax("these bytes are not UTF-8, and the file declares no other encoding")
    })?;
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    })
}

impl Read for Normalizer<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.ready.fill_buf()?.is_empty() {
            let mut buffer = std::mem::take(&mut self.buffer);
            self.ready = Cursor::new(self.next(&mut buffer)?);
            self.buffer = buffer;
        }
        self.ready.read(out)
    }
}
