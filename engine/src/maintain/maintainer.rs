//! The store together with its dataflow. Between commits the store is closed under the program, and a
//! commit that fails leaves it as it was at the last checkpoint.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use thence_loader::Batch;

use super::driver::{Driver, Origins};
use super::{labels::Variants, size::Size};
use crate::dataflow::{Cost, Fabric, Report, Workers};
use crate::model::{Dictionary, Inclusion, Layer, Partition, Quad, Triple};
use crate::program::Program;
use crate::runtime::{Cancellation, Error};
use crate::store::{Chunk, Local, Site, Store};
use crate::view::View;

pub(crate) struct Maintainer {
    program: Arc<Program>,
    store: Store,
    driver: Driver,
    pub(super) variants: Variants,
    pub(super) size: Size,
}

impl Maintainer {
    /// One in which nothing is asserted. `workers` run `program`, and have had no input.
    pub(crate) fn new(program: Arc<Program>, workers: Arc<Workers>) -> Result<Self, Error> {
        let dictionary = Dictionary::new(program.terms.pinned().clone(), workers.ids());
        let store = Store::new(dictionary, workers.threads());
        let driver = Driver::new(&program, workers);
        let (variants, size) = Default::default();
        let mut maintainer = Self { program, store, driver, variants, size };
        maintainer.commit(&Local, Cancellation::NEVER, |_| Ok(()))?;
        maintainer.checkpoint();
        Ok(maintainer)
    }

