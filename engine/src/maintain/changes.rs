//! The operations of a transaction, encoded and kept in order until they are committed together.

use std::collections::BTreeSet;
use std::mem::take;
use std::sync::{Mutex, PoisonError};

use hashbrown::HashSet;
use itertools::Itertools;
use thence_loader::{Batch, Loaded, ReadOptions, Source, labels};
use thence_rules::made_variant;

use super::{labels::Document, maintainer::Maintainer};
use crate::runtime::{Cancellation, Error};
use crate::store::{Chunk, Local};

/// From this many insertions on, they are made at once rather than triple by triple.
const BULK: usize = 4096;

/// To make them at once may pass over all ids. One by itself costs about as much as this many of those.
const TERMS_PER_INSERTION: usize = 16;

/// How many triples have their places in the store fetched into the cache at once.
const WARMED: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    Insert,
    Remove,
}

#[derive(Default)]
pub(crate) struct Changes {
    steps: Vec<(Action, Chunk)>,
    /// The operations after the last step. Their terms are looked up together, which is faster.
    pending: Batch,
    pending_actions: Vec<Action>,
    has_loaded: bool,
    /// Those that were read and keep their own labels.
    documents: Vec<Document>,
    /// The variants of the labels that those have written, and that a rule might make.
    claimed: BTreeSet<u32>,
}

impl Changes {
    /// Records one operation, on terms of any representation that `add` can put in a batch.
    pub(crate) fn record<T>(
        &mut self,
        maintainer: &mut Maintainer,
        action: Action,
        ([s, p, o], graph): ([T; 3], Option<T>),
        mut add: impl FnMut(&mut Batch, T) -> Result<u32, thence_loader::Error>,
    ) -> Result<(), Error> {
        let mut number = |term| add(&mut self.pending, term);
        let (triple, graph) =
            ([number(s)?, number(p)?, number(o)?], graph.map(number).transpose()?);
        self.pending.push(triple, graph);
        self.pending_actions.push(action);
        if self.pending_actions.len() == BULK { self.encode_pending(maintainer) } else { Ok(()) }
    }

    fn encode_pending(&mut self, maintainer: &mut Maintainer) -> Result<(), Error> {
        let (batch, actions) = (take(&mut self.pending), take(&mut self.pending_actions));
        let ids = maintainer.dictionary().intern_all(&batch)?;
        for (action, quad) in actions.into_iter().zip(Chunk::new(&batch, &ids).quads()) {
            match self.steps.last_mut() {
                Some((last, chunk)) if *last == action && chunk.triples.len() < BULK => {
                    chunk.push(quad)
                }
                _ => self.steps.push_mut((action, Chunk::default())).1.push(quad),
            }
        }
        Ok(())
    }

    /// Records an operation for each statement of some documents.
    pub(crate) fn read(
        &mut self,
        maintainer: &mut Maintainer,
        action: Action,
        mut sources: Vec<Source<'_>>,
        options: &ReadOptions,
        cancellation: &Cancellation,
    ) -> Result<Loaded, Error> {
        self.encode_pending(maintainer)?;
        let may_claim = action == Action::Insert && maintainer.view().program.rules.makes_nodes();
        let (threads, dictionary) = (maintainer.view().threads, maintainer.dictionary());
        let open = |source| Document::open(source, action == Action::Insert, dictionary.pinned());
        let mut documents = Vec::from_iter(sources.iter_mut().map(open));
        let interner = dictionary.interner();
        let found = Mutex::new((&mut self.steps, &mut self.claimed, Vec::new()));
        let sink = |number: Option<usize>, batch: &Batch| {
            cancellation.check().map_err(std::io::Error::other)?;
            let document = number.and_then(|number| documents[number].as_ref());
            let own = document.and_then(|it| Some((it, it.defer(batch)?)));
            let is_final = |term: &str| own.as_ref().is_none_or(|(it, _)| !it.defers(term));
            let chunk = Chunk::new(batch, &interner.intern_some(batch, is_final)?);
            let terms = batch.terms().take_while(|_| may_claim && document.is_some());
            let variants =
                BTreeSet::from_iter(terms.flat_map(labels::within).filter_map(made_variant));
            let (steps, claimed, deferred) =
                &mut *found.lock().unwrap_or_else(PoisonError::into_inner);
            claimed.extend(variants);
            deferred.extend(number.zip(own.map(|(_, own)| (steps.len(), own))));
            steps.push((action, chunk));
            Ok(())
        };
        let loaded = thence_loader::read_all(sources, options, threads, &sink);
        for (number, deferred) in found.into_inner().unwrap_or_else(PoisonError::into_inner).2 {
            if let Some(document) = &mut documents[number] {
                document.deferred.push(deferred);
            }
        }
        self.documents.extend(documents.into_iter().flatten());
        self.has_loaded = true;
        cancellation.check().and_then(|()| Ok(loaded?))
    }

