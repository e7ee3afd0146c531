use std::fmt;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use hashbrown::HashSet;
use oxrdf::{GraphNameRef, QuadRef, TermRef, TripleRef};
use thence_loader::{Batch, Job, Loaded, ReadOptions, Source, spelling};

use crate::labels::Document;
use crate::model::Quad;
use crate::store::Chunk;
use crate::update::Update;
use crate::{Cancellation, Delta, Error, Reasoner};

/// From this many insertions on, an empty store is built at once rather than triple by triple.
const BULK: usize = 4096;

/// How many triples have their places in the store fetched into the cache at once.
const WARMED: usize = 64;

/// Changes that take effect together, on [`Transaction::commit`], or not at all.
///
/// Asserted triples are a set in each graph, and the last operation on one wins. Once a method has
/// failed, the commit fails too. Dropping a transaction discards it.
#[must_use = "changes take effect only on commit"]
pub struct Transaction<'a> {
    draft: Draft<'a>,
    steps: Vec<(Action, Chunk)>,
    /// The operations after the last step. Their terms are looked up together, which is faster.
    pending: Batch,
    pending_actions: Vec<Action>,
    has_loaded: bool,
    /// Those that were read and keep their own labels.
    documents: Vec<Document>,
    cancellation: Cancellation,
    fault: Option<Error>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Insert,
    Remove,
}

/// Holds the reasoner until the commit. If there is none, the terms that were interned go again.
struct Draft<'a>(Option<&'a mut Reasoner>);

impl Drop for Draft<'_> {
    fn drop(&mut self) {
        self.0.take().into_iter().for_each(Reasoner::tidy);
    }
}

impl<'a> Transaction<'a> {
    pub(crate) fn new(reasoner: &'a mut Reasoner, cancellation: Cancellation) -> Self {
        Self {
            draft: Draft(Some(reasoner)),
            steps: Vec::new(),
            pending: Batch::default(),
            pending_actions: Vec::new(),
            has_loaded: false,
            documents: Vec::new(),
            cancellation,
            fault: None,
        }
    }

