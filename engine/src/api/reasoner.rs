//! The reasoner's look-ups and questions.

use std::fmt;
use std::io::Write;
use std::time::Duration;

use oxrdf::{NamedNodeRef, NamedOrBlankNodeRef, TermRef, Triple, TripleRef};

use crate::maintain::{Assumptions, Maintainer};
use crate::runtime::{Cancellation, Error};
use crate::services::costs::{RuleCost, rule_costs};
use crate::services::decide::{self, Consistency, Entailment};
use crate::services::proof::{self, Proof};
#[cfg(feature = "sparql")]
use crate::services::query::{self, Answer, Query};
use crate::services::write::{self, WriteOptions, Written};
use crate::store::Local;
use crate::view::View;

/// A set of asserted triples, and their closure.
///
/// Changes go through a [`Transaction`](crate::Transaction). Look-ups see the closure of the union
/// of all graphs, and only its legal triples: none with a literal subject or a blank predicate.
///
/// A reasoner has threads of its own, which sleep between commits and end when it is dropped.
pub struct Reasoner {
    pub(super) maintainer: Maintainer,
}

impl Reasoner {
    /// Whether the closure holds this triple, asserted or inferred.
    pub fn contains<'a>(&self, triple: impl Into<TripleRef<'a>>) -> bool {
        self.view().ids(triple.into()).is_some_and(|triple| self.view().contains(triple))
    }

    /// Whether this triple is asserted, in any graph. It may follow from others as well.
    pub fn is_asserted<'a>(&self, triple: impl Into<TripleRef<'a>>) -> bool {
        self.view().ids(triple.into()).is_some_and(|triple| self.view().asserted().contains(triple))
    }

    /// The triples of the closure that have the given terms, each once, in no set order.
    ///
    /// The first look-up without a subject builds the index that it needs, and commits keep that
    /// index current from then on.
    pub fn matching<'a>(
        &'a self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        predicate: Option<NamedNodeRef<'_>>,
        object: Option<TermRef<'_>>,
    ) -> impl Iterator<Item = Triple> + Send + use<'a> {
        let view = self.view();
        let encode =
            |term: Option<TermRef<'_>>| term.map_or(Some(None), |term| view.id(term).map(Some));
        let [s, p, o] = [subject.map(Into::into), predicate.map(Into::into), object].map(encode);
        let matches = s.zip(p).zip(o).map(|((s, p), o)| view.legal([s, p, o]));
        matches.into_iter().flatten().map(move |triple| view.triple(triple))
    }

    /// Every triple of the closure, in no set order.
    pub fn iter(&self) -> impl Iterator<Item = Triple> + Send + '_ {
        self.matching(None, None, None)
    }

    /// The number of triples in the closure.
    ///
    /// The first call counts them. As long as calls keep coming, the count then follows each commit,
    /// at the cost of listing what the commit changed.
    pub fn len(&self) -> u64 {
        self.maintainer.len()
    }

    /// Whether the closure is empty, which a profile with axioms never is.
    pub fn is_empty(&self) -> bool {
        self.view().all().next().is_none()
    }

    /// The number of distinct asserted triples.
    pub fn asserted_len(&self) -> u64 {
        self.view().asserted().len()
    }

    /// The number of distinct terms in memory, other than those of the rules and axioms. A term
    /// that is no longer used leaves when the next transaction starts.
    pub fn term_count(&self) -> u64 {
        self.view().dictionary.len() as u64
    }

    /// How many threads read, reason and write.
    pub fn threads(&self) -> usize {
        self.view().threads
    }

    /// Which rules the time and the inferred triples went to. This passes over the whole closure.
    ///
    /// Times and matches are of all commits so far. They start again after one that failed.
    pub fn rule_costs(&self) -> Vec<RuleCost> {
        rule_costs(self.view(), &Local, self.maintainer.costs())
    }

    /// Writes the closure, and flushes `sink`.
    ///
    /// # Errors
    /// If the sink fails, or the format cannot express a statement. Part of the document may have
    /// been written by then.
    pub fn write(
        &self,
        mut sink: impl Write + Send,
        options: &WriteOptions,
    ) -> Result<Written, Error> {
        let written = write::write(self.view(), &Local, &mut sink, options);
        written.inspect(|written| self.maintainer.note_len(written.triples))
    }

    /// A short derivation of a triple, or `None` if it is not in the closure.
    pub fn explain<'a>(&self, triple: impl Into<TripleRef<'a>>) -> Option<Proof> {
        proof::explain(self.view(), self.view().ids(triple.into())?)
    }

    /// Whether the closure shows the graph to be inconsistent, by a rule that concludes false or, under
    /// [`Profile::OwlRl`](crate::Profile::OwlRl), by its values. The second takes a pass over all terms.
    /// [`Reasoner::check`] says why, and may find more.
    pub fn has_clash(&self) -> bool {
        decide::has_clash(self.view(), &Local)
    }

    /// Looks for clashes with the recognised datatypes, and with rules that conclude false. It counts all, and describes at most `limit`.
    ///
    /// The reasoner is left as it was.
    ///
    /// # Errors
    /// If a worker fails.
    pub fn check(&mut self, limit: usize) -> Result<Consistency, Error> {
        self.check_until(limit, Cancellation::NEVER)
    }

    /// [`Reasoner::check`], which ends early once `cancellation` is given.
    ///
    /// # Errors
    /// As [`Reasoner::check`], or [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    pub fn check_until(
        &mut self,
        limit: usize,
        cancellation: &Cancellation,
    ) -> Result<Consistency, Error> {
        decide::check(Assumptions::new(&mut self.maintainer, cancellation)?, limit)
    }

    /// Whether the asserted triples entail a conclusion. Its blank nodes are variables.
    ///
    /// The reasoner is left as it was.
    ///
    /// # Errors
    /// [`ErrorKind::Timeout`](crate::ErrorKind::Timeout) if the search for a match takes longer
    /// than `timeout`: the problem is NP-complete. Otherwise, only if a term could not be written
    /// in any syntax, or a worker fails.
    pub fn entails<'t>(
        &mut self,
        conclusion: impl IntoIterator<Item = impl Into<TripleRef<'t>>>,
        timeout: Option<Duration>,
    ) -> Result<Entailment, Error> {
        self.entails_until(conclusion, timeout, Cancellation::NEVER)
    }

    /// [`Reasoner::entails`], which ends early once `cancellation` is given.
    ///
    /// # Errors
    /// As [`Reasoner::entails`], or [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    pub fn entails_until<'t>(
        &mut self,
        conclusion: impl IntoIterator<Item = impl Into<TripleRef<'t>>>,
        timeout: Option<Duration>,
        cancellation: &Cancellation,
    ) -> Result<Entailment, Error> {
        let triples: Vec<TripleRef<'t>> = conclusion.into_iter().map(Into::into).collect();
        decide::entails(Assumptions::new(&mut self.maintainer, cancellation)?, &triples, timeout)
    }

    /// Evaluates a query. The default graph is the closure, and each named graph holds the triples
    /// asserted in it.
    ///
    /// # Errors
    /// If the query calls a function that is not known, or is too large to evaluate.
    #[cfg(feature = "sparql")]
    pub fn query(&self, query: &Query) -> Result<Answer<'_>, Error> {
        self.query_until(query, Cancellation::NEVER)
    }

    /// [`Reasoner::query`], which ends early once `cancellation` is given. This or the rows then give
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled), and the rows end. A program that is
    /// built with `panic = "abort"` is stopped only between rows.
    ///
    /// # Errors
    /// As [`Reasoner::query`], or [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    #[cfg(feature = "sparql")]
    pub fn query_until(
        &self,
        query: &Query,
        cancellation: &Cancellation,
    ) -> Result<Answer<'_>, Error> {
        query::evaluate(self.view(), query, cancellation)
    }

    pub(super) fn view(&self) -> View<'_> {
        self.maintainer.view()
    }
}

impl fmt::Debug for Reasoner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Reasoner");
        fields
            .field("profile", &self.view().program.semantics.profile)
            .field("asserted", &self.asserted_len());
        fields.finish_non_exhaustive()
    }
}
