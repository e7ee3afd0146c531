//! Answers patterns, through indexes.

use itertools::Itertools;

use super::closure::View;
use super::snapshot::Snapshot;
use crate::model::{Id, Partition, Pattern, Relation, RowId, Triple, once_each};

pub(crate) type Matches<'a> = Box<dyn Iterator<Item = Triple> + Send + 'a>;

/// Up to this many sub-properties are each looked up. With more, a bound term's triples are filtered.
const FEW: usize = 16;

impl<'a> View<'a> {
    /// The legal triples that match, each once.
    pub(crate) fn legal(self, pattern: Pattern) -> Matches<'a> {
        if pattern == [None; 3] {
            return Box::new(self.all());
        }
        Box::new(self.untyped().matching(pattern).filter(move |&triple| self.is_legal(triple)))
    }

    /// The generalised triples that match, each once.
    pub(crate) fn matching(self, pattern: Pattern) -> Matches<'a> {
        let [s, Some(q), o] = pattern else {
            return Box::new(once_each(self.base(pattern).flat_map(move |it| self.entailed(it))));
        };
        if let (Some(s), Some(o)) = (s, o) {
            return Box::new(self.contains([s, q, o]).then_some([s, q, o]).into_iter());
        }
        let below = || self.store.schema.holding(Relation::Superproperty, q);
        let below = || below().filter(move |&p| p != q).chain([q]);
        let base: Matches = if s.or(o).is_some() && below().nth(FEW).is_some() {
            Box::new(self.base([s, None, o]).filter(move |&[_, p, _]| self.is_below(p, q)))
        } else {
            Box::new(below().flat_map(move |p| self.base([s, Some(p), o])))
        };
        Box::new(once_each(base.map(move |[s, _, o]| [s, q, o])))
    }

    /// The triples of the base that match. Some may be repeated.
    pub(super) fn base(self, pattern: Pattern) -> impl Iterator<Item = Triple> + Send + 'a {
        self.stored(pattern).chain(self.implicit(pattern))
    }

    fn stored(self, pattern: Pattern) -> impl Iterator<Item = Triple> + Send + 'a {
        self.store.layers().into_iter().flat_map(move |layer| layer.matching(pattern, self.threads))
    }

    /// The matching triples that rows stand for.
    fn implicit(self, [s, p, o]: Pattern) -> Matches<'a> {
        let (schema, accepts) = (&self.store.schema, move |its| p.is_none_or(|p| p == its));
        let triples = move |s: Id, id: RowId| {
            let row = self.row(id);
            let row = o.map_or(row, |o| row.binary_search(&o).map_or(&[], |at| &row[at..=at]));
            row.iter().map(move |&o| [s, id.0.predicate(), o])
        };
        let relations = Relation::ROLES.into_iter().chain(Relation::HIERARCHIES);
        let relations = relations.filter(move |relation| accepts(relation.predicate()));
        let all_of = move |id| self.holders(id).flat_map(move |s| triples(s, id));
        match (s, o) {
            (Some(s), _) => {
                Box::new(self.rows_about(s, accepts).flat_map(move |id| triples(s, id)))
            }
            (None, Some(o)) => {
                let holding = move |it| schema.holding(it, o).map(move |id| (it, id));
                Box::new(relations.flat_map(holding).flat_map(all_of))
            }
            _ => {
                Box::new(relations.flat_map(|it| schema.rows(it)).flat_map(move |it| all_of(it.0)))
            }
        }
    }

    /// The terms that a row is about: the inverse of [`Snapshot::rows_about`]. Some may be repeated.
    pub(super) fn holders(
        self,
        row @ (relation, id): RowId,
    ) -> Box<dyn Iterator<Item = Id> + Send + 'a> {
        let givers = || self.stored(Partition::giving(row).pattern());
        match relation {
            Relation::Subject => Box::new(givers().map(|[s, ..]| s).dedup()),
            Relation::Object => Box::new(givers().map(|[.., o]| o)),
            Relation::Instance => Box::new(givers().chain(self.typings(id)).map(|[s, ..]| s)),
            Relation::Superclass | Relation::Superproperty => Box::new(std::iter::once(id)),
        }
    }
}
