//! The classes of term that reasoning tells apart.

use crate::Batch;
use crate::spelling::{Parts, Suffix, parts};

/// What can be told of a term without reading its spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The id stands for no term.
    Vacant,
    /// An IRI, other than a [`Kind::Membership`].
    Iri,
    /// One of the IRIs `rdf:_1`, `rdf:_2` and so on.
    Membership,
    /// A blank node.
    Blank,
    /// A triple term.
    Triple,
    /// A literal whose datatype is the pinned term with this id.
    Literal(u8),
    /// A literal whose datatype is not among the first 256 pinned terms.
    OtherLiteral,
}

impl Kind {
    /// Whether a legal triple may have such a subject.
    #[inline]
    pub fn is_subject(self) -> bool {
        matches!(self, Self::Iri | Self::Membership | Self::Blank)
    }

    /// Whether a legal triple may have such a predicate.
    #[inline]
    pub fn is_predicate(self) -> bool {
        matches!(self, Self::Iri | Self::Membership)
    }

    /// Whether an IRI is of [`Kind::Membership`].
    pub fn is_membership(iri: &str) -> bool {
        iri.strip_prefix("http://www.w3.org/1999/02/22-rdf-syntax-ns#_").is_some_and(|number| {
        matches!(number.as_bytes(), [b'1'..=b'9', rest @ ..] if rest.iter().all(u8::is_ascii_digit))
    })
    }

    /// The kind of the term with this spelling.
    pub(super) fn of(spelling: &str, pinned: &Batch) -> Self {
        let datatype = match parts(spelling) {
            Parts::Iri(iri) if Self::is_membership(iri) => return Self::Membership,
            Parts::Iri(_) => return Self::Iri,
            Parts::Blank(_) => return Self::Blank,
            Parts::Triple(_) => return Self::Triple,
            Parts::Literal(_, Suffix::Language(_, None)) => {
                "<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>"
            }
            Parts::Literal(_, Suffix::Language(..)) => {
                "<http://www.w3.org/1999/02/22-rdf-syntax-ns#dirLangString>"
            }
            Parts::Literal(..) if spelling.ends_with('"') => {
                "<http://www.w3.org/2001/XMLSchema#string>"
            }
            Parts::Literal(_, Suffix::Datatype(iri)) => &spelling[spelling.len() - iri.len() - 2..],
        };
        let number = pinned.find(datatype.as_bytes(), crate::batch::hash(datatype.as_bytes()));
        number
            .and_then(|number| u8::try_from(number).ok())
            .map_or(Self::OtherLiteral, Self::Literal)
    }
}
