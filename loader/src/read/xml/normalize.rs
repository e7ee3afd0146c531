//! Rewrites an XML document as the plain XML that oxrdfxml reads correctly.
//!
//! Entities are expanded, line ends and attribute values are normalised as XML demands, text that
//! comments or CDATA sections break up is joined, `xml:base` is made absolute, RDF's attributes
//! get a prefix, and XML literals become typed text. Truncation, depth, `rdf:ID` and `rdf:nodeID`
//! are checked. The result is handed over one tag at a time, so the position of the last tag is
//! the position of whatever the parser finds.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io::{self, BufRead, Cursor, Read};
use std::sync::Arc;

use oxiri::Iri;
use oxrdf::vocab::rdf;
use quick_xml::escape::{escape, partial_escape};
use quick_xml::events::{BytesStart, Event};

use super::attributes;
use super::disguise::Disguise;
use super::entities::{Entities, syntax};
use super::literal::XmlLiteral;
use super::markup::line_feeds;
use super::position::{Position, Tracked};
use super::scope::{Namespaces, Tag, split_name};
use crate::bytes::{BYTE_ORDER_MARK, Stream};
use crate::read::job::Document;
use crate::read::report::{IdUse, used_twice};
use crate::xml::name::{ITS, RDF};
use crate::xml::prologue;
use crate::{Error, limits, xml};

/// What the normaliser sees and the parser does not tell.
#[derive(Default)]
pub(super) struct Notes {
    /// The line and column of the last tag.
    pub(super) position: Cell<(u64, u64)>,
    /// Labels of blank nodes, until they are taken.
    pub(super) labels: RefCell<Vec<String>>,
    pub(super) disguise: Disguise,
}

/// How the text that is read stands to its document, from which children of the root may be missing.
pub(super) struct Splice<'a> {
    /// Where the text before each child starts. After the last of these, nothing is missing.
    pub(super) origins: VecDeque<Position>,
    /// Takes each `rdf:ID`, and says whether it has not been used before.
    pub(super) is_new: &'a mut dyn FnMut(IdUse) -> bool,
}

/// What holds inside the root element.
pub(super) struct Root {
    pub(super) tag: Tag,
    /// The offset after its start tag.
    pub(super) end: usize,
    pub(super) base: Option<Arc<Iri<String>>>,
    pub(super) entities: Entities,
}

pub(super) struct Normalizer<'a> {
    reader: quick_xml::Reader<Tracked<'a>>,
    notes: &'a Notes,
    lenient: bool,
    entities: Entities,
    namespaces: Namespaces,
    document: Element,
    open: Vec<Element>,
    /// The XML literal that is being read.
    literal: Option<XmlLiteral>,
    /// Whether there was markup other than elements.
    has_prologue: bool,
    has_root: bool,
    splice: Splice<'a>,
    buffer: Vec<u8>,
    ready: Cursor<String>,
}

/// What an element hands down to its children.
#[derive(Clone)]
struct Element {
    base: Option<Arc<Iri<String>>>,
    /// The number of `rdf:parseType="Triple"` elements down to and including this one.
    triples: usize,
    /// Whether its children are property elements, rather than node elements.
    has_properties: bool,
}

impl<'a> Normalizer<'a> {
    pub(super) fn new(
        stream: Stream<'a>,
        splice: Splice<'a>,
        document: &Document<'_>,
        notes: &'a Notes,
    ) -> Self {
        let mut reader = quick_xml::Reader::from_reader(Tracked::new(stream));
        reader.config_mut().expand_empty_elements = true;
        let base = document.base.clone().map(Arc::new);
        let lenient = document.job.options.lenient;
        Self {
            reader,
            notes,
            lenient,
            entities: Entities::new(lenient),
            namespaces: Namespaces::default(),
            document: Element { base, triples: 0, has_properties: false },
            open: Vec::new(),
            literal: None,
            has_prologue: false,
            has_root: false,
            splice,
            buffer: Vec::new(),
            ready: Cursor::default(),
        }
    }

    /// Reads no further than the start of the root.
    pub(super) fn into_root(mut self) -> Option<Root> {
        self.read_prologue().ok()?;
        let mut buffer = Vec::new();
        let Ok(Event::Start(start)) = self.reader.read_event_into(&mut buffer) else { return None };
        let tag = self.open_tag(&start).ok()?;
        self.start(&start).ok()?;
        let (end, base) = (self.reader.get_ref().consumed() as usize, self.open.pop()?.base);
        Some(Root { tag, end, base, entities: self.entities })
    }

