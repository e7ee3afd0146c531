//! What one commit did to the store, and from that, on demand, what it did to the closure.
//!
//! A commit only logs the stored triples and the rows that it changed. To list the change in the
//! closure, we take what those entail, and drop whatever the other side of the commit holds too.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use hashbrown::{HashMap, HashSet};
use itertools::Either::{Left, Right};
use thence_loader::Id;
use thence_rules::Datatypes;

use crate::closure::{Closure, Snapshot};
use crate::model::{Diff, Head, Key, Relation, Triple, key_of_role, once_each, roles_in};
use crate::store::difference;
use crate::vocabulary::{DEFAULT_GRAPH, TYPE};

/// A commit of up to this many triples is listed in a few milliseconds.
const CHEAP: u64 = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Added,
    Removed,
}

#[derive(Debug, Default)]
pub(crate) struct Journal {
    /// The changes to both layers of the store.
    triples: Vec<(Triple, Diff)>,
    /// The rows that were replaced, as they were at first.
    rows: HashMap<Head, Box<[Id]>>,
    /// The whole closure as it was, for a bulk load or a change of labels, which log nothing else.
    scratch: Option<HashSet<Triple>>,
    /// Terms that may have fallen out of use, beyond those of removed triples.
    orphans: Vec<Id>,
    /// The size of the closure as it was, if that was known.
    pub(crate) len_before: Option<u64>,
    net: OnceLock<Net>,
}

/// The log of triples, summed.
#[derive(Debug, Default)]
struct Net {
    /// By subject, object and predicate.
    triples: BTreeMap<[Id; 3], Diff>,
    roles: BTreeMap<(Id, Head), Diff>,
    keys: HashMap<Key, Diff>,
}

impl Journal {
    pub(crate) fn new(len_before: Option<u64>) -> Self {
        Self { len_before, ..Self::default() }
    }

    pub(crate) fn from_scratch(closure: HashSet<Triple>) -> Self {
        Self { scratch: Some(closure), ..Self::default() }
    }

    pub(crate) fn is_from_scratch(&self) -> bool {
        self.scratch.is_some()
    }

    pub(crate) fn note_triple(&mut self, triple: Triple, diff: Diff) {
        if self.scratch.is_none() {
            self.triples.push((triple, diff));
        }
    }

    pub(crate) fn note_row(&mut self, head: Head, old: Box<[Id]>) {
        if self.scratch.is_none() {
            self.rows.entry(head).or_insert(old);
        }
    }

    /// Notes that a graph has lost a triple.
    pub(crate) fn note_graph(&mut self, graph: Id) {
        if graph != DEFAULT_GRAPH && self.orphans.last() != Some(&graph) {
            self.orphans.push(graph);
        }
    }

    pub(crate) fn note_orphans(&mut self, terms: Vec<Id>) {
        self.orphans.extend(terms);
    }

    /// The terms that may have fallen out of use.
    pub(crate) fn orphans(self) -> impl Iterator<Item = Id> {
        self.triples
            .into_iter()
            .filter(|&(_, diff)| diff < 0)
            .flat_map(|(triple, _)| triple)
            .chain(self.orphans)
    }

    /// Whether listing the changes is likely to cost less than visiting this many triples.
    pub(crate) fn is_shorter_than(&self, triples: u64) -> bool {
        (self.triples.len() + self.rows.len()) as u64 <= triples.max(CHEAP)
    }

    /// The number of changes, if listing them is sure to be quick.
    pub(crate) fn cheap_size(&self) -> Option<u64> {
        Some(self.triples.len() as u64).filter(|&size| size <= CHEAP && self.rows.is_empty())
    }

    /// The legal triples that the closure gained or lost, each once.
    pub(crate) fn changes<'a>(
        &'a self,
        now: Closure<'a>,
        sign: Sign,
    ) -> Box<dyn Iterator<Item = Triple> + Send + 'a> {
        let now = Closure { typing: Datatypes::NONE, ..now };
        match (&self.scratch, sign) {
            (Some(before), Sign::Added) => {
                Box::new(now.all().filter(|triple| !before.contains(triple)))
            }
            (Some(before), Sign::Removed) => {
                Box::new(before.iter().copied().filter(move |&triple| !now.contains(triple)))
            }
            (None, Sign::Added) => Box::new(self.before(now).gained(self.before(now), now, 1)),
            (None, Sign::Removed) => Box::new(self.before(now).gained(now, self.before(now), -1)),
        }
    }

    fn before<'a>(&'a self, now: Closure<'a>) -> Before<'a> {
        let net = self.net.get_or_init(|| {
            let mut net = Net::default();
            for &(triple @ [s, p, o], diff) in &self.triples {
                *net.triples.entry([s, o, p]).or_default() += diff;
                *net.keys.entry(Key::of(triple)).or_default() += diff;
                roles_in(triple).for_each(|role| *net.roles.entry(role).or_default() += diff);
            }
            net
        });
        Before { now, rows: &self.rows, net }
    }
}

