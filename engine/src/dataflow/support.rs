//! Decides which facts hold, from the derivations that come and go. It is `distinct` for a loop whose
//! time is totally ordered.
//!
//! A fact is born with a rank above that of every premise that it then has. A derivation *founds* it if
//! its premises all rank lower. While a round retracts, a fact dies with the last derivation that
//! founds it, so no cycle keeps itself alive. When the round goes on to assert, a dead fact that still
//! has some derivation is born again. This is delete and rederive, with counts in place of a backward
//! search, and with ranks to spare the facts that are plainly still founded.

use std::hash::Hash;

use itertools::Either::{Left, Right};

use super::nearby::NearbyMap;
use super::update::{Change, NO_RULE, Rank, too_many};
use crate::model::Diff;

/// The highest rank that an operator has seen.
#[derive(Default)]
pub(super) struct Clock(Rank);

impl Clock {
    /// A dataflow is replaced between commits once a clock has come this far.
    const WORN: Rank = Rank::MAX / 2;

    #[inline]
    pub(super) fn see(&mut self, rank: Rank) {
        self.0 = self.0.max(rank);
    }

    /// The rank of what is born now.
    #[inline]
    pub(super) fn birth(&self) -> Rank {
        self.0.checked_add(1).expect("one commit has a chain of 2^31 derivations")
    }

    pub(super) fn is_worn(&self) -> bool {
        self.0 >= Self::WORN
    }
}

/// The change that only revives.
pub(super) const REVIVAL: Change = Change { rank: 0, rule: NO_RULE, diff: 0 };

/// The derivations of one fact.
#[derive(Clone, Copy, Default)]
struct Count {
    /// 0 while it is dead.
    rank: Rank,
    /// At most as many as found it. Too few only cost a rebirth.
    founding: u16,
    /// At its highest value, the true number is in [`Support::large`].
    all: u16,
}

/// Facts that tend to come together. Most groups have one, and some have millions.
enum Group<K> {
    One(K, Count),
    Many(Box<NearbyMap<K, Count>>),
}

/// The counts of facts, each named by a group and a key.
pub(super) struct Support<G, K> {
    groups: NearbyMap<G, Group<K>>,
    large: NearbyMap<(G, K), Diff>,
    /// The facts that have died with derivations left.
    pub(super) doubtful: Vec<(G, K)>,
}

impl<G, K> Default for Support<G, K> {
    fn default() -> Self {
        Self { groups: NearbyMap::default(), large: NearbyMap::default(), doubtful: Vec::new() }
    }
}

impl<G: Clone + Eq + Hash, K: Clone + Eq + Hash> Support<G, K> {
    /// Returns the birth or death of the fact, if this brings it about. No difference at all revives a
    /// fact that can be.
    #[inline]
    pub(super) fn update(
        &mut self,
        name: G,
        key: K,
        change: Change,
        clock: &mut Clock,
    ) -> Option<Change> {
        let clamp = |count: Diff| count.clamp(0, u16::MAX.into()) as u16;
        let group = self
            .groups
            .entry(name.clone())
            .or_insert_with(|| Group::One(key.clone(), Count::default()));
        let count = group.count(&key);
        let all = match count.all {
            u16::MAX => self.large.remove(&(name.clone(), key.clone())).unwrap_or_default(),
            few => few.into(),
        };
        let all = all.checked_add(change.diff).unwrap_or_else(|| too_many());
        count.all = clamp(all);
        if count.all == u16::MAX {
            self.large.insert((name.clone(), key.clone()), all);
        }
        clock.see(change.rank);
        if count.rank == 0 && change.diff >= 0 && all > 0 {
            (count.rank, count.founding) = (clock.birth(), count.all);
            return Some(Change { rank: count.rank, diff: 1, ..change });
        } else if change.rank < count.rank {
            count.founding = clamp(change.diff.saturating_add(count.founding.into()));
        }
        let dies = count.rank > 0 && count.founding == 0;
        let death =
            dies.then(|| Change { rank: std::mem::take(&mut count.rank), diff: -1, ..change });
        if all == 0 && group.remove(&key) {
            self.groups.remove(&name);
        } else if all > 0 && dies {
            self.doubtful.push((name, key));
        }
        death
    }

    /// The facts of a group that hold, with their ranks.
    pub(super) fn alive<'a>(
        &'a self,
        name: &G,
    ) -> impl Iterator<Item = (&'a K, Rank)> + use<'a, G, K> {
        let counts = self.groups.get(name).into_iter().flat_map(|group| match group {
            Group::One(key, count) => Left(std::iter::once((key, count))),
            Group::Many(counts) => Right(counts.iter()),
        });
        counts.map(|(key, count)| (key, count.rank)).filter(|&(_, rank)| rank > 0)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.groups.is_empty()
    }
}

impl<K: Clone + Eq + Hash> Group<K> {
    #[inline]
    fn count(&mut self, key: &K) -> &mut Count {
        if let Self::One(only, count) = self
            && only != key
        {
            *self = Self::Many(Box::new(NearbyMap::from_iter([(only.clone(), *count)])));
        }
        match self {
            Self::One(_, count) => count,
            Self::Many(counts) => counts.entry(key.clone()).or_default(),
        }
    }

    /// Removes a key that it has, and returns whether that was the last.
    fn remove(&mut self, key: &K) -> bool {
        let Self::Many(counts) = self else { return true };
        counts.remove(key);
        if counts.len() < counts.capacity() / 8 {
            counts.shrink_to_fit();
        }
        counts.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fact_lasts_as_long_as_the_last_of_very_many_derivations() {
        let (mut support, mut clock) = (Support::default(), Clock::default());
        let mut update = |diff| {
            let event = support.update((), (), Change { diff, ..REVIVAL }, &mut clock);
            event.map(|event| event.diff)
        };
        assert_eq!([70_000, 1 << 40].map(&mut update), [Some(1), None]);
        // Those that found it are counted short, so it dies and is revived.
        assert_eq!([-1 << 40, 0].map(&mut update), [Some(-1), Some(1)]);
        assert_eq!([-69_999, 0].map(&mut update), [Some(-1), Some(1)]);
        assert_eq!([-1, 0].map(&mut update), [Some(-1), None]);
        assert!(support.is_empty() && support.large.is_empty());
    }
}
