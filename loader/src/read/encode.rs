//! Puts parsed statements into a batch, giving blank nodes labels that are the same on every run.

use std::fmt::Write as _;

use hashbrown::{HashMap, HashSet};
use oxrdf::{BlankNodeRef, GraphNameRef, NamedNodeRef, QuadRef, TermRef};

use super::report::Fault;
use super::{job::Document, lenient};
use crate::labels::{self, GENERATED, MARKED};
use crate::{Batch, Error, ErrorKind, Format, spelling};

pub(super) struct Encoder<'a> {
    pub(super) labels: Labels<'a>,
    reveals_tags: bool,
    scratch: String,
}

pub(super) struct Labels<'a> {
    prefix: &'a str,
    /// How a generated label starts, after the prefix.
    stem: &'static str,
    /// None in a format that has no anonymous nodes.
    piece: Option<u64>,
    /// The parsers give anonymous nodes random numbers; these are ours, by first appearance.
    anonymous: HashMap<u128, usize>,
    /// How many of our numbers are taken.
    pub(super) numbered: usize,
    /// Labels in the text that look like such random numbers.
    written: HashSet<u128>,
}

impl<'a> Encoder<'a> {
    /// An encoder for the piece of `document` that has this number.
    pub(super) fn new(document: &'a Document<'_>, piece: u64) -> Self {
        let has_lines = matches!(document.format, Format::NTriples | Format::NQuads);
        let labels = Labels {
            prefix: &document.blank_prefix,
            stem: if document.marks_generated { MARKED } else { GENERATED },
            piece: (!has_lines).then_some(piece),
            anonymous: HashMap::new(),
            numbered: 0,
            written: HashSet::new(),
        };
        let is_text = !matches!(document.format, Format::RdfXml | Format::JsonLd);
        Self {
            labels,
            reveals_tags: is_text && document.job.options.lenient,
            scratch: String::new(),
        }
    }

    /// Notes the labels written in `text`, so that none is taken for an anonymous node's.
    pub(super) fn keep_labels_in(&mut self, text: &[u8]) {
        memchr::memmem::find_iter(text, b"_:").for_each(|at| self.keep_label(&text[at + 2..]));
    }

    /// Notes the label that `text` starts with.
    pub(super) fn keep_label(&mut self, text: &[u8]) {
        let hex = &text[..text.iter().take_while(|byte| byte.is_ascii_hexdigit()).count()];
        let number = str::from_utf8(hex).ok().and_then(|hex| u128::from_str_radix(hex, 16).ok());
        self.labels.written.extend(number.filter(is_random));
    }

    /// The number of the graph without a name that opens at this offset in this piece.
    pub(super) fn unnamed_graph(&self, batch: &mut Batch, (piece, offset): (u64, usize)) -> u32 {
        batch.term(&format!("_:{}{}{piece}_g{offset}", self.labels.prefix, self.labels.stem))
    }

    pub(super) fn push(&mut self, batch: &mut Batch, quad: QuadRef<'_>) -> Result<(), Error> {
        self.push_to(batch, quad, None)
    }

    /// Pushes a statement into the graph with this number, if there is one, instead of its own.
    pub(super) fn push_to(
        &mut self,
        batch: &mut Batch,
        quad: QuadRef<'_>,
        graph: Option<u32>,
    ) -> Result<(), Error> {
        let mut number = |term: TermRef<'_>| -> Result<u32, Error> {
            self.scratch.clear();
            spelling::push_with(&mut self.scratch, term, &mut |out, node| {
                self.labels.push(out, node);
                Ok(())
            })?;
            if self.reveals_tags {
                lenient::reveal_tag(&mut self.scratch);
            }
            Ok(batch.term(&self.scratch))
        };
        let triple =
            [number(quad.subject.into())?, number(quad.predicate.into())?, number(quad.object)?];
        let own = graph_term(quad.graph_name).filter(|_| graph.is_none());
        let graph = graph.or(own.map(number).transpose()?);
        batch.push(triple, graph);
        Ok(())
    }

    /// Pushes a statement from a parser that has checked neither IRIs nor language tags.
    pub(super) fn push_unchecked(
        &mut self,
        batch: &mut Batch,
        quad: QuadRef<'_>,
        lenient: bool,
    ) -> Result<(), Fault> {
        let terms = [quad.subject.into(), quad.predicate.into(), quad.object];
        let mut terms = terms.into_iter().chain(graph_term(quad.graph_name));
        let checked = if lenient { Ok(()) } else { terms.try_for_each(check) };
        let pushed = checked.and_then(|()| self.push(batch, quad));
        pushed.map_err(|error| Fault {
            error,
            text: format!("{quad} .").replace(['\n', '\r'], " ").into_bytes(),
        })
    }
}

/// Whether a parser may have drawn this number for an anonymous node.
fn is_random(number: &u128) -> bool {
    number >> 64 != 0
}

fn graph_term(graph: GraphNameRef<'_>) -> Option<TermRef<'_>> {
    match graph {
        GraphNameRef::NamedNode(iri) => Some(iri.into()),
        GraphNameRef::BlankNode(node) => Some(node.into()),
        GraphNameRef::DefaultGraph => None,
    }
}

pub(super) fn check(term: TermRef<'_>) -> Result<(), Error> {
    let invalid = |message| Error::new(ErrorKind::InvalidStatement, message).forgivable(true);
    match term {
        TermRef::BlankNode(_) => Ok(()),
        TermRef::NamedNode(iri) => match NamedNodeRef::new(iri.as_str()) {
            Ok(_) => Ok(()),
            Err(error) => Err(invalid(format!("'{}' is not a valid IRI: {error}", iri.as_str()))),
        },
        TermRef::Literal(literal) => {
            match literal.language().map(|tag| (tag, oxilangtag::LanguageTag::parse(tag))) {
                Some((tag, Err(error))) => {
                    Err(invalid(format!("'{tag}' is not a valid language tag: {error}"))
                        .forgivable(spelling::is_writable_tag(tag)))
                }
                _ => lenient::check_tagged(literal).and(check(literal.datatype().into())),
            }
        }
        TermRef::Triple(triple) => [
            triple.subject.as_ref().into(),
            triple.predicate.as_ref().into(),
            triple.object.as_ref(),
        ]
        .into_iter()
        .try_for_each(check),
    }
}

impl Labels<'_> {
    fn push(&mut self, out: &mut String, node: BlankNodeRef<'_>) {
        let random = node.unique_id().filter(|id| is_random(id) && !self.written.contains(id));
        match random
            .filter(|_| self.piece.is_some())
            .map(|id| *self.anonymous.entry(id).or_insert(self.numbered))
        {
            Some(number) => self.push_anonymous(out, number),
            None => self.push_written(out, node.as_str()),
        }
    }

    /// Appends the label of the anonymous node with this number, which is taken from now on.
    pub(super) fn push_anonymous(&mut self, out: &mut String, number: usize) {
        self.numbered = self.numbered.max(number + 1);
        let _ = write!(out, "{}{}{}_{number}", self.prefix, self.stem, self.piece.unwrap_or(0));
    }

    pub(super) fn push_written(&self, out: &mut String, label: &str) {
        out.push_str(self.prefix);
        if self.piece.is_none() {
            out.push_str(label);
        } else if !spelling::is_label(label) {
            out.extend([self.stem, "_x"]);
            label.bytes().for_each(|byte| _ = write!(out, "{byte:02x}"));
        } else if self.stem == GENERATED && labels::looks_generated(label) {
            out.extend([GENERATED, "_", label]);
        } else {
            out.push_str(label);
        }
    }
}