    /// Asserts a triple in the default graph. A term that no syntax could hold fails the commit.
    pub fn insert<'t>(&mut self, triple: impl Into<TripleRef<'t>>) {
        self.insert_quad(triple.into().in_graph(GraphNameRef::DefaultGraph));
    }

    /// Retracts a triple from the default graph. It stays in the closure if it is asserted in
    /// another graph, or follows from other triples.
    pub fn remove<'t>(&mut self, triple: impl Into<TripleRef<'t>>) {
        self.remove_quad(triple.into().in_graph(GraphNameRef::DefaultGraph));
    }

    /// Asserts a triple in a graph.
    pub fn insert_quad<'t>(&mut self, quad: impl Into<QuadRef<'t>>) {
        self.record(Action::Insert, quad.into());
    }

    /// Retracts a triple from a graph.
    pub fn remove_quad<'t>(&mut self, quad: impl Into<QuadRef<'t>>) {
        self.record(Action::Remove, quad.into());
    }

    /// Asserts the statements of a file, in the format that its name or content suggests.
    ///
    /// # Errors
    /// As [`Transaction::load`].
    pub fn load_path(&mut self, path: impl AsRef<Path>) -> Result<Loaded, Error> {
        self.load(Source::path(path.as_ref()), &ReadOptions::new())
    }

    /// Retracts the statements of a file, blank nodes included.
    ///
    /// # Errors
    /// As [`Transaction::load`].
    pub fn unload_path(&mut self, path: impl AsRef<Path>) -> Result<Loaded, Error> {
        self.unload(Source::path(path.as_ref()), &ReadOptions::new())
    }

    /// Asserts the statements of a document.
    ///
    /// # Errors
    /// The first fault in the document that the options do not skip.
    pub fn load(&mut self, source: Source<'_>, options: &ReadOptions) -> Result<Loaded, Error> {
        self.read(Action::Insert, source, options)
    }

    /// Retracts the statements of a document. Its blank nodes are those that loading the same
    /// [`Source`] gave.
    ///
    /// # Errors
    /// As [`Transaction::load`].
    pub fn unload(&mut self, source: Source<'_>, options: &ReadOptions) -> Result<Loaded, Error> {
        self.read(Action::Remove, source, options)
    }

    /// Applies the changes, and brings the closure up to date.
    ///
    /// # Errors
    /// The first fault of an earlier call, a cancellation, or a worker's failure. Nothing has changed
    /// then.
    pub fn commit(mut self) -> Result<Delta<'a>, Error> {
        self.encode_pending()?;
        let cancellation = self.cancellation.clone();
        self.attempt(|reasoner| reasoner.resume(&cancellation))?;
        let reasoner = self.draft.0.take().ok_or_else(spent)?;
        let statements: usize = self.steps.iter().map(|(_, chunk)| chunk.triples.len()).sum();
        let is_bulk = (self.has_loaded || statements >= BULK)
            && reasoner.asserted_len() == 0
            && self.steps.iter().all(|&(action, _)| action == Action::Insert);
        let (documents, threads) = (&mut self.documents, reasoner.threads);
        let pinned = reasoner.variants.choose(&mut *documents, &reasoner.dictionary, threads);
        let mut update = Update::new(reasoner, &cancellation);
        let change = || {
            pinned.map_or(Ok(()), |pinned| update.repin(pinned))?;
            for document in documents.iter_mut().filter(|document| !document.deferred.is_empty()) {
                let chunks = self.steps.iter_mut().map(|(_, chunk)| chunk);
                document.finish(&mut update.reasoner.dictionary, chunks, threads)?;
                document.deferred.clear();
            }
            if !is_bulk {
                return replay(&mut update, self.steps, &cancellation);
            }
            update.load(self.steps.into_iter().map(|(_, chunk)| chunk).collect());
            Ok(0)
        };
        let unmatched = match change() {
            Ok(unmatched) => update.settle().map(|_| unmatched)?,
            Err(error) => return Err(update.give_up(error)),
        };
        reasoner.variants.remember(self.documents);
        Ok(Delta::new(reasoner, unmatched))
    }

    /// Does some work, unless earlier work has failed.
    fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Reasoner) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone());
        }
        let reasoner = self.draft.0.as_deref_mut().ok_or_else(spent)?;
        self.cancellation
            .check()
            .and_then(|()| work(reasoner))
            .inspect_err(|fault| self.fault = Some(fault.clone()))
    }

    fn record(&mut self, action: Action, quad: QuadRef<'_>) {
        let graph: Option<TermRef<'_>> = match quad.graph_name {
            GraphNameRef::NamedNode(iri) => Some(iri.into()),
            GraphNameRef::BlankNode(node) => Some(node.into()),
            GraphNameRef::DefaultGraph => None,
        };
        let terms = [quad.subject.into(), quad.predicate.into(), quad.object];
        let mut text = String::with_capacity(128);
        self.record_with(action, terms, graph, |batch, term| {
            text.clear();
            spelling::push(&mut text, term).map(|()| batch.term(&text))
        });
    }

    /// Records one operation, on terms of any representation.
    pub(crate) fn record_with<T>(
        &mut self,
        action: Action,
        [s, p, o]: [T; 3],
        graph: Option<T>,
        mut add: impl FnMut(&mut Batch, T) -> Result<u32, thence_loader::Error>,
    ) {
        let mut number = |term| add(&mut self.pending, term);
        let numbers =
            (|| Ok(([number(s)?, number(p)?, number(o)?], graph.map(&mut number).transpose()?)))();
        let Ok((triple, graph)) = self.attempt(|_| numbers) else { return };
        self.pending.push(triple, graph);
        self.pending_actions.push(action);
        if self.pending_actions.len() == BULK {
            // The transaction keeps the fault.
            _ = self.encode_pending();
        }
    }

    /// Turns the pending operations into steps.
    fn encode_pending(&mut self) -> Result<(), Error> {
        let (batch, actions) =
            (std::mem::take(&mut self.pending), std::mem::take(&mut self.pending_actions));
        let ids = self.attempt(|reasoner| Ok(reasoner.dictionary.intern_all(&batch)?))?;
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

    fn read(
        &mut self,
        action: Action,
        source: Source<'_>,
        options: &ReadOptions,
    ) -> Result<Loaded, Error> {
        self.encode_pending()?;
        let (cancellation, first) = (self.cancellation.clone(), self.steps.len());
        let (loaded, chunks, document) = self.attempt(|reasoner| {
            let read = read(reasoner, action, source, options, first, &cancellation);
            cancellation.check().and(read)
        })?;
        self.documents.extend(document);
        self.steps.extend(chunks.into_iter().map(|chunk| (action, chunk)));
        self.has_loaded = true;
        Ok(loaded)
    }
}

