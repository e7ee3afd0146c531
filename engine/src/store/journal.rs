//! The log of what was done to the store: enough to take it back, and to read the store as it was.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use hashbrown::{HashMap, HashSet};
use thence_loader::Batch;

use crate::model::{Diff, Id, Partition, Quad, Role, RowId, Triple, roles_in};

#[derive(Default)]
pub(crate) struct Journal {
    /// Each quad, whether it came rather than went, and whether its triple did so too.
    pub(super) asserted: Vec<(Quad, bool, bool)>,
    pub(super) derived: Vec<(Triple, bool)>,
    /// The rows that were replaced, as they were at first.
    pub(crate) rows: HashMap<RowId, Box<[Id]>>,
    /// Whether all asserted triples came at once, and are not listed.
    pub(super) is_bulk: bool,
    /// The pinned terms as they were, if they have been respelled.
    pub(super) pinned: Option<Batch>,
    /// After either of those two, the whole closure as it was, if a delta may be asked for.
    pub(crate) closure: Option<HashSet<Triple>>,
    /// The terms that no asserted triple had after a bulk change.
    pub(super) unused: Vec<Id>,
    net: OnceLock<Net>,
}

/// The log of triples, summed.
#[derive(Default)]
pub(crate) struct Net {
    /// By subject, object and predicate.
    pub(crate) triples: BTreeMap<[Id; 3], Diff>,
    pub(crate) roles: BTreeMap<(Id, Role), Diff>,
    pub(crate) partitions: HashMap<Partition, Diff>,
}

impl Journal {
    /// The changes to both layers of triples.
    pub(crate) fn triples(&self) -> impl Iterator<Item = (Triple, Diff)> {
        let asserted = self.asserted.iter().filter(|&&(.., is_alone)| is_alone);
        let all = asserted.map(|&((triple, _), came, _)| (triple, came));
        all.chain(self.derived.iter().copied()).map(|(it, came)| (it, if came { 1 } else { -1 }))
    }

    /// The triples of the quads that came or went.
    pub(crate) fn asserted(&self) -> impl Iterator<Item = Triple> {
        self.asserted.iter().map(|&((triple, _), ..)| triple)
    }

    /// How many changes it lists, unless there were some that it does not.
    pub(crate) fn len(&self) -> Option<u64> {
        let len = self.asserted.len() + self.derived.len() + self.rows.len();
        (!self.is_bulk && self.closure.is_none()).then_some(len as u64)
    }

    /// Frees what was kept only to roll back.
    pub(crate) fn seal(&mut self) {
        if self.is_bulk {
            (self.derived, self.rows) = Default::default();
        }
    }

    /// It is summed at the first call, so nothing may be logged after that.
    pub(crate) fn net(&self) -> &Net {
        self.net.get_or_init(|| {
            let mut net = Net::default();
            for (triple @ [s, p, o], diff) in self.triples() {
                *net.triples.entry([s, o, p]).or_default() += diff;
                *net.partitions.entry(Partition::of(triple)).or_default() += diff;
                roles_in(triple).for_each(|role| *net.roles.entry(role).or_default() += diff);
            }
            net
        })
    }
}
