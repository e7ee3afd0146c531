//! A reasoner, with the delta of its last commit and the spellings of its literals.
//!
//! The library works a delta out while it is listed, and only until the next change. Python may keep one for
//! longer, so the next change first lists a delta that is still held.

use std::sync::{Arc, OnceLock, Weak};

use self_cell::{MutBorrow, self_cell};
use thence::oxrdf::Triple;
use thence::{Cancellation, Delta, Reasoner};

use crate::effort::Weight;
use crate::fault::Fault;
use crate::settings::Settings;
use crate::spellings::Spellings;
use crate::table::Table;

/// What one commit has added and removed, once that is listed.
pub(crate) type Listing = OnceLock<[Arc<Table>; 2]>;

self_cell!(
    struct Committed {
        owner: MutBorrow<Box<Reasoner>>,
        #[covariant]
        dependent: Delta,
    }
);

#[derive(Default)]
enum Phase {
    Idle(Box<Reasoner>),
    Committed(Committed, Weak<Listing>),
    /// While a change is under way, and for good if that panics.
    #[default]
    Taken,
}

pub(crate) struct State {
    phase: Phase,
    pub(crate) spellings: Spellings,
    joins_data: bool,
    /// Whether the last change may have left heavy work: to list its delta or, if it failed, to run the rules again.
    pub(crate) is_in_arrears: bool,
}

fn lost() -> Fault {
    Fault::other("this reasoner was lost to a bug in an earlier call")
}

impl State {
    pub(crate) fn new(settings: Settings) -> Result<Self, Fault> {
        let (reasoner, joins_data) = settings.build()?;
        let (phase, spellings) = (Phase::Idle(reasoner.into()), Spellings::default());
        Ok(Self { phase, spellings, joins_data, is_in_arrears: false })
    }

    pub(crate) fn is_light(&self, weight: Weight) -> bool {
        self.reasoner().is_ok_and(|it| weight.is_light(it.asserted_len(), self.joins_data))
    }

    pub(crate) fn reasoner(&self) -> Result<&Reasoner, Fault> {
        match &self.phase {
            Phase::Idle(reasoner) => Ok(reasoner),
            Phase::Committed(committed, _) => Ok(committed.borrow_dependent().reasoner()),
            Phase::Taken => Err(lost()),
        }
    }

    /// The triples, with their literals as they were given.
    pub(crate) fn table(
        &self,
        triples: impl IntoIterator<Item = Triple>,
        cancellation: &Cancellation,
    ) -> Result<Table, Fault> {
        let reasoner = self.reasoner()?;
        Table::collect(
            3,
            triples.into_iter().map(|it| Ok(self.spellings.triple(reasoner, it))),
            cancellation,
        )
    }

    /// Lists the last delta, if it is held and not yet listed.
    pub(crate) fn list_delta(&self, cancellation: &Cancellation) -> Result<(), Fault> {
        if let Phase::Committed(committed, listing) = &self.phase
            && let Some(listing) = listing.upgrade().filter(|it| it.get().is_none())
        {
            let delta = committed.borrow_dependent();
            let added = self.table(delta.added(), cancellation)?;
            _ = listing.set([added, self.table(delta.removed(), cancellation)?].map(Arc::new));
        }
        Ok(())
    }

    /// Lets `change` commit. Returns its result, the delta and the unmatched removals.
    pub(crate) fn commit<T>(
        &mut self,
        weight: Weight,
        cancellation: &Cancellation,
        change: impl for<'a> FnOnce(&'a mut Reasoner, &mut Spellings) -> Result<(T, Delta<'a>), Fault>,
    ) -> Result<(T, Arc<Listing>, u64), Fault> {
        let is_light = self.is_light(weight);
        let (reasoner, mut result) = (MutBorrow::new(self.take(cancellation)?), None);
        let committed = Committed::try_new_or_recover(reasoner, |reasoner| {
            let (own, delta) = change(reasoner.borrow_mut(), &mut self.spellings)?;
            result = Some(own);
            Ok(delta)
        });
        let committed = committed.map_err(|(reasoner, fault): (_, Fault)| {
            self.spellings.roll_back();
            self.phase = Phase::Idle(reasoner.into_inner());
            fault
        })?;
        let (listing, unmatched) =
            (Arc::default(), committed.borrow_dependent().unmatched_removals());
        self.is_in_arrears = !is_light;
        self.phase = Phase::Committed(committed, Arc::downgrade(&listing));
        Ok((result.ok_or_else(lost)?, listing, unmatched))
    }

    /// Asks a question for which the reasoner assumes triples.
    pub(crate) fn ask<T>(
        &mut self,
        cancellation: &Cancellation,
        question: impl FnOnce(&mut Reasoner) -> Result<T, thence::Error>,
    ) -> Result<T, Fault> {
        let mut reasoner = self.take(cancellation)?;
        let answer = question(&mut reasoner);
        self.phase = Phase::Idle(reasoner);
        Ok(answer?)
    }

    fn take(&mut self, cancellation: &Cancellation) -> Result<Box<Reasoner>, Fault> {
        self.list_delta(cancellation)?;
        let reasoner = match std::mem::take(&mut self.phase) {
            Phase::Idle(reasoner) => reasoner,
            Phase::Committed(committed, _) => committed.into_owner().into_inner(),
            Phase::Taken => return Err(lost()),
        };
        self.spellings.prune(&reasoner);
        self.is_in_arrears = true;
        Ok(reasoner)
    }
}
