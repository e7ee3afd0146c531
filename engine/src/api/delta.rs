//! What a commit returns.

use oxrdf::Triple;

use super::reasoner::Reasoner;
use crate::view::Sign;

/// The exact net change that one commit made to the closure.
///
/// The change is worked out while it is listed, so a caller who does not list it pays nothing. For
/// that, a delta borrows the reasoner; [`Delta::reasoner`] lends it back for look-ups.
#[derive(Clone, Copy, Debug)]
pub struct Delta<'a> {
    reasoner: &'a Reasoner,
    unmatched_removals: u64,
}

impl<'a> Delta<'a> {
    pub(super) fn new(reasoner: &'a Reasoner, unmatched_removals: u64) -> Self {
        Self { reasoner, unmatched_removals }
    }

    /// The triples that are in the closure and were not, each once, in no set order.
    pub fn added(&self) -> impl Iterator<Item = Triple> + Send + use<'a> {
        self.list(Sign::Added)
    }

    /// The triples that were in the closure and are not, each once, in no set order.
    pub fn removed(&self) -> impl Iterator<Item = Triple> + Send + use<'a> {
        self.list(Sign::Removed)
    }

    /// Whether the closure is as it was.
    pub fn is_empty(&self) -> bool {
        self.added().next().is_none() && self.removed().next().is_none()
    }

    /// How many distinct statements were to be removed but were not asserted in that graph.
    pub fn unmatched_removals(&self) -> u64 {
        self.unmatched_removals
    }

    /// The reasoner, as the commit left it.
    pub fn reasoner(&self) -> &'a Reasoner {
        self.reasoner
    }

    fn list(&self, sign: Sign) -> impl Iterator<Item = Triple> + Send + use<'a> {
        let view = self.reasoner.view();
        view.changes(sign).map(move |triple| view.triple(triple))
    }
}
