//! Lists the closure subject by subject. This is the path of a batch run.

use std::ops::Range;

use hashbrown::HashMap;
use itertools::Itertools;

use super::closure::View;
use crate::model::{Id, Layer, Role, Side, TYPE, Triple};
use crate::runtime::parallel;

/// The subjects in one unit of parallel work.
const UNIT: usize = 512;

/// The ids that an [`Expander`] may remember before it starts afresh.
pub(super) const REMEMBERED: usize = 1 << 18;

/// The triples of a set of this many equals are gathered once for all of them.
const MANY_EQUALS: usize = 8;

/// Scratch space for expanding one subject after another.
#[derive(Default)]
pub(crate) struct Expander {
    roles: Vec<Role>,
    /// Terms towards which the subject has roles that give more triples.
    related: Vec<(Id, Role)>,
    inferred: Vec<(Id, Id)>,
    memory: Memory,
}

/// The types that a characteristic set gives, and those of its roles that give more triples.
type Consequences = (Box<[Id]>, Box<[Role]>);

/// Real data has few distinct sets of roles, so what follows from each is worked out once.
#[derive(Default)]
struct Memory {
    of_terms: HashMap<Vec<Role>, Consequences>,
    /// For the roles towards one term, the predicates.
    of_pairs: HashMap<Vec<Role>, Box<[Id]>>,
    gives_more: HashMap<Role, bool>,
    /// For a representative, its predicates and objects.
    of_equals: HashMap<Id, Box<[(Id, Id)]>>,
    size: usize,
}

impl Expander {
    /// Visits the triples of `s`, each once and in the order of ids, and says which are asserted. The
    /// predicate of an inferred one may be illegal.
    #[inline]
    pub(crate) fn expand(&mut self, view: View<'_>, s: Id, mut visit: impl FnMut(Triple, bool)) {
        let asserted = view.asserted().list(s).to_slice();
        if self.memory.size > REMEMBERED {
            self.memory = Memory::default();
        }
        self.inferred.clear();
        if view.has_equals {
            self.infer_for_equals(view, s);
        } else {
            self.infer(view, &[s]);
        }
        // The stable sort finds the runs that are already in order.
        self.inferred.sort();
        self.inferred.dedup();
        let mut rest = &self.inferred[..];
        for &(p, o) in &*asserted {
            while let Some((&first, later)) = rest.split_first().filter(|(it, _)| **it <= (p, o)) {
                if first != (p, o) {
                    visit([s, first.0, first.1], false);
                }
                rest = later;
            }
            visit([s, p, o], true);
        }
        rest.iter().for_each(|&(p, o)| visit([s, p, o], false));
    }

    fn infer_for_equals(&mut self, view: View<'_>, s: Id) {
        let root = view.representative(s);
        if let Some(known) = self.memory.of_equals.get(&root) {
            return self.inferred.extend_from_slice(known);
        }
        let equals = view.equals(root);
        self.infer(view, &equals);
        for &id in &equals {
            let asserted = view.asserted().list(id).iter().filter(|&(p, _)| p != TYPE);
            self.inferred.extend(asserted.filter(|&(_, o)| equals.len() > 1 || !view.is_alone(o)));
        }
        // Equal classes include each other, so the types are there under all their names.
        let named = self.inferred.extract_if(.., |&mut (p, o)| p != TYPE && !view.is_alone(o));
        let named = named.map(|(p, o)| (p, view.representative(o))).sorted_unstable().dedup();
        for (p, o) in named {
            let objects = if o == root { equals.clone() } else { view.equals(o) };
            self.inferred.extend(objects.into_iter().map(|o| (p, o)));
        }
        if equals.len() >= MANY_EQUALS {
            self.inferred.sort_unstable();
            self.inferred.dedup();
            self.memory.size += 2 * self.inferred.len().min(REMEMBERED / 4);
            self.memory.of_equals.insert(root, self.inferred[..].into());
        }
    }

