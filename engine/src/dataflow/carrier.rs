//! Carries labels along the edges of a graph, as far as they go.
//!
//! It is the loop of one linear rule, with its join and its [support](super::support), run on one worker
//! with no step of the dataflow in between. So depth costs nothing, and a change costs what it reaches.

use std::collections::VecDeque;
use std::hash::Hash;

use super::bag::Bag;
use super::nearby::NearbyMap;
use super::support::{Clock, REVIVAL, Support};
use super::update::{Change, Rank};

pub(super) struct Carrier<N, L> {
    edges: NearbyMap<N, Bag<(N, Rank)>>,
    reached: Support<N, L>,
    /// The derivations that are not counted yet.
    queue: VecDeque<((N, L), Change)>,
}

impl<N, L> Default for Carrier<N, L> {
    fn default() -> Self {
        let (edges, reached, queue) = Default::default();
        Self { edges, reached, queue }
    }
}

impl<N: Copy + Ord + Hash, L: Copy + Eq + Hash> Carrier<N, L> {
    /// Puts a label on a node, or takes it off.
    pub(super) fn seed(&mut self, node: N, label: L, change: Change) {
        self.queue.push_back(((node, label), change));
    }

    pub(super) fn edge(&mut self, from: N, to: N, change: Change) {
        let labels = self.reached.alive(&from);
        self.queue.extend(labels.map(|(&label, rank)| ((to, label), change.and(rank, 1))));
        let edges = self.edges.entry(from).or_default();
        edges.update((to, change.rank), change.diff);
        if edges.is_empty() {
            self.edges.remove(&from);
        }
    }

    /// The next label to reach a node, or to leave it. A label reaches only the nodes that admit it.
    pub(super) fn next(
        &mut self,
        clock: &mut Clock,
        admits: impl Fn(N, L) -> bool,
    ) -> Option<(N, L, Change)> {
        while let Some(((node, label), change)) = self.queue.pop_front() {
            if admits(node, label)
                && let Some(event) = self.reached.update(node, label, change, clock)
            {
                let edges = self.edges.get_mut(&node).map_or(&[][..], Bag::items);
                self.queue
                    .extend(edges.iter().map(|&(to, rank)| ((to, label), event.and(rank, 1))));
                return Some((node, label, event));
            }
        }
        self.queue.shrink_to(64);
        None
    }

    /// Gives the labels that have left a node another chance, now that nothing more is retracted.
    pub(super) fn revive(&mut self) {
        let doubtful = std::mem::take(&mut self.reached.doubtful);
        self.queue.extend(doubtful.into_iter().map(|it| (it, REVIVAL)));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.edges.is_empty() && self.reached.is_empty() && self.queue.is_empty()
    }
}
