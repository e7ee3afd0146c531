//! Lists the closure subject by subject, with no index. This is the path of a batch run.

use std::iter::once;
use std::ops::Range;

use hashbrown::HashMap;
use itertools::Itertools;

use super::closure::View;
use super::snapshot::Snapshot;
use crate::model::{Id, Relation, Role, TYPE, Triple};
use crate::runtime::parallel;

/// The subjects in one unit of parallel work.
const UNIT: usize = 512;

/// The ids that an [`Expander`] may remember before it starts afresh.
const REMEMBERED: usize = 1 << 18;

/// Scratch space for expanding one subject after another.
#[derive(Default)]
pub(crate) struct Expander {
    roles: Vec<Role>,
    inferred: Vec<(Id, Id)>,
    /// Real data has few distinct characteristic sets, so the types of each are worked out once.
    types: HashMap<Vec<Role>, Box<[Id]>>,
    remembered: usize,
}

impl Expander {
    /// Visits the triples of `s`, each once and in the order of ids, and says which are asserted. The
    /// predicate of an inferred one may be illegal.
    #[inline]
    pub(crate) fn expand(&mut self, view: View<'_>, s: Id, mut visit: impl FnMut(Triple, bool)) {
        self.infer(view, s);
        let mut rest = &self.inferred[..];
        view.asserted().list(s).iter().for_each(|(p, o)| {
            while let Some((&first, later)) = rest.split_first().filter(|(it, _)| **it <= (p, o)) {
                if first != (p, o) {
                    visit([s, first.0, first.1], false);
                }
                rest = later;
            }
            visit([s, p, o], true);
        });
        rest.iter().for_each(|&(p, o)| visit([s, p, o], false));
    }

    /// Gathers the predicates and objects that follow for `s`, in order.
    fn infer(&mut self, view: View<'_>, s: Id) {
        let Self { roles, inferred, types, remembered } = self;
        if *remembered > REMEMBERED {
            (*types, *remembered) = Default::default();
        }
        roles.clear();
        view.roles(s).for_each(|role| roles.push(role));
        let types = types.entry_ref(&roles[..]).or_insert_with(|| {
            let all = roles.iter().flat_map(|&role| view.row(role)).copied();
            let union: Box<[Id]> = all.sorted_unstable().dedup().collect();
            *remembered += 2 * roles.len() + union.len();
            union
        });

        inferred.clear();
        for layer in view.store.layers() {
            // The stored types are among those above.
            let mut last = None;
            layer.list(s).iter().filter(|&(p, _)| p != TYPE).for_each(|(p, o)| {
                last.take_if(|(other, _)| *other != p);
                let (_, above) = last.get_or_insert_with(|| (p, view.above(p)));
                inferred.extend(above.clone().map(|q| (q, o)));
            });
        }
        inferred.extend(view.derived().list(s).iter());
        let others = view.rows_about(s, |p| p != TYPE).map(|id| (id.0.predicate(), view.row(id)));
        for (p, row) in once((TYPE, &types[..])).chain(others).filter(|(_, row)| !row.is_empty()) {
            for q in once(p).chain(view.above(p)) {
                inferred.extend(row.iter().map(|&o| (q, o)));
            }
        }
        // The stable sort finds the runs that are already in order.
        inferred.sort();
        inferred.dedup();
    }
}

impl<'a> View<'a> {
    /// Disjoint ranges of ids, in order, that hold every term with a role or a row.
    pub(crate) fn units(self) -> Vec<Range<usize>> {
        let spans = self.store.layers().into_iter().flat_map(|layer| layer.spans());
        let stored = spans.flat_map(|span| span.start / UNIT..span.end.div_ceil(UNIT));
        let rows = Relation::HIERARCHIES.into_iter().flat_map(|it| self.store.schema.rows(it));
        let units = stored.chain(rows.map(|((_, id), _)| id.index() / UNIT).dedup());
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
