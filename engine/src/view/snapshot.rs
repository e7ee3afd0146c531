//! How the store encodes the closure.
//!
//! The *base* of the closure is the stored triples, and those that rows stand for: a term has the
//! members of each row [about it](Snapshot::rows_about) as objects of that relation's predicate. The
//! closure is the base, [under](Snapshot::entailed) each predicate and all its super-properties. It is
//! generalised: not all of it is legal.

use std::iter::once;

use crate::model::{Id, Relation, Role, RowId, Triple};

/// The store at some moment: now, or before the last commit.
pub(crate) trait Snapshot<'a>: Copy + Send + 'a {
    fn row(self, id: RowId) -> &'a [Id];

    /// The characteristic set of a term. Some roles may be repeated.
    fn roles(self, id: Id) -> impl Iterator<Item = Role> + Send + 'a;

    /// The predicates of the stored triples from `s` to `o`.
    fn predicates(self, s: Id, o: Id) -> impl Iterator<Item = Id> + Send + 'a;

    /// The rows that stand for triples of `s`, among those whose predicates `accepts` takes.
    fn rows_about(
        self,
        s: Id,
        accepts: impl Fn(Id) -> bool,
    ) -> impl Iterator<Item = RowId> + Send + 'a {
        let roles = accepts(Relation::Instance.predicate()).then(|| self.roles(s));
        let own = Relation::HIERARCHIES.map(|it| accepts(it.predicate()).then_some((it, s)));
        roles.into_iter().flatten().chain(own.into_iter().flatten())
    }

    /// The predicates under which a triple of the base holds: its own, then those above, each once.
    #[inline]
    fn supers(self, p: Id) -> impl Iterator<Item = Id> + Send + 'a {
        once(p)
            .chain(self.row((Relation::Superproperty, p)).iter().copied().filter(move |&q| q != p))
    }

    fn is_below(self, p: Id, q: Id) -> bool {
        p == q || self.row((Relation::Superproperty, p)).binary_search(&q).is_ok()
    }

    /// The triples of the closure that one of the base stands for.
    fn entailed(self, [s, p, o]: Triple) -> impl Iterator<Item = Triple> + Send + 'a {
        self.supers(p).map(move |q| [s, q, o])
    }

    fn contains(self, [s, q, o]: Triple) -> bool {
        let has_object = |id| self.row(id).binary_search(&o).is_ok();
        self.predicates(s, o).any(|p| self.is_below(p, q))
            || self.rows_about(s, |p| self.is_below(p, q)).any(has_object)
    }
}
