//! Answers patterns, through indexes.

use itertools::Itertools;
use thence_loader::Id;

use super::{Closure, Snapshot};
use crate::model::{Head, Pattern, Relation, Triple, key_of_role, once_each};
use crate::vocabulary::TYPE;

pub(crate) type Matches<'a> = Box<dyn Iterator<Item = Triple> + Send + 'a>;

/// Up to this many sub-properties are each looked up. With more, a bound term's triples are filtered.
const FEW: usize = 16;

impl<'a> Closure<'a> {
    /// The legal triples that match, each once.
    pub(crate) fn legal(self, pattern: Pattern) -> Matches<'a> {
        if pattern == [None; 3] {
            return Box::new(self.all());
        }
        // No legal triple has a literal subject, so GrdfD1 need not be searched.
        let matches = Self { typing: thence_rules::Datatypes::NONE, ..self }.matching(pattern);
        Box::new(matches.filter(move |&triple| self.is_legal(triple)))
    }

    /// The generalised triples that match, each once.
    pub(crate) fn matching(self, pattern: Pattern) -> Matches<'a> {
        let schema = &self.store.schema;
        let [s, Some(q), o] = pattern else {
            let lift = move |triple @ [s, p, o]: Triple| {
                std::iter::once(triple)
                    .chain(schema.row((Relation::Superproperty, p)).iter().map(move |&q| [s, q, o]))
            };
            return Box::new(once_each(self.base(pattern).flat_map(lift)));
        };
        if let (Some(s), Some(o)) = (s, o) {
            return Box::new(self.contains([s, q, o]).then_some([s, q, o]).into_iter());
        }
        let below =
            move || schema.holding(Relation::Superproperty, q).filter(move |&p| p != q).chain([q]);
        let base: Matches = if s.or(o).is_some() && below().nth(FEW).is_some() {
            Box::new(self.base([s, None, o]).filter(move |&[_, p, _]| self.is_below(p, q)))
        } else {
            Box::new(below().flat_map(move |p| self.base([s, Some(p), o])))
        };
        Box::new(once_each(base.map(move |[s, _, o]| [s, q, o])))
    }

    /// The triples of the base that match. Some may be repeated.
    pub(crate) fn base(
        self,
        pattern @ [s, p, o]: Pattern,
    ) -> impl Iterator<Item = Triple> + Send + 'a {
        let relations =
            Relation::ROLES.into_iter().chain(Relation::HIERARCHIES.map(|(relation, _)| relation));
        let relations =
            relations.filter(move |relation| p.is_none_or(|p| p == relation.predicate()));
        self.stored(pattern)
            .chain(relations.flat_map(move |relation| self.implicit(relation, s, o)))
    }

    fn stored(self, pattern: Pattern) -> impl Iterator<Item = Triple> + Send + 'a {
        self.store.layers().into_iter().flat_map(move |layer| layer.matching(pattern, self.threads))
    }

    /// The triples that the rows of one relation stand for.
    fn implicit(self, relation: Relation, s: Option<Id>, o: Option<Id>) -> Matches<'a> {
        let (schema, p) = (&self.store.schema, relation.predicate());
        let triples = move |s: Id, head: Head| {
            let row = schema.row(head);
            let row = o.map_or(row, |o| row.binary_search(&o).map_or(&[], |at| &row[at..=at]));
            row.iter().map(move |&o| [s, p, o])
        };
        let all_of =
            move |id| self.holders((relation, id)).flat_map(move |s| triples(s, (relation, id)));
        match (s, o) {
            (Some(s), _) if p == TYPE => Box::new(
                self.roles(s)
                    .filter(move |role| role.0 == relation)
                    .flat_map(move |role| triples(s, role)),
            ),
            (Some(s), _) => Box::new(triples(s, (relation, s))),
            (None, Some(o)) => Box::new(schema.holding(relation, o).flat_map(all_of)),
            (None, None) => Box::new(schema.rows(relation).flat_map(move |(id, _)| all_of(id))),
        }
    }

    /// The terms that a row is about. Some may be repeated.
    pub(crate) fn holders(
        self,
        head @ (relation, id): Head,
    ) -> Box<dyn Iterator<Item = Id> + Send + 'a> {
        let givers = || self.stored(key_of_role(head).pattern());
        match relation {
            Relation::Subject => Box::new(givers().map(|[s, ..]| s).dedup()),
            Relation::Object => Box::new(givers().map(|[.., o]| o)),
            Relation::Instance => Box::new(givers().map(|[s, ..]| s).chain(self.literals(id))),
            Relation::Superclass | Relation::Superproperty => Box::new(std::iter::once(id)),
        }
    }
}
