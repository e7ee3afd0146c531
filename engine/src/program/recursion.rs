//! Which of the user's rules feed themselves, by way of those rules alone.

use hashbrown::{HashMap, HashSet};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::Graph;

use super::bindings::Atom;
use super::clause::selector;
use super::rulebook::Rulebook;
use crate::model::{Id, Partition};

/// A node in a graph of what depends on what.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Rule(usize),
    Of(Partition),
    /// What a premise with a variable predicate reads.
    Any,
    /// What such a conclusion adds to.
    Every,
}

/// Their numbers. A variable class counts as a variable predicate.
pub(super) fn recursive_rules(book: &Rulebook) -> HashSet<usize> {
    let (mut graph, mut indexes) = (Graph::new(), HashMap::new());
    let mut link = |from: Node, to: Node| {
        let [from, to] =
            [from, to].map(|it| *indexes.entry(it).or_insert_with(|| graph.add_node(it)));
        graph.add_edge(from, to, ());
    };
    let node = |atom: Atom| {
        let triple = atom.map(|slot| slot.term().copied().unwrap_or(Id::NONE));
        selector(atom).is_none().then(|| Node::Of(Partition::of(triple)))
    };
    for (at, rule) in book.all.iter().enumerate().filter(|it| book.is_own(it.0)) {
        for read in rule.body.premises.iter().map(|&it| node(it).unwrap_or(Node::Any)) {
            link(read, Node::Rule(at));
            link(Node::Every, read);
        }
        for concluded in rule.conclusions.iter().map(|&it| node(it).unwrap_or(Node::Every)) {
            link(Node::Rule(at), concluded);
            link(concluded, Node::Any);
        }
    }
    let cyclic = kosaraju_scc(&graph).into_iter().filter(|it| it.len() > 1).flatten();
    cyclic.filter_map(|it| if let Node::Rule(at) = graph[it] { Some(at) } else { None }).collect()
}
