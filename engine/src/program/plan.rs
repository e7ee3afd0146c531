//! What the dataflow runs: joins over a few relations, and what they conclude.
//!
//! A plan is data. It runs once for each of its *instances*, which gives its parameters their terms. A
//! root has one instance from the start, and other plans conclude the rest.

use serde::{Deserialize, Serialize};
use thence_rules::{Function, Guard, Reduction, Slot};

use super::bindings::{Atom, variables};
use crate::model::{Id, RuleId, Side};

/// The number of a plan in its program.
pub(crate) type PlanId = u32;

/// What a premise reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Source {
    /// The closure. Of triples that differ only in equal terms, it may have just the one whose subject
    /// and object are their representatives.
    Closure,
    /// Of each property, as few triples as have the same paths.
    Links,
    /// The stored triples and their copies under equality.
    Stored,
    /// What the dataflow knows of itself, under the predicates of [`meta`].
    Meta,
    /// The partial matches of one rule that walks a list. The predicate is a cell of the list.
    Partial(u8),
}

impl Source {
    /// Whether its triples come only on demand.
    pub(super) fn is_demanded(self) -> bool {
        matches!(self, Self::Closure | Self::Links | Self::Stored)
    }
}

/// The predicates of [`Source::Meta`]. They are no terms, and most have no object.
pub(crate) mod meta {
    use crate::model::Id;

    /// The closure has a triple with this predicate.
    pub(crate) const USED_PROPERTY: Id = Id(1);
    /// The closure has an instance of this class.
    pub(crate) const USED_CLASS: Id = Id(2);
    /// Some rule reads triples that follow from the paths of this property.
    pub(crate) const PATHS_READ: Id = Id(3);
    /// There have been two equal terms. It has no subject either, and is never retracted.
    pub(crate) const HAS_EQUALS: Id = Id(4);
    /// The object is nearer to the representative of the subject.
    pub(crate) const PARENT: Id = Id(5);
    /// Some rule reads triples that follow from those of this property, or from those of this class.
    pub(crate) const READ: [Id; 2] = [Id(6), Id(7)];
    /// The same, by a rule that tells equal terms apart.
    pub(crate) const SPELLED: [Id; 2] = [Id(8), Id(9)];
    /// The subject is a subject, or an object, of the object.
    pub(crate) const HAS_ROLE: [Id; 2] = [Id(10), Id(11)];
    /// This hidden property has a triple.
    pub(crate) const USED_HIDDEN: Id = Id(12);
}

/// What is carried along the edges of a graph. With a property or class, it names that graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Cargo {
    /// A role, together with the other term of its triple.
    Role(Side),
    /// The start of a path of a transitive property.
    Path,
}

impl Cargo {
    /// The side of its triples on which the node is.
    pub(crate) fn side(self) -> Side {
        if let Self::Role(side) = self { side } else { Side::Object }
    }
}

/// Who is given the triples that are demanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Consumer {
    /// The joins that read this source.
    Join(Source),
    /// The operator that carries them on.
    Carrier(Cargo),
    /// The operator that keeps the sets of equals.
    Equality,
    /// Nobody. The demand is that they be copied to all equal terms.
    Spelling,
}

/// A direction in the hierarchy of roles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Direction {
    Up,
    Down,
}

/// What a triple in the dataflow means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Relation {
    Asserted,
    /// It is in the closure, and is to be stored.
    Derived,
    /// It is a stored triple, but for an equal term.
    Copied,
    /// It is a path of a transitive property.
    Path,
    /// It is a link of a transitive property.
    Link,
    /// The subject's role on the first side includes the object's role on the second.
    Inclusion(Side, Side),
    /// The same, counted, for the walk in one direction.
    Step(Direction, Side, Side),
    /// An edge in the graph that the predicate names.
    Edge(Cargo),
    /// Its partition has a stored triple.
    Occupied,
    /// The triples of its partition are demanded or, with no class, all of `rdf:type`.
    Demand(Consumer),
    /// The subject's role on this side includes a demanded one, that of the predicate and the object.
    Effect(Side, Consumer),
    /// The asserted triples of its partition must be put in.
    Wanted,
    /// It was demanded.
    Supplied(Consumer),
    /// It is counted, and is for the joins to read.
    Indexed(Source),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Premise {
    pub(crate) source: Source,
    /// Its predicate is a constant or a parameter, or else premises of [`meta::HAS_ROLE`] bind it.
    pub(crate) atom: Atom,
    /// Whether it must match under every name of equal terms.
    pub(crate) is_spelled: bool,
}

