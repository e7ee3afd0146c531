//! Lists the closure subject by subject, with no index. This is the path of a batch run.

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
        let asserted = view.asserted().list(s).to_slice();
        self.infer(view, s, &asserted);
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

    /// Gathers the predicates and objects that follow for `s`, in order.
    fn infer(&mut self, view: View<'_>, s: Id, asserted: &[(Id, Id)]) {
        let Self { roles, inferred, types, remembered } = self;
        if *remembered > REMEMBERED {
            (*types, *remembered) = Default::default();
        }
        roles.clear();
        for layer in view.store.layers() {
            layer.roles(s).for_each(|role| roles.push(role));
        }
        let types = types.entry_ref(&roles[..]).or_insert_with(|| {
            let all = roles.iter().flat_map(|&role| view.row(role)).copied();
            let union: Box<[Id]> = all.sorted_unstable().dedup().collect();
            *remembered += 2 * roles.len() + union.len();
            union
        });

        inferred.clear();
        let derived = view.derived().list(s).to_slice();
        for pairs in [asserted, &derived] {
            // The stored types are among those of the roles.
            for run in pairs.chunk_by(|a, b| a.0 == b.0).filter(|run| run[0].0 != TYPE) {
                for q in view.supers(run[0].0).skip(1) {
                    inferred.extend(run.iter().map(|&(_, o)| (q, o)));
                }
            }
        }
        inferred.extend_from_slice(&derived);
        let [classes, properties] =
            Relation::HIERARCHIES.map(|it| (it.predicate(), view.row((it, s))));
        for &(p, row) in
            [(TYPE, &types[..]), classes, properties].iter().filter(|it| !it.1.is_empty())
        {
            view.supers(p).for_each(|q| inferred.extend(row.iter().map(|&o| (q, o))));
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
