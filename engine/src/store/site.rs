//! The one seam through which a cluster plugs in.

use thence_loader::Batch;

use super::triples::Statistics;
use crate::model::{Dictionary, Id, Quad};
use crate::runtime::Error;

/// Where the terms of a graph are kept. The defaults are those of a store that has them all.
pub(crate) trait Site: Sync {
    /// Whether other stores have terms too. All must then make the same calls, one at a time.
    fn is_shared(&self) -> bool {
        false
    }

    /// Whether this store has the triples of a subject.
    fn owns(&self, _subject: Id) -> bool {
        true
    }

    /// The id of each term of `batch`. New ones join the dictionaries of their owners.
    fn intern(&self, dictionary: &mut Dictionary, batch: &Batch) -> Result<Vec<Id>, Error> {
        Ok(dictionary.intern_all(batch)?)
    }

    /// Given what the triples here say of any terms, returns what all triples say of the terms here.
    fn share(&self, statistics: Vec<Statistics>) -> Result<Vec<Statistics>, Error> {
        Ok(statistics)
    }

    /// If `dictionary` cannot spell all of `quads`, returns one that can, and gives them its ids.
    fn fetch(&self, _: &Dictionary, _quads: &mut [Quad]) -> Result<Option<Dictionary>, Error> {
        Ok(None)
    }
}

pub(crate) struct Local;

impl Site for Local {}
