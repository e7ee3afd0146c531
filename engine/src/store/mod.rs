//! Plain data from which the closure is read. It knows no rule.

mod buckets;
mod graphs;
mod schema;
mod table;
mod triples;

use std::hash::Hash;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use thence_loader::{Batch, Id};

pub(crate) use self::buckets::Buckets;
pub(crate) use self::graphs::Graphs;
pub(crate) use self::schema::{Schema, difference};
pub(crate) use self::table::{Row, Table};
pub(crate) use self::triples::{Survey, Triples};
use crate::model::{Quad, Triple};
use crate::parallel;
use crate::vocabulary::DEFAULT_GRAPH;

#[derive(Debug, Default)]
pub(crate) struct Store {
    pub(crate) asserted: Triples,
    pub(crate) graphs: Graphs,
    /// The axioms, and the conclusions that the schema cannot stand for. Some may be asserted too.
    pub(crate) derived: Triples,
    pub(crate) schema: Schema,
}

impl Store {
    #[inline]
    pub(crate) fn layers(&self) -> [&Triples; 2] {
        [&self.asserted, &self.derived]
    }

    /// Whether a stored triple has this term, or stands in the graph that it names.
    pub(crate) fn mentions(&self, id: Id) -> bool {
        self.asserted.mentions(id) || self.derived.mentions(id) || self.graphs.is_name(id)
    }
}

/// Some statements on their way into the store.
#[derive(Debug, Default)]
pub(crate) struct Chunk {
    pub(crate) triples: Vec<Triple>,
    /// The graph of each triple. Those beyond its end are in the default graph.
    pub(crate) graphs: Vec<Id>,
}

impl Chunk {
    /// The statements of `batch`, given the id of each of its terms.
    pub(crate) fn new(batch: &Batch, ids: &[Id]) -> Self {
        let id = |number: u32| ids[number as usize];
        Self {
            triples: batch.triples().iter().map(|triple| triple.map(id)).collect(),
            graphs: batch.graphs().iter().map(|graph| graph.map_or(DEFAULT_GRAPH, id)).collect(),
        }
    }

    pub(crate) fn push(&mut self, (triple, graph): Quad) {
        if graph != DEFAULT_GRAPH {
            self.graphs.resize(self.triples.len(), DEFAULT_GRAPH);
            self.graphs.push(graph);
        }
        self.triples.push(triple);
    }

    /// The subject, predicate, object or named graph of a statement.
    pub(crate) fn term_mut(&mut self, statement: usize, at: usize) -> &mut Id {
        match self.triples[statement].get_mut(at) {
            Some(term) => term,
            None => &mut self.graphs[statement],
        }
    }

    pub(crate) fn quads(&self) -> impl Iterator<Item = Quad> + '_ {
        let graphs = self.graphs.iter().copied().chain(std::iter::repeat(DEFAULT_GRAPH));
        self.triples.iter().copied().zip(graphs)
    }

    /// The distinct triples of `chunks`, by subject.
    pub(crate) fn into_rows(chunks: Vec<Self>, threads: usize) -> Table<(Id, Id)> {
        let buckets =
            parallel::fold(threads, chunks.into_iter(), |buckets: &mut Buckets<_>, chunk| {
                chunk.triples.into_iter().for_each(|[s, p, o]| buckets.push(s, (p, o)));
            });
        Buckets::into_table(buckets, threads)
    }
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
