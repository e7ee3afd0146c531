//! Which paths a graph has gained, at a cost that follows what the new edges touch.

use std::hash::Hash;

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;

use crate::model::walk;

/// The pairs that have a path in one graph and none in another, which lacks only the `new` edges of it.
/// `before` and `after` list the successors of a node in each, and `back` its predecessors after.
pub(super) fn gains<N: Copy + Eq + Hash, I: Iterator<Item = N>, J: Iterator<Item = N>>(
    new: &[(N, N)],
    [before, after]: [impl Fn(N) -> I; 2],
    back: impl Fn(N) -> J,
) -> Vec<(N, N)> {
    let sources = walk(new.iter().map(|edge| edge.0), back).collect_vec();
    let targets = walk(new.iter().map(|edge| edge.1), &after).collect_vec();
    if sources.len() <= targets.len() {
        return sources
            .into_iter()
            .flat_map(|it| gained(it, &before, &after).map(move |to| (it, to)))
            .collect();
    }
    // Backwards from the targets, but only through what the sources lead to, and not into their siblings.
    let [before, after] = [before, after].map(|next| {
        let mut reversed = HashMap::<N, Vec<N>>::new();
        for from in walk(sources.iter().copied(), &next) {
            next(from).for_each(|to| reversed.entry(to).or_default().push(from));
        }
        reversed
    });
    let back =
        [&before, &after].map(|graph| move |node| graph.get(&node).into_iter().flatten().copied());
    let is_source = HashSet::<N>::from_iter(sources);
    let pairs = targets
        .into_iter()
        .flat_map(|it| gained(it, &back[0], &back[1]).map(move |from| (from, it)));
    pairs.filter(|(from, _)| is_source.contains(from)).collect()
}

fn gained<N: Copy + Eq + Hash, I: Iterator<Item = N>>(
    node: N,
    before: impl Fn(N) -> I,
    after: impl Fn(N) -> I,
) -> impl Iterator<Item = N> {
    let had: HashSet<N> = walk(before(node), before).collect();
    walk(after(node), after).filter(move |it| !had.contains(it))
}
