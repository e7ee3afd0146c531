//! Which process of a dataflow has which terms.

use std::ops::Range;

use crate::model::{Id, Layer, Triple};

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

    /// The processes that store a triple which the dataflow reports.
    #[inline]
    pub(super) fn holders(self, layer: Layer, [s, _, o]: Triple) -> impl Iterator<Item = usize> {
        let is_holder = move |&process: &usize| {
            self.processes == 1
                || layer != Layer::Derived
                || [s, o].map(|id| self.owner(id)).contains(&process)
        };
        (0..self.processes).filter(is_holder)
    }
}
