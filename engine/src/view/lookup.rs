//! Answers patterns, through indexes.

use itertools::Either::{Left, Right};
use itertools::Itertools;
use smallvec::SmallVec;

use super::closure::View;
use crate::model::{Id, Layer, Partition, Pattern, Role, Side, TYPE, Triple, once_each};

pub(crate) type Matches<'a> = Box<dyn Iterator<Item = Triple> + Send + 'a>;

pub(super) type Roles = SmallVec<[Role; 8]>;

impl<'a> View<'a> {
    /// The characteristic set of a term and its equals. Some roles may be repeated.
    pub(crate) fn roles(self, id: Id) -> impl Iterator<Item = Role> + Send + 'a {
        self.equals(id)
            .into_iter()
            .flat_map(move |id| self.own_roles(id).chain(self.typing_roles(id)))
    }

    /// The roles that stored triples give `s` towards `o`, or an equal of one towards an equal of the other.
    pub(super) fn stored_between(self, s: Id, o: Id) -> impl Iterator<Item = Role> + Send + 'a {
        let directed = move |side: Side| {
            let (from, to) = side.order(s, o);
            let to = self.equals(to);
            self.equals(from).into_iter().cartesian_product(Layer::STORED).flat_map(
                move |(from, layer)| {
                    let root = to[0];
                    let found = if self.store.layer(layer).list(from).len() < to.len() - 1 {
                        let all = self.outgoing(layer, from, None);
                        Left(
                            all.filter(move |it| self.representative(it[2]) == root)
                                .map(|it| it[1]),
                        )
                    } else {
                        Right(
                            to.clone()
                                .into_iter()
                                .flat_map(move |to| self.predicates(layer, from, to)),
                        )
                    };
                    found.filter(|&p| p != TYPE).map(move |p| (side, p))
                },
            )
        };
        directed(Side::Subject).chain(directed(Side::Object))
    }

    /// Whether the generalised closure holds a triple.
    pub(crate) fn contains(self, triple @ [s, q, o]: Triple) -> bool {
        if self.undo.is_none()
            && Layer::STORED.iter().any(|&it| self.store.layer(it).contains(triple))
        {
            return true;
        } else if q == TYPE {
            return self.above(self.roles(s)).contains(&(Side::Instance, o));
        }
        let (target, s, o) = ((Side::Subject, q), self.representative(s), self.representative(o));
        self.above(self.stored_between(s, o)).contains(&target)
            || self
                .link_roles(s)
                .any(|it| self.above([it]).contains(&target) && self.paths(s, it).contains(&o))
    }

    /// The legal triples that match, each once.
    pub(crate) fn legal(self, pattern: Pattern) -> Matches<'a> {
        if pattern == [None; 3] {
            return Box::new(self.all());
        }
        Box::new(self.untyped().matching(pattern).filter(move |&triple| self.is_legal(triple)))
    }

    /// The generalised triples that match, each once.
    pub(crate) fn matching(self, pattern: Pattern) -> Matches<'a> {
        let spell = move |ids: Box<dyn Iterator<Item = Id> + Send + 'a>| {
            once_each(ids.map(move |id| self.representative(id)))
                .flat_map(move |id| self.equals(id))
        };
        match pattern {
            [Some(s), Some(p), Some(o)] => {
                Box::new(self.contains([s, p, o]).then_some([s, p, o]).into_iter())
            }
            [Some(s), Some(TYPE), None] => {
                let classes = self.above(self.roles(s)).filter(|role| role.0 == Side::Instance);
                Box::new(classes.map(move |(_, class)| [s, TYPE, class]))
            }
            [None, Some(TYPE), Some(class)] => {
                let holders =
                    self.below([(Side::Instance, class)]).flat_map(move |it| self.holders(it));
                Box::new(spell(Box::new(holders)).map(move |s| [s, TYPE, class]))
            }
            [Some(s), Some(p), None] => {
                Box::new(spell(self.related(s, (Side::Subject, p))).map(move |o| [s, p, o]))
            }
            [None, Some(p), Some(o)] => {
                Box::new(spell(self.related(o, (Side::Object, p))).map(move |s| [s, p, o]))
            }
            [None, Some(p), None] if p != TYPE => {
                let pairs = self.below([(Side::Subject, p)]).flat_map(move |role| self.pairs(role));
                let pairs =
                    once_each(pairs.map(move |ends| ends.map(|id| self.representative(id))));
                Box::new(pairs.flat_map(move |[s, o]| self.spelled(s, p, o)))
            }
            [None, p, None] => Box::new(
                self.dictionary.terms().flat_map(move |(s, _)| self.matching([Some(s), p, None])),
            ),
            [s, None, o] => {
                let binary: Matches = match (s, o) {
                    (Some(s), Some(o)) => {
                        let (from, to) = (self.representative(s), self.representative(o));
                        let paths = self
                            .link_roles(from)
                            .filter(move |&it| self.paths(from, it).contains(&to));
                        let roles = self.stored_between(s, o).chain(paths);
                        Box::new(self.properties(roles, Side::Subject).map(move |p| [s, p, o]))
                    }
                    (Some(s), None) => self.around(s, Side::Subject),
                    (None, o) => {
                        Box::new(o.into_iter().flat_map(move |o| self.around(o, Side::Object)))
                    }
                };
                Box::new(binary.chain(self.matching([s, Some(TYPE), o])))
            }
        }
    }

    /// The properties on whose `side` these roles put a term.
    pub(super) fn properties<I: IntoIterator<Item = Role>>(
        self,
        roles: I,
        side: Side,
    ) -> impl Iterator<Item = Id> + use<'a, I> {
        let on_side = self.above(roles).filter(move |role| role.0 == side);
        on_side.map(|(_, p)| p).filter(move |&p| !self.program.is_hidden(p))
    }

    /// A triple, under all names of its subject and object.
    fn spelled(self, s: Id, p: Id, o: Id) -> impl Iterator<Item = Triple> + Send + 'a {
        self.equals(s).into_iter().cartesian_product(self.equals(o)).map(move |(s, o)| [s, p, o])
    }

    /// The triples other than types that have `id` on one side.
    fn around(self, id: Id, side: Side) -> Matches<'a> {
        let roles = self.roles(id).chain(self.link_roles(self.representative(id)));
        let pairs =
            once_each(roles.filter(|role| role.0 != Side::Instance)).flat_map(move |role| {
                let properties = SmallVec::<[Id; 4]>::from_iter(self.properties([role], side));
                let others =
                    (!properties.is_empty()).then(|| self.others(id, role)).into_iter().flatten();
                others.map(move |other| self.representative(other)).cartesian_product(properties)
            });
        Box::new(once_each(pairs).flat_map(move |(other, p)| {
            self.equals(other).into_iter().map(move |other| {
                let (s, o) = side.order(id, other);
                [s, p, o]
            })
        }))
    }

    /// The terms towards which stored triples or paths give `id`, or its equals, just this role.
    pub(super) fn others(self, id: Id, role: Role) -> impl Iterator<Item = Id> + Send + 'a {
        let stored = self.equals(id).into_iter().cartesian_product(Layer::STORED);
        let stored = stored.flat_map(move |(id, layer)| self.neighbours(layer, id, role));
        stored.chain(self.paths(self.representative(id), role))
    }

    /// Roles of a term and its equals, among which are all that are included in `targets`.
    ///
    /// Either the roles below those or the term's own may be very many, so both are listed in step, and
    /// the list that ends first is used.
    pub(super) fn roles_towards(self, id: Id, targets: impl Iterator<Item = Role>) -> Roles {
        let (mut own, mut listed, mut below) = (self.roles(id), Roles::new(), Roles::new());
        for role in self.below(targets) {
            below.push(role);
            let Some(role) = own.next() else { return listed };
            listed.push(role);
        }
        let equals = self.equals(id);
        if equals.len() > below.len() {
            return listed.into_iter().chain(own).collect();
        }
        below.retain(|role| equals.iter().any(|&id| self.has_role(id, *role)));
        below
    }

    /// The terms towards which `id` has a role, however it has it.
    fn related(self, id: Id, target: Role) -> Box<dyn Iterator<Item = Id> + Send + 'a> {
        let roles = self.roles_towards(id, std::iter::once(target));
        let roles = once_each(roles.into_iter().chain(self.link_roles(self.representative(id))));
        let roles =
            roles.filter(move |&it| it.0 != Side::Instance && self.above([it]).contains(&target));
        Box::new(roles.flat_map(move |role| self.others(id, role)))
    }

    /// Each term to which stored triples or paths give just this role, with the term towards which.
    pub(super) fn pairs(self, (side, p): Role) -> impl Iterator<Item = [Id; 2]> + Send + 'a {
        let starts = once_each(self.triples(Layer::Links, [None, Some(p), None]).map(|[s, ..]| s));
        let paths =
            starts.flat_map(move |s| self.paths(s, (Side::Subject, p)).map(move |o| [s, p, o]));
        self.partition(Partition::Property(p))
            .chain(paths)
            .map(move |[s, _, o]| side.order(s, o).into())
    }

    /// The terms that have just this role. Some may be repeated.
    pub(super) fn holders(self, role @ (side, id): Role) -> impl Iterator<Item = Id> + Send + 'a {
        let typings = (side == Side::Instance).then(|| self.typings(id)).into_iter().flatten();
        self.partition(Partition::giving(role))
            .chain(typings)
            .map(move |[s, _, o]| side.order(s, o).0)
    }
}
