//! The strongly connected components of a graph, and a few of its edges that have all its paths.

use std::collections::VecDeque;
use std::ops::Range;

use hashbrown::HashMap;
use itertools::Itertools;

use crate::model::Id;

/// A graph whose nodes are numbered from 0, and whose edges keep their numbers.
pub(super) struct Components {
    /// For each node, its first edge.
    starts: Vec<usize>,
    /// For each edge, the node that it leads to.
    targets: Vec<u32>,
    /// For each node, its component. No edge leads to a higher one.
    component: Vec<u32>,
    /// The nodes, in the order of their components.
    members: Vec<usize>,
    /// Edges that hold the components together, and some others, with the nodes that they leave. There
    /// are at most two for each node.
    spanning: Vec<(usize, usize)>,
}

/// How many other edges are looked at for each that might be left out.
pub(super) const EFFORT: usize = 16;

const UNSEEN: u32 = u32::MAX;

impl Components {
    /// Tarjan's search, without recursion. `edges` are sorted.
    pub(super) fn new(edges: &[(Id, Id)]) -> Self {
        let (mut numbers, mut starts) = (HashMap::new(), vec![0]);
        for run in edges.chunk_by(|a, b| a.0 == b.0) {
            numbers.insert(run[0].0, numbers.len() as u32);
            starts.push(starts[starts.len() - 1] + run.len());
        }
        let mut number = |id| {
            let fresh = numbers.len() as u32;
            *numbers.entry(id).or_insert(fresh)
        };
        let targets = edges.iter().map(|&(_, to)| number(to)).collect_vec();
        let nodes = numbers.len();
        starts.resize(nodes + 1, edges.len());

        let (mut order, mut component) = (vec![UNSEEN; nodes], vec![UNSEEN; nodes]);
        let (mut open, mut members, mut spanning) = (Vec::new(), Vec::new(), Vec::new());
        let (mut seen, mut closed) = (0, 0);
        // Each node of the path, its next edge, and the earliest open node that it reaches with the edge to take.
        let mut path: Vec<(usize, usize, (u32, Option<usize>))> = Vec::new();
        for root in 0..nodes {
            path.extend((order[root] == UNSEEN).then(|| (root, starts[root], (seen, None))));
            while let Some(&mut (node, ref mut edge, ref mut low)) = path.last_mut() {
                if order[node] == UNSEEN {
                    (order[node], seen) = (seen, seen + 1);
                    open.push(node);
                }
                if *edge < starts[node + 1] {
                    let (at, next) = (*edge, targets[*edge] as usize);
                    *edge += 1;
                    if order[next] == UNSEEN {
                        spanning.push((node, at));
                        path.push((next, starts[next], (seen, None)));
                    } else if component[next] == UNSEEN && order[next] < low.0 {
                        *low = (order[next], Some(at));
                    }
                    continue;
                }
                let (low, back) = *low;
                path.pop();
                spanning.extend(back.map(|edge| (node, edge)));
                if low == order[node] {
                    while let Some(member) = open.pop_if(|_| component[node] == UNSEEN) {
                        component[member] = closed;
                        members.push(member);
                    }
                    closed += 1;
                } else if let Some((.., parent)) = path.last_mut().filter(|it| low < it.2.0) {
                    *parent = (low, None);
                }
            }
        }
        Self { starts, targets, component, members, spanning }
    }

    fn edges(&self, node: usize) -> Range<usize> {
        self.starts[node]..self.starts[node + 1]
    }

    /// The component that an edge leads to.
    fn target(&self, edge: usize) -> u32 {
        self.component[self.targets[edge] as usize]
    }

    /// The edges that lie on a cycle.
    pub(super) fn cyclic(&self) -> impl Iterator<Item = usize> {
        let within = move |(node, own)| self.edges(node).filter(move |&it| self.target(it) == own);
        self.component.iter().copied().enumerate().flat_map(within)
    }

    /// Edges that have the same paths as all. Between components, one is left out if a short search finds
    /// another way. That takes no closure, and is the transitive reduction of a graph that is closed.
    pub(super) fn reduction(&self) -> Vec<usize> {
        let spanning =
            self.spanning.iter().filter(|&&(node, it)| self.target(it) == self.component[node]);
        let mut kept = spanning.map(|&(_, edge)| edge).collect_vec();
        // The kept edges between components, and for each component the last that was found to reach it.
        let (mut starts, mut targets) = (vec![0], Vec::new());
        let mut reached_by = vec![UNSEEN; self.component.len()];
        let (mut outgoing, mut queue) = (Vec::new(), VecDeque::new());
        for members in self.members.chunk_by(|&a, &b| self.component[a] == self.component[b]) {
            let own = self.component[members[0]];
            for &node in members {
                kept.extend(self.edges(node).find(|&edge| self.targets[edge] as usize == node));
                outgoing.extend(
                    self.edges(node).map(|it| (self.target(it), it)).filter(|it| it.0 != own),
                );
            }
            outgoing.sort_unstable_by_key(|&(target, _)| target);
            let mut effort = EFFORT * outgoing.len().saturating_sub(1);
            let mut is_new = |to: u32| std::mem::replace(&mut reached_by[to as usize], own) != own;
            // The nearest first.
            while let Some((target, edge)) = outgoing.pop() {
                if is_new(target) {
                    kept.push(edge);
                    targets.push(target);
                    queue.extend((!outgoing.is_empty()).then_some(target as usize));
                }
                while let Some(next) = queue.pop_front() {
                    let beyond = targets[starts[next]..starts[next + 1]].iter().take(effort);
                    effort -= beyond.len();
                    queue.extend(beyond.filter(|&&it| is_new(it)).map(|&it| it as usize));
                }
            }
            starts.push(targets.len());
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::model::walk;

    fn paths(edges: &[(Id, Id)]) -> BTreeSet<(Id, Id)> {
        let next = |node| edges.iter().filter(move |it| it.0 == node).map(|it| it.1);
        edges.iter().flat_map(|&(from, to)| walk([to], next).map(move |to| (from, to))).collect()
    }

    fn reduced(edges: &[(Id, Id)]) -> Vec<(Id, Id)> {
        Components::new(edges).reduction().into_iter().map(|edge| edges[edge]).collect()
    }

    #[test]
    fn random_graphs_keep_their_paths_and_show_their_cycles() {
        let mut rng = fastrand::Rng::with_seed(1);
        for size in (0..600).map(|it| it % 40) {
            let edges = (0..size).map(|_| (Id(rng.u32(..14)), Id(rng.u32(..14))));
            let edges = edges.sorted().dedup().collect_vec();
            let (all, components) = (paths(&edges), Components::new(&edges));
            assert_eq!(paths(&reduced(&edges)), all, "{edges:?}");
            let cyclic = edges.iter().positions(|&(from, to)| all.contains(&(to, from)));
            assert!(components.cyclic().sorted().eq(cyclic), "{edges:?}");
        }
    }

    #[test]
    fn a_closed_chain_and_a_clique_shrink_to_a_few_edges_for_each_node() {
        let pairs = (0..200).map(Id).cartesian_product((0..200).map(Id));
        assert_eq!(reduced(&pairs.clone().filter(|(a, b)| a < b).collect_vec()).len(), 199);
        assert!(reduced(&pairs.collect_vec()).len() < 3 * 200);
    }
}
