//! The store together with its dataflow. Between commits the store is closed under the program, and a
//! commit that fails leaves it as it was at the last checkpoint.

use std::sync::Arc;

use itertools::Itertools;
use thence_loader::Batch;

use super::{driver::Driver, labels::Variants, size::Size};
use crate::dataflow::{Fabric, Output, Workers};
use crate::model::{Dictionary, Diff, Partition, Quad};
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
        let (store, driver) = (Store::new(dictionary, workers.threads()), Driver::new(workers));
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
    /// given all that is asserted, and what it reports is what the store holds already.
    pub(super) fn resume(&mut self, cancellation: &Cancellation) -> Result<(), Error> {
        if !self.driver.is_halted()? {
            return Ok(());
        }
        cancellation.check()?;
        let Self { program, store, driver, .. } = self;
        *driver =
            Driver::new(Workers::start(program.clone(), Fabric::local(store.threads)?)?.into());
        driver.note_all(program, store);
        let ran = driver.run(program, store, &Local, cancellation, |_, _| {});
        ran.inspect(|()| driver.checkpoint()).inspect_err(|_| driver.roll_back())
    }

    /// Lets `change` assert and retract, and brings the rest of the store in line.
    pub(crate) fn commit<T>(
        &mut self,
        site: &dyn Site,
        cancellation: &Cancellation,
        change: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.size.expire();
        let outcome = change(self).and_then(|value| {
            self.driver.run(&self.program, &mut self.store, site, cancellation, apply)?;
            self.store.journal.seal();
            Ok(value)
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

    /// Within a commit, gives nodes of rule files other labels.
    pub(super) fn repin(&mut self, pinned: Batch) -> Result<(), Error> {
        self.store.repin(pinned, self.view().all().collect())
    }
}

/// Stores what the dataflow has reported.
fn apply(store: &mut Store, outputs: Vec<(Output, Diff)>) {
    let mut types = Vec::new();
    for (output, diff) in outputs {
        match output {
            Output::Derived(triple) => store.set_derived(triple, diff > 0),
            Output::Type(role, class) => types.push((role, class)),
            Output::Ancestors(id, row) => store.set_row(id, row.into()),
            Output::Demand(_) => {}
        }
    }
    for changes in types.chunk_by(|a, b| a.0 == b.0) {
        // Each change flips one class: it is new to the row, or leaves it.
        let (role, flipped) = (changes[0].0, changes.iter().map(|&(_, class)| class));
        let merged = store.schema.row(role).iter().copied().merge(flipped).dedup_with_count();
        let row = merged.filter(|&(count, _)| count == 1).map(|(_, class)| class).collect();
        store.set_row(role, row);
    }
}
