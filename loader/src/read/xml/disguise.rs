//! Gets past oxrdfxml the values of `rdf:ID` and `rdf:nodeID` that are not XML names, which it
//! refuses even when it is lenient.

use std::cell::Cell;
use std::fmt::Write as _;

use oxrdf::{BlankNode, NamedNode, NamedOrBlankNode, Term, Triple};

pub(super) struct Disguise {
    /// An XML name that is random, so that no document has it.
    mark: String,
    is_used: Cell<bool>,
}

impl Default for Disguise {
    fn default() -> Self {
        Self { mark: format!("t{}", BlankNode::default().as_str()), is_used: Cell::new(false) }
    }
}

impl Disguise {
    /// A prefix that no document declares.
    pub(super) fn prefix(&self) -> &str {
        &self.mark
    }

    /// An XML name that stands for `value`.
    pub(super) fn hide(&self, value: &str) -> String {
        self.is_used.set(true);
        value.chars().fold(self.mark.clone(), |mut name, c| {
            let _ = write!(name, "-{}", u32::from(c));
            name
        })
    }

    /// Puts the values back into the nodes that were made from their disguises.
    pub(super) fn reveal(&self, triple: &mut Triple) {
        if !self.is_used.get() {
            return;
        }
        match &mut triple.subject {
            NamedOrBlankNode::NamedNode(iri) => self.reveal_iri(iri),
            NamedOrBlankNode::BlankNode(node) => self.reveal_label(node),
        }
        match &mut triple.object {
            Term::NamedNode(iri) => self.reveal_iri(iri),
            Term::BlankNode(node) => self.reveal_label(node),
            Term::Triple(inner) => self.reveal(inner),
            Term::Literal(_) => {}
        }
    }

    fn reveal_iri(&self, iri: &mut NamedNode) {
        if let Some(text) = self.revealed(iri.as_str()) {
            *iri = NamedNode::new_unchecked(text);
        }
    }

    fn reveal_label(&self, node: &mut BlankNode) {
        if let Some(text) = self.revealed(node.as_str()) {
            *node = BlankNode::new_unchecked(text);
        }
    }

    fn revealed(&self, text: &str) -> Option<String> {
        let (before, codes) = text.split_once(&self.mark)?;
        let value = codes.split('-').filter_map(|code| char::from_u32(code.parse().ok()?));
        Some(before.chars().chain(value).collect())
    }
}
