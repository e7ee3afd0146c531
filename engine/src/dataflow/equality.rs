//! Keeps the sets of equal terms, as trees.
//!
//! When sets merge, the roots of the smaller become children of the root of the largest, so no edge is
//! ever moved and no tree is deep. When any equation goes, its whole set falls apart, and is put
//! together again from the equations that are left.

use std::mem::take;

use hashbrown::HashMap;
use itertools::Itertools;

use super::edges::{Edge, Edges, from};
use super::support::Clock;
use super::update::Rank;
use crate::model::{Diff, Id, walk};

#[derive(Default)]
pub(super) struct Equality {
    /// Each as often as it was supplied, both ways round.
    equations: Edges,
    parents: HashMap<Id, (Id, Rank)>,
    /// For each root that has children, how many terms its tree has.
    sizes: HashMap<Id, u32>,
    /// The equations that are not counted yet.
    fresh: Vec<Edge>,
    /// The terms whose sets have fallen apart.
    loose: Vec<Id>,
}

/// A child, its parent, and the rank of the edge.
pub(super) type TreeEdge = (Id, Id, Rank);

impl Equality {
    /// Returns the edges that go.
    pub(super) fn update(&mut self, a: Id, b: Id, diff: Diff) -> Vec<TreeEdge> {
        let mut gone = Vec::new();
        if a != b && diff > 0 {
            self.fresh.extend([(a, b), (b, a)]);
        } else if a != b {
            if self.parents.contains_key(&a) || self.sizes.contains_key(&a) {
                for id in walk([a], |id| self.equations.range(from(id)).map(|it| it.1)) {
                    gone.extend(self.parents.remove(&id).map(|(parent, rank)| (id, parent, rank)));
                    self.sizes.remove(&id);
                    self.loose.push(id);
                }
            }
            self.equations.remove((a, b));
            self.equations.remove((b, a));
        }
        gone
    }

    /// Merges the sets that equations connect, and returns the edges that come.
    pub(super) fn merge(&mut self, clock: &Clock) -> Vec<TreeEdge> {
        let (is_ordered, rank) = (|(a, b): &Edge| a < b, clock.birth());
        let fresh = self.equations.insert(take(&mut self.fresh));
        let mut equations = fresh.iter().copied().filter(is_ordered).dedup().collect_vec();
        let left = take(&mut self.loose).into_iter().flat_map(|id| self.equations.range(from(id)));
        equations.extend(left.filter(is_ordered));
        let mut demoted = Vec::new();
        for (a, b) in equations {
            let (a, b) = (self.root(a), self.root(b));
            if a != b {
                let [a, b] = [a, b].map(|root| (self.sizes.remove(&root).unwrap_or(1), root));
                self.sizes.insert(a.max(b).1, a.0 + b.0);
                self.parents.insert(a.min(b).1, (a.max(b).1, rank));
                demoted.push(a.min(b).1);
            }
        }
        // Nobody has seen the new edges yet, so they may as well lead straight to the roots.
        let edges = demoted.into_iter().map(|id| (id, self.root(id), rank)).collect_vec();
        edges.iter().for_each(|&(child, root, rank)| _ = self.parents.insert(child, (root, rank)));
        edges
    }

    fn root(&self, mut id: Id) -> Id {
        while let Some(&(parent, _)) = self.parents.get(&id) {
            id = parent;
        }
        id
    }
}
