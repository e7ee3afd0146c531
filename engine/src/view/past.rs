//! The closure as it was before the last commit, and how the two differ.
//!
//! The journal has only the stored triples and the rows that changed. To list the change in the
//! closure, we take what those entail, and drop whatever the other side of the commit holds too.

use itertools::Either::{Left, Right};

use super::closure::View;
use super::lookup::Matches;
use super::snapshot::Snapshot;
use crate::model::{Diff, IMPLICIT, Id, Partition, Relation, Role, RowId, TYPE, Triple, once_each};
use crate::store::{Net, difference};

#[derive(Clone, Copy)]
pub(crate) enum Sign {
    Added,
    Removed,
}

impl<'a> View<'a> {
    /// The legal triples that the last commit added to the closure, or removed from it, each once.
    pub(crate) fn changes(self, sign: Sign) -> Matches<'a> {
        let (now, journal) = (self.untyped(), &self.store.journal);
        let past = || Past { now, net: journal.net() };
        match (&journal.closure, sign) {
            (Some(before), Sign::Added) => Box::new(now.all().filter(|it| !before.contains(it))),
            (Some(before), Sign::Removed) => {
                Box::new(before.iter().copied().filter(move |&triple| !now.contains(triple)))
            }
            (None, Sign::Added) => Box::new(past().gained(past(), now, 1)),
            (None, Sign::Removed) => Box::new(past().gained(now, past(), -1)),
        }
    }
}

/// The store as it is now, less the journal.
#[derive(Clone, Copy)]
struct Past<'a> {
    now: View<'a>,
    net: &'a Net,
}

impl<'a> Past<'a> {
    /// The legal triples of `to` that `from` lacks. A stored triple is new to `to` if its net change
    /// has the sign of `direction`.
    fn gained(
        self,
        from: impl Snapshot<'a>,
        to: impl Snapshot<'a>,
        direction: Diff,
    ) -> impl Iterator<Item = Triple> + Send + 'a {
        let stored = self.net.triples.iter().filter(move |&(_, &diff)| diff * direction > 0);
        let stored = stored.map(|(&[s, o, p], _)| [s, p, o]);
        // A role that a term has on both sides gives it new types only through a changed row.
        let roles = self.net.roles.iter().filter(move |&(&(id, role), &diff)| {
            diff * direction > 0 && !to.row(role).is_empty() && !self.kept_role(id, role, diff)
        });
        let by_roles = roles.flat_map(move |(&(id, role), _)| {
            to.row(role).iter().map(move |&class| [id, TYPE, class])
        });
        let by_rows = self.now.store.journal.rows.keys().flat_map(move |&id| {
            difference(to.row(id), from.row(id)).flat_map(move |member| self.through(id, member))
        });
        // These were found in the store as it is now, which may have more than `to`.
        let by_rows = once_each(by_rows).filter(move |&it| direction > 0 || to.contains(it));
        let candidates = stored.chain(by_roles).chain(by_rows).flat_map(move |it| to.entailed(it));
        once_each(candidates.filter(move |&triple| self.now.is_legal(triple)))
            .filter(move |&triple| !from.contains(triple))
    }

    /// The triples that rest on one member of a row. Those of a partition that is new are left out,
    /// since they follow from the journal without an index.
    fn through(self, row @ (relation, id): RowId, member: Id) -> impl Iterator<Item = Triple> + 'a {
        let p = relation.predicate();
        let holders =
            (p != TYPE || self.had(Partition::giving(row))).then(|| self.now.holders(row));
        let is_inherited = relation == Relation::Superproperty
            && id != member
            && (IMPLICIT.contains(&id) || self.had(Partition::Property(id)));
        let below = is_inherited.then(|| self.now.base([None, Some(id), None]));
        let inherited = below.into_iter().flatten().map(move |[s, _, o]| [s, member, o]);
        holders.into_iter().flatten().map(move |s| [s, p, member]).chain(inherited)
    }

    /// Whether a term has a role on both sides, given the net change in the triples that give it.
    fn kept_role(self, id: Id, role: Role, diff: Diff) -> bool {
        let added = diff.max(0) as usize;
        let counts = self.now.store.layers().map(|layer| layer.count_role(id, role, added + 1));
        counts.iter().sum::<usize>() > added
    }

    fn had(self, partition: Partition) -> bool {
        let count: u64 = self.now.store.layers().iter().map(|layer| layer.count(partition)).sum();
        count as Diff > self.net.partitions.get(&partition).copied().unwrap_or(0)
    }
}

impl<'a> Snapshot<'a> for Past<'a> {
    fn row(self, id: RowId) -> &'a [Id] {
        self.now.store.journal.rows.get(&id).map_or_else(|| self.now.row(id), Box::as_ref)
    }

    fn roles(self, id: Id) -> impl Iterator<Item = Role> + Send + 'a {
        let all = (id, (Relation::Subject, Id::MIN))..=(id, (Relation::Instance, Id::MAX));
        let changed = self.net.roles.range(all);
        if changed.clone().next().is_none() {
            return Left(self.now.roles(id));
        }
        let kept = self.now.roles(id).filter(move |&role| {
            self.kept_role(id, role, self.net.roles.get(&(id, role)).copied().unwrap_or(0))
        });
        Right(kept.chain(changed.filter(|&(_, &diff)| diff < 0).map(|(&(_, role), _)| role)))
    }

    fn predicates(self, s: Id, o: Id) -> impl Iterator<Item = Id> + Send + 'a {
        let kept = self.now.predicates(s, o).filter(move |&p| {
            let layers = self.now.store.layers().into_iter().filter(|it| it.contains([s, p, o]));
            layers.count() as Diff > self.net.triples.get(&[s, o, p]).copied().unwrap_or(0)
        });
        let changed = self.net.triples.range([s, o, Id::MIN]..=[s, o, Id::MAX]);
        kept.chain(changed.filter(|&(_, &diff)| diff < 0).map(|(&[.., p], _)| p))
    }
}
