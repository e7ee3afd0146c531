//! What one part of a closure needs to know of the others.

use hashbrown::HashSet;

use super::closure::View;
use crate::model::{Layer, Partition, Side, TYPE, Triple};

impl View<'_> {
    /// The stored triples that bear on other terms than their subjects, beyond giving them roles.
    pub(crate) fn shared(self) -> Vec<Triple> {
        let layers = Layer::STORED.map(|layer| self.store.layer(layer));
        let is_inverted = |partition: &Partition| match *partition {
            Partition::Property(p) => {
                self.above([(Side::Object, p)]).any(|it| it.0 == Side::Subject)
            }
            Partition::Class(_) => false,
        };
        let inverted = layers.iter().flat_map(|layer| layer.partitions()).filter(is_inverted);
        let inverted: HashSet<_> = inverted.collect();
        if inverted.is_empty() && !self.has_equals {
            return Vec::new();
        }
        let is_shared = |triple @ [s, p, o]: Triple| {
            inverted.contains(&Partition::of(triple))
                || !self.is_alone(s)
                || p != TYPE && !self.is_alone(o)
        };
        let literals = self.dictionary.terms().map(|(id, _)| id).filter(|&id| !self.is_alone(id));
        let stored = layers.into_iter().flat_map(|layer| layer.scan(self.threads, is_shared));
        stored.flatten().chain(literals.flat_map(|id| self.typings_of(id))).collect()
    }
}
