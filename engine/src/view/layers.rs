//! Reads the layers of the store, as they are or as they were. Everything else in the view is written
//! in these terms, and so holds of either.

use itertools::Either::{Left, Right};
use smallvec::{SmallVec, smallvec};

use super::closure::View;
use crate::model::{
    CHILD, Diff, Id, Inclusion, Layer, PARENT, Partition, Pattern, Role, Side, Triple, once_each,
    walk,
};

impl<'a> View<'a> {
    /// Takes `now`, the triples of a layer that match, back to the time of this view.
    #[inline]
    fn undone<I: Iterator<Item = Triple>>(
        self,
        layer: Layer,
        pattern: Pattern,
        now: I,
    ) -> impl Iterator<Item = Triple> + use<'a, I> {
        let Some(net) = self.undo else { return Left(now) };
        Right(
            now.filter(move |&it| !net.triples.contains_key(&(layer, it)))
                .chain(net.gone(layer, pattern)),
        )
    }

    pub(super) fn triples(
        self,
        layer: Layer,
        pattern: Pattern,
    ) -> impl Iterator<Item = Triple> + Send + 'a {
        self.undone(layer, pattern, self.store.layer(layer).matching(pattern, self.threads))
    }

    /// The same for a known subject, with no allocation.
    #[inline]
    pub(super) fn outgoing(
        self,
        layer: Layer,
        s: Id,
        p: Option<Id>,
    ) -> impl Iterator<Item = Triple> + Send + 'a {
        let now = self.store.layer(layer).list(s).starting(p).map(move |(p, o)| [s, p, o]);
        self.undone(layer, [Some(s), p, None], now)
    }

    /// The predicates from `s` to `o`.
    pub(super) fn predicates(
        self,
        layer: Layer,
        s: Id,
        o: Id,
    ) -> impl Iterator<Item = Id> + Send + 'a {
        let now = self.store.layer(layer).predicates(s, o).map(move |p| [s, p, o]);
        self.undone(layer, [Some(s), None, Some(o)], now).map(|[_, p, _]| p)
    }

    /// The terms towards which `id` has the role of a property.
    #[inline]
    pub(super) fn neighbours(
        self,
        layer: Layer,
        id: Id,
        (side, p): Role,
    ) -> impl Iterator<Item = Id> + Send + 'a {
        match side {
            Side::Object => Left(self.triples(layer, [None, Some(p), Some(id)]).map(|[s, ..]| s)),
            _ => Right(self.outgoing(layer, id, Some(p)).map(|[.., o]| o)),
        }
    }

    /// The roles that stored triples give one term. Some may be repeated.
    #[inline]
    pub(crate) fn own_roles(self, id: Id) -> impl Iterator<Item = Role> + Send + 'a {
        let now =
            Layer::STORED.into_iter().flat_map(move |layer| self.store.layer(layer).roles(id));
        let all = (id, (Side::Subject, Id::MIN))..=(id, (Side::Instance, Id::MAX));
        let changed = self.undo.map(|net| (net, net.roles.range(all)));
        let Some((net, changed)) = changed.filter(|it| it.1.clone().next().is_some()) else {
            return Left(now);
        };
        let kept = now.filter(move |&role| {
            self.has_kept(id, role, net.roles.get(&(id, role)).copied().unwrap_or(0))
        });
        Right(kept.chain(changed.filter(|&(_, &diff)| diff < 0).map(|(&(_, role), _)| role)))
    }

    /// Whether a stored triple or a typing gives one term just this role.
    pub(super) fn has_role(self, id: Id, role: Role) -> bool {
        let diff = self.undo.and_then(|net| net.roles.get(&(id, role))).copied().unwrap_or(0);
        diff < 0
            || self.has_kept(id, role, diff)
            || self.typing.reaches(role.1) && self.typing_roles(id).any(|it| it == role)
    }

    /// Whether a term has a role on both sides of a commit, given the net change in the triples that give it.
    pub(super) fn has_kept(self, id: Id, role: Role, diff: Diff) -> bool {
        let added = diff.max(0) as usize;
        let counts =
            Layer::STORED.map(|layer| self.store.layer(layer).count_role(id, role, added + 1));
        counts.iter().sum::<usize>() > added
    }

    /// The stored triples of a partition.
    pub(super) fn partition(
        self,
        partition: Partition,
    ) -> impl Iterator<Item = Triple> + Send + 'a {
        Layer::STORED.into_iter().flat_map(move |layer| self.triples(layer, partition.pattern()))
    }

    /// The inclusions from a role.
    #[inline]
    pub(super) fn inclusions(self, role: Role) -> impl Iterator<Item = Inclusion> + Send + 'a {
        let all = self.outgoing(Layer::Inclusions, role.1, None).map(Inclusion::unpack);
        all.filter(move |inclusion| inclusion.from == role)
    }

    /// `roles`, and all that they are included in, each once.
    #[inline]
    pub(super) fn above<I: IntoIterator<Item = Role>>(
        self,
        roles: I,
    ) -> impl Iterator<Item = Role> + use<'a, I> {
        walk(roles, move |role| self.inclusions(role).map(|inclusion| inclusion.to))
    }

    /// `roles`, and all that are included in them, each once.
    pub(crate) fn below<I: IntoIterator<Item = Role>>(
        self,
        roles: I,
    ) -> impl Iterator<Item = Role> + use<'a, I> {
        walk(roles, move |role| self.included_in(role))
    }

    /// The roles that are directly included in one.
    pub(super) fn included_in(self, role: Role) -> impl Iterator<Item = Role> + Send + 'a {
        let all =
            self.triples(Layer::Inclusions, [None, None, Some(role.1)]).map(Inclusion::unpack);
        all.filter(move |inclusion| inclusion.to == role).map(|inclusion| inclusion.from)
    }

    /// The roles of transitive properties that links give a term. Some may be repeated.
    #[inline]
    pub(super) fn link_roles(self, id: Id) -> impl Iterator<Item = Role> + Send + 'a {
        let gone = self.undo.into_iter().flat_map(move |net| {
            let from =
                net.gone(Layer::Links, [Some(id), None, None]).map(|[_, p, _]| (Side::Subject, p));
            from.chain(
                net.gone(Layer::Links, [None, None, Some(id)]).map(|[_, p, _]| (Side::Object, p)),
            )
        });
        once_each(self.store.layer(Layer::Links).roles(id).chain(gone))
    }

    /// The terms that one or more links lead to from `id`, each once; backwards for an object.
    #[inline]
    pub(super) fn paths(self, id: Id, role: Role) -> impl Iterator<Item = Id> + Send + 'a {
        let next = move |id| self.neighbours(Layer::Links, id, role);
        walk(next(id), next)
    }

    /// The term that stands for a set of equals.
    #[inline]
    pub(crate) fn representative(self, mut id: Id) -> Id {
        while let Some([.., parent]) =
            self.has_equals.then(|| self.outgoing(Layer::Equals, id, Some(PARENT)).next()).flatten()
        {
            id = parent;
        }
        id
    }

    /// A term and those equal to it, their representative first.
    #[inline]
    pub(crate) fn equals(self, id: Id) -> SmallVec<[Id; 4]> {
        let (mut equals, mut at): (SmallVec<_>, _) = (smallvec![self.representative(id)], 0);
        while let Some(&parent) = equals.get(at).filter(|_| self.has_equals) {
            equals
                .extend(self.outgoing(Layer::Equals, parent, Some(CHILD)).map(|[.., child]| child));
            at += 1;
        }
        equals
    }

    #[inline]
    pub(crate) fn is_alone(self, id: Id) -> bool {
        !self.has_equals || self.outgoing(Layer::Equals, id, None).next().is_none()
    }
}
