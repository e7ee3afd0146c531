//! The few nouns that the store, the dataflow and the look-ups share.

use serde::{Deserialize, Serialize};
use thence_loader::Id;

use crate::vocabulary::{SUB_CLASS_OF, SUB_PROPERTY_OF, TYPE};

/// A generalised triple: any term may stand anywhere.
pub(crate) type Triple = [Id; 3];

/// A triple and its graph.
pub(crate) type Quad = (Triple, Id);

/// A triple with holes.
pub(crate) type Pattern = [Option<Id>; 3];

/// By how much a multiplicity changes.
pub(crate) type Diff = i64;

/// Triples with the same key have the same consequences, up to their subjects and objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Key {
    /// The triples with this predicate, which is not `rdf:type`.
    Property(Id),
    /// The `rdf:type` triples with this object.
    Class(Id),
}

impl Key {
    #[inline]
    pub(crate) fn of([_, p, o]: Triple) -> Self {
        if p == TYPE { Self::Class(o) } else { Self::Property(p) }
    }

    pub(crate) fn pattern(self) -> Pattern {
        match self {
            Self::Property(p) => [None, Some(p), None],
            Self::Class(c) => [None, Some(TYPE), Some(c)],
        }
    }
}

/// The tables that the dataflow maintains. Each maps a term to a row of terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Relation {
    /// From a property in use to the types of its subjects.
    Subject,
    /// From a property in use to the types of its objects.
    Object,
    /// From a class in use to the types of its instances.
    Instance,
    /// The transitive closure of `rdfs:subClassOf`.
    Superclass,
    /// The transitive closure of `rdfs:subPropertyOf`.
    Superproperty,
}

impl Relation {
    /// Those that give types. A term's types depend only on its [`Head`]s in these: its *roles*.
    pub(crate) const ROLES: [Self; 3] = [Self::Subject, Self::Object, Self::Instance];

    /// The transitive ones, with their predicates.
    pub(crate) const HIERARCHIES: [(Self, Id); 2] =
        [(Self::Superclass, SUB_CLASS_OF), (Self::Superproperty, SUB_PROPERTY_OF)];

    /// The predicate of the triples that a row stands for.
    pub(crate) fn predicate(self) -> Id {
        match self {
            Self::Subject | Self::Object | Self::Instance => TYPE,
            Self::Superclass => SUB_CLASS_OF,
            Self::Superproperty => SUB_PROPERTY_OF,
        }
    }
}

/// Names one row of one relation.
pub(crate) type Head = (Relation, Id);

/// The roles that a triple gives, each with the term that gets it.
pub(crate) fn roles_in([s, p, o]: Triple) -> impl Iterator<Item = (Id, Head)> {
    let subject = if p == TYPE { (Relation::Instance, o) } else { (Relation::Subject, p) };
    std::iter::once((s, subject)).chain((p != TYPE).then_some((o, (Relation::Object, p))))
}

/// The key of the triples that give a role.
pub(crate) fn key_of_role((relation, id): Head) -> Key {
    if relation == Relation::Instance { Key::Class(id) } else { Key::Property(id) }
}

/// `triples`, less the repeats.
pub(crate) fn once_each(triples: impl Iterator<Item = Triple>) -> impl Iterator<Item = Triple> {
    let mut seen = hashbrown::HashSet::new();
    triples.filter(move |&triple| seen.insert(triple))
}
