//! The terms, the asserted and derived triples, and their indexes: plain data that knows no rule.
//!
//! Every change to a triple or a row goes through a method of [`Store`] that logs it, so the [`Journal`]
//! always leads back to the state at the last [`Store::checkpoint`].

mod buckets;
mod chunk;
mod graphs;
mod journal;
mod schema;
mod site;
mod table;
mod triples;

use thence_loader::Batch;

pub(crate) use self::chunk::Chunk;
pub(crate) use self::graphs::Graphs;
pub(crate) use self::journal::{Journal, Net};
pub(crate) use self::schema::{Schema, difference};
pub(crate) use self::site::{Local, Site};
pub(crate) use self::triples::{Statistics, Triples, count};
use crate::model::{DEFAULT_GRAPH, Dictionary, Id, Quad, RowId, Triple};
use crate::runtime::Error;

pub(crate) struct Store {
    pub(crate) dictionary: Dictionary,
    pub(crate) asserted: Triples,
    pub(crate) graphs: Graphs,
    /// The axioms, and the conclusions that the schema cannot stand for. Some may be asserted too.
    pub(crate) derived: Triples,
    pub(crate) schema: Schema,
    pub(crate) journal: Journal,
    /// How many threads may build or scan it.
    pub(crate) threads: usize,
}

impl Store {
    pub(crate) fn new(dictionary: Dictionary, threads: usize) -> Self {
        let (asserted, graphs, derived, schema, journal) = Default::default();
        Self { dictionary, asserted, graphs, derived, schema, journal, threads }
    }

    #[inline]
    pub(crate) fn layers(&self) -> [&Triples; 2] {
        [&self.asserted, &self.derived]
    }

    /// Whether a stored triple has this term, or stands in the graph that it names.
    pub(crate) fn mentions(&self, id: Id) -> bool {
        self.asserted.mentions(id) || self.derived.mentions(id) || self.graphs.is_name(id)
    }

    /// Asserts or retracts a quad. Unless that changes nothing, returns whether its triple came or went
    /// with it, as no other graph holds that.
    pub(crate) fn set_asserted(&mut self, (triple, graph): Quad, is_in: bool) -> Option<bool> {
        let was_asserted = self.asserted.contains(triple);
        let is_alone = if is_in {
            self.graphs.insert(triple, graph, was_asserted).then_some(!was_asserted)?
        } else {
            !was_asserted.then(|| self.graphs.remove(triple, graph))??
        };
        if is_alone {
            self.asserted.set(triple, is_in);
        }
        self.journal.asserted.push(((triple, graph), is_in, is_alone));
        Some(is_alone)
    }

    pub(crate) fn set_derived(&mut self, triple: Triple, is_in: bool) {
        self.derived.set(triple, is_in);
        self.journal.derived.push((triple, is_in));
    }

    pub(crate) fn set_row(&mut self, id: RowId, row: Box<[Id]>) {
        let old = self.schema.replace(id, row);
        self.journal.rows.entry(id).or_insert(old);
    }

    /// Asserts `chunks` all at once, where nothing is asserted.
    pub(crate) fn load(&mut self, chunks: Vec<Chunk>, site: &dyn Site) -> Result<(), Error> {
        self.journal.is_bulk = true;
        self.graphs = Graphs::new(&chunks, self.threads);
        let lists = Chunk::into_lists(chunks, self.threads);
        let statistics = site.share(Statistics::of(&lists, self.threads))?;
        self.asserted = Triples::new(lists, statistics, self.threads);
        self.dictionary.take_fresh();
        self.note_unused_terms();
        Ok(())
    }

    /// Respells the pinned terms. Their old spellings become terms like any other, so that `closure`,
    /// the closure as it is, can still be told.
    pub(crate) fn repin(&mut self, pinned: Batch, closure: Vec<Triple>) -> Result<(), Error> {
        let pinned = self.journal.pinned.insert(self.dictionary.repin(pinned));
        let ids = self.dictionary.intern_all(pinned)?;
        let old = |id: Id| ids.get(id.index()).copied().unwrap_or(id);
        self.journal.closure = Some(closure.into_iter().map(|triple| triple.map(old)).collect());
        Ok(())
    }

    fn note_unused_terms(&mut self) {
        let ids = self.dictionary.terms().map(|(id, _)| id);
        self.journal.unused = ids.filter(|&id| !self.asserted.mentions(id)).collect();
    }

    /// Takes back all that the journal has.
    pub(crate) fn roll_back(&mut self) {
        let Journal { asserted, derived, rows, is_bulk, pinned, .. } =
            std::mem::take(&mut self.journal);
        if is_bulk {
            (self.asserted, self.graphs) = Default::default();
            self.note_unused_terms();
        }
        asserted.into_iter().rev().for_each(|(quad, came, _)| _ = self.set_asserted(quad, !came));
        derived.into_iter().rev().for_each(|(triple, came)| self.set_derived(triple, !came));
        rows.into_iter().for_each(|(id, row)| self.set_row(id, row));
        if let Some(pinned) = pinned {
            self.dictionary.repin(pinned);
        }
        self.checkpoint();
    }

    /// Empties the journal, and frees the terms that nothing mentions any more.
    pub(crate) fn checkpoint(&mut self) {
        let journal = std::mem::take(&mut self.journal);
        let removed = journal.triples().filter(|&(_, diff)| diff < 0).flat_map(|(it, _)| it);
        let graphs =
            journal.asserted.iter().filter_map(|&((_, it), came, _)| (!came).then_some(it));
        let suspects = removed.chain(graphs.filter(|&graph| graph != DEFAULT_GRAPH));
        let fresh = self.dictionary.take_fresh();
        for id in fresh.into_iter().chain(suspects).chain(journal.unused.iter().copied()) {
            if !self.mentions(id) {
                self.dictionary.release(id);
            }
        }
    }
}

#[cfg(test)]
mod tests;