    /// Returns how many distinct removals never matched.
    pub(crate) fn commit(
        mut self,
        maintainer: &mut Maintainer,
        cancellation: &Cancellation,
    ) -> Result<u64, Error> {
        self.encode_pending(maintainer)?;
        maintainer.resume(cancellation)?;
        let Self { mut steps, mut documents, has_loaded, claimed, .. } = self;
        let view = maintainer.view();
        let is_bulk = view.asserted().len() == 0
            && steps.iter().all(|&(action, _)| action == Action::Insert)
            && (has_loaded || steps.iter().map(|(_, it)| it.triples.len()).sum::<usize>() >= BULK);
        let threads = view.threads;
        let pinned = maintainer.variants.choose(&mut documents, view.dictionary, threads);
        let unmatched = maintainer.commit(&Local, cancellation, |maintainer| {
            pinned.map_or(Ok(()), |pinned| maintainer.repin(pinned))?;
            maintainer.claim(claimed);
            for document in documents.iter_mut().filter(|document| !document.deferred.is_empty()) {
                let chunks = steps.iter_mut().map(|(_, chunk)| chunk);
                document.finish(maintainer.dictionary(), chunks, threads)?;
                document.deferred.clear();
            }
            if !is_bulk {
                return replay(maintainer, steps, cancellation);
            }
            maintainer.keep_closure();
            maintainer.load(steps.into_iter().map(|(_, chunk)| chunk).collect(), &Local).map(|()| 0)
        })?;
        maintainer.variants.remember(documents);
        Ok(unmatched)
    }
}

/// Applies the steps in order, and returns how many distinct removals never matched.
fn replay(
    maintainer: &mut Maintainer,
    steps: Vec<(Action, Chunk)>,
    cancellation: &Cancellation,
) -> Result<u64, Error> {
    let (mut matched, mut unmatched) = (Vec::new(), HashSet::new());
    let mut steps = steps.into_iter().peekable();
    while let Some(&(action, _)) = steps.peek() {
        let mut run = Vec::from_iter(steps.peeking_take_while(|it| it.0 == action).map(|it| it.1));
        let many = BULK.max(maintainer.view().dictionary.len() / TERMS_PER_INSERTION);
        if action == Action::Insert && run.iter().map(|it| it.triples.len()).sum::<usize>() >= many
        {
            cancellation.check()?;
            maintainer.extend(&mut run);
        }
        for chunk in run {
            for (at, quad) in chunk.quads().enumerate() {
                if at % WARMED == 0 {
                    cancellation.check()?;
                    let next = &chunk.triples[at..chunk.triples.len().min(at + WARMED)];
                    maintainer.view().asserted().warm(next);
                }
                match (action, maintainer.set(quad, action == Action::Insert)) {
                    (Action::Insert, _) => {}
                    (Action::Remove, true) => matched.push(quad),
                    (Action::Remove, false) => _ = unmatched.insert(quad),
                }
            }
        }
    }
    if !unmatched.is_empty() {
        matched.iter().for_each(|quad| _ = unmatched.remove(quad));
    }
    Ok(unmatched.len() as u64)
}
