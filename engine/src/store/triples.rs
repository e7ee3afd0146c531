//! A set of triples, indexed by subject, and by object and predicate once someone asks.

use std::hash::Hash;
use std::hint::black_box;
use std::ops::Range;
use std::sync::OnceLock;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use itertools::Either::{Left, Right};
use smallvec::SmallVec;

use super::buckets::Buckets;
use super::table::{List, Table};
use crate::model::{Id, Partition, Pattern, Role, Side, TYPE, Triple, subject_role};
use crate::runtime::{Error, parallel};

/// The triples in one unit of parallel work.
const BLOCK: usize = 1 << 12;

/// Objects are counted in up to this many rounds, each of which takes only its share of the memory.
const ROUNDS: usize = 4;

type Pairs = Table<(Id, Id)>;

#[derive(Debug, Default)]
pub(crate) struct Triples {
    /// From subject to predicate and object.
    lists: Pairs,
    /// From object to each predicate but `rdf:type`, with its number of subjects. This is all that
    /// ranges need, and far smaller than an index.
    incoming: Table<(Id, u32)>,
    partitions: HashMap<Partition, u64>,
    len: u64,
    /// From object to predicate and subject.
    by_object: OnceLock<Pairs>,
    /// From predicate to subject and object.
    by_predicate: OnceLock<Pairs>,
}

/// How some triples use their terms other than as subjects.
#[derive(Debug, Default)]
pub(crate) struct Statistics {
    /// The predicate of each triple, under its object.
    pub(crate) objects: Buckets<Id>,
    /// The size of each partition.
    pub(crate) partitions: HashMap<Partition, u64>,
    /// Partitions whose triples are stored elsewhere, though their terms belong here.
    pub(crate) remote: Vec<Partition>,
}

impl Statistics {
    /// Those of the subjects in `spans`, one for each thread.
    fn of(lists: &Pairs, spans: &[Range<usize>], threads: usize) -> Vec<Self> {
        fold(lists, spans, threads, |statistics: &mut Self, triple @ [_, p, o]| {
            *statistics.partitions.entry(Partition::of(triple)).or_default() += 1;
            if p != TYPE {
                statistics.objects.push(o, p);
            }
        })
    }
}

/// Passes over the triples of the subjects in `spans` in parallel, and returns the state of each thread.
fn fold<S: Default + Send>(
    lists: &Pairs,
    spans: &[Range<usize>],
    threads: usize,
    visit: impl Fn(&mut S, Triple) + Sync,
) -> Vec<S> {
    parallel::fold(threads, spans.iter().cloned(), |state, span| {
        for s in span.map(|index| Id(index as u32)) {
            lists.list(s).to_slice().iter().for_each(|&(p, o)| visit(state, [s, p, o]));
        }
    })
}

impl Triples {
    /// The set of the triples in `lists`.
    pub(super) fn new(lists: Pairs, threads: usize) -> Self {
        let spans = Vec::from_iter(lists.spans());
        let mut triples = Self { lists, ..Self::default() };
        for spans in spans.chunks(spans.len().div_ceil(ROUNDS).max(16 * threads)) {
            triples.count_in(Statistics::of(&triples.lists, spans, threads), threads);
        }
        triples
    }

    /// The same, where `share` gives what all triples say of the terms here, given what these say of any.
    pub(super) fn shared(
        lists: Pairs,
        threads: usize,
        share: impl FnOnce(Vec<Statistics>) -> Result<Vec<Statistics>, Error>,
    ) -> Result<Self, Error> {
        let statistics = share(Statistics::of(&lists, &Vec::from_iter(lists.spans()), threads))?;
        let mut triples = Self { lists, ..Self::default() };
        triples.count_in(statistics, threads);
        Ok(triples)
    }

    fn count_in(&mut self, statistics: Vec<Statistics>, threads: usize) {
        let mut objects = Vec::new();
        for Statistics { objects: more, partitions, remote } in statistics {
            objects.push(more);
            self.len += partitions.values().sum::<u64>();
            self.add_partitions(remote.into_iter().map(|it| (it, 1)).chain(partitions));
        }
        self.add_incoming(
            Buckets::reduce(objects, threads, |run| (run[0], run.len() as u32)),
            threads,
        );
    }

    fn add_partitions(&mut self, sizes: impl IntoIterator<Item = (Partition, u64)>) {
        sizes.into_iter().for_each(|(it, size)| *self.partitions.entry(it).or_default() += size);
    }

    fn add_incoming(&mut self, incoming: Table<(Id, u32)>, threads: usize) {
        self.incoming.merge(incoming, threads, |a, b| (a.0 == b.0).then(|| (a.0, a.1 + b.1)));
    }

