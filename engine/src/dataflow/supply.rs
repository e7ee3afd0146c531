//! Joins the stored triples with their effects, which gives the triples that are demanded.
//!
//! Every worker has all effects, and a share of the triples. An effect applies to a whole partition.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::bag::Bag;
use super::hierarchy::reads_paths;
use super::support::Support;
use super::update::{Change, Fact, Outbox, Rank};
use crate::model::{Id, Partition, Side, Triple};
use crate::program::{Consumer, Relation, Source};

/// The facts that are counted, by subject and object.
pub(super) type Facts = Support<(Relation, Partition), (Id, Id)>;

/// The term on this side of a triple has the role of `target`, for `consumer`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Effect {
    pub(super) side: Side,
    pub(super) target: Partition,
    pub(super) consumer: Consumer,
}

#[derive(Default)]
pub(super) struct Supply {
    effects: HashMap<Partition, SmallVec<[(Effect, Change); 1]>>,
    /// The other triples are among the [`Facts`].
    asserted: HashMap<Partition, Bag<(Id, Id)>>,
}

impl Supply {
    /// Notes that an asserted triple has come or gone.
    #[inline]
    pub(super) fn assert(
        &mut self,
        triple @ [s, _, o]: Triple,
        change: Change,
        outbox: &mut Outbox,
    ) {
        self.triple((Relation::Asserted, triple), change, outbox);
        let triples = self.asserted.entry(Partition::of(triple)).or_default();
        triples.update((s, o), change.diff);
        if triples.is_empty() {
            self.asserted.remove(&Partition::of(triple));
        }
    }

    /// Applies the effects to a triple that has come or gone.
    #[inline]
    pub(super) fn triple(
        &self,
        (relation, triple @ [s, _, o]): Fact,
        change: Change,
        outbox: &mut Outbox,
    ) {
        let source = Partition::of(triple);
        let effects = self.effects.get(&source).map_or(&[][..], SmallVec::as_slice);
        for &(effect, cause) in effects.iter().filter(|it| it.0.reads(relation)) {
            let diff = cause.diff * change.diff;
            effect.apply(source, (s, o, change.rank), Change { diff, ..cause }, outbox);
        }
    }

    /// Applies an effect that has come or gone to the triples of `source`.
    pub(super) fn effect(
        &mut self,
        source: Partition,
        effect: Effect,
        change: Change,
        facts: &Facts,
        outbox: &mut Outbox,
    ) {
        let effects = self.effects.entry(source).or_default();
        match (change.diff < 0).then(|| effects.iter().rposition(|it| it.0 == effect)).flatten() {
            Some(at) => _ = effects.swap_remove(at),
            None => effects.push((effect, change)),
        }
        if effects.is_empty() {
            self.effects.remove(&source);
        }
        let asserted = self.asserted.get_mut(&source).map_or(&[][..], Bag::items);
        asserted.iter().for_each(|&(s, o)| effect.apply(source, (s, o, 0), change, outbox));
        let relations = [Relation::Derived, Relation::Copied, Relation::Path];
        for relation in relations.into_iter().filter(|&it| effect.reads(it)) {
            for (&(s, o), rank) in facts.alive(&(relation, source)) {
                effect.apply(source, (s, o, rank), change, outbox);
            }
        }
    }
}

impl Effect {
    #[inline]
    fn reads(self, relation: Relation) -> bool {
        relation != Relation::Path || reads_paths(self.consumer, self.target)
    }

    #[inline]
    fn apply(
        self,
        source: Partition,
        (s, o, rank): (Id, Id, Rank),
        change: Change,
        outbox: &mut Outbox,
    ) {
        let (term, other) = self.side.order(s, o);
        let triple = self.target.triple(term, other);
        // The stored triples of a property are a set already, and need not be counted.
        let is_same = self.side == Side::Subject && self.target == source;
        match self.consumer {
            Consumer::Join(source @ Source::Closure) if is_same => {
                outbox.send((Relation::Indexed(source), triple), Change { rank, ..change });
            }
            Consumer::Join(source @ Source::Stored) => {
                outbox.send((Relation::Indexed(source), triple), Change { rank, ..change });
            }
            Consumer::Join(Source::Closure) => outbox.supply(triple, change.and(rank, 1)),
            consumer => outbox.send((Relation::Supplied(consumer), triple), change.and(rank, 1)),
        }
    }
}
