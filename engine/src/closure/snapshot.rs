use std::iter::once;

use thence_loader::Id;

use super::Closure;
use crate::model::{Head, Relation, Triple};
use crate::vocabulary::{self, TYPE};

/// The store at some moment: now, or before the last commit.
pub(crate) trait Snapshot<'a>: Copy + Send + 'a {
    fn row(self, head: Head) -> &'a [Id];

    /// The roles of a term. Some may be repeated.
    fn roles(self, id: Id) -> impl Iterator<Item = Head> + Send + 'a;

    /// The predicates of the stored triples from `s` to `o`.
    fn predicates(self, s: Id, o: Id) -> impl Iterator<Item = Id> + Send + 'a;

    /// A predicate and its super-properties.
    fn supers(self, p: Id) -> impl Iterator<Item = Id> + Send + 'a {
        once(p)
            .chain(self.row((Relation::Superproperty, p)).iter().copied().filter(move |&q| q != p))
    }

    fn is_below(self, p: Id, q: Id) -> bool {
        p == q || self.row((Relation::Superproperty, p)).binary_search(&q).is_ok()
    }

    /// Whether a generalised triple is in the closure.
    fn contains(self, [s, q, o]: Triple) -> bool {
        let lists = |head| self.row(head).binary_search(&o).is_ok();
        self.predicates(s, o).any(|p| self.is_below(p, q))
            || self.is_below(TYPE, q) && self.roles(s).any(lists)
            || Relation::HIERARCHIES
                .into_iter()
                .any(|(relation, p)| self.is_below(p, q) && lists((relation, s)))
    }
}

impl<'a> Snapshot<'a> for Closure<'a> {
    fn row(self, head: Head) -> &'a [Id] {
        self.store.schema.row(head)
    }

    fn roles(self, id: Id) -> impl Iterator<Item = Head> + Send + 'a {
        let stored = self.store.layers().into_iter().flat_map(move |layer| layer.roles(id));
        stored.chain(self.datatype(id).map(|datatype| (Relation::Instance, datatype)))
    }

    fn predicates(self, s: Id, o: Id) -> impl Iterator<Item = Id> + Send + 'a {
        self.store.layers().into_iter().flat_map(move |layer| layer.predicates(s, o))
    }
}

impl<'a> Closure<'a> {
    /// The type that an asserted literal has by GrdfD1.
    pub(crate) fn datatype(self, id: Id) -> Option<Id> {
        let datatype = vocabulary::datatype_of(self.dictionary.kind(id), self.typing)?;
        self.store.asserted.mentions(id).then(|| vocabulary::id_of(datatype))
    }

    /// The asserted literals that have the type `class` by GrdfD1.
    pub(crate) fn literals(self, class: Id) -> impl Iterator<Item = Id> + 'a {
        let is_typing =
            vocabulary::datatype(class).is_some_and(|datatype| self.typing.has(datatype));
        let terms = is_typing.then(|| self.dictionary.terms()).into_iter().flatten();
        terms.map(|(id, _)| id).filter(move |&id| self.datatype(id) == Some(class))
    }
}
