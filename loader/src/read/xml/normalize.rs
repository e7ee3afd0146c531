//! Rewrites an XML document as the plain XML that oxrdfxml reads correctly.
//!
//! Entities are expanded, line ends and attribute values are normalised as XML demands, text that
//! comments or CDATA sections break up is joined, `xml:base` is made absolute, and XML literals
//! become typed text. Truncation, depth and repeated `rdf:ID`s are checked. The result is handed
//! over one tag at a time, so the position of the last tag is the position of whatever the parser
//! finds.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::io::{self, BufRead, Cursor, Read};
use std::rc::Rc;

use hashbrown::HashSet;
use oxiri::Iri;
use oxrdf::vocab::rdf;
use quick_xml::escape::{escape, partial_escape};
use quick_xml::events::{BytesStart, Event};

use super::entities::{Entities, syntax};
use super::literal::XmlLiteral;
use super::position::Tracked;
use super::scope::{Namespaces, Tag, split_name};
use crate::input::Stream;
use crate::{Error, limits};

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const ITS: &str = "http://www.w3.org/2005/11/its";

/// What the normaliser sees and the parser does not tell.
#[derive(Default)]
pub(super) struct Notes {
    /// The line and column of the last tag.
    pub(super) position: Cell<(u64, u64)>,
    /// Labels of blank nodes, until they are taken.
    pub(super) labels: RefCell<Vec<String>>,
}

pub(super) struct Normalizer<'a> {
    reader: quick_xml::Reader<Tracked<'a>>,
    notes: &'a Notes,
    entities: Entities,
    namespaces: Namespaces,
    document: Element,
    open: Vec<Element>,
    /// The XML literal that is being read.
    literal: Option<XmlLiteral>,
    /// Whether there was markup other than elements.
    has_prologue: bool,
    has_root: bool,
    /// Each `rdf:ID` so far, with its base.
    ids: HashSet<(Option<Rc<Iri<String>>>, String)>,
    buffer: Vec<u8>,
    ready: Cursor<String>,
}

/// What an element hands down to its children.
#[derive(Clone)]
struct Element {
    base: Option<Rc<Iri<String>>>,
    /// The number of `rdf:parseType="Triple"` elements down to and including this one.
    triples: usize,
}

impl<'a> Normalizer<'a> {
    pub(super) fn new(stream: Stream<'a>, base: Option<&str>, notes: &'a Notes) -> Self {
        let mut reader = quick_xml::Reader::from_reader(Tracked::new(stream));
        reader.config_mut().expand_empty_elements = true;
        let base = base.map(|base| Rc::new(Iri::parse_unchecked(base.to_owned())));
        Self {
            reader,
            notes,
            entities: Entities::default(),
            namespaces: Namespaces::default(),
            document: Element { base, triples: 0 },
            open: Vec::new(),
            literal: None,
            has_prologue: false,
            has_root: false,
            ids: HashSet::new(),
            buffer: Vec::new(),
            ready: Cursor::default(),
        }
    }

    /// The text up to the next tag, and that tag. Empty at the end of the document.
    fn next(&mut self, buffer: &mut Vec<u8>) -> Result<String, Error> {
        let (mut text, mut has_read_bracket) = (String::new(), false);
        let tag = loop {
            buffer.clear();
            let (line, column) = self.reader.get_mut().mark();
            self.notes.position.set((line, (column - u64::from(has_read_bracket)).max(1)));
            let event = self.reader.read_event_into(buffer).map_err(misread)?;
            has_read_bracket = matches!(event, Event::Text(_));
            match event {
                Event::Text(raw) => {
                    let input = self.reader.get_ref().consumed();
                    self.entities.expand(&mut text, &decode(&raw)?, input)?;
                }
                Event::CData(raw) => text.push_str(&decode(&raw)?),
                Event::Eof if !self.open.is_empty() => {
                    return Err(syntax("the file ends inside an element; is it truncated?"));
                }
                Event::Eof if self.has_prologue && !self.has_root => {
                    return Err(syntax("the file ends before its root element; is it truncated?"));
                }
                Event::Eof => break String::new(),
                Event::End(end) if !self.literal.as_ref().is_some_and(XmlLiteral::is_nested) => {
                    if let Some(mut literal) = self.literal.take() {
                        literal.characters(&text);
                        text = literal.finish();
                    }
                    self.open.pop();
                    self.namespaces.close();
                    break format!("</{}>", decode(&end)?);
                }
                markup if self.literal.is_some() => {
                    self.extend_literal(&std::mem::take(&mut text), &markup)?;
                }
                Event::Start(start) => break self.start(&start)?,
                other => {
                    if let Event::DocType(raw) = other {
                        self.entities.declare(&decode(&raw)?)?;
                    }
                    self.has_prologue = true;
                }
            }
        };
        Ok(if text.is_empty() { tag } else { partial_escape(text).into_owned() + &tag })
    }