    /// Gathers the predicates and objects that follow for some equals, whose representative is the first.
    #[inline]
    fn infer(&mut self, view: View<'_>, equals: &[Id]) {
        let Self { roles, related, inferred, memory } = self;
        let Memory { of_terms, of_pairs, gives_more, size, .. } = memory;
        let mut gives_more = |role: Role| {
            let is_more = |p| (Side::Subject, p) != role;
            let is_more = || view.properties([role], Side::Subject).any(is_more);
            role.0 != Side::Instance && *gives_more.entry(role).or_insert_with(is_more)
        };
        roles.clear();
        for &id in equals {
            for layer in Layer::STORED {
                view.store.layer(layer).roles(id).for_each(|role| roles.push(role));
            }
            let derived = view.derived().list(id).to_slice();
            inferred
                .extend(derived.iter().filter(|&&(p, _)| p != TYPE && !view.program.is_hidden(p)));
        }
        if equals.len() > 1 {
            roles.extend(equals.iter().flat_map(|&id| view.typing_roles(id)));
            roles.sort_unstable();
            roles.dedup();
        }
        let (types, giving) = of_terms.entry_ref(&roles[..]).or_insert_with(|| {
            let types = view.above(roles.iter().copied()).filter(|role| role.0 == Side::Instance);
            let types: Box<[Id]> = types.map(|(_, class)| class).sorted_unstable().collect();
            *size += 4 * roles.len() + types.len();
            (types, roles.iter().copied().filter(|&role| gives_more(role)).collect())
        });
        inferred.extend(types.iter().map(|&class| (TYPE, class)));

        related.clear();
        for &role in &**giving {
            for (&id, layer) in equals.iter().cartesian_product(Layer::STORED) {
                related.extend(view.neighbours(layer, id, role).map(|other| (other, role)));
            }
        }
        for role @ (side, p) in view.store.layer(Layer::Links).roles(equals[0]) {
            if gives_more(role) {
                related.extend(view.paths(equals[0], role).map(|other| (other, role)));
            } else if side == Side::Subject && !view.program.is_hidden(p) {
                view.paths(equals[0], role).for_each(|other| inferred.push((p, other)));
            }
        }
        // All roles towards one term are taken together, as in closed input each has the others' predicates.
        related.sort_unstable();
        let mut predicates = &[][..];
        roles.clear();
        for towards in related.chunk_by(|a, b| a.0 == b.0) {
            if !towards.iter().map(|it| &it.1).eq(&*roles) {
                roles.splice(.., towards.iter().map(|it| it.1));
                predicates = of_pairs.entry_ref(&roles[..]).or_insert_with(|| {
                    let all: Box<[Id]> =
                        view.properties(roles.iter().copied(), Side::Subject).collect();
                    *size += 2 * roles.len() + all.len();
                    all
                });
            }
            inferred.extend(predicates.iter().map(|&p| (p, towards[0].0)));
        }
    }
}

impl<'a> View<'a> {
    /// Disjoint ranges of ids, in order, that hold every term with a role.
    pub(crate) fn units(self) -> Vec<Range<usize>> {
        let spans = Layer::STORED.into_iter().flat_map(|layer| self.store.layer(layer).spans());
        let units = spans.flat_map(|span| span.start / UNIT..span.end.div_ceil(UNIT));
        units.sorted_unstable().dedup().map(|unit| unit * UNIT..(unit + 1) * UNIT).collect()
    }

    /// The terms in `unit` that a legal triple may have as its subject.
    pub(crate) fn subjects(self, unit: Range<usize>) -> impl Iterator<Item = Id> + Send + 'a {
        let ids = unit.map(|index| Id(index as u32));
        ids.filter(move |&id| self.dictionary.kind(id).is_subject())
    }

    /// Every legal triple.
    pub(crate) fn all(self) -> impl Iterator<Item = Triple> + Send + 'a {
        let mut expander = Expander::default();
        self.units().into_iter().flat_map(move |unit| self.subjects(unit)).flat_map(move |s| {
            let mut triples = Vec::with_capacity(16);
            expander.expand(self, s, |triple, _| triples.push(triple));
            triples.into_iter().filter(move |&[_, p, _]| self.dictionary.kind(p).is_predicate())
        })
    }

    /// The number of legal triples.
    pub(crate) fn count(self) -> u64 {
        let add = |(expander, count): &mut (Expander, u64), unit| {
            let mut one =
                |[_, p, _]: Triple, _| *count += u64::from(self.dictionary.kind(p).is_predicate());
            self.subjects(unit).for_each(|s| expander.expand(self, s, &mut one));
        };
        parallel::fold(self.threads, self.units().into_iter(), add).iter().map(|it| it.1).sum()
    }
}