/// The store as it was: as it is now, less the journal.
#[derive(Clone, Copy)]
struct Before<'a> {
    now: Closure<'a>,
    rows: &'a HashMap<Head, Box<[Id]>>,
    net: &'a Net,
}

impl<'a> Before<'a> {
    /// The legal triples of `to` that `from` lacks. A stored triple is new to `to` if its net change
    /// has the sign of `direction`.
    fn gained(
        self,
        from: impl Snapshot<'a>,
        to: impl Snapshot<'a>,
        direction: Diff,
    ) -> impl Iterator<Item = Triple> + Send + 'a {
        let now = self.now;
        let stored = self.net.triples.iter().filter(move |&(_, &diff)| diff * direction > 0);
        let stored = stored.map(|(&[s, o, p], _)| [s, p, o]);
        // A role that a term has on both sides gives it new types only through a changed row.
        let roles = self.net.roles.iter().filter(move |&(&(id, role), &diff)| {
            let added = diff.max(0) as usize;
            diff * direction > 0
                && !to.row(role).is_empty()
                && self.count_role(id, role, added + 1) <= added
        });
        let by_roles = roles.flat_map(move |(&(id, role), _)| {
            to.row(role).iter().map(move |&class| [id, TYPE, class])
        });
        let new_members = move |&head: &Head| {
            difference(to.row(head), from.row(head)).map(move |member| (head, member))
        };
        let by_rows = self.rows.keys().flat_map(new_members).flat_map(
            move |(head @ (relation, id), member)| {
                // The triples of a key that is new are all in the journal, and need no index.
                let holders = (relation.predicate() != TYPE || self.had(key_of_role(head)))
                    .then(|| now.holders(head));
                let own =
                    holders.into_iter().flatten().map(move |s| [s, relation.predicate(), member]);
                let is_lift =
                    relation == Relation::Superproperty && id != member && self.had_predicate(id);
                let lifted =
                    is_lift.then(|| now.base([None, Some(id), None])).into_iter().flatten();
                own.chain(lifted.map(move |[s, _, o]| [s, member, o]))
            },
        );
        // These were found in the store as it is now, which may have more than `to`.
        let by_rows =
            once_each(by_rows).filter(move |&triple| direction > 0 || to.contains(triple));
        let candidates = stored
            .chain(by_roles)
            .chain(by_rows)
            .flat_map(move |[s, p, o]| to.supers(p).map(move |q| [s, q, o]));
        once_each(candidates.filter(move |&triple| now.is_legal(triple)))
            .filter(move |&triple| !from.contains(triple))
    }

    /// How many stored triples give a term a role now. Counting may stop at `enough`.
    fn count_role(self, id: Id, role: Head, enough: usize) -> usize {
        self.now.store.layers().iter().map(|layer| layer.count_role(id, role, enough)).sum()
    }

    fn had(self, key: Key) -> bool {
        let count: u64 = self.now.store.layers().iter().map(|layer| layer.count(key)).sum();
        count as Diff > self.net.keys.get(&key).copied().unwrap_or(0)
    }

    /// Whether the base may have had a triple with this predicate.
    fn had_predicate(self, p: Id) -> bool {
        p == TYPE
            || Relation::HIERARCHIES.iter().any(|&(_, implicit)| implicit == p)
            || self.had(Key::Property(p))
    }
}

impl<'a> Snapshot<'a> for Before<'a> {
    fn row(self, head: Head) -> &'a [Id] {
        self.rows.get(&head).map_or_else(|| self.now.row(head), Box::as_ref)
    }

    fn roles(self, id: Id) -> impl Iterator<Item = Head> + Send + 'a {
        let changed = self
            .net
            .roles
            .range((id, (Relation::Subject, Id::MIN))..=(id, (Relation::Instance, Id::MAX)));
        if changed.clone().next().is_none() {
            return Left(self.now.roles(id));
        }
        let kept = self.now.roles(id).filter(move |&role| {
            let added = self.net.roles.get(&(id, role)).map_or(0, |&diff| diff.max(0) as usize);
            self.count_role(id, role, added + 1) > added
        });
        Right(kept.chain(changed.filter(|&(_, &diff)| diff < 0).map(|(&(_, role), _)| role)))
    }

    fn predicates(self, s: Id, o: Id) -> impl Iterator<Item = Id> + Send + 'a {
        let kept = self.now.predicates(s, o).filter(move |&p| {
            let layers =
                self.now.store.layers().into_iter().filter(|layer| layer.contains([s, p, o]));
            layers.count() as Diff > self.net.triples.get(&[s, o, p]).copied().unwrap_or(0)
        });
        let changed = self.net.triples.range([s, o, Id::MIN]..=[s, o, Id::MAX]);
        kept.chain(changed.filter(|&(_, &diff)| diff < 0).map(|(&[.., p], _)| p))
    }
}
