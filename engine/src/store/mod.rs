//! The terms, the [`Layer`]s of triples, and their indexes: plain data that knows no rule.
//!
//! Every change to a triple goes through a method of [`Store`] that logs it, so the [`Journal`]
//! always leads back to the state at the last [`Store::checkpoint`].

mod buckets;
mod chunk;
mod graphs;
mod journal;
mod site;
mod table;
mod triples;

use std::mem::take;

use hashbrown::HashMap;
use itertools::Itertools;
use thence_loader::Batch;

pub(crate) use self::chunk::Chunk;
pub(crate) use self::graphs::Graphs;
pub(crate) use self::journal::{Journal, Net};
pub(crate) use self::site::{Local, Site};
#[cfg(feature = "cluster")]
pub(crate) use self::triples::Statistics;
pub(crate) use self::triples::{Triples, count};
use crate::model::{DEFAULT_GRAPH, Dictionary, Id, Layer, Quad, Triple};
use crate::runtime::{Error, parallel};

/// A layer that more than doubles, and by this many triples, is built anew on all threads.
const BULK: u64 = 4096;

/// Statements whose triples a store does not assert, ready to be merged into it.
pub(crate) struct Fresh {
    pub(crate) triples: Triples,
    graphs: Graphs,
}

pub(crate) struct Store {
    pub(crate) dictionary: Dictionary,
    pub(crate) asserted: Triples,
    pub(crate) graphs: Graphs,
    /// The layers after the first.
    others: [Triples; 4],
    pub(crate) journal: Journal,
    /// For each computed term, how many rows of tables have it. It stays in the dictionary meanwhile.
    held: HashMap<Id, u64>,
    /// The variant of the labels of the blank nodes that rules make.
    pub(crate) made_variant: u32,
    /// Whether all that the journal has follows from what a question assumes.
    pub(crate) is_assuming: bool,
    /// How many threads may build or scan it.
    pub(crate) threads: usize,
}

impl Store {
    pub(crate) fn new(dictionary: Dictionary, threads: usize) -> Self {
        let (asserted, graphs, others, journal, held, made_variant, is_assuming) =
            Default::default();
        Self {
            dictionary,
            asserted,
            graphs,
            others,
            journal,
            held,
            made_variant,
            is_assuming,
            threads,
        }
    }

    #[inline]
    pub(crate) fn layer(&self, layer: Layer) -> &Triples {
        (layer as usize).checked_sub(1).map_or(&self.asserted, |at| &self.others[at])
    }

