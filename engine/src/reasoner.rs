use std::fmt;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use hashbrown::{HashMap, HashSet};
use oxrdf::{NamedNodeRef, NamedOrBlankNodeRef, TermRef, Triple, TripleRef};
use thence_loader::{Dictionary, Id};

use crate::closure::{Closure, Snapshot};
use crate::dataflow::{Fabric, Workers};
use crate::journal::{Journal, Sign};
use crate::labels::Variants;
use crate::model::Key;
use crate::placement::Placement;
use crate::rulebook::Rulebook;
use crate::store::Store;
use crate::update::Update;
use crate::{Builder, Cancellation, Error, Transaction};

/// To follow one change costs about as much as to count this many triples.
const FOLLOWING_COST: u64 = 64;

/// A set of asserted triples, and their closure.
///
/// Changes go through a [`Transaction`]. Look-ups see the closure of the union of all graphs, and
/// only its legal triples: none with a literal subject or a blank predicate.
///
/// A reasoner has threads of its own, which sleep between commits and end when it is dropped.
pub struct Reasoner {
    pub(crate) rulebook: Rulebook,
    pub(crate) threads: usize,
    pub(crate) placement: Placement,
    pub(crate) dictionary: Dictionary,
    pub(crate) store: Store,
    pub(crate) workers: Workers,
    /// The keys whose asserted triples are all in the dataflow.
    pub(crate) needed: HashSet<Key>,
    /// How many asserted literals each datatype has by GrdfD1.
    pub(crate) literals: HashMap<Id, u64>,
    pub(crate) variants: Variants,
    /// What the last commit changed.
    pub(crate) journal: Journal,
    /// The size of the closure, if someone has asked since the last commit.
    pub(crate) len: OnceLock<u64>,
    /// The changes that the size has followed since someone last asked for it.
    unasked: AtomicU64,
}

impl Reasoner {
    /// The default settings, to be changed.
    pub fn builder() -> Builder {
        Builder::default()
    }

    pub(crate) fn start(rulebook: Rulebook, fabric: Fabric) -> Result<Self, Error> {
        let (threads, placement) = (fabric.allocators.len(), fabric.placement);
        let dictionary = Dictionary::new(rulebook.terms.clone(), placement.ids());
        let (program, given) = rulebook.program(&dictionary);
        let mut reasoner = Self {
            workers: Workers::start(program, fabric)?,
            rulebook,
            threads,
            placement,
            dictionary,
            store: Store::default(),
            needed: HashSet::new(),
            literals: HashMap::new(),
            variants: Variants::default(),
            journal: Journal::default(),
            len: OnceLock::new(),
            unasked: AtomicU64::new(0),
        };
        let mut update = Update::new(&mut reasoner, Cancellation::NEVER);
        if placement.process == 0 {
            given.into_iter().for_each(|input| update.give(input, 1));
        }
        update.settle()?;
        reasoner.journal = Journal::default();
        Ok(reasoner)
    }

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
        self.tidy();
        Transaction::new(self, cancellation.clone())
    }

    /// Whether the closure holds this triple, asserted or inferred.
    pub fn contains<'a>(&self, triple: impl Into<TripleRef<'a>>) -> bool {
        self.closure().ids(triple.into()).is_some_and(|triple| self.closure().contains(triple))
    }

    /// Whether this triple is asserted, in any graph. It may follow from others as well.
    pub fn is_asserted<'a>(&self, triple: impl Into<TripleRef<'a>>) -> bool {
        self.closure().ids(triple.into()).is_some_and(|triple| self.store.asserted.contains(triple))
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
        let closure = self.closure();
        let encode =
            |term: Option<TermRef<'_>>| term.map_or(Some(None), |term| closure.id(term).map(Some));
        let pattern = (|| {
            Some([
                encode(subject.map(Into::into))?,
                encode(predicate.map(Into::into))?,
                encode(object)?,
            ])
        })();
        pattern
            .into_iter()
            .flat_map(move |pattern| closure.legal(pattern))
            .map(move |triple| closure.triple(triple))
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
        self.unasked.store(0, Ordering::Relaxed);
        self.count()
    }

    fn count(&self) -> u64 {
        *self.len.get_or_init(|| match self.journal.len_before {
            Some(before) if self.journal.is_shorter_than(before / 8) => {
                let count = |sign| self.journal.changes(self.closure(), sign).count() as u64;
                before + count(Sign::Added) - count(Sign::Removed)
            }
            _ => self.closure().count(),
        })
    }

    /// Whether the closure is empty, which a profile with axioms never is.
    pub fn is_empty(&self) -> bool {
        self.closure().all().next().is_none()
    }

    /// The number of distinct asserted triples.
    pub fn asserted_len(&self) -> u64 {
        self.store.asserted.len()
    }

    /// The number of distinct terms in memory, other than those of the rules and axioms. A term
    /// that is no longer used leaves when the next transaction starts.
    pub fn term_count(&self) -> u64 {
        self.dictionary.len() as u64
    }

    /// How many threads read, reason and write.
    pub fn threads(&self) -> usize {
        self.threads
    }

    pub(crate) fn closure(&self) -> Closure<'_> {
        Closure {
            store: &self.store,
            dictionary: &self.dictionary,
            typing: self.rulebook.typing(),
            threads: self.threads,
        }
    }

    /// Closes the journal of the last commit, and forgets the terms that nothing mentions.
    pub(crate) fn tidy(&mut self) {
        if let (Some(len), Some(size)) = (self.journal.len_before, self.journal.cheap_size()) {
            *self.unasked.get_mut() += size;
            if *self.unasked.get_mut() <= len / FOLLOWING_COST {
                self.count();
            }
        }
        let journal = std::mem::take(&mut self.journal);
        for id in self.dictionary.take_fresh().into_iter().chain(journal.orphans()) {
            if !self.store.mentions(id) {
                self.dictionary.release(id);
            }
        }
    }
}

impl fmt::Debug for Reasoner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Reasoner");
        fields
            .field("profile", &self.rulebook.semantics.profile)
            .field("asserted", &self.asserted_len());
        fields.finish_non_exhaustive()
    }
}
