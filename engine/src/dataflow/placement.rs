//! Which process of a dataflow has which terms.

use std::ops::Range;

use differential_dataflow::AsCollection;
use timely::dataflow::operators::Exchange;

use super::{bag::Outer, protocol::Output};
use crate::model::{Id, Relation};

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

    /// Sends each output to the processes that store it.
    pub(super) fn route(self, output: Outer<'_, Output>) -> Outer<'_, Output> {
        if self.processes == 1 {
            return output;
        }
        let threads = output.inner.scope().peers() / self.processes;
        let addressed = output.flat_map(move |output| {
            let processes = match output {
                Output::Derived([s, _, o]) if self.owner(s) != self.owner(o) => {
                    vec![self.owner(s), self.owner(o)]
                }
                Output::Derived([id, ..]) | Output::Ancestors((Relation::Superclass, id), _) => {
                    vec![self.owner(id)]
                }
                _ => (0..self.processes).collect(),
            };
            processes.into_iter().map(move |process| (process, output.clone()))
        });
        let arrived =
            addressed.inner.exchange(move |((process, _), ..)| (process * threads) as u64);
        arrived.as_collection().map(|(_, output)| output)
    }
}
