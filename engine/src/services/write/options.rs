//! The choices of what to write, and how.

use std::collections::BTreeMap;

use oxrdf::NamedNode;
use thence_loader::{Compression, Format, spelling};

use crate::runtime::{Error, ErrorKind};

/// How [`Reasoner::write`](crate::Reasoner::write) writes. By default it writes the whole closure
/// as canonical N-Triples, grouped by subject and in no other order.
#[derive(Clone, Debug)]
#[must_use]
pub struct WriteOptions {
    pub(super) format: Format,
    pub(super) compression: Option<Compression>,
    pub(super) inferred_only: bool,
    pub(crate) instances_only: bool,
    pub(crate) direct_types: bool,
    pub(crate) sort: bool,
    inferred_graph: Option<NamedNode>,
    pub(super) prefixes: BTreeMap<String, String>,
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self {
            format: Format::NTriples,
            compression: None,
            inferred_only: false,
            instances_only: false,
            direct_types: false,
            sort: false,
            inferred_graph: None,
            prefixes: BTreeMap::new(),
        }
    }
}

impl WriteOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes this format. In one that has graphs, asserted triples keep theirs.
    pub fn format(mut self, format: Format) -> Self {
        self.format = format;
        self
    }

    /// Compresses the document.
    pub fn compression(mut self, compression: Compression) -> Self {
        self.compression = Some(compression);
        self
    }

    /// Leaves out the asserted triples.
    pub fn inferred_only(mut self, inferred_only: bool) -> Self {
        self.inferred_only = inferred_only;
        self
    }

    /// Leaves out the triples whose subject is a class, a property, an axiom's own node or list cell, or
    /// a term of the RDF, RDFS, OWL or XSD vocabularies.
    pub fn instances_only(mut self, instances_only: bool) -> Self {
        self.instances_only = instances_only;
        self
    }

    /// Keeps only the most specific named classes among each term's types. Equivalent ones all stay.
    pub fn direct_types(mut self, direct_types: bool) -> Self {
        self.direct_types = direct_types;
        self
    }

    /// Sorts by the bytes of the N-Triples spelling, so the same closure gives the same document.
    pub fn sort(mut self, sort: bool) -> Self {
        self.sort = sort;
        self
    }

    /// Puts the inferred triples in this graph, rather than the default one.
    pub fn inferred_graph(mut self, graph: NamedNode) -> Self {
        self.inferred_graph = Some(graph);
        self
    }

    /// Declares a prefix, where the format has them. Turtle and TriG also declare `rdf:`, `rdfs:`,
    /// `owl:` and `xsd:`, where they use one whose name and IRI are not declared here.
    pub fn prefix(mut self, name: impl Into<String>, iri: impl Into<String>) -> Self {
        self.prefixes.insert(name.into(), iri.into());
        self
    }

    pub(super) fn spell_inferred_graph(&self) -> Result<Option<String>, Error> {
        if self.inferred_graph.is_some() && !self.format.has_graphs() {
            let message = format!(
                "{} has no named graphs, so none can take the inferred triples",
                self.format
            );
            return Err(Error::new(ErrorKind::Setting, message));
        }
        Ok(self.inferred_graph.as_ref().map(spelling::spell).transpose()?)
    }

    /// What decides which statements are written, and in which syntax.
    #[cfg(feature = "cluster")]
    pub(crate) fn summary(&self) -> String {
        let graph = self.inferred_graph.as_ref().map(|it| format!(", inferred triples in {it}"));
        let which = if self.inferred_only { ", inferred only" } else { "" };
        format!("{}{which}{}", self.format, graph.unwrap_or_default())
    }

    pub(super) fn has_lines(&self) -> bool {
        matches!(self.format, Format::NTriples | Format::NQuads)
    }
}
