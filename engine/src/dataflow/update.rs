//! The changes that go round the loop, and the worker that each belongs to.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashMap;
use serde::{Deserialize, Serialize};
use thence_rules::Slot;

use super::protocol::{Operand, Report};
use crate::model::{Diff, Id, Partition, RuleId, Triple};
use crate::program::{Bindings, Consumer, Direction, Head, Plan, PlanId, Relation, Source, Terms};

/// Orders facts so that each is founded on earlier ones. What is asserted has the rank 0.
pub(super) type Rank = u32;

/// Stands for the rule of an update that no rule has caused.
pub(super) const NO_RULE: RuleId = RuleId::MAX;

/// How many facts of a packet are looked at for one that a new one repeats.
const RECENT: usize = 8;

pub(super) type Fact = (Relation, Triple);

/// The relation of the triples that the joins read from `source`.
pub(super) const fn known(source: Source) -> Relation {
    Relation::Supplied(Consumer::Join(source))
}

/// A fact of [`Source::Meta`] that has no object.
pub(super) fn flag(subject: Id, predicate: Id) -> Fact {
    (known(Source::Meta), [subject, predicate, Id::NONE])
}

/// A fact about a partition.
pub(super) fn about(relation: Relation, partition: Partition) -> Fact {
    (relation, partition.triple(Id::NONE, Id::NONE))
}

/// A fact that needs more than three terms.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) enum Tuple {
    Instance(PlanId, Bindings),
    /// Of the group that the plan's [`Head::Member`] and the bindings name.
    Member(PlanId, Bindings, Id),
    /// For a stage: which side of its join, a key, and the other terms.
    Staged(PlanId, Operand, Terms, Terms),
}

/// Derivations that have come or gone, all alike.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Change {
    /// The highest rank of their premises.
    pub(super) rank: Rank,
    pub(super) rule: RuleId,
    pub(super) diff: Diff,
}

impl Change {
    /// The same, with one more premise.
    #[inline]
    pub(super) fn and(self, rank: Rank, diff: Diff) -> Self {
        let Some(diff) = self.diff.checked_mul(diff) else { too_many() };
        Self { rank: self.rank.max(rank), diff, ..self }
    }
}

/// Fails the worker, and so the commit.
#[cold]
pub(super) fn too_many() -> ! {
    panic!("a triple has more derivations than can be counted in 63 bits")
}

/// What one worker sends to another.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Packet {
    pub(super) facts: Vec<(Fact, Change)>,
    pub(super) tuples: Vec<(Tuple, Change)>,
    /// For the store of its process.
    pub(super) report: Option<Box<Report>>,
}

/// The worker that has a term.
#[inline]
pub(super) fn owner(id: Id, workers: usize) -> usize {
    ((u64::from(id.0.wrapping_mul(0x9E37_79B1)) * workers as u64) >> 32) as usize
}

/// A packet for each worker.
pub(super) struct Outbox {
    pub(super) packets: Vec<Packet>,
    /// The witnesses of each key, summed. There may be far more than could be sent one by one.
    witnesses: HashMap<(PlanId, Terms), Diff>,
}

impl Outbox {
    pub(super) fn new(workers: usize) -> Self {
        Self { packets: vec![Packet::default(); workers], witnesses: HashMap::new() }
    }

    #[inline]
    pub(super) fn send(&mut self, fact @ (relation, [s, p, _]): Fact, change: Change) {
        // A graph is walked by one worker.
        let worker = match relation {
            Relation::Effect(..) => {
                return self
                    .packets
                    .iter_mut()
                    .for_each(|packet| packet.facts.push((fact, change)));
            }
            Relation::Step(Direction::Up, ..) | Relation::Occupied => 0,
            Relation::Step(Direction::Down, ..)
            | Relation::Demand(_)
            | Relation::Supplied(Consumer::Equality) => self.packets.len() - 1,
            Relation::Edge(_) | Relation::Supplied(Consumer::Join(Source::Links)) => {
                owner(p, self.packets.len())
            }
            Relation::Supplied(Consumer::Carrier(_)) => {
                owner(Partition::of(fact.1).term(), self.packets.len())
            }
            _ => owner(s, self.packets.len()),
        };
        self.packets[worker].facts.push((fact, change));
    }

