//! The nouns that all layers share: ids, triples, partitions, roles and the vocabulary.

pub(crate) mod vocabulary;
mod walk;

use serde::{Deserialize, Serialize};
pub(crate) use thence_loader::{Dictionary, Id, Kind};

pub(crate) use self::vocabulary::{DEFAULT_GRAPH, TYPE};
pub(crate) use self::walk::walk;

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
    pub(crate) fn giving((side, id): Role) -> Self {
        if side == Side::Instance { Self::Class(id) } else { Self::Property(id) }
    }

    /// The role of its subjects.
    pub(crate) fn role(self) -> Role {
        match self {
            Self::Property(p) => (Side::Subject, p),
            Self::Class(c) => (Side::Instance, c),
        }
    }

    /// One of its triples. That of a class has no other object.
    #[inline]
    pub(crate) fn triple(self, s: Id, o: Id) -> Triple {
        match self {
            Self::Property(p) => [s, p, o],
            Self::Class(c) => [s, TYPE, c],
        }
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

/// Where a term stands in a triple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Side {
    Subject,
    Object,
    /// As the subject of `rdf:type`.
    Instance,
}

impl Side {
    /// That of the other term of the triple.
    pub(crate) fn opposite(self) -> Self {
        if self == Self::Object { Self::Subject } else { Self::Object }
    }

    /// The subject and the object of a triple that has `term` on this side; and the other way round.
    #[inline]
    pub(crate) fn order<T>(self, term: T, other: T) -> (T, T) {
        if self == Self::Object { (other, term) } else { (term, other) }
    }
}

/// To be a subject of `p`, an object of `p` or an instance of `c`, where `p` is not `rdf:type`. All the
/// roles of a term are its *characteristic set*, on which alone its types depend.
pub(crate) type Role = (Side, Id);

#[inline]
pub(crate) fn subject_role(p: Id, o: Id) -> Role {
    if p == TYPE { (Side::Instance, o) } else { (Side::Subject, p) }
}

/// The roles that a triple gives, each with the term that gets it.
pub(crate) fn roles_in([s, p, o]: Triple) -> impl Iterator<Item = (Id, Role)> {
    std::iter::once((s, subject_role(p, o))).chain((p != TYPE).then_some((o, (Side::Object, p))))
}

/// The sets of triples that a closure is stored as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Layer {
    Asserted,
    /// The axioms, and the conclusions that no other layer stands for. Some may be asserted too.
    Derived,
    /// Each is an [`Inclusion`].
    Inclusions,
    /// For each transitive property, triples whose paths are all of its triples.
    Links,
    /// The sets of equals as trees, with both a [`PARENT`] and a [`CHILD`] triple for each edge.
    Equals,
}

impl Layer {
    /// Those that hold triples of the closure as they are.
    pub(crate) const STORED: [Self; 2] = [Self::Asserted, Self::Derived];
}

pub(crate) const PARENT: Id = Id(1);
pub(crate) const CHILD: Id = Id(2);

/// The number of a rule in its program.
pub(crate) type RuleId = u32;

/// Whatever has the role `from` has the role `to`; if both are of properties, towards the same term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Inclusion {
    pub(crate) from: Role,
    pub(crate) to: Role,
    /// A rule that says so.
    pub(crate) rule: RuleId,
}

impl Inclusion {
    /// A program has fewer rules than this.
    pub(crate) const RULES: u32 = 1 << 27;

    /// As a triple, whose predicate holds the two sides and then the rule.
    pub(crate) fn pack(self) -> Triple {
        let sides = 1 + 3 * self.from.0 as u32 + self.to.0 as u32;
        [self.from.1, Id(sides * Self::RULES + self.rule), self.to.1]
    }

    #[inline]
    pub(crate) fn unpack([from, Id(code), to]: Triple) -> Self {
        let side = |at: u32| [Side::Subject, Side::Object, Side::Instance][at as usize];
        let sides = code / Self::RULES - 1;
        Self { from: (side(sides / 3), from), to: (side(sides % 3), to), rule: code % Self::RULES }
    }
}

/// `items`, less the repeats.
pub(crate) fn once_each<T: Copy + Eq + std::hash::Hash>(
    items: impl Iterator<Item = T>,
) -> impl Iterator<Item = T> {
    walk(items, |_| std::iter::empty())
}
