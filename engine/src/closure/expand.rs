//! Lists the closure subject by subject, with no index. This is the path of a batch run.

use std::ops::Range;

use hashbrown::HashMap;
use itertools::Itertools;
use thence_loader::Id;

use super::Closure;
use crate::model::{Head, Relation, Triple};
use crate::parallel;
use crate::vocabulary::TYPE;

/// The subjects in one unit of parallel work.
const UNIT: usize = 512;

/// The ids that an [`Expander`] may remember before it starts afresh.
const REMEMBERED: usize = 1 << 18;

/// A triple of the closure, less its subject.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fact {
    pub(crate) p: Id,
    pub(crate) o: Id,
    pub(crate) is_asserted: bool,
}

/// Scratch space for expanding one subject after another.
#[derive(Debug, Default)]
pub(crate) struct Expander {
    roles: Vec<Head>,
    inferred: Vec<(Id, Id)>,
    facts: Vec<Fact>,
    /// Real data has few distinct sets of roles, so the union of their types is worked out once.
    types: HashMap<Vec<Head>, Box<[Id]>>,
    remembered: usize,
}

impl Expander {
    /// The facts about `s`, each once, in the order of ids. Their predicates may be illegal.
    pub(crate) fn expand(&mut self, closure: Closure<'_>, s: Id) -> &mut Vec<Fact> {
        let (store, schema) = (closure.store, &closure.store.schema);
        let above =
            |p| schema.row((Relation::Superproperty, p)).iter().copied().filter(move |&q| q != p);
        let Self { roles, inferred, facts, types, remembered } = self;
        roles.clear();
        inferred.clear();
        facts.clear();

        for layer in store.layers() {
            let (mut last, mut supers) = (TYPE, &[][..]);
            layer.row(s).iter().for_each(|(p, o)| {
                if p == TYPE {
                    return roles.push((Relation::Instance, o));
                }
                if p != last {
                    (last, supers) = (p, schema.row((Relation::Superproperty, p)));
                    roles.push((Relation::Subject, p));
                }
                inferred.extend(supers.iter().filter(|&&q| q != p).map(|&q| (q, o)));
            });
            layer.predicates_into(s).for_each(|p| roles.push((Relation::Object, p)));
        }
        inferred.extend(store.derived.row(s).iter());

        if *remembered > REMEMBERED {
            types.clear();
            *remembered = 0;
        }
        let its_types = types.entry_ref(&roles[..]).or_insert_with(|| {
            let union: Box<[Id]> = roles
                .iter()
                .flat_map(|&role| schema.row(role))
                .copied()
                .sorted_unstable()
                .dedup()
                .collect();
            *remembered += 2 * roles.len() + union.len();
            union
        });
        let hierarchies = Relation::HIERARCHIES.map(|(relation, p)| (p, schema.row((relation, s))));
        for (p, row) in [(TYPE, &its_types[..])]
            .into_iter()
            .chain(hierarchies)
            .filter(|(_, row)| !row.is_empty())
        {
            for q in std::iter::once(p).chain(above(p)) {
                inferred.extend(row.iter().map(|&o| (q, o)));
            }
        }
        // The stable sort finds the runs that are already in order.
        inferred.sort();
        inferred.dedup();

        let mut rest = &inferred[..];
        let as_fact = |&(p, o): &(Id, Id)| Fact { p, o, is_asserted: false };
        store.asserted.row(s).iter().for_each(|(p, o)| {
            while let Some(first) = rest.first().filter(|&&first| first <= (p, o)) {
                facts.extend((*first != (p, o)).then(|| as_fact(first)));
                rest = &rest[1..];
            }
            facts.push(Fact { p, o, is_asserted: true });
        });
        facts.extend(rest.iter().map(as_fact));
        facts
    }
}

impl<'a> Closure<'a> {
    /// Disjoint ranges of ids, in order, that hold every term with a role or a row.
    pub(crate) fn units(self) -> Vec<Range<usize>> {
        let schema = &self.store.schema;
        let spans = self.store.layers().into_iter().flat_map(|layer| layer.spans());
        let stored = spans.flat_map(|span| span.start / UNIT..span.end.div_ceil(UNIT));
        let rows =
            Relation::HIERARCHIES.into_iter().flat_map(|(relation, _)| schema.rows(relation));
        let units = stored.chain(rows.map(|(id, _)| id.index() / UNIT).dedup());
        units.sorted_unstable().dedup().map(|unit| unit * UNIT..(unit + 1) * UNIT).collect()
    }

    /// The terms of this process in `unit` that a legal triple may have as its subject.
    pub(crate) fn subjects(self, unit: Range<usize>) -> impl Iterator<Item = Id> + Send + 'a {
        let ids = unit.map(|index| Id(index as u32));
        ids.filter(move |&id| self.dictionary.kind(id).is_subject())
    }

    /// Every legal triple.
    pub(crate) fn all(self) -> impl Iterator<Item = Triple> + Send + 'a {
        let mut expander = Expander::default();
        self.units().into_iter().flat_map(move |unit| self.subjects(unit)).flat_map(move |s| {
            let facts = std::mem::take(expander.expand(self, s));
            facts
                .into_iter()
                .filter(move |fact| self.is_predicate(fact.p))
                .map(move |fact| [s, fact.p, fact.o])
        })
    }

    /// The number of legal triples.
    pub(crate) fn count(self) -> u64 {
        let counts = parallel::fold(
            self.threads,
            self.units().into_iter(),
            |(expander, count): &mut (Expander, u64), unit| {
                for s in self.subjects(unit) {
                    *count += expander
                        .expand(self, s)
                        .iter()
                        .filter(|fact| self.is_predicate(fact.p))
                        .count() as u64;
                }
            },
        );
        counts.into_iter().map(|(_, count)| count).sum()
    }
}
