//! How the closure differs from what it was before the last commit.
//!
//! The journal has only the changes to the layers. They say which terms may have gained a type, and which
//! pairs of terms a predicate. For each, we compare what its roles give on the two sides of the commit.
//! What was removed is what the past has gained over the present.

use hashbrown::{HashMap, HashSet};
use itertools::Either::{Left, Right};
use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use super::closure::View;
use super::gains::gains;
use super::lookup::{Matches, Roles};
use crate::model::{Diff, Id, Inclusion, Layer, Partition, Role, Side, TYPE, Triple, once_each};
use crate::store::Net;

#[derive(Clone, Copy)]
pub(crate) enum Sign {
    Added,
    Removed,
}

/// The ids of paths that a [`Comparison`] may remember before it starts afresh.
const REMEMBERED: usize = 1 << 22;

/// A term with more roles than this is a hub, and they are not all read.
const MANY_ROLES: usize = 32;

/// Terms that are equal on both sides of the commit.
type Block = SmallVec<[Id; 4]>;

impl<'a> View<'a> {
    /// The legal triples that the last commit added to the closure, or removed from it, each once.
    pub(crate) fn changes(self, sign: Sign) -> Matches<'a> {
        match (&self.store.journal.closure, sign) {
            (Some(before), Sign::Added) => Box::new(self.all().filter(|it| !before.contains(it))),
            (Some(before), Sign::Removed) => {
                Box::new(before.iter().copied().filter(move |&triple| !self.contains(triple)))
            }
            (None, Sign::Added) => Comparison::list([self.past(), self], 1),
            (None, Sign::Removed) => Comparison::list([self, self.past()], -1),
        }
    }
}

/// Lists what the view `to` has, and `from` lacks.
struct Comparison<'a> {
    from: View<'a>,
    to: View<'a>,
    net: &'a Net,
    /// For a role, those that it has come to be included in.
    included: HashMap<Role, Vec<Role>>,
    /// The paths that are new.
    paths: HashSet<Triple>,
    /// The sets of equals that have grown, by representative.
    blocks: HashMap<Id, Vec<Block>>,
    /// Where the paths from a term lead, and whether in `to`.
    ends: HashMap<(Id, Role, bool), HashSet<Id>>,
    remembered: usize,
    /// Whether a role makes its term the subject of some property.
    is_forward: HashMap<Role, bool>,
}

