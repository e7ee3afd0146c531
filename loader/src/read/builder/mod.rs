//! What the scanners of Turtle, RDF/XML and JSON-LD make terms and statements with.
//!
//! A scanner never rejects. Where it meets anything but the common shapes, or an invalid term, it gives
//! `None`, and the library parser gets that statement or element instead. So it only has to be sure that
//! the library would accept what it accepts, and yield the same.

use std::borrow::Cow;

use oxiri::Iri;
use oxrdf::vocab::xsd;

use super::canonical;
use super::encode::Encoder;
use super::job::Document;
use crate::batch::hash;
use crate::spelling::{self, TYPE};
use crate::{Batch, limits};

/// The deepest nesting that a scanner follows, on the stack.
pub(super) const DEPTH: usize = 48;

const FIRST: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#first>";
const REST: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#rest>";
const NIL: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#nil>";

/// The number of a term in the batch. An anonymous node has none until a statement has it, so those are
/// labelled in the order in which the library would yield them.
#[derive(Clone, Copy)]
pub(super) struct Node(pub(super) Option<u32>);

impl Node {
    pub(super) const ANONYMOUS: Self = Self(None);
}

impl From<u32> for Node {
    fn from(number: u32) -> Self {
        Self(Some(number))
    }
}

/// What follows the lexical form of a literal.
#[derive(Clone, Copy)]
pub(super) enum Tail<'a> {
    Plain,
    Language(&'a str),
    /// An IRI, in two halves.
    Datatype([&'a str; 2]),
}

pub(super) struct Builder<'a> {
    pub(super) batch: &'a mut Batch,
    pub(super) encoder: Encoder<'a>,
    /// Where statements go.
    pub(super) graph: Option<u32>,
    /// Whether every term in the batch is valid, so that only a new one needs a check.
    is_strict: bool,
    text: String,
}

impl<'a> Builder<'a> {
    /// A builder for the piece of `document` that has this number.
    pub(super) fn new(batch: &'a mut Batch, document: &'a Document<'_>, piece: u64) -> Self {
        let (encoder, is_strict) = (Encoder::new(document, piece), !document.job.options.lenient);
        Self { batch, encoder, graph: None, is_strict, text: String::new() }
    }

    /// Says whether `scan` got through. If not, its statements are taken back.
    #[inline]
    pub(super) fn attempt(&mut self, scan: impl FnOnce(&mut Self) -> Option<()>) -> bool {
        let (statements, numbered) = (self.batch.triples().len(), self.encoder.labels.numbered);
        let is_done = scan(self).is_some();
        self.graph = None;
        if !is_done {
            #[cfg(test)]
            tests::DECLINED.set(tests::DECLINED.get() + 1);
            self.batch.truncate(statements);
            self.encoder.labels.numbered = numbered;
        }
        is_done
    }

    /// The absolute IRI that has these halves.
    #[inline]
    pub(super) fn iri(&mut self, [start, end]: [&str; 2]) -> Option<u32> {
        self.text.clear();
        self.text.extend(["<", start, end, ">"]);
        // Only a triple term starts with two brackets.
        let is_known = self.is_strict && !self.text.starts_with("<<");
        self.number(is_known, |text| canonical::is_iri(&text[1..text.len() - 1]))
    }

    /// The IRI that a reference stands for.
    #[inline]
    pub(super) fn resolve(&mut self, base: Option<&Iri<String>>, reference: &str) -> Option<u32> {
        self.iri([&resolve(base, reference)?, ""])
    }

    pub(super) fn blank(&mut self, label: &str) -> Option<u32> {
        self.text.replace_range(.., "_:");
        self.encoder.labels.push_written(&mut self.text, label);
        self.number(true, |_| true)
    }

    #[inline]
    pub(super) fn literal(&mut self, value: &str, tail: Tail<'_>) -> Option<u32> {
        self.text.clear();
        spelling::push_quoted(&mut self.text, value);
        let quoted = self.text.len();
        match tail {
            Tail::Plain => {}
            Tail::Language(tag) if tag.contains("--") => return None,
            Tail::Language(tag) => {
                self.text.extend(["@", tag]);
                self.text[quoted..].make_ascii_lowercase();
            }
            Tail::Datatype([start, end])
                if xsd::STRING.as_str().strip_prefix(start) == Some(end) => {}
            Tail::Datatype([start, end]) => self.text.extend(["^^<", start, end, ">"]),
        }
        self.number(self.is_strict, |text| canonical::is_suffix(&text[quoted..]))
    }

    #[inline]
    fn number(&mut self, is_known_valid: bool, is_valid: impl Fn(&str) -> bool) -> Option<u32> {
        let hash = hash(self.text.as_bytes());
        match self.batch.find(self.text.as_bytes(), hash) {
            Some(number) if is_known_valid => Some(number),
            found => (self.text.len() <= limits::TERM_BYTES && is_valid(&self.text))
                .then(|| found.unwrap_or_else(|| self.batch.add(&self.text, hash))),
        }
    }

    pub(super) fn rdf_type(&mut self) -> u32 {
        self.batch.term(TYPE)
    }

    /// `rdf:first` and `rdf:rest`.
    pub(super) fn list_properties(&mut self) -> [u32; 2] {
        [FIRST, REST].map(|property| self.batch.term(property))
    }

    pub(super) fn nil(&mut self) -> Node {
        self.batch.term(NIL).into()
    }

    #[inline]
    pub(super) fn push(&mut self, subject: &mut Node, predicate: u32, object: &mut Node) {
        let triple = [self.name(subject), predicate, self.name(object)];
        self.batch.push(triple, self.graph);
    }

    #[inline]
    fn name(&mut self, node: &mut Node) -> u32 {
        *node.0.get_or_insert_with(|| {
            self.text.replace_range(.., "_:");
            self.encoder.labels.push_anonymous(&mut self.text, self.encoder.labels.numbered);
            self.batch.term(&self.text)
        })
    }
}

/// A reference with a scheme as it is, valid or not, and any other resolved against `base`.
#[inline]
pub(super) fn resolve<'r>(base: Option<&Iri<String>>, reference: &'r str) -> Option<Cow<'r, str>> {
    if reference.starts_with("http:") || spelling::has_scheme(reference.as_bytes()) {
        return Some(reference.into());
    }
    Some(base?.resolve(reference).ok()?.into_inner().into())
}

#[cfg(test)]
mod tests;
