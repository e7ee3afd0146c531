use std::ops::Range;

use thence_loader::Id;

/// Which process of a cluster this is. Each gives out ids from a range of its own, and stores what
/// is known of those terms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub(crate) process: usize,
    pub(crate) processes: usize,
}

impl Placement {
    /// The only process there is.
    pub(crate) const ALONE: Self = Self { process: 0, processes: 1 };

    fn ids_each(self) -> u32 {
        Id::MAX.0 / self.processes as u32
    }

    pub(crate) fn ids(self) -> Range<u32> {
        self.ids_each() * self.process as u32..self.ids_each() * (self.process as u32 + 1)
    }

    #[inline]
    pub(crate) fn owner(self, id: Id) -> usize {
        (id.0 / self.ids_each()) as usize
    }
}