    /// Sends a fact that the joins are to read once it is counted. The triples of a subject come together, and
    /// many of them give it the same type, so those derivations go as one.
    #[inline]
    pub(super) fn supply(&mut self, triple: Triple, change: Change) {
        let (fact, worker) =
            ((known(Source::Closure), triple), owner(triple[0], self.packets.len()));
        let facts = &mut self.packets[worker].facts;
        let is_alike = |(other, its): &&mut (Fact, Change)| {
            other.1 == triple && other.0 == fact.0 && its.rank == change.rank
        };
        match facts.iter_mut().rev().take(RECENT).find(is_alike) {
            Some((_, earlier)) => earlier.diff += change.diff,
            None => facts.push((fact, change)),
        }
    }

    pub(super) fn send_tuple(&mut self, tuple: Tuple, change: Change) {
        let hash = match &tuple {
            Tuple::Instance(plan, bindings) | Tuple::Member(plan, bindings, _) => {
                FixedState::default().hash_one((plan, bindings))
            }
            Tuple::Staged(_, _, key, _) => FixedState::default().hash_one(key),
        };
        let worker = owner(Id(hash as u32), self.packets.len());
        self.packets[worker].tuples.push((tuple, change));
    }

    /// Sends the heads of a plan whose premises have matched.
    #[inline]
    pub(super) fn conclude(
        &mut self,
        plans: &[Plan],
        id: PlanId,
        found: &Bindings,
        change: Change,
    ) {
        for head in &plans[id as usize].heads {
            match head {
                Head::Fact(relation, atom) => self.send((*relation, found.triple(*atom)), change),
                Head::Instance(inner) => {
                    let parameters = found.project(&plans[*inner as usize].parameters);
                    self.send_tuple(Tuple::Instance(*inner, parameters), change);
                }
                Head::Member { key, member, .. } => {
                    let member = found.term(Slot::Variable(*member));
                    self.send_tuple(Tuple::Member(id, found.project(key), member), change);
                }
                &Head::Match(to) | &Head::Row(to, _) | &Head::Witness(to) => {
                    let Some(stage) = &plans[to as usize].stage else { continue };
                    let pack = |it: &[usize]| found.pack(it.iter().copied().map(Slot::Variable));
                    let (operand, terms) = match head {
                        Head::Match(_) => (Operand::Match, pack(&stage.rest)),
                        Head::Row(_, slots) => {
                            let operand =
                                if stage.table.is_some() { Operand::Member } else { Operand::Row };
                            (operand, found.pack(slots.iter().copied()))
                        }
                        _ => {
                            let sum = self.witnesses.entry((to, pack(&stage.key))).or_default();
                            *sum = sum.checked_add(change.diff).unwrap_or_else(|| too_many());
                            continue;
                        }
                    };
                    self.send_tuple(Tuple::Staged(to, operand, pack(&stage.key), terms), change);
                }
            }
        }
    }

    /// The packets that are not empty, each with its worker.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = (usize, Packet)> {
        for ((plan, key), diff) in std::mem::take(&mut self.witnesses) {
            let change = Change { rank: 0, rule: NO_RULE, diff };
            self.send_tuple(Tuple::Staged(plan, Operand::Member, key, Terms::new()), change);
        }
        let is_empty =
            |it: &Packet| it.facts.is_empty() && it.tuples.is_empty() && it.report.is_none();
        let full = self.packets.iter_mut().enumerate().filter(move |(_, packet)| !is_empty(packet));
        full.map(|(worker, packet)| (worker, std::mem::take(packet)))
    }
}