    /// The text up to the next tag, and that tag. Empty at the end of the document.
    fn next(&mut self, buffer: &mut Vec<u8>) -> Result<String, Error> {
        if self.open.is_empty() {
            self.read_prologue()?;
        } else if self.open.len() == 1
            && let Some(origin) = self.splice.origins.pop_front()
        {
            self.reader.get_mut().position = origin;
        }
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
                Event::DocType(_) => {
                    return Err(syntax("a DOCTYPE may stand only before the root"));
                }
                _ => {}
            }
        };
        Ok(if text.is_empty() { tag } else { partial_escape(text).into_owned() + &tag })
    }

    /// Reads what stands outside of elements, up to the next of them.
    fn read_prologue(&mut self) -> Result<(), Error> {
        let mut wanted = prologue::LOOKAHEAD;
        loop {
            let input = self.reader.get_mut();
            self.notes.position.set(input.mark());
            let text = input.peek(wanted)?;
            let blanks = text.len() - text.trim_ascii_start().len();
            if blanks > 0 {
                input.consume(blanks);
            } else if text.starts_with(BYTE_ORDER_MARK) {
                input.consume(BYTE_ORDER_MARK.len());
            } else if !prologue::is_markup(text) {
                return Ok(());
            } else if let Some(length) = prologue::markup_length(text) {
                (self.has_prologue, wanted) = (true, prologue::LOOKAHEAD);
                if prologue::is_doctype(text) {
                    let doctype = text[..length].to_vec();
                    self.read_doctype(&doctype)?;
                } else {
                    input.consume(length);
                }
            } else if text.len() < wanted {
                return Err(syntax("the file ends before this is closed; is it truncated?"));
            } else {
                // The markup is scanned again each time, so the view of it doubles.
                wanted = 2 * text.len();
            }
        }
    }

    /// Consumes the DOCTYPE that comes next an item at a time, so that a fault has the item's place.
    fn read_doctype(&mut self, doctype: &[u8]) -> Result<(), Error> {
        if self.has_root {
            self.entities.clear();
        }
        let input = self.reader.get_mut();
        let read = input.consumed() + doctype.len() as u64;
        let inner = utf8(&doctype[1..])?;
        input.consume(1);
        let mut at = 0;
        for span in prologue::items(inner) {
            input.consume(span.start - at);
            at = span.start;
            self.notes.position.set(input.mark());
            self.entities.declare(&decode(inner[span].as_bytes())?, read)?;
        }
        input.consume(inner.len() - at);
        Ok(())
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
        let Tag { name, mut attributes } = self.open_tag(start)?;
        attributes::add_prefixes(
            &mut self.namespaces,
            &mut attributes,
            self.notes.disguise.prefix(),
        )?;
        if self.lenient {
            attributes::prefer_language(&self.namespaces, &mut attributes);
        }
        let mut element = self.open.last().unwrap_or(&self.document).clone();
        let (mut tag, mut id, mut describes_object) = (format!("<{name}"), None, false);
        let (prefix, local) = split_name(&name);
        let is_wrapper = local == "RDF" && self.namespaces.get(prefix) == RDF;
        if !self.lenient {
            attributes::check_placing(&self.namespaces, &attributes, element.has_properties)?;
        }
        if element.has_properties {
            tag += &attributes::node_for_type(&self.namespaces, &attributes).unwrap_or_default();
        }
        element.has_properties = !element.has_properties && !is_wrapper;
        for (mut name, mut value) in attributes {
            match (self.namespaces.of_attribute(&name), split_name(&name)) {
                (_, ("xml", "base")) => {
                    let base = match element.base {
                        Some(outer) => outer.resolve_unchecked(&value),
                        None => Iri::parse_unchecked(value),
                    };
                    value = base.to_string();
                    element.base = Some(Arc::new(base));
                }
                (RDF, (_, local @ ("ID" | "bagID"))) => {
                    if local == "ID" {
                        id = Some(value.clone());
                    }
                    describes_object |= local == "bagID";
                    value = self.as_name(local, value)?;
                }
                (RDF, (prefix, "parseType")) => match value.as_str() {
                    "Triple" => element.triples += 1,
                    "Resource" => element.has_properties = true,
                    "Collection" => {}
                    _ => {
                        self.literal = Some(XmlLiteral::default());
                        name = format!("{prefix}:datatype");
                        rdf::XML_LITERAL.as_str().clone_into(&mut value);
                    }
                },
                (RDF, (_, local @ ("nodeID" | "annotationNodeID"))) => {
                    self.notes.labels.borrow_mut().push(value.clone());
                    describes_object |= local == "nodeID";
                    value = self.as_name(local, value)?;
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
        if let Some(id) = id.filter(|_| !self.lenient).map(|id| (element.base.clone(), id))
            && !(self.splice.is_new)((id.clone(), self.notes.position.get()))
        {
            return Err(used_twice(&id));
        }
        self.open.push(element);
        self.has_root = true;
        Ok(tag + ">")
    }

    /// What to hand over for the value of an attribute that must be an XML name.
    fn as_name(&self, attribute: &str, value: String) -> Result<String, Error> {
        if xml::name::is_name(&value) {
            Ok(value)
        } else if self.lenient {
            Ok(self.notes.disguise.hide(&value))
        } else {
            let message = format!("the rdf:{attribute} '{value}' is not an XML name");
            Err(syntax(message).forgivable(true))
        }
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

fn utf8(bytes: &[u8]) -> Result<&str, Error> {
    str::from_utf8(bytes)
        .map_err(|_| syntax("these bytes are not UTF-8, and the file declares no other encoding"))
}

/// `bytes` as text, with every line end a line feed.
fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    utf8(bytes).map(line_feeds)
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
