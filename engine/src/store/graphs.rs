//! The graphs in which each asserted triple stands.

use hashbrown::HashMap;

use super::buckets::Buckets;
use super::chunk::Chunk;
use super::table::Table;
use super::triples::count;
use crate::model::{DEFAULT_GRAPH, Id, Triple};
use crate::runtime::parallel;

/// A triple that stands in the default graph alone has no entry, so triples cost nothing here.
#[derive(Debug, Default)]
pub(crate) struct Graphs {
    /// From subject to predicate, object and graph.
    entries: Table<[Id; 3]>,
    /// The number of triples in each named graph.
    sizes: HashMap<Id, u64>,
}

impl Graphs {
    pub(super) fn new(chunks: &[Chunk], threads: usize) -> Self {
        if chunks.iter().all(|chunk| chunk.graphs.is_empty()) {
            return Self::default();
        }
        let named = parallel::fold(threads, chunks.iter(), |buckets: &mut Buckets<_>, chunk| {
            let named = chunk.quads().filter(|&(_, graph)| graph != DEFAULT_GRAPH);
            named.for_each(|([s, p, o], graph)| buckets.push(s, [p, o, graph]));
        });
        let mut graphs =
            Self { entries: Buckets::into_table(named, threads), sizes: HashMap::new() };
        for (_, [.., graph]) in graphs.entries.spans().flat_map(|span| graphs.entries.items(span)) {
            count(&mut graphs.sizes, graph, true);
        }
        for (triple @ [s, p, o], graph) in chunks.iter().flat_map(Chunk::quads) {
            if graph == DEFAULT_GRAPH && graphs.listed(triple).next().is_some() {
                graphs.entries.insert(s, [p, o, graph]);
            }
        }
        graphs
    }

    /// Adds the graphs of triples that it has not heard of.
    pub(super) fn merge(&mut self, fresh: Self, threads: usize) {
        self.entries.merge(fresh.entries, threads, |_, _| None);
        fresh
            .sizes
            .into_iter()
            .for_each(|(graph, size)| *self.sizes.entry(graph).or_default() += size);
    }

    fn listed(&self, [s, p, o]: Triple) -> impl Iterator<Item = Id> + use<'_> {
        self.entries.list(s).range([p, o, Id::MIN]..=[p, o, Id::MAX]).map(|[.., graph]| graph)
    }

    /// The graphs of a triple that is asserted.
    pub(crate) fn of(&self, triple: Triple) -> impl Iterator<Item = Id> + use<'_> {
        let mut listed = self.listed(triple);
        std::iter::once(listed.next().unwrap_or(DEFAULT_GRAPH)).chain(listed)
    }

    /// The named graphs that hold a triple.
    pub(crate) fn names(&self) -> impl Iterator<Item = Id> + '_ {
        self.sizes.keys().copied()
    }

    pub(crate) fn is_name(&self, id: Id) -> bool {
        self.sizes.contains_key(&id)
    }

    /// Puts a triple in a graph, given whether it was in any. Returns whether it is new to this one.
    pub(super) fn insert(
        &mut self,
        triple @ [s, p, o]: Triple,
        graph: Id,
        was_asserted: bool,
    ) -> bool {
        let is_listed = self.listed(triple).next().is_some();
        if graph == DEFAULT_GRAPH && !is_listed {
            return !was_asserted;
        }
        if was_asserted && !is_listed {
            self.entries.insert(s, [p, o, DEFAULT_GRAPH]);
        }
        let is_new = self.entries.insert(s, [p, o, graph]);
        if is_new && graph != DEFAULT_GRAPH {
            count(&mut self.sizes, graph, true);
        }
        is_new
    }

    /// Takes an asserted triple out of a graph. Returns whether another graph still holds it, or
    /// `None` if this one did not.
    pub(super) fn remove(&mut self, triple @ [s, p, o]: Triple, graph: Id) -> Option<bool> {
        if self.listed(triple).next().is_none() {
            return (graph == DEFAULT_GRAPH).then_some(false);
        }
        self.entries.remove(s, [p, o, graph]).then_some(())?;
        if graph != DEFAULT_GRAPH {
            count(&mut self.sizes, graph, false);
        }
        let remains = self.listed(triple).next().is_some();
        if self.listed(triple).all(|graph| graph == DEFAULT_GRAPH) {
            self.entries.remove(s, [p, o, DEFAULT_GRAPH]);
        }
        Some(remains)
    }
}
