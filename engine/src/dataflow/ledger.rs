//! What each rule has cost.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::model::RuleId;

/// That of one rule, on all workers of a process.
#[derive(Default)]
pub(crate) struct Cost {
    nanoseconds: AtomicU64,
    matches: AtomicU64,
}

impl Cost {
    pub(crate) fn time(&self) -> Duration {
        Duration::from_nanos(self.nanoseconds.load(Relaxed))
    }

    /// Notes time that was spent on it between rounds.
    pub(crate) fn add(&self, time: Duration) {
        self.nanoseconds.fetch_add(time.as_nanos() as u64, Relaxed);
    }

    /// How often its joins have found a match, or lost one.
    pub(crate) fn matches(&self) -> u64 {
        self.matches.load(Relaxed)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub(super) work: u64,
    pub(super) matches: u64,
}

/// An operator's account. Rules share their batches, so each is charged for its share of the work.
pub(super) struct Ledger {
    costs: Arc<[Cost]>,
    /// One more than there are rules, for the work that is nobody's.
    entries: Vec<Entry>,
    open: Vec<usize>,
}

impl Ledger {
    pub(super) fn new(costs: Arc<[Cost]>) -> Self {
        Self { entries: vec![Entry::default(); costs.len() + 1], costs, open: Vec::new() }
    }

    /// Notes one unit of work.
    #[inline]
    pub(super) fn charge(&mut self, rule: RuleId) -> &mut Entry {
        let at = self.costs.len().min(rule as usize);
        let entry = &mut self.entries[at];
        self.open.extend((entry.work == 0).then_some(at));
        entry.work += 1;
        entry
    }

    /// Shares out the time since `start`.
    pub(super) fn close(&mut self, start: Instant) {
        let work: u64 = self.open.iter().map(|&at| self.entries[at].work).sum();
        let elapsed = start.elapsed().as_nanos();
        for at in self.open.drain(..) {
            let entry = std::mem::take(&mut self.entries[at]);
            if let Some(cost) = self.costs.get(at) {
                let share = elapsed * u128::from(entry.work) / u128::from(work);
                cost.nanoseconds.fetch_add(share as u64, Relaxed);
                cost.matches.fetch_add(entry.matches, Relaxed);
            }
        }
    }
}
