//! Exchanges between all processes at once. Every process must make the same calls in the same order.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use itertools::Itertools;
use thence_loader::{Batch, Id};

use super::watch::Watch;
use crate::dataflow::Parcel;
use crate::placement::Placement;
use crate::{Error, Reasoner};

/// A hash that all processes share.
pub(super) fn hash(spelling: &str) -> u64 {
    FixedState::default().hash_one(spelling)
}

pub(super) struct Post<'a> {
    pub(super) placement: Placement,
    pub(super) watch: &'a Watch,
}

impl<'a> Post<'a> {
    pub(super) fn new(placement: Placement, watch: &'a Watch) -> Self {
        Self { placement, watch }
    }

    /// An empty parcel for each process. `has_more` says that this one wants another round.
    pub(super) fn parcels(&self, has_more: bool) -> Vec<Parcel> {
        let from = self.placement.process;
        (0..self.placement.processes)
            .map(|to| Parcel { from, to, has_more, ..Parcel::default() })
            .collect()
    }

    /// Sends a parcel to each process, and returns one from each, in the order of their numbers.
    pub(super) fn exchange(
        &self,
        reasoner: &Reasoner,
        parcels: Vec<Parcel>,
    ) -> Result<Vec<Parcel>, Error> {
        let mut arrived = self.watch.wait(|| reasoner.workers.exchange(parcels))?;
        arrived.sort_unstable_by_key(|parcel| parcel.from);
        Ok(arrived)
    }

    /// The id of each term. The terms join the dictionaries of their owners.
    pub(super) fn intern<'t>(
        &self,
        reasoner: &mut Reasoner,
        terms: impl Iterator<Item = &'t str>,
    ) -> Result<Vec<Id>, Error> {
        let mut questions = self.parcels(false);
        let ask = |spelling: &str| {
            let pinned = reasoner.dictionary.pinned().number(spelling).map(Id);
            pinned.ok_or_else(|| {
                let owner = (hash(spelling) % self.placement.processes as u64) as usize;
                questions[owner].text.extend([spelling, "\n"]);
                owner
            })
        };
        let sources: Vec<Result<Id, usize>> = terms.map(ask).collect();
        let (mut answers, mut batch) = (self.parcels(false), Batch::default());
        for (question, answer) in self.exchange(reasoner, questions)?.iter().zip(&mut answers) {
            batch.clear();
            let numbers = question.text.lines().map(|spelling| batch.term(spelling)).collect_vec();
            let ids = reasoner.dictionary.intern_all(&batch)?;
            answer.words = numbers.into_iter().map(|number| ids[number as usize].0).collect();
        }
        let mut answers = self
            .exchange(reasoner, answers)?
            .into_iter()
            .map(|answer| answer.words.into_iter())
            .collect_vec();
        let ids = sources
            .into_iter()
            .map(|source| source.map_or_else(|owner| answers[owner].next().map(Id), Some));
        ids.collect::<Option<_>>()
            .ok_or_else(|| reasoner.workers.failure().raise("a process left a term unanswered"))
    }

    /// The spellings of these ids, in lines by owner, and whether any process has more to ask.
    pub(super) fn spell(
        &self,
        reasoner: &Reasoner,
        ids: &[Id],
        has_more: bool,
    ) -> Result<(Vec<Parcel>, bool), Error> {
        let (mut questions, mut answers) = (self.parcels(has_more), self.parcels(false));
        ids.iter().for_each(|&id| questions[self.placement.owner(id)].words.push(id.0));
        let questions = self.exchange(reasoner, questions)?;
        for (question, answer) in questions.iter().zip(&mut answers) {
            answer.text.extend(
                question.words.iter().flat_map(|&id| [reasoner.dictionary.spelling(Id(id)), "\n"]),
            );
        }
        Ok((self.exchange(reasoner, answers)?, questions.iter().any(|question| question.has_more)))
    }
}