    /// The set of some triples.
    pub(super) fn of(parts: Vec<Vec<Triple>>, threads: usize) -> Self {
        let buckets =
            parallel::fold(threads, parts.into_iter(), |buckets: &mut Buckets<_>, part| {
                part.into_iter().for_each(|[s, p, o]| buckets.push(s, (p, o)));
            });
        Self::new(Buckets::into_table(buckets, threads), threads)
    }

    /// Adds triples that it lacks.
    pub(super) fn merge(&mut self, fresh: Self, threads: usize) {
        for (index, order) in
            [(&mut self.by_object, by_object as fn(_) -> _), (&mut self.by_predicate, by_predicate)]
        {
            if let Some(index) = index.get_mut() {
                index.merge(fresh.sorted(threads, order), threads, |_, _| None);
            }
        }
        self.lists.merge(fresh.lists, threads, |_, _| None);
        self.add_incoming(fresh.incoming, threads);
        self.add_partitions(fresh.partitions);
        self.len += fresh.len;
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    #[inline]
    pub(crate) fn contains(&self, [s, p, o]: Triple) -> bool {
        self.lists.list(s).contains((p, o))
    }

    /// Pulls into the cache what [`Triples::set`] will read. In a loop this tight, the misses overlap.
    pub(crate) fn warm(&self, triples: &[Triple]) {
        let lists: SmallVec<[_; 4]> =
            triples.iter().map(|&[s, _, o]| (self.lists.list(s), self.incoming.list(o))).collect();
        lists.into_iter().for_each(|(list, incoming)| {
            _ = black_box((list.iter().next(), incoming.iter().next()))
        });
    }

    /// Adds or removes a triple, and returns whether that changed the set.
    pub(crate) fn set(&mut self, triple @ [s, p, o]: Triple, is_in: bool) -> bool {
        let set = if is_in { Table::insert } else { Table::remove };
        if !set(&mut self.lists, s, (p, o)) {
            return false;
        }
        if let Some(index) = self.by_object.get_mut() {
            set(index, o, (p, s));
        }
        if let Some(index) = self.by_predicate.get_mut() {
            set(index, p, (s, o));
        }
        if p != TYPE {
            let old = self.subjects_of(p, o);
            let new = if is_in { old + 1 } else { old - 1 };
            match (old, new) {
                (0, _) => _ = self.incoming.insert(o, (p, new)),
                (_, 0) => _ = self.incoming.remove(o, (p, old)),
                _ => self.incoming.replace(o, (p, old), (p, new)),
            }
        }
        count(&mut self.partitions, Partition::of(triple), is_in);
        self.len = if is_in { self.len + 1 } else { self.len - 1 };
        true
    }

    fn subjects_of(&self, p: Id, o: Id) -> u32 {
        self.incoming.list(o).range((p, 0)..=(p, u32::MAX)).next().map_or(0, |(_, count)| count)
    }

    /// The predicates and objects of a subject.
    #[inline]
    pub(crate) fn list(&self, s: Id) -> List<'_, (Id, Id)> {
        self.lists.list(s)
    }

