//! A format, with the prefixes of one document.

use std::collections::BTreeMap;

use super::grammar::Grammar;
use super::{jsonld::JsonLd, turtle::Turtle, xml::RdfXml};
use crate::Format;

/// How one document is written.
pub struct Syntax {
    pub(super) format: Format,
    grammar: Option<Box<dyn Grammar>>,
}

impl Syntax {
    /// Prefixes that the format cannot declare are left out.
    pub fn new(format: Format, prefixes: &BTreeMap<String, String>) -> Self {
        let prefixes = prefixes.iter().map(|(name, iri)| (&**name, &**iri));
        let prefixes = prefixes.filter(|(name, iri)| is_prefix(name, iri));
        let grammar: Option<Box<dyn Grammar>> = match format {
            Format::NTriples | Format::NQuads => None,
            Format::Turtle | Format::TriG | Format::N3 => Some(Box::new(Turtle::new(prefixes))),
            Format::RdfXml => Some(Box::new(RdfXml::new(prefixes))),
            Format::JsonLd => Some(Box::new(JsonLd)),
        };
        Self { format, grammar }
    }

    /// A format of lines needs none.
    #[inline]
    pub(super) fn grammar(&self) -> Option<&dyn Grammar> {
        self.grammar.as_deref()
    }
}

fn is_prefix(name: &str, iri: &str) -> bool {
    let is_name = name.bytes().next().is_none_or(|first| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-');
    is_name && oxiri::Iri::parse(iri).is_ok()
}
