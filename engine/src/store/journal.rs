//! The log of what was done to the store: enough to take it back, and to read the store as it was.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use hashbrown::{HashMap, HashSet};
use thence_loader::Batch;

use crate::model::{Diff, Id, Layer, Partition, Pattern, Quad, Role, Triple, roles_in};

#[derive(Default)]
pub(crate) struct Journal {
    /// Each quad, whether it came rather than went, and whether its triple did so too.
    pub(super) asserted: Vec<(Quad, bool, bool)>,
    /// The changes to the other layers, and whether those triples came.
    pub(super) others: Vec<(Layer, Vec<Triple>, bool)>,
    /// If all asserted triples came at once, the other layers as they were then. No more is listed.
    pub(super) bulk: Option<[Vec<Vec<Triple>>; 4]>,
    /// The pinned terms as they were, if they have been respelled.
    pub(super) pinned: Option<Batch>,
    /// After either of those two, the whole closure as it was, if a delta may be asked for.
    pub(crate) closure: Option<HashSet<Triple>>,
    /// The terms that no asserted triple had after a bulk change.
    pub(super) unused: Vec<Id>,
    /// The computed terms that a row has come to have, or ceased to.
    pub(super) held: Vec<(Id, bool)>,
    /// As it was, if it has changed.
    pub(super) made_variant: Option<u32>,
    net: OnceLock<Net>,
}

/// The log of triples, summed.
#[derive(Default)]
pub(crate) struct Net {
    /// None is 0.
    pub(crate) triples: HashMap<(Layer, Triple), Diff>,
    /// Those that went, each rotated to the left by 0, 1 and 2 places, so that every pattern is a range.
    gone: BTreeSet<(Layer, usize, Triple)>,
    /// These two are of the stored layers.
    pub(crate) roles: BTreeMap<(Id, Role), Diff>,
    pub(crate) partitions: HashMap<Partition, Diff>,
}

impl Net {
    /// The triples that match, and have gone from a layer.
    pub(crate) fn gone(&self, layer: Layer, pattern: Pattern) -> impl Iterator<Item = Triple> {
        let starts = |at: usize| pattern[at].is_some() && pattern[(at + 2) % 3].is_none();
        let turn = (0..3).find(|&at| starts(at)).unwrap_or(0);
        let end =
            |id| (layer, turn, std::array::from_fn(|at| pattern[(at + turn) % 3].unwrap_or(id)));
        let found = self.gone.range(end(Id::MIN)..=end(Id::MAX));
        found.map(move |(.., triple)| std::array::from_fn(|at| triple[(at + 3 - turn) % 3]))
    }
}

impl Journal {
    pub(super) fn holding(held: Vec<(Id, bool)>) -> Self {
        Self { held, ..Self::default() }
    }

    /// The changes to all layers.
    pub(crate) fn triples(&self) -> impl Iterator<Item = (Layer, Triple, Diff)> {
        let asserted = self.asserted.iter().filter(|&&(.., is_alone)| is_alone);
        let asserted = asserted.map(|&((triple, _), came, _)| (Layer::Asserted, triple, came));
        let others = self.others.iter().flat_map(|(layer, triples, came)| {
            triples.iter().map(|&triple| (*layer, triple, *came))
        });
        asserted.chain(others).map(|(layer, it, came)| (layer, it, if came { 1 } else { -1 }))
    }

    /// The triples of the quads that came or went.
    pub(crate) fn asserted(&self) -> impl Iterator<Item = Triple> {
        self.asserted.iter().map(|&((triple, _), ..)| triple)
    }

    /// How many changes it lists, unless there were some that it does not.
    pub(crate) fn len(&self) -> Option<u64> {
        let len = self.asserted.len() + self.others.iter().map(|it| it.1.len()).sum::<usize>();
        (self.bulk.is_none() && self.closure.is_none()).then_some(len as u64)
    }

    /// Whether one of its changes may stand for any number of triples.
    pub(crate) fn is_far_reaching(&self) -> bool {
        self.others.iter().any(|(layer, ..)| !Layer::STORED.contains(layer))
    }

    /// Lets more be logged.
    pub(crate) fn reopen(&mut self) {
        self.net.take();
    }

    /// It is summed at the first call, so nothing may be logged after that until it is reopened.
    pub(crate) fn net(&self) -> &Net {
        self.net.get_or_init(|| {
            let mut net = Net::default();
            for (layer, triple, diff) in self.triples() {
                *net.triples.entry((layer, triple)).or_default() += diff;
            }
            net.triples.retain(|_, diff| *diff != 0);
            for (&(layer, triple @ [s, p, o]), &diff) in &net.triples {
                if diff < 0 {
                    net.gone.extend([
                        (layer, 0, triple),
                        (layer, 1, [p, o, s]),
                        (layer, 2, [o, s, p]),
                    ]);
                }
                if Layer::STORED.contains(&layer) {
                    *net.partitions.entry(Partition::of(triple)).or_default() += diff;
                    roles_in(triple).for_each(|role| *net.roles.entry(role).or_default() += diff);
                }
            }
            net
        })
    }
}
