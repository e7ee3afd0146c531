//! Transactions, which gather changes and keep their first fault.

use std::fmt;
use std::mem::take;
use std::path::Path;

use oxrdf::{GraphNameRef, QuadRef, TermRef, TripleRef};
use thence_loader::{Batch, Loaded, ReadOptions, Source, spelling};

use super::{delta::Delta, reasoner::Reasoner};
use crate::maintain::{Action, Changes, Maintainer};
use crate::runtime::{Cancellation, Error, ErrorKind};

impl Reasoner {
    /// Starts a set of changes. None takes effect before [`Transaction::commit`].
    pub fn transaction(&mut self) -> Transaction<'_> {
        self.transaction_until(Cancellation::NEVER)
    }

    /// Starts a set of changes whose loads and commit end early once `cancellation` is given. A
    /// cancelled commit changes nothing.
    ///
    /// If the rules were already at work, the next commit first runs them again on all that is
    /// asserted, which takes about as long as the reasoning of a first load.
    pub fn transaction_until(&mut self, cancellation: &Cancellation) -> Transaction<'_> {
        self.maintainer.checkpoint();
        let (changes, cancellation) = (Changes::default(), cancellation.clone());
        Transaction { draft: Draft(Some(self)), changes, cancellation, fault: None }
    }
}

/// Changes that take effect together, on [`Transaction::commit`], or not at all.
///
/// Asserted triples are a set in each graph, and the last operation on one wins. Once a method has
/// failed, the commit fails too. Dropping a transaction discards it.
#[must_use = "changes take effect only on commit"]
pub struct Transaction<'a> {
    draft: Draft<'a>,
    changes: Changes,
    cancellation: Cancellation,
    fault: Option<Error>,
}

/// Holds the reasoner until the commit. If there is none, the terms that were interned go again.
struct Draft<'a>(Option<&'a mut Reasoner>);

impl Drop for Draft<'_> {
    fn drop(&mut self) {
        if let Some(reasoner) = &mut self.0 {
            reasoner.maintainer.checkpoint();
        }
    }
}

impl<'a> Transaction<'a> {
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
        self.load_all([source], options)
    }

    /// Asserts the statements of some documents. It does what [`Transaction::load`] does to each in
    /// turn, but reads small files side by side.
    ///
    /// # Errors
    /// The first fault, in the order of the documents, that the options do not skip.
    pub fn load_all<'s>(
        &mut self,
        sources: impl IntoIterator<Item = Source<'s>>,
        options: &ReadOptions,
    ) -> Result<Loaded, Error> {
        self.attempt(|changes, it, cancel| {
            changes.read(it, Action::Insert, Vec::from_iter(sources), options, cancel)
        })
    }

    /// Retracts the statements of a document. Its blank nodes are those that loading the same
    /// [`Source`] gave.
    ///
    /// # Errors
    /// As [`Transaction::load`].
    pub fn unload(&mut self, source: Source<'_>, options: &ReadOptions) -> Result<Loaded, Error> {
        self.attempt(|changes, it, cancel| {
            changes.read(it, Action::Remove, vec![source], options, cancel)
        })
    }

    /// Applies the changes, and brings the closure up to date.
    ///
    /// # Errors
    /// The first fault of an earlier call, a cancellation, or a worker's failure. Nothing has changed
    /// then.
    pub fn commit(mut self) -> Result<Delta<'a>, Error> {
        let unmatched =
            self.attempt(|changes, it, cancellation| take(changes).commit(it, cancellation))?;
        Ok(Delta::new(self.draft.0.take().ok_or_else(spent)?, unmatched))
    }

    /// Does some work, unless earlier work has failed.
    pub(super) fn attempt<T>(
        &mut self,
        work: impl FnOnce(&mut Changes, &mut Maintainer, &Cancellation) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Self { draft, changes, cancellation, fault } = self;
        let maintainer = &mut draft.0.as_deref_mut().ok_or_else(spent)?.maintainer;
        fault.clone().map_or(Ok(()), Err)?;
        let outcome = cancellation.check().and_then(|()| work(changes, maintainer, cancellation));
        outcome.inspect_err(|error| *fault = Some(error.clone()))
    }

    fn record(&mut self, action: Action, quad: QuadRef<'_>) {
        let graph: Option<TermRef<'_>> = match quad.graph_name {
            GraphNameRef::NamedNode(iri) => Some(iri.into()),
            GraphNameRef::BlankNode(node) => Some(node.into()),
            GraphNameRef::DefaultGraph => None,
        };
        let terms = ([quad.subject.into(), quad.predicate.into(), quad.object], graph);
        let mut text = String::with_capacity(128);
        let add = |batch: &mut Batch, term| {
            text.clear();
            spelling::push(&mut text, term).map(|()| batch.term(&text))
        };
        // The transaction keeps the fault.
        _ = self.attempt(|changes, maintainer, _| changes.record(maintainer, action, terms, add));
    }
}

fn spent() -> Error {
    Error::new(ErrorKind::Worker, "the transaction has ended")
}

impl fmt::Debug for Transaction<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transaction").field("fault", &self.fault).finish_non_exhaustive()
    }
}
