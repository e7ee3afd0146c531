//! The nouns that all layers share: ids, triples, partitions, roles and the vocabulary.

pub(crate) mod vocabulary;

use serde::{Deserialize, Serialize};
pub(crate) use thence_loader::{Dictionary, Id, Kind};

pub(crate) use self::vocabulary::{DEFAULT_GRAPH, SUB_CLASS_OF, SUB_PROPERTY_OF, TYPE};

/// A generalised triple: any term may stand anywhere.
pub(crate) type Triple = [Id; 3];

/// A triple and its graph.
pub(crate) type Quad = (Triple, Id);

/// A triple with holes.
pub(crate) type Pattern = [Option<Id>; 3];

/// By how much a multiplicity changes.
pub(crate) type Diff = i64;

/// A vertical partition. Its triples have the same consequences, up to their subjects and objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Partition {
    /// The triples with this predicate, which is not `rdf:type`.
    Property(Id),
    /// The `rdf:type` triples with this object.
    Class(Id),
}

impl Partition {
    #[inline]
    pub(crate) fn of([_, p, o]: Triple) -> Self {
        if p == TYPE { Self::Class(o) } else { Self::Property(p) }
    }

    /// That of the triples that give a role.
    pub(crate) fn giving((relation, id): Role) -> Self {
        if relation == Relation::Instance { Self::Class(id) } else { Self::Property(id) }
    }

    pub(crate) fn term(self) -> Id {
        let (Self::Property(id) | Self::Class(id)) = self;
        id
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
    pub(crate) const ROLES: [Self; 3] = [Self::Subject, Self::Object, Self::Instance];
    pub(crate) const HIERARCHIES: [Self; 2] = [Self::Superclass, Self::Superproperty];

    /// The predicate of the triples that a row stands for.
    pub(crate) fn predicate(self) -> Id {
        match self {
            Self::Subject | Self::Object | Self::Instance => TYPE,
            Self::Superclass => SUB_CLASS_OF,
            Self::Superproperty => SUB_PROPERTY_OF,
        }
    }
}

/// The predicates whose triples rows stand for, and which are therefore not all stored.
pub(crate) const IMPLICIT: [Id; 3] = [TYPE, SUB_CLASS_OF, SUB_PROPERTY_OF];

/// Names one row of one relation.
pub(crate) type RowId = (Relation, Id);

/// To be a subject of `p`, an object of `p` or an instance of `c`; it names the row of the types that
/// this gives. All the roles of a term are its *characteristic set*, on which alone its types depend.
pub(crate) type Role = RowId;

#[inline]
pub(crate) fn subject_role(p: Id, o: Id) -> Role {
    if p == TYPE { (Relation::Instance, o) } else { (Relation::Subject, p) }
}

/// The roles that a triple gives, each with the term that gets it.
pub(crate) fn roles_in([s, p, o]: Triple) -> impl Iterator<Item = (Id, Role)> {
    std::iter::once((s, subject_role(p, o)))
        .chain((p != TYPE).then_some((o, (Relation::Object, p))))
}

/// `triples`, less the repeats.
pub(crate) fn once_each(triples: impl Iterator<Item = Triple>) -> impl Iterator<Item = Triple> {
    let mut seen = hashbrown::HashSet::new();
    triples.filter(move |&triple| seen.insert(triple))
}
