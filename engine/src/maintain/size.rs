//! The size of the closure. It is counted when first asked for, and then follows each commit for as
//! long as that is cheaper than counting again.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::store::Journal;
use crate::view::{Sign, View};

/// A commit of up to this many triples is listed in a few milliseconds.
const CHEAP: u64 = 4096;

/// To follow one change costs about as much as to count this many triples.
const FOLLOWING_COST: u64 = 64;

#[derive(Default)]
pub(super) struct Size {
    pub(super) now: OnceLock<u64>,
    /// As it was before the commit that the journal has.
    before: Option<u64>,
    /// The changes that it has followed since someone last asked for it.
    unasked: AtomicU64,
}

impl Size {
    pub(super) fn get(&self, view: View<'_>, journal: &Journal) -> u64 {
        self.unasked.store(0, Ordering::Relaxed);
        self.count(view, journal)
    }

    fn count(&self, view: View<'_>, journal: &Journal) -> u64 {
        *self.now.get_or_init(|| match self.before.zip(journal.len()) {
            Some((before, changes)) if changes <= CHEAP.max(before / 8) => {
                let count = |sign| view.changes(sign).count() as u64;
                before + count(Sign::Added) - count(Sign::Removed)
            }
            _ => view.count(),
        })
    }

    /// Notes that a commit starts.
    pub(super) fn expire(&mut self) {
        self.before = self.now.take();
    }

    /// Follows the commit before its journal goes, if that is sure to be quick.
    pub(super) fn checkpoint(&mut self, view: View<'_>, journal: &Journal) {
        let changes =
            journal.len().filter(|&changes| changes <= CHEAP && !journal.is_far_reaching());
        if let Some((before, changes)) = self.before.zip(changes) {
            *self.unasked.get_mut() += changes;
            if *self.unasked.get_mut() <= before / FOLLOWING_COST {
                self.count(view, journal);
            }
        }
        self.before = None;
    }
}