fn spent() -> Error {
    Error::new(crate::ErrorKind::Worker, "the transaction has ended")
}

/// Reads a document, and encodes it as the chunks that are numbered from `first` on.
fn read(
    Reasoner { dictionary, threads, .. }: &mut Reasoner,
    action: Action,
    mut source: Source<'_>,
    options: &ReadOptions,
    first: usize,
    cancellation: &Cancellation,
) -> Result<(Loaded, Vec<Chunk>, Option<Document>), Error> {
    let mut document = Document::open(&mut source, action == Action::Insert, dictionary.pinned());
    let (interner, found) = (dictionary.interner(), Mutex::new((Vec::new(), Vec::new())));
    let sink = |batch: &Batch| {
        cancellation.check().map_err(std::io::Error::other)?;
        let own = document.as_ref().and_then(|document| Some((document, document.defer(batch)?)));
        let is_settled =
            |term: &str| own.as_ref().is_none_or(|(document, _)| !document.defers(term));
        let chunk = Chunk::new(batch, &interner.intern_some(batch, is_settled)?);
        let (chunks, deferred) = &mut *found.lock().unwrap_or_else(PoisonError::into_inner);
        deferred.extend(own.map(|(_, own)| (first + chunks.len(), own)));
        chunks.push(chunk);
        Ok(())
    };
    let (threads, piece_bytes) = (*threads, Job::PIECE_BYTES);
    let loaded = thence_loader::read(
        source,
        Job { options, threads, piece_bytes, share: None, sink: &sink },
    )?;
    let (chunks, deferred) = found.into_inner().unwrap_or_else(PoisonError::into_inner);
    if let Some(document) = &mut document {
        document.deferred = deferred;
    }
    Ok((loaded, chunks, document))
}

/// Applies the steps in order, and returns how many distinct removals never matched.
fn replay(
    update: &mut Update<'_>,
    steps: Vec<(Action, Chunk)>,
    cancellation: &Cancellation,
) -> Result<u64, Error> {
    let (mut matched, mut unmatched) = (Vec::new(), HashSet::<Quad>::new());
    for (action, chunk) in steps {
        for (at, quad) in chunk.quads().enumerate() {
            if at % WARMED == 0 {
                cancellation.check()?;
                update
                    .reasoner
                    .store
                    .asserted
                    .warm(&chunk.triples[at..chunk.triples.len().min(at + WARMED)]);
            }
            match action {
                Action::Insert => update.insert(quad),
                Action::Remove if update.remove(quad) => matched.push(quad),
                Action::Remove => _ = unmatched.insert(quad),
            }
        }
    }
    if !unmatched.is_empty() {
        matched.iter().for_each(|quad| _ = unmatched.remove(quad));
    }
    Ok(unmatched.len() as u64)
}

impl fmt::Debug for Transaction<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transaction").field("fault", &self.fault).finish_non_exhaustive()
    }
}
