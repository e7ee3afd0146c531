//! Exchanges between all processes at once. Every process must make the same calls in the same order.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use foldhash::quality::FixedState;
use hashbrown::HashMap;
use itertools::Itertools;
use thence_loader::Batch;

use super::watch::Watch;
use crate::dataflow::{Message, Placement, Workers};
use crate::model::{Dictionary, Id, Partition, Quad};
use crate::runtime::Error;
use crate::store::{Site, Statistics};

/// The blocks of statistics that a process sends in one round.
const BLOCKS: usize = 256;

/// A hash that all processes share.
pub(super) fn hash(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

pub(super) struct Exchange {
    pub(super) placement: Placement,
    pub(super) workers: Arc<Workers>,
    pub(super) watch: Watch,
}

impl Exchange {
    /// An empty message for each process. `has_more` says that this one asks for another round.
    pub(super) fn messages(&self, has_more: bool) -> Vec<Message> {
        let Placement { process: from, processes } = self.placement;
        (0..processes).map(|to| Message { from, to, has_more, ..Message::default() }).collect()
    }

    /// Sends a message to each process, and returns one from each, in the order of their numbers.
    pub(super) fn all_to_all(&self, messages: Vec<Message>) -> Result<Vec<Message>, Error> {
        let mut arrived = self.watch.wait(|| self.workers.exchange(messages))?;
        arrived.sort_unstable_by_key(|message| message.from);
        Ok(arrived)
    }

    /// The id of each term. The terms join the dictionaries of their owners.
    pub(super) fn intern_terms<'t>(
        &self,
        dictionary: &mut Dictionary,
        terms: impl Iterator<Item = &'t str>,
    ) -> Result<Vec<Id>, Error> {
        let mut questions = self.messages(false);
        let ask = |spelling: &str| {
            dictionary.pinned().number(spelling).map(Id).ok_or_else(|| {
                let owner = (hash(spelling) % self.placement.processes as u64) as usize;
                questions[owner].text.extend([spelling, "\n"]);
                owner
            })
        };
        let sources: Vec<Result<Id, usize>> = terms.map(ask).collect();
        let (mut answers, mut batch) = (self.messages(false), Batch::default());
        for (question, answer) in self.all_to_all(questions)?.iter().zip(&mut answers) {
            batch.clear();
            let numbers = question.text.lines().map(|spelling| batch.term(spelling)).collect_vec();
            let ids = dictionary.intern_all(&batch)?;
            answer.words = numbers.into_iter().map(|number| ids[number as usize].0).collect();
        }
        let answers = self.all_to_all(answers)?.into_iter();
        let mut answers = answers.map(|answer| answer.words.into_iter().map(Id)).collect_vec();
        let ids = sources.into_iter().map(|it| it.map_or_else(|owner| answers[owner].next(), Some));
        let lost = || self.workers.failure().raise("a process left a term unanswered");
        ids.collect::<Option<_>>().ok_or_else(lost)
    }

    /// The spellings of the ids in `questions`, a line each, unless no process has more to ask.
    fn spell(
        &self,
        dictionary: &Dictionary,
        questions: Vec<Message>,
    ) -> Result<Option<Vec<Message>>, Error> {
        let (questions, mut answers) = (self.all_to_all(questions)?, self.messages(false));
        for (question, answer) in questions.iter().zip(&mut answers) {
            let spellings = dictionary.spellings(question.words.iter().copied().map(Id));
            answer.text.extend(spellings.into_iter().flat_map(|spelling| [spelling, "\n"]));
        }
        questions.iter().any(|it| it.has_more).then(|| self.all_to_all(answers)).transpose()
    }

    /// Answers the others' [fetches](Site::fetch), until they have all come here too.
    pub(super) fn serve_fetches(&self, dictionary: &Dictionary) -> Result<(), Error> {
        while self.spell(dictionary, self.messages(false))?.is_some() {}
        Ok(())
    }
}

impl Site for Exchange {
    fn is_shared(&self) -> bool {
        true
    }

    fn owns(&self, subject: Id) -> bool {
        self.placement.owner(subject) == self.placement.process
    }

    fn intern(&self, dictionary: &mut Dictionary, batch: &Batch) -> Result<Vec<Id>, Error> {
        self.watch.guard(|| self.intern_terms(dictionary, batch.terms()))
    }

    fn share(&self, mut statistics: Vec<Statistics>) -> Result<Vec<Statistics>, Error> {
        let objects = statistics.iter_mut().map(|it| std::mem::take(&mut it.objects));
        let mut blocks = objects.flat_map(|objects| objects.into_blocks()).collect_vec();
        let (mut heard, mut has_more) = (Statistics::default(), true);
        while has_more {
            let some = blocks.split_off(blocks.len().saturating_sub(BLOCKS));
            let mut messages = self.messages(!blocks.is_empty());
            // Nothing is retracted here, so it does not matter how often an object is used.
            for (o, p) in some.into_iter().flat_map(|it| it.into_items()).sorted_unstable().dedup()
            {
                messages[self.placement.owner(o)].words.extend([o.0, p.0]);
            }
            let arrived = self.all_to_all(messages)?;
            let pairs = arrived.iter().flat_map(|message| message.words.as_chunks().0);
            pairs.for_each(|&[o, p]| heard.objects.push(Id(o), Id(p)));
            has_more = arrived.iter().any(|message| message.has_more);
        }
        let mut messages = self.messages(false);
        for &partition in statistics.iter().flat_map(|it| it.partitions.keys()) {
            let (id, is_class) = (partition.term(), matches!(partition, Partition::Class(_)));
            messages[self.placement.owner(id)].words.extend([id.0, is_class.into()]);
        }
        for &[id, is_class] in
            self.all_to_all(messages)?.iter().flat_map(|it| it.words.as_chunks().0)
        {
            let partition = if is_class == 1 { Partition::Class } else { Partition::Property };
            heard.remote.push(partition(Id(id)));
        }
        statistics.push(heard);
        Ok(statistics)
    }

    fn fetch(
        &self,
        dictionary: &Dictionary,
        quads: &mut [Quad],
    ) -> Result<Option<Dictionary>, Error> {
        let ids = quads.iter_mut().flat_map(|([s, p, o], graph)| [s, p, o, graph]);
        let ids = ids.filter(|id| !dictionary.is_pinned(**id)).collect_vec();
        let (mut renumbered, mut questions) = (HashMap::new(), self.messages(true));
        for &&mut id in ids.iter().filter(|&&&mut id| renumbered.insert(id, Id::NONE).is_none()) {
            questions[self.placement.owner(id)].words.push(id.0);
        }
        let own = std::mem::take(&mut questions[self.placement.process].words);
        let asked = questions.iter().flat_map(|it| &it.words).chain(&own).copied().collect_vec();
        let (answers, mut terms) =
            (self.spell(dictionary, questions)?, dictionary.pinned().clone());
        let spellings = answers.iter().flatten().flat_map(|answer| answer.text.lines());
        let spellings = spellings.chain(dictionary.spellings(own.into_iter().map(Id)));
        renumbered.extend(asked.into_iter().map(Id).zip(spellings.map(|it| Id(terms.term(it)))));
        ids.into_iter().for_each(|id| *id = renumbered[&*id]);
        Ok(Some(Dictionary::new(terms, 0..0)))
    }
}