    /// The predicates, other than `rdf:type`, that have this object.
    #[inline]
    pub(crate) fn predicates_into(&self, o: Id) -> impl Iterator<Item = Id> + use<'_> {
        self.incoming.list(o).iter().map(|(p, _)| p)
    }

    /// The partitions that are not empty.
    pub(crate) fn partitions(&self) -> impl Iterator<Item = Partition> + '_ {
        self.partitions.keys().copied()
    }

    /// The number of triples in a partition.
    pub(crate) fn count(&self, partition: Partition) -> u64 {
        self.partitions.get(&partition).copied().unwrap_or(0)
    }

    /// Whether the term occurs in any position.
    pub(crate) fn mentions(&self, id: Id) -> bool {
        !self.incoming.list(id).is_empty()
            || !self.lists.list(id).is_empty()
            || self.partitions.contains_key(&Partition::Property(id))
            || self.partitions.contains_key(&Partition::Class(id))
    }

    /// The terms that it mentions. Some may be there twice.
    pub(crate) fn terms(&self) -> impl Iterator<Item = Id> + '_ {
        let subjects = self.lists.ids();
        let objects = self.incoming.ids().filter(|&id| self.lists.list(id).is_empty());
        subjects
            .chain(objects)
            .chain(self.partitions().map(|(Partition::Property(id) | Partition::Class(id))| id))
    }

    /// The characteristic set of a term.
    #[inline]
    pub(crate) fn roles(&self, id: Id) -> impl Iterator<Item = Role> + use<'_> {
        let pairs = match self.lists.list(id) {
            List::Packed(pairs) => {
                Left(pairs.chunk_by(|a, b| a.0 == b.0 && a.0 != TYPE).map(|run| run[0]))
            }
            long => {
                let others = long.firsts().filter(|&(p, _)| p != TYPE);
                Right(Box::new(long.starting(Some(TYPE)).chain(others)))
            }
        };
        let as_object = self.predicates_into(id).map(|p| (Side::Object, p));
        pairs.map(|(p, o)| subject_role(p, o)).chain(as_object)
    }

    /// How many triples give a term a role. Counting may stop at `enough`.
    pub(crate) fn count_role(&self, id: Id, role: Role, enough: usize) -> usize {
        match role {
            (Side::Subject, p) => self.lists.list(id).starting(Some(p)).take(enough).count(),
            (Side::Object, p) => self.subjects_of(p, id) as usize,
            (_, class) => self.contains([id, TYPE, class]).into(),
        }
    }

    /// Ranges of ids that hold every subject, and every object of a predicate but `rdf:type`.
    pub(crate) fn spans(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        self.lists.spans().chain(self.incoming.spans())
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Triple> + Send + '_ {
        self.lists.spans().flat_map(|span| self.lists.items(span)).map(|(s, (p, o))| [s, p, o])
    }

    /// The triples that `keep` accepts, found without an index, in blocks.
    pub(crate) fn scan(
        &self,
        threads: usize,
        keep: impl Fn(Triple) -> bool + Sync,
    ) -> Vec<Vec<Triple>> {
        let visit = |blocks: &mut Vec<Vec<_>>, triple| match blocks.last_mut() {
            _ if !keep(triple) => {}
            Some(block) if block.len() < BLOCK => block.push(triple),
            _ => blocks.push(vec![triple]),
        };
        fold(&self.lists, &Vec::from_iter(self.lists.spans()), threads, visit)
            .into_iter()
            .flatten()
            .collect()
    }

    /// The predicates that link `s` to `o`, found from the end that has fewer.
    pub(crate) fn predicates(&self, s: Id, o: Id) -> impl Iterator<Item = Id> + use<'_> {
        let list = self.lists.list(s);
        if list.len() <= 16 + self.incoming.list(o).len() {
            Left(list.iter().filter(move |&(_, object)| object == o).map(|(p, _)| p))
        } else {
            Right(self.predicates_into(o).chain([TYPE]).filter(move |&p| list.contains((p, o))))
        }
    }

    /// The triples that match. An index is built, on `threads` threads, if this is its first use.
    pub(crate) fn matching(
        &self,
        pattern: Pattern,
        threads: usize,
    ) -> Box<dyn Iterator<Item = Triple> + Send + '_> {
        match pattern {
            [Some(s), Some(p), Some(o)] => {
                Box::new(self.contains([s, p, o]).then_some([s, p, o]).into_iter())
            }
            [Some(s), None, Some(o)] => Box::new(self.predicates(s, o).map(move |p| [s, p, o])),
            [Some(s), p, None] => {
                Box::new(self.lists.list(s).starting(p).map(move |(p, o)| [s, p, o]))
            }
            [None, p, Some(o)] if self.has_object(p, o) => {
                let index = self.by_object.get_or_init(|| self.sorted(threads, by_object));
                Box::new(index.list(o).starting(p).map(move |(p, s)| [s, p, o]))
            }
            [None, Some(p), None] if p == TYPE || self.count(Partition::Property(p)) > 0 => {
                let index = self.by_predicate.get_or_init(|| self.sorted(threads, by_predicate));
                Box::new(index.list(p).iter().map(move |(s, o)| [s, p, o]))
            }
            [None, None, None] => Box::new(self.all()),
            [None, ..] => Box::new(std::iter::empty()),
        }
    }

    fn has_object(&self, p: Option<Id>, o: Id) -> bool {
        match p {
            Some(TYPE) => self.count(Partition::Class(o)) > 0,
            Some(p) => self.subjects_of(p, o) > 0,
            None => !self.incoming.list(o).is_empty() || self.count(Partition::Class(o)) > 0,
        }
    }

    /// An index of the triples, with their terms in another order.
    fn sorted(&self, threads: usize, order: impl Fn(Triple) -> Triple + Sync) -> Pairs {
        let buckets = fold(
            &self.lists,
            &Vec::from_iter(self.lists.spans()),
            threads,
            |buckets: &mut Buckets<_>, triple| {
                let [id, first, second] = order(triple);
                buckets.push(id, (first, second));
            },
        );
        Buckets::into_table(buckets, threads)
    }
}

fn by_object([s, p, o]: Triple) -> Triple {
    [o, p, s]
}

fn by_predicate([s, p, o]: Triple) -> Triple {
    [p, s, o]
}

/// Counts `key` up or down, keeping no zeros. Returns whether the key came or went.
pub(crate) fn count<K: Eq + Hash>(counts: &mut HashMap<K, u64>, key: K, is_up: bool) -> bool {
    match counts.entry(key) {
        Entry::Vacant(entry) => _ = entry.insert(1),
        Entry::Occupied(entry) if !is_up && *entry.get() == 1 => _ = entry.remove(),
        Entry::Occupied(mut entry) => {
            entry.insert(if is_up { entry.get() + 1 } else { entry.get() - 1 });
            return false;
        }
    }
    true
}
