//! Breadth-first search, for any graph that can list the successors of a node.

use std::hash::Hash;

use hashbrown::HashSet;
use smallvec::SmallVec;

/// Up to this many nodes are told apart without hashing.
const FEW: usize = 16;

/// The nodes of `starts` and all that they lead to, each once, the nearest first. It does only as much
/// work as is asked for.
pub(crate) fn walk<N: Copy + Eq + Hash, I: Iterator<Item = N>>(
    starts: impl IntoIterator<Item = N>,
    mut successors: impl FnMut(N) -> I,
) -> impl Iterator<Item = N> {
    let (mut starts, mut current) = (starts.into_iter().fuse(), None::<I>);
    let (mut found, mut seen, mut expanded) = (SmallVec::<[N; FEW]>::new(), HashSet::new(), 0);
    std::iter::from_fn(move || {
        loop {
            let Some(node) = starts.next().or_else(|| current.as_mut()?.next()) else {
                current = Some(successors(*found.get(expanded)?));
                expanded += 1;
                continue;
            };
            if found.len() >= FEW && seen.is_empty() {
                seen.extend(found.iter().copied());
            }
            if if found.len() < FEW { !found.contains(&node) } else { seen.insert(node) } {
                found.push(node);
                return Some(node);
            }
        }
    })
}