impl Premise {
    pub(super) fn new(source: Source, atom: Atom) -> Self {
        Self { source, atom, is_spelled: false }
    }

    pub(super) fn meta(subject: Slot<Id>, predicate: Id, object: Slot<Id>) -> Self {
        Self::new(Source::Meta, [subject, Slot::Term(predicate), object])
    }
}

#[derive(Clone)]
pub(crate) enum Head {
    Fact(Relation, Atom),
    /// An instance of this plan.
    Instance(PlanId),
    /// The term of `member` joins the group that the terms of `key` name. All members of a group are
    /// related by `predicate`, an equivalence; each to itself too, unless `is_strict`.
    Member {
        key: Vec<usize>,
        member: usize,
        predicate: Id,
        is_strict: bool,
    },
    /// A match so far, for the [`Stage`] of this plan.
    Match(PlanId),
    /// A row of its table or, if that is a reduction, a member of a group: the key, and then these terms.
    Row(PlanId, Vec<Slot<Id>>),
    /// A match of the formula that it negates. These are only counted, alike or not.
    Witness(PlanId),
}

pub(crate) type Test = (Function, [Slot<Id>; 2]);

/// One step of a rule after its first join. It joins the matches so far with the rows of a table, by a key.
#[derive(Clone)]
pub(crate) struct Stage {
    pub(crate) key: Vec<usize>,
    /// The other variables of a match that are still needed.
    pub(crate) rest: Vec<usize>,
    /// What a row has, beside its key.
    pub(crate) outputs: Vec<Slot<Id>>,
    /// What gives the rows, if other plans do not.
    pub(crate) table: Option<Table>,
}

/// Rows that depend on what terms spell, or on what is absent. They are worked out between rounds, for the
/// keys that some match has.
#[derive(Clone)]
pub(crate) struct Table {
    pub(crate) definition: Definition,
    pub(crate) inputs: Vec<Slot<Id>>,
    /// For each variable of the key, whether a premise binds it.
    pub(crate) is_matched: Vec<bool>,
    /// How many negations and aggregates it stands in.
    pub(crate) nesting: u8,
    /// Whether its rule feeds itself.
    pub(crate) is_recursive: bool,
}

/// What the rows of a table are.
#[derive(Clone, Copy)]
pub(crate) enum Definition {
    Function(Function),
    /// With the number of values that it reads of each member.
    Reduction(Reduction, usize),
    /// The predicates and objects of the triples that hold of a literal because it occurs.
    Typings,
}

#[derive(Default)]
pub(crate) struct Plan {
    /// The rule that it was made from, and whose variables it has.
    pub(crate) rule: RuleId,
    pub(crate) variables: usize,
    pub(crate) parameters: Vec<usize>,
    /// In no order: the join finds one for each match.
    pub(crate) premises: Vec<Premise>,
    pub(crate) guards: Vec<Guard<Id>>,
    /// The built-ins that must hold, each with its inputs.
    pub(crate) tests: Vec<Test>,
    pub(crate) heads: Vec<Head>,
    /// What an instance demands.
    pub(crate) demands: Vec<(Consumer, Atom)>,
    /// Whether another plan demands what it reads. Its queries then start from what has changed.
    pub(crate) is_passive: bool,
    /// If it has one, it has no premises and no instances.
    pub(crate) stage: Option<Stage>,
}

impl Plan {
    /// The variables that the guards, tests and heads read. `plans` has those that it makes instances of.
    pub(crate) fn outputs(&self, plans: &[Plan]) -> Vec<usize> {
        let tested = self.tests.iter().flat_map(|it| &it.1);
        let guarded =
            self.guards.iter().flat_map(|it| &it.sides).chain(tested).filter_map(Slot::variable);
        let stage = |plan: &PlanId| plans[*plan as usize].stage.iter();
        let of_head = |head: &Head| match head {
            Head::Fact(_, atom) => variables(*atom).collect(),
            Head::Instance(plan) => plans[*plan as usize].parameters.clone(),
            Head::Member { key, member, .. } => [&key[..], &[*member]].concat(),
            Head::Match(plan) => {
                stage(plan).flat_map(|it| [&it.key[..], &it.rest].concat()).collect()
            }
            Head::Witness(plan) => stage(plan).flat_map(|it| it.key.clone()).collect(),
            Head::Row(plan, slots) => {
                let key = stage(plan).flat_map(|it| &it.key).copied();
                key.chain(slots.iter().filter_map(Slot::variable)).collect()
            }
        };
        guarded.chain(self.heads.iter().flat_map(of_head)).collect()
    }
}
