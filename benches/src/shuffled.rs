//! Another generator's triples, in random order.

use std::io;

use fastrand::Rng;
use foldhash::HashMap;

use crate::{Emit, Generator};

/// The triples of another generator in random order, so that no line resembles the one before.
///
/// Unlike the other generators, this one holds all its triples in memory.
#[derive(Clone, Copy, Debug)]
pub struct Shuffled<G> {
    inner: G,
    seed: u64,
}

impl<G> Shuffled<G> {
    /// The triples of `inner`, in the order that `seed` decides.
    pub fn new(inner: G, seed: u64) -> Self {
        Self { inner, seed }
    }
}

impl<G: Generator> Generator for Shuffled<G> {
    fn generate(&self, emit: &mut Emit<'_>) -> io::Result<()> {
        let mut ids = HashMap::<Box<str>, usize>::default();
        let mut triples = Vec::new();
        self.inner.generate(&mut |triple| {
            triples.push(triple.map(|term| {
                ids.get(term).copied().unwrap_or_else(|| {
                    let id = ids.len();
                    ids.insert(term.into(), id);
                    id
                })
            }));
            Ok(())
        })?;

        let mut terms = vec![""; ids.len()];
        for (term, &id) in &ids {
            terms[id] = term;
        }
        Rng::with_seed(self.seed).shuffle(&mut triples);
        triples.iter().try_for_each(|triple| emit(triple.map(|id| terms[id])))
    }
}