    #[inline]
    pub(crate) fn view(&self) -> View<'_> {
        View::new(&self.program, &self.store)
    }

    /// For encoding input. A term that no commit goes on to use leaves at the next checkpoint.
    pub(crate) fn dictionary(&mut self) -> &mut Dictionary {
        &mut self.store.dictionary
    }

    /// Notes whether the commits from now on are only what a question assumes.
    pub(super) fn set_assuming(&mut self, is_assuming: bool) {
        self.store.is_assuming = is_assuming;
    }

    /// The number of triples in the closure.
    pub(crate) fn len(&self) -> u64 {
        self.size.get(self.view(), &self.store.journal)
    }

    /// Spares [`Maintainer::len`] the counting, for a caller who has just been through all.
    pub(crate) fn note_len(&self, len: u64) {
        self.size.now.get_or_init(|| len);
    }

    /// Forgets what the last commit changed, and the terms that nothing mentions.
    pub(crate) fn checkpoint(&mut self) {
        self.size.checkpoint(View::new(&self.program, &self.store), &self.store.journal);
        self.store.checkpoint();
        self.driver.checkpoint();
    }

    /// Makes sure that a dataflow runs and agrees with the store. If the last was halted, a new one is
    /// given all that is asserted. It may keep the same closure in other links and trees, so its layers
    /// replace the old.
    pub(super) fn resume(&mut self, cancellation: &Cancellation) -> Result<(), Error> {
        if !self.driver.is_halted()? {
            return Ok(());
        }
        cancellation.check()?;
        let Self { program, store, driver, .. } = self;
        let workers = Workers::start(program.clone(), Fabric::local(store.threads)?)?;
        *driver = Driver::new(program, workers.into());
        driver.note_all(program, store);
        driver.note_replay();
        store.let_go();
        let mut rounds = Vec::new();
        let ran = driver.run(program, store, &Local, cancellation, |_, it| rounds.push(it));
        ran.inspect(|()| driver.checkpoint()).inspect_err(|_| driver.roll_back())?;
        store.rebuild(|store| rounds.into_iter().for_each(|reports| apply(store, reports)));
        Ok(())
    }

    /// Lets `change` assert and retract, and brings the rest of the store in line.
    pub(crate) fn commit<T>(
        &mut self,
        site: &dyn Site,
        cancellation: &Cancellation,
        change: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.size.expire();
        self.store.journal.reopen();
        let outcome = change(self).and_then(|value| {
            self.driver.run(&self.program, &mut self.store, site, cancellation, apply)?;
            // Storing the last round may have taken long.
            cancellation.check().map(|()| value)
        });
        outcome.inspect_err(|_| {
            self.size = Size::default();
            self.driver.roll_back();
            self.store.roll_back();
        })
    }

    /// Within a commit, asserts or retracts a quad. Returns whether that changed anything.
    pub(super) fn set(&mut self, quad @ (triple, _): Quad, is_in: bool) -> bool {
        let Self { program, store, driver, .. } = self;
        if is_in {
            driver.note_terms(View::new(program, store), triple, 1);
        }
        let Some(is_alone) = store.set_asserted(quad, is_in) else { return false };
        if is_alone {
            let is_alone = store.asserted.count(Partition::of(triple)) == u64::from(is_in);
            driver.note_triple(triple, if is_in { 1 } else { -1 }, is_alone);
            if !is_in {
                driver.note_terms(View::new(program, store), triple, -1);
            }
        }
        true
    }

    /// Within a commit, keeps the closure for the delta of a load, which the journal does not list.
    pub(super) fn keep_closure(&mut self) {
        if self.store.journal.closure.is_none() {
            self.store.journal.closure = Some(self.view().all().collect());
        }
    }

    /// Within a commit, asserts `chunks` all at once, where nothing is asserted.
    pub(crate) fn load(&mut self, chunks: Vec<Chunk>, site: &dyn Site) -> Result<(), Error> {
        self.store.load(chunks, site)?;
        self.driver.note_all(&self.program, &self.store);
        Ok(())
    }

    /// Within a commit, asserts many statements on all threads. Leaves in `chunks` those whose triples are
    /// asserted in other graphs.
    pub(super) fn extend(&mut self, chunks: &mut [Chunk]) {
        let fresh = self.store.prepare(chunks);
        self.driver.note_fresh(View::new(&self.program, &self.store), &fresh.triples);
        self.store.merge(fresh);
    }

    /// Stores triples of the closure that other stores have. No commit may follow.
    #[cfg(feature = "cluster")]
    pub(crate) fn adopt(&mut self, mut triples: Vec<Triple>) {
        triples.sort_unstable();
        triples.dedup();
        triples.retain(|&triple| !self.view().derived().contains(triple));
        self.store.set(Layer::Derived, vec![triples], true);
    }

    /// What each rule has cost since the dataflow started.
    pub(crate) fn costs(&self) -> (&[Cost], &Origins) {
        self.driver.costs()
    }

    /// Within a commit, gives nodes of rule files other labels.
    pub(super) fn repin(&mut self, pinned: Batch) -> Result<(), Error> {
        self.driver.note_labels(&self.program);
        self.store.repin(pinned, self.view().all().collect())
    }

    /// Within a commit, lets the nodes that rules make give way to labels of these variants, which a
    /// document has written.
    pub(super) fn claim(&mut self, variants: BTreeSet<u32>) {
        let (claimed, now) = (&mut self.variants.claimed, self.store.made_variant);
        claimed.extend(&variants);
        if let Some(free) =
            (now..).find(|it| !claimed.contains(it)).filter(|_| variants.contains(&now))
        {
            self.store.set_made_variant(free);
            self.driver.note_labels(&self.program);
        }
    }
}

/// Stores what has gone in a round, and then what has come.
fn apply(store: &mut Store, reports: [Vec<Report>; 2]) {
    for (mut reports, is_in) in reports.into_iter().zip([false, true]).filter(|it| !it.0.is_empty())
    {
        for layer in [Layer::Derived, Layer::Inclusions, Layer::Links, Layer::Equals] {
            let mut lists = reports.iter_mut().map(|report| report.take(layer)).collect_vec();
            // An inclusion is stored with the rule that it came by, which need not be the one that it goes by.
            for triple in
                lists.iter_mut().flatten().filter(|_| layer == Layer::Inclusions && !is_in)
            {
                let ([from, _, to], gone) = (*triple, Inclusion::unpack(*triple));
                let mut stored = store.layer(layer).predicates(from, to).map(|it| [from, it, to]);
                let is_same =
                    |it: &Triple| Inclusion { rule: gone.rule, ..Inclusion::unpack(*it) } == gone;
                *triple = stored.find(is_same).unwrap_or(*triple);
            }
            store.set(layer, lists, is_in);
        }
    }
}
