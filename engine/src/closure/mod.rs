//! Reads the closure off the store.
//!
//! The *base* of the closure is the stored triples, the types that roles give, and the rows of the
//! two hierarchies. The closure is the base, under each predicate and all its super-properties.
//! All of it is generalised; [`Closure::is_legal`] says what may be shown.

mod expand;
mod lookup;
mod snapshot;

use thence_loader::{Dictionary, Id, Kind, spelling};
use thence_rules::Datatypes;

pub(crate) use self::expand::Expander;
pub(crate) use self::lookup::Matches;
pub(crate) use self::snapshot::Snapshot;
use crate::model::Triple;
use crate::store::Store;

#[derive(Clone, Copy)]
pub(crate) struct Closure<'a> {
    pub(crate) store: &'a Store,
    pub(crate) dictionary: &'a Dictionary,
    /// The datatypes whose literals are instances of them, by GrdfD1.
    pub(crate) typing: Datatypes,
    pub(crate) threads: usize,
}

impl<'a> Closure<'a> {
    #[inline]
    pub(crate) fn is_legal(self, [s, p, _]: Triple) -> bool {
        self.dictionary.kind(s).is_subject() && self.is_predicate(p)
    }

    #[inline]
    pub(crate) fn is_predicate(self, id: Id) -> bool {
        matches!(self.dictionary.kind(id), Kind::Iri | Kind::Membership)
    }

    #[inline]
    pub(crate) fn spell(self, triple: Triple) -> [&'a str; 3] {
        triple.map(|id| self.dictionary.spelling(id))
    }

    pub(crate) fn term(self, id: Id) -> oxrdf::Term {
        spelling::parse(self.dictionary.spelling(id))
    }

    /// A legal triple, decoded.
    pub(crate) fn triple(self, triple: Triple) -> oxrdf::Triple {
        spelling::parse_triple(self.spell(triple))
    }

    /// The id of a term, if it has one.
    pub(crate) fn id<'t>(self, term: impl Into<oxrdf::TermRef<'t>>) -> Option<Id> {
        self.dictionary.get(&spelling::spell(term).ok()?)
    }

    pub(crate) fn ids(self, triple: oxrdf::TripleRef<'_>) -> Option<Triple> {
        Some([self.id(triple.subject)?, self.id(triple.predicate)?, self.id(triple.object)?])
    }
}