    /// Adds text, and the markup after it, to the XML literal.
    fn extend_literal(&mut self, text: &str, markup: &Event<'_>) -> Result<(), Error> {
        let mut literal = self.literal.take().unwrap_or_default();
        literal.characters(text);
        match markup {
            Event::Start(start) => literal.start(&self.open_tag(start)?, &self.namespaces)?,
            Event::End(end) => {
                self.namespaces.close();
                literal.end(&decode(end)?)?;
            }
            Event::Comment(raw) => literal.markup(&["<!--", &decode(raw)?, "-->"])?,
            Event::PI(raw) => literal.markup(&["<?", &decode(raw)?, "?>"])?,
            _ => return Err(syntax("a declaration may not stand inside an element")),
        }
        self.literal = Some(literal);
        Ok(())
    }

    /// Decodes a start tag, and enters the scope of its namespaces.
    fn open_tag(&mut self, start: &BytesStart<'_>) -> Result<Tag, Error> {
        if self.namespaces.depth() == limits::DOCUMENT_DEPTH {
            return Err(Error::too_deep("elements", limits::DOCUMENT_DEPTH));
        }
        let name = decode(start.name().as_ref())?.into_owned();
        let mut tag = Tag { name, attributes: Vec::new() };
        for attribute in start.attributes() {
            let attribute = attribute.map_err(|error| syntax(error.to_string()))?;
            let (name, mut value) = (decode(attribute.key.as_ref())?.into_owned(), String::new());
            let raw = decode(&attribute.value)?.replace(['\n', '\t'], " ");
            self.entities.expand(&mut value, &raw, self.reader.get_ref().consumed())?;
            tag.attributes.push((name, value));
        }
        self.namespaces.open_tag(&tag);
        Ok(tag)
    }

    /// The start tag to hand over for this one.
    fn start(&mut self, start: &BytesStart<'_>) -> Result<String, Error> {
        let Tag { name, attributes } = self.open_tag(start)?;
        let mut element = self.open.last().unwrap_or(&self.document).clone();
        let (mut tag, mut id, mut describes_object) = (format!("<{name}"), None, false);
        for (mut name, mut value) in attributes {
            match (self.namespaces.of_attribute(&name), split_name(&name)) {
                (_, ("xml", "base")) => {
                    let base = match element.base {
                        Some(outer) => outer.resolve_unchecked(&value),
                        None => Iri::parse_unchecked(value),
                    };
                    value = base.to_string();
                    element.base = Some(Rc::new(base));
                }
                (RDF, (_, "ID")) => id = Some(value.clone()),
                (RDF, (prefix, "parseType")) => match value.as_str() {
                    "Triple" => element.triples += 1,
                    "Resource" | "Collection" => {}
                    _ => {
                        self.literal = Some(XmlLiteral::default());
                        name = format!("{prefix}:datatype");
                        rdf::XML_LITERAL.as_str().clone_into(&mut value);
                    }
                },
                (RDF, (_, local @ ("nodeID" | "annotationNodeID"))) => {
                    self.notes.labels.borrow_mut().push(value.clone());
                    describes_object |= local == "nodeID";
                }
                (RDF, (_, "annotation" | "version")) | (ITS, (_, "dir" | "version")) => {}
                _ => describes_object |= !name.starts_with("xml"),
            }
            tag.extend([" ", &name, "=\"", &escape(&value), "\""]);
        }
        if self.literal.is_some() && describes_object {
            return Err(syntax("no attribute may describe an object that is an XML literal"));
        }
        if element.triples > limits::TRIPLE_TERM_DEPTH {
            return Err(Error::too_deep("triple terms", limits::TRIPLE_TERM_DEPTH));
        }
        if let Some(id) = id
            && !self.ids.insert((element.base.clone(), id.clone()))
        {
            return Err(syntax(format!("the rdf:ID '{id}' is used twice")));
        }
        self.open.push(element);
        self.has_root = true;
        Ok(tag + ">")
    }
}

/// Unwraps an error of the stream.
fn misread(error: quick_xml::Error) -> Error {
    match error {
        quick_xml::Error::Io(error) => {
            let ours = error.get_ref().and_then(|inner| inner.downcast_ref()).cloned();
            ours.unwrap_or_else(|| io::Error::new(error.kind(), error).into())
        }
        error => syntax(error.to_string()),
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