impl<'a> Comparison<'a> {
    /// A triple of a layer is new to the second view if its net change has the sign of `direction`.
    fn list(views: [View<'a>; 2], direction: Diff) -> Matches<'a> {
        let has_equals = views.iter().any(|view| view.has_equals);
        let [from, to] = views.map(|view| if has_equals { view } else { view.untyped() });
        let net = to.store.journal.net();
        let new = net.triples.iter().filter(|&(_, &diff)| diff == direction).map(|(&it, _)| it);
        let (included, paths, blocks, ends, is_forward) = Default::default();
        let mut comparison =
            Self { from, to, net, included, paths, blocks, ends, remembered: 0, is_forward };
        let (stored, others): (Vec<_>, Vec<_>) = new.partition(|it| Layer::STORED.contains(&it.0));
        if stored.is_empty() && others.is_empty() {
            return Box::new(std::iter::empty());
        } else if !others.is_empty() {
            comparison.study(&others);
        }
        let terms = comparison.terms(direction).into_iter().map(Left);
        let pairs = comparison.pairs(stored.into_iter().map(|it| it.1)).into_iter().map(Right);
        let gained = terms.chain(pairs).flat_map(move |candidate| match candidate {
            Left((root, roles)) => comparison.types(root, roles),
            Right([s, o]) => comparison.predicates(s, o),
        });
        Box::new(gained.filter(move |&triple| to.is_legal(triple)))
    }

    /// Works out what the new triples of the layers that are not stored come to.
    fn study(&mut self, new: &[(Layer, Triple)]) {
        let (views, to) = ([self.from, self.to], self.to);
        let of = |layer| new.iter().filter(move |it| it.0 == layer).map(|it| it.1);
        let edges = of(Layer::Inclusions).map(Inclusion::unpack).map(|it| (it.from, it.to));
        let up = views.map(|view| move |role| view.inclusions(role).map(|it| it.to));
        for (role, above) in gains(&edges.collect_vec(), up, |role| to.included_in(role)) {
            self.included.entry(role).or_default().extend((role != above).then_some(above));
        }
        for (p, links) in of(Layer::Links).map(|[s, p, o]| (p, (s, o))).into_group_map() {
            let next =
                views.map(|view| move |id| view.neighbours(Layer::Links, id, (Side::Subject, p)));
            let back = |id| to.neighbours(Layer::Links, id, (Side::Object, p));
            self.paths.extend(gains(&links, next, back).into_iter().map(|(s, o)| [s, p, o]));
        }
        for root in once_each(of(Layer::Equals).map(|[id, ..]| to.representative(id))) {
            let equals = to.equals(root).into_iter();
            let blocks = equals.into_group_map_by(|&id| views[0].representative(id));
            if blocks.len() > 1 {
                self.blocks.insert(root, blocks.into_values().map(Block::from).collect());
            }
        }
    }

    /// Whether a partition had triples on both sides. Those of one that had not are all in the journal, and
    /// need no index to be found.
    fn has_lasted(&self, partition: Partition) -> bool {
        let now: u64 =
            Layer::STORED.iter().map(|&it| self.to.store.layer(it).count(partition)).sum();
        now as Diff > self.net.partitions.get(&partition).map_or(0, |&diff| diff.max(0))
    }

    /// The representatives that may have gained a type, each with the roles by which.
    fn terms(&self, direction: Diff) -> HashMap<Id, Roles> {
        let to = self.to;
        let by_roles =
            self.net.roles.iter().filter(|&(&(id, role), &diff)| {
                diff * direction > 0 && !to.has_kept(id, role, diff)
            });
        let raised = self.included.iter().filter(|(role, above)| {
            above.iter().any(|it| it.0 == Side::Instance)
                && (self.has_lasted(Partition::giving(**role)) || to.typing.reaches(role.1))
        });
        let raised = raised.flat_map(|(&role, _)| to.holders(role).map(move |id| (id, role)));
        let merged = self.blocks.keys().flat_map(|&id| to.roles(id).map(move |role| (id, role)));
        let mut terms = HashMap::<Id, Roles>::new();
        for (id, role) in by_roles.map(|(&it, _)| it).chain(raised).chain(merged) {
            let roles = terms.entry(to.representative(id)).or_default();
            roles.extend((roles.last() != Some(&role)).then_some(role));
        }
        terms
    }

    /// The pairs of representatives that may have gained a predicate.
    fn pairs(&mut self, stored: impl Iterator<Item = Triple>) -> Vec<[Id; 2]> {
        let to = self.to;
        let mut triples =
            stored.filter(|it| it[1] != TYPE).chain(self.paths.iter().copied()).collect_vec();
        for (&role, above) in &self.included {
            let (side, p) = role;
            let has_links = || to.store.layer(Layer::Links).count(Partition::Property(p)) > 0;
            if side == Side::Subject
                && above.iter().any(|it| it.0 != Side::Instance)
                && (self.has_lasted(Partition::Property(p)) || has_links())
            {
                triples.extend(to.pairs(role).map(|[s, o]| [s, p, o]));
            }
        }
        for &root in self.blocks.keys() {
            let roles = to.roles(root).chain(to.link_roles(root));
            for role @ (side, p) in once_each(roles.filter(|role| role.0 != Side::Instance)) {
                let ends = to.others(root, role).map(|other| side.order(root, other));
                triples.extend(ends.map(|(s, o)| [s, p, o]));
            }
        }
        let mut pairs = Vec::with_capacity(triples.len());
        for [s, p, o] in triples {
            let (s, o) = (to.representative(s), to.representative(o));
            pairs.push([s, o]);
            pairs.extend(self.is_forward((Side::Object, p)).then_some([o, s]));
        }
        // So that the paths from one term are looked for together.
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    fn is_forward(&mut self, role: Role) -> bool {
        let reaches = |view: View<'_>| view.above([role]).any(|it| it.0 == Side::Subject);
        *self.is_forward.entry(role).or_insert_with(|| reaches(self.to) || reaches(self.from))
    }

    fn blocks(&self, root: Id) -> SmallVec<[Block; 1]> {
        self.blocks.get(&root).map_or_else(|| smallvec![self.to.equals(root)], |it| it[..].into())
    }

    fn types(&self, root: Id, roles: Roles) -> Vec<Triple> {
        let (roles, mut triples) = (sorted(roles), Vec::new());
        for block in self.blocks(root) {
            let mut all = self.from.roles(block[0]);
            let had = sorted(all.by_ref().take(MANY_ROLES).collect());
            let mut classes = self.gained(&had, &roles, Side::Instance);
            if !classes.is_empty() && all.next().is_some() {
                let targets = classes.iter().map(|&class| (Side::Instance, class));
                let others = self.from.roles_towards(block[0], targets);
                classes = self.gained(
                    &sorted(had.into_iter().chain(others).collect()),
                    &roles,
                    Side::Instance,
                );
            }
            triples.extend(
                classes.into_iter().flat_map(|it| block.iter().map(move |&s| [s, TYPE, it])),
            );
        }
        triples
    }

    fn predicates(&mut self, s: Id, o: Id) -> Vec<Triple> {
        let (roles, mut triples) = (self.between(true, s, o), Vec::new());
        for (subjects, objects) in self.blocks(s).iter().cartesian_product(&self.blocks(o)) {
            let had = self.between(false, subjects[0], objects[0]);
            for p in self.gained(&had, &roles, Side::Subject) {
                triples
                    .extend(subjects.iter().cartesian_product(objects).map(|(&s, &o)| [s, p, o]));
            }
        }
        triples
    }

    /// The roles of `s` towards `o`, sorted, on one side of the commit.
    fn between(&mut self, is_to: bool, s: Id, o: Id) -> Roles {
        let view = if is_to { self.to } else { self.from };
        let (s, o) = (view.representative(s), view.representative(o));
        let mut roles: Roles = view.stored_between(s, o).collect();
        for role @ (side, p) in view.link_roles(s) {
            let (start, end) = side.order(s, o);
            let has_path = if self.paths.contains(&[start, p, end]) {
                is_to
            } else if !roles.contains(&role) && self.is_forward(role) {
                if self.remembered > REMEMBERED {
                    (self.ends, self.remembered) = Default::default();
                }
                let ends =
                    self.ends.entry((start, (Side::Subject, p), is_to)).or_insert_with(|| {
                        view.paths(start, (Side::Subject, p))
                            .inspect(|_| self.remembered += 1)
                            .collect()
                    });
                ends.contains(&end)
            } else {
                false
            };
            roles.extend(has_path.then_some(role));
        }
        sorted(roles)
    }

    /// The classes or properties of the roles on `side` that follow from `roles` in `to`, and not from `had` in `from`.
    fn gained(&self, had: &Roles, roles: &Roles, side: Side) -> SmallVec<[Id; 8]> {
        let is_kept =
            |role: &Role| had.binary_search(role).is_ok() && roles.binary_search(role).is_ok();
        let included = |role: &Role| self.included.get(role).map_or(&[][..], Vec::as_slice);
        let by_new = self.to.above(roles.iter().copied().filter(|role| !is_kept(role)));
        let by_kept = roles.iter().filter(|role| is_kept(role)).flat_map(included).copied();
        let candidates: Roles = once_each(by_new.chain(by_kept)).collect();
        let on_side =
            candidates.iter().filter(|it| it.0 == side && !self.to.program.is_hidden(it.1));
        let mut gained: SmallVec<[Id; 8]> = on_side.map(|it| it.1).collect();
        if !gained.is_empty() && !had.is_empty() {
            // A role that has gained all the candidates had none of them, however much else it had.
            let others =
                had.iter().filter(|it| !is_kept(it) || included(it).len() < candidates.len());
            let old = self.from.above(others.copied()).filter(|it| it.0 == side).map(|it| it.1);
            let old: SmallVec<[Id; 16]> = old.sorted_unstable().collect();
            gained.retain(|id| old.binary_search(id).is_err());
        }
        gained
    }
}

fn sorted(mut roles: Roles) -> Roles {
    roles.sort_unstable();
    roles.dedup();
    roles
}
