//! The fast path: node elements of RDF/XML 1.1, without XML literals, reification or bases of their own.
//! It never rejects; see [`Builder`].

use std::borrow::Cow;

use super::head::{Head, is_plain};
use super::tags::{Cursor, StartTag};
use crate::read::builder::{self, Builder, DEPTH, Node, Tail};
use crate::read::report::Id;
use crate::search::is_blank;
use crate::xml::name::{ITS, RDF, SYNTAX_NAMES, is_name};

/// A name is compared with each prefix that is declared below the root.
const MOST_NAMESPACES: usize = 64;

pub(super) struct Scanner<'a> {
    head: &'a Head,
    cursor: Cursor<'a>,
    /// The prefixes that open elements declare, the innermost last.
    namespaces: Vec<(&'a str, Cow<'a, str>)>,
    /// Those of the last tag.
    attributes: Vec<(&'a str, Cow<'a, str>)>,
    /// Each `rdf:ID` of the last child, with the offset of its tag.
    ids: Vec<(String, usize)>,
}

/// A start tag, with its attributes sorted out.
struct Element<'a> {
    tag: StartTag<'a>,
    /// The one attribute that says what kind of element it is, if it has one.
    syntax: Option<(&'a str, Cow<'a, str>)>,
    language: Option<Cow<'a, str>>,
    /// The predicates and values of the other attributes.
    properties: Vec<(u32, Cow<'a, str>)>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(head: &'a Head) -> Self {
        let (namespaces, attributes, ids) = Default::default();
        Self { head, cursor: Cursor::new("", head), namespaces, attributes, ids }
    }

    /// Adds the triples of a child of the root.
    pub(super) fn child(&mut self, text: &'a [u8], builder: &mut Builder<'_>) -> Option<()> {
        self.cursor = Cursor::new(simdutf8::basic::from_utf8(text).ok()?, self.head);
        self.namespaces.clear();
        self.ids.clear();
        self.cursor.skip_blanks()?;
        self.node(&self.head.language, 0, builder).map(drop)
    }

    pub(super) fn ids(&mut self) -> impl Iterator<Item = (Id, usize)> {
        self.ids.drain(..).map(|(id, offset)| ((self.head.base.clone(), id), offset))
    }

    /// The namespace and the local part of a name.
    #[inline]
    fn expand(&self, name: &'a str) -> Option<(&str, &'a str)> {
        let (prefix, local) = match name.bytes().position(|byte| byte == b':') {
            Some(0) => return None,
            Some(colon) => (&name[..colon], &name[colon + 1..]),
            None => ("", name),
        };
        let inner = self.namespaces.iter().rfind(|it| it.0 == prefix).map(|it| &*it.1);
        let namespace = inner.or_else(|| Some(self.head.namespaces.get(prefix)?))?;
        // The library knows RDF's names by their whole IRIs, however those are divided.
        let is_split_oddly =
            namespace != RDF && (namespace.starts_with(RDF) || RDF.starts_with(namespace));
        (!is_split_oddly && !prefix.starts_with("xml")).then_some((namespace, local))
    }

    /// Reads a start tag, and enters the scope of its namespaces.
    #[inline]
    fn open(&mut self, builder: &mut Builder<'_>) -> Option<Element<'a>> {
        let (tag, mut attributes) =
            (self.cursor.start_tag()?, std::mem::take(&mut self.attributes));
        self.cursor.attributes(&tag, &mut attributes)?;
        for (name, value) in attributes.extract_if(.., |(name, _)| name.starts_with("xmlns")) {
            let prefix = if name == "xmlns" {
                ""
            } else {
                name.strip_prefix("xmlns:").filter(|it| is_name(it))?
            };
            let is_usual = is_plain(if prefix.is_empty() { "default" } else { prefix }, &value);
            (is_usual && self.namespaces.len() < MOST_NAMESPACES)
                .then(|| self.namespaces.push((prefix, value)))?;
        }
        let mut element = Element { tag, syntax: None, language: None, properties: Vec::new() };
        for (name, value) in attributes.drain(..) {
            if name == "xml:lang" {
                element.language = Some(value);
                continue;
            }
            match self.expand(name).filter(|(_, local)| local.len() < name.len())? {
                (RDF, local) if element.syntax.is_none() => element.syntax = Some((local, value)),
                (RDF | ITS, _) => return None,
                (namespace, local) => element
                    .properties
                    .push((builder.iri([namespace, local]).filter(|_| is_name(local))?, value)),
            }
        }
        self.attributes = attributes;
        Some(element)
    }

    fn node(&mut self, language: &str, depth: usize, builder: &mut Builder<'_>) -> Option<Node> {
        let outer = self.namespaces.len();
        let element = self.open(builder).filter(|_| depth < DEPTH)?;
        let mut subject = match &element.syntax {
            None => Node::ANONYMOUS,
            Some(("about", reference)) => {
                builder.resolve(self.head.base.as_deref(), reference)?.into()
            }
            Some(("nodeID", label)) if is_name(label) => builder.blank(label)?.into(),
            Some(("ID", id)) if is_name(id) => {
                self.ids.push((id.to_string(), element.tag.offset));
                builder.resolve(self.head.base.as_deref(), &format!("#{id}"))?.into()
            }
            Some(_) => return None,
        };
        let language = element.language.as_deref().unwrap_or(language);
        describe(&mut subject, &element, language, builder)?;
        match self.expand(element.tag.name)? {
            (RDF, "Description") => {}
            (RDF, local) if SYNTAX_NAMES.contains(&local) => return None,
            (namespace, local) => {
                let (predicate, class) = (builder.rdf_type(), builder.iri([namespace, local])?);
                builder.push(&mut subject, predicate, &mut class.into());
            }
        }
        self.properties(&element.tag, &mut subject, language, depth, builder)?;
        self.namespaces.truncate(outer);
        Some(subject)
    }

    /// Says whether another child of an element follows. If not, reads its end.
    #[inline]
    fn has_child(&mut self, parent: &StartTag<'_>) -> Option<bool> {
        if parent.is_empty {
            return Some(false);
        }
        self.cursor.skip_blanks()?;
        if self.cursor.is_at_end_tag() {
            self.cursor.end_tag(parent.name).map(|()| false)
        } else {
            Some(true)
        }
    }

    fn properties(
        &mut self,
        parent: &StartTag<'_>,
        subject: &mut Node,
        language: &str,
        depth: usize,
        builder: &mut Builder<'_>,
    ) -> Option<()> {
        let mut members = 1_u64..;
        while self.has_child(parent)? {
            let outer = self.namespaces.len();
            let element = self.open(builder).filter(|_| depth < DEPTH)?;
            let predicate = match self.expand(element.tag.name)? {
                (RDF, "li") => builder.iri([RDF, &format!("_{}", members.next()?)])?,
                (RDF, local) if SYNTAX_NAMES.contains(&local) => return None,
                (namespace, local) => builder.iri([namespace, local])?,
            };
            let language = element.language.as_deref().unwrap_or(language);
            let mut object = match element.syntax.as_ref().map(|(name, value)| (*name, &**value)) {
                Some(("parseType", "Resource")) if element.properties.is_empty() => {
                    let mut object = Node::ANONYMOUS;
                    builder.push(subject, predicate, &mut object);
                    self.properties(&element.tag, &mut object, language, depth + 1, builder)?;
                    self.namespaces.truncate(outer);
                    continue;
                }
                _ => self.object(&element, language, depth + 1, builder)?,
            };
            builder.push(subject, predicate, &mut object);
            self.namespaces.truncate(outer);
        }
        Some(())
    }

    /// Reads a property element to its end.
    #[inline]
    fn object(
        &mut self,
        element: &Element<'_>,
        language: &str,
        depth: usize,
        builder: &mut Builder<'_>,
    ) -> Option<Node> {
        let (base, tag) = (self.head.base.as_deref(), &element.tag);
        let mut object = match (
            element.syntax.as_ref().map(|(name, value)| (*name, &**value)),
            &element.properties[..],
        ) {
            (Some(("resource", reference)), _) => builder.resolve(base, reference)?.into(),
            (Some(("nodeID", label)), _) if is_name(label) => builder.blank(label)?.into(),
            (None, [_, ..]) => Node::ANONYMOUS,
            (Some(("parseType", "Collection")), []) => {
                return self.collection(tag, language, depth, builder);
            }
            (Some(("datatype", reference)), []) => {
                let (datatype, text) = (builder::resolve(base, reference)?, self.content(tag)?);
                builder.literal(&text, Tail::Datatype([&datatype, ""]))?.into()
            }
            (None, []) => match self.content(tag)? {
                text if tag.is_empty || self.cursor.is_at_end_tag() => {
                    builder.literal(&text, tail(language))?.into()
                }
                text if text.bytes().all(is_blank) => self.node(language, depth, builder)?,
                _ => return None,
            },
            _ => return None,
        };
        describe(&mut object, element, language, builder)?;
        (!self.has_child(tag)?).then_some(object)
    }

    #[inline]
    fn content(&mut self, tag: &StartTag<'_>) -> Option<Cow<'a, str>> {
        if tag.is_empty { Some("".into()) } else { self.cursor.text() }
    }

    fn collection(
        &mut self,
        tag: &StartTag<'_>,
        language: &str,
        depth: usize,
        builder: &mut Builder<'_>,
    ) -> Option<Node> {
        let mut members = Vec::new();
        while self.has_child(tag)? {
            members.push(self.node(language, depth, builder)?);
        }
        Some(members.into_iter().rfold(builder.nil(), |mut next, mut member| {
            let (mut cell, [first, rest]) = (Node::ANONYMOUS, builder.list_properties());
            builder.push(&mut cell, first, &mut member);
            builder.push(&mut cell, rest, &mut next);
            cell
        }))
    }
}

fn tail(language: &str) -> Tail<'_> {
    if language.is_empty() { Tail::Plain } else { Tail::Language(language) }
}

/// Adds the triples that the attributes of an element give a node.
#[inline]
fn describe(
    node: &mut Node,
    element: &Element<'_>,
    language: &str,
    builder: &mut Builder<'_>,
) -> Option<()> {
    for (predicate, value) in &element.properties {
        let object = builder.literal(value, tail(language))?;
        builder.push(node, *predicate, &mut object.into());
    }
    Some(())
}