    /// Whether a stored triple has this term, or stands in the graph that it names.
    pub(crate) fn mentions(&self, id: Id) -> bool {
        self.asserted.mentions(id)
            || self.layer(Layer::Derived).mentions(id)
            || self.graphs.is_name(id)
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

    /// Adds triples that a layer other than the first lacks, or removes some that it has.
    pub(crate) fn set(&mut self, layer: Layer, mut lists: Vec<Vec<Triple>>, is_in: bool) {
        let (triples, count) =
            (&mut self.others[layer as usize - 1], lists.iter().map(Vec::len).sum::<usize>());
        if self.journal.bulk.is_none() {
            let lists = lists.iter().filter(|list| !list.is_empty());
            self.journal.others.extend(lists.map(|list| (layer, list.clone(), is_in)));
        }
        if is_in && count as u64 > BULK.max(triples.len()) {
            lists.extend(take(triples).scan(self.threads, |_| true));
            *triples = Triples::of(lists, self.threads);
        } else {
            lists.into_iter().flatten().for_each(|triple| _ = triples.set(triple, is_in));
        }
    }

    /// Notes that one more row has a term, or one less.
    pub(crate) fn hold(&mut self, id: Id, is_in: bool) {
        if !self.dictionary.is_pinned(id) {
            count(&mut self.held, id, is_in);
            self.journal.held.push((id, is_in));
        }
    }

    /// Notes that all rows have gone.
    pub(crate) fn let_go(&mut self) {
        let held = self.held.drain().flat_map(|(id, rows)| (0..rows).map(move |_| (id, false)));
        self.journal.held.extend(held);
    }

    pub(crate) fn set_made_variant(&mut self, variant: u32) {
        self.journal.made_variant.get_or_insert(std::mem::replace(&mut self.made_variant, variant));
    }

    /// Lets `fill` make the layers other than the first anew. They must stand for the same closure, and
    /// the journal must have no triples.
    pub(crate) fn rebuild(&mut self, fill: impl FnOnce(&mut Self)) {
        self.others = Default::default();
        fill(self);
        self.journal = Journal::holding(take(&mut self.journal.held));
    }

    /// Asserts `chunks` all at once, where nothing is asserted.
    pub(crate) fn load(&mut self, chunks: Vec<Chunk>, site: &dyn Site) -> Result<(), Error> {
        let others = || self.others.each_ref().map(|it| it.scan(self.threads, |_| true));
        self.journal.bulk.get_or_insert_with(others);
        self.dictionary.take_fresh().for_each(drop);
        self.graphs = Graphs::new(&chunks, self.threads);
        let lists = Chunk::into_lists(chunks, self.threads);
        self.asserted = match site.is_shared() {
            true => Triples::shared(lists, self.threads, |statistics| site.share(statistics))?,
            false => Triples::new(lists, self.threads),
        };
        self.note_unused_terms();
        Ok(())
    }

    /// Takes out of `chunks` the statements whose triples are not asserted, and builds them up apart.
    pub(crate) fn prepare(&self, chunks: &mut [Chunk]) -> Fresh {
        let (threads, is_known) = (self.threads, |triple| self.asserted.contains(triple));
        let chunks = parallel::fold(threads, chunks.iter_mut(), |fresh: &mut Vec<_>, chunk| {
            let mut new = take(chunk);
            if new.triples.iter().any(|&triple| is_known(triple)) {
                for quad @ (triple, graph) in take(&mut new).quads() {
                    if !is_known(triple) {
                        new.push(quad);
                    } else if !self.graphs.of(triple).contains(&graph) {
                        chunk.push(quad);
                    }
                }
            }
            fresh.push(new);
        });
        let chunks = chunks.into_iter().flatten().collect_vec();
        let (graphs, lists) = (Graphs::new(&chunks, threads), Chunk::into_lists(chunks, threads));
        Fresh { triples: Triples::new(lists, threads), graphs }
    }

    /// Asserts what was prepared.
    pub(crate) fn merge(&mut self, Fresh { triples, graphs }: Fresh) {
        let (log, has_names) = (&mut self.journal.asserted, graphs.names().next().is_some());
        log.reserve(triples.len() as usize);
        triples.all().for_each(|triple| match has_names {
            true => log.extend(
                graphs.of(triple).enumerate().map(|(at, it)| ((triple, it), true, at == 0)),
            ),
            false => log.push(((triple, DEFAULT_GRAPH), true, true)),
        });
        self.asserted.merge(triples, self.threads);
        self.graphs.merge(graphs, self.threads);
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
        let unused = parallel::fold(
            self.threads,
            self.dictionary.units().into_iter(),
            |unused: &mut Vec<_>, unit| {
                let ids = self.dictionary.terms_in(unit).map(|(id, _)| id);
                unused.extend(ids.filter(|&id| !self.asserted.mentions(id)));
            },
        );
        self.journal.unused = unused.concat();
    }

    /// Takes back all that the journal has.
    pub(crate) fn roll_back(&mut self) {
        let Journal { asserted, others, bulk, pinned, held, made_variant, .. } =
            take(&mut self.journal);
        held.into_iter().rev().for_each(|(id, came)| self.hold(id, !came));
        self.made_variant = made_variant.unwrap_or(self.made_variant);
        if let Some(others) = bulk {
            self.others = others.map(|lists| Triples::of(lists, self.threads));
            (self.asserted, self.graphs) = Default::default();
            self.note_unused_terms();
        }
        asserted.into_iter().rev().for_each(|(quad, came, _)| _ = self.set_asserted(quad, !came));
        others.into_iter().rev().for_each(|(layer, list, came)| self.set(layer, vec![list], !came));
        if let Some(pinned) = pinned {
            self.dictionary.repin(pinned);
        }
        self.checkpoint();
    }

    /// Empties the journal, and frees the terms that nothing mentions any more.
    pub(crate) fn checkpoint(&mut self) {
        let journal = take(&mut self.journal);
        let removed =
            journal.triples().filter(|(layer, _, diff)| *diff < 0 && Layer::STORED.contains(layer));
        let removed = removed.flat_map(|(_, triple, _)| triple);
        let graphs =
            journal.asserted.iter().filter_map(|&((_, it), came, _)| (!came).then_some(it));
        let suspects = removed.chain(graphs.filter(|&graph| graph != DEFAULT_GRAPH));
        let suspects = suspects.chain(journal.held.iter().filter(|it| !it.1).map(|it| it.0));
        let fresh = self.dictionary.take_fresh();
        for id in fresh.chain(suspects).chain(journal.unused.iter().copied()) {
            if !self.mentions(id) && !self.held.contains_key(&id) {
                self.dictionary.release(id);
            }
        }
    }
}

#[cfg(test)]
mod tests;
