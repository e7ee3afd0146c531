//! Encoded statements on their way into the store.

use thence_loader::Batch;

use super::buckets::Buckets;
use super::table::Table;
use crate::model::{DEFAULT_GRAPH, Id, Quad, Triple};
use crate::runtime::parallel;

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
    pub(super) fn into_lists(chunks: Vec<Self>, threads: usize) -> Table<(Id, Id)> {
        let buckets =
            parallel::fold(threads, chunks.into_iter(), |buckets: &mut Buckets<_>, chunk| {
                chunk.triples.into_iter().for_each(|[s, p, o]| buckets.push(s, (p, o)));
            });
        Buckets::into_table(buckets, threads)
    }
}
