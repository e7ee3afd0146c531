//! The handle through which a question asserts triples for the time being.
//!
//! Negations and aggregates are about the closure, and so keep their rows meanwhile, and get no others.
//! Otherwise a second spelling of a value would be counted, and a made-up term would lack everything.

use hashbrown::HashMap;

use super::{maintainer::Maintainer, size::Size};
use crate::model::{DEFAULT_GRAPH, Dictionary, Triple};
use crate::runtime::{Cancellation, Error};
use crate::store::Local;
use crate::view::View;

/// It must end in [`Assumptions::retract`], which leaves all as it was.
pub(crate) struct Assumptions<'a> {
    pub(crate) cancellation: &'a Cancellation,
    maintainer: &'a mut Maintainer,
    /// Each with the number of those that were assumed before it.
    triples: HashMap<Triple, usize>,
    size: Size,
}

impl<'a> Assumptions<'a> {
    pub(crate) fn new(
        maintainer: &'a mut Maintainer,
        cancellation: &'a Cancellation,
    ) -> Result<Self, Error> {
        maintainer.checkpoint();
        maintainer.resume(cancellation)?;
        maintainer.set_assuming(true);
        let size = std::mem::take(&mut maintainer.size);
        Ok(Self { cancellation, maintainer, triples: HashMap::new(), size })
    }

    pub(crate) fn view(&self) -> View<'_> {
        self.maintainer.view()
    }

    pub(crate) fn dictionary(&mut self) -> &mut Dictionary {
        self.maintainer.dictionary()
    }

    pub(crate) fn contains(&self, triple: Triple) -> bool {
        self.triples.contains_key(&triple)
    }

    pub(crate) fn len(&self) -> usize {
        self.triples.len()
    }

    /// Asserts triples, and returns whether any was new. An error takes back all assumptions.
    pub(crate) fn assume(&mut self, mut triples: Vec<Triple>) -> Result<bool, Error> {
        triples.retain(|&triple| !self.view().asserted().contains(triple));
        self.set(&triples, true).inspect_err(|_| self.triples.clear())?;
        let before = self.len();
        self.triples.extend(triples.iter().map(|&triple| (triple, before)));
        Ok(!triples.is_empty())
    }

    /// Retracts what was assumed since there were `kept` assumptions. An error takes back all.
    pub(crate) fn truncate(&mut self, kept: usize) -> Result<(), Error> {
        let triples = Vec::from_iter(self.triples.extract_if(|_, at| *at >= kept).map(|it| it.0));
        self.set(&triples, false).inspect_err(|_| self.triples.clear())
    }

    pub(crate) fn retract(mut self) -> Result<(), Error> {
        let retracted = self.truncate(0);
        self.maintainer.set_assuming(false);
        self.maintainer.checkpoint();
        self.maintainer.size = self.size;
        retracted
    }

    fn set(&mut self, triples: &[Triple], is_in: bool) -> Result<(), Error> {
        self.maintainer.commit(&Local, self.cancellation, |maintainer| {
            triples.iter().for_each(|&it| _ = maintainer.set((it, DEFAULT_GRAPH), is_in));
            Ok(())
        })
    }
}
