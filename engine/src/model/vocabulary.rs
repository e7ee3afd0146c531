//! The terms that have the same id in every reasoner.

use thence_loader::{Batch, Id, Kind};
use thence_rules::{Datatype, Datatypes};

macro_rules! pin {
    ($($(#[$doc:meta])* $name:ident = $id:literal $spelling:literal;)*) => {
        $($(#[$doc])* pub(crate) const $name: Id = Id($id);)*
        const SPELLINGS: &[&str] = &[$($spelling),*];
    };
}

pin! {
    TYPE = 0 "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
    PROPERTY = 1 "<http://www.w3.org/1999/02/22-rdf-syntax-ns#Property>";
    RESOURCE = 2 "<http://www.w3.org/2000/01/rdf-schema#Resource>";
    PROPOSITION = 3 "<http://www.w3.org/2000/01/rdf-schema#Proposition>";
    // No input can spell the next three, since a blank node's label holds no space.
    DEFAULT_GRAPH = 4 "_:the default graph";
    /// Stands for the propositions that no triple term in the graph names.
    SOME_PROPOSITION = 5 "_:some proposition";
    /// Stands for the graph in which inferred triples are to be written.
    INFERRED_GRAPH = 6 "_:the inferred graph";
}

/// The terms above, then the datatypes.
pub(crate) fn pinned() -> Batch {
    let mut batch = Batch::default();
    let datatypes = Datatypes::ALL.iter().map(|datatype| datatype.iri().to_string());
    for spelling in SPELLINGS.iter().map(|&spelling| spelling.to_owned()).chain(datatypes) {
        batch.term(&spelling);
    }
    batch
}

pub(crate) fn id_of(datatype: Datatype) -> Id {
    Id((SPELLINGS.len() + datatype.index()) as u32)
}

/// The datatype that `id` names.
pub(crate) fn datatype(id: Id) -> Option<Datatype> {
    Datatype::from_index(id.index().checked_sub(SPELLINGS.len())?)
}

/// The datatype of a literal of this kind, if it is one of `recognised`.
pub(crate) fn datatype_of(kind: Kind, recognised: Datatypes) -> Option<Datatype> {
    let Kind::Literal(id) = kind else { return None };
    datatype(Id(id.into())).filter(|&datatype| recognised.has(datatype))
}
