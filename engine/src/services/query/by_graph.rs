//! Matches patterns in the named graphs.
//!
//! The store finds the graphs of a triple, and not the triples of a graph, so a match in one graph
//! passes over those in all the others. To do that for each graph would be quadratic. Once a query
//! has passed over as many quads as the store has triples, it gets indexes of its own.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use super::cancel;
use crate::model::{DEFAULT_GRAPH, Id, Pattern, Quad, Triple};
use crate::view::View;

pub(super) struct ByGraph<'a> {
    view: View<'a>,
    passed_over: Rc<Cell<u64>>,
    /// In index `n`, the triples are rotated left by `n`.
    indexes: [OnceCell<Index>; 3],
}

/// Each graph with each of its triples, sorted.
type Index = Rc<[(Id, Triple)]>;

impl<'a> ByGraph<'a> {
    pub(super) fn new(view: View<'a>) -> Self {
        Self { view, passed_over: Rc::default(), indexes: Default::default() }
    }

    /// The matches in every named graph. Those of one triple come together.
    pub(super) fn in_any(&self, pattern: Pattern) -> impl Iterator<Item = Quad> + use<'a> {
        let (view, graphs) = (self.view, self.view.graphs());
        let asserted =
            graphs.names().next().map(|_| view.asserted().matching(pattern, view.threads));
        let quads = asserted.into_iter().flatten().flat_map(|triple| {
            cancel::checkpoint();
            graphs.of(triple).map(move |graph| (triple, graph))
        });
        quads.filter(|&(_, graph)| graph != DEFAULT_GRAPH)
    }

    pub(super) fn in_one(
        &self,
        pattern: Pattern,
        wanted: Id,
    ) -> Box<dyn Iterator<Item = Quad> + 'a> {
        if self.passed_over.get() > self.view.asserted().len() {
            return Box::new(self.look_up(pattern, wanted));
        }
        let passed_over = Rc::clone(&self.passed_over);
        Box::new(self.in_any(pattern).filter(move |&(_, graph)| {
            passed_over.update(|count| count + u64::from(graph != wanted));
            graph == wanted
        }))
    }

    fn look_up(&self, pattern: Pattern, graph: Id) -> impl Iterator<Item = Quad> + use<> {
        // This rotation puts the bound terms first.
        let turns = match pattern {
            [None, Some(_), _] => 1,
            [_, None, Some(_)] => 2,
            _ => 0,
        };
        let index = Rc::clone(self.indexes[turns].get_or_init(|| {
            let entries =
                self.in_any([None; 3]).map(|(triple, graph)| (graph, rotate(triple, turns)));
            let mut entries = Vec::from_iter(entries);
            entries.sort_unstable();
            entries.into()
        }));
        let bound = |open: Id| (graph, rotate(pattern, turns).map(|id| id.unwrap_or(open)));
        let (first, last) = (bound(Id::MIN), bound(Id::MAX));
        let range = index.partition_point(|&entry| entry < first)
            ..index.partition_point(|&entry| entry <= last);
        range.map(move |at| (rotate(index[at].1, 3 - turns), graph))
    }
}

fn rotate<T>(mut terms: [T; 3], turns: usize) -> [T; 3] {
    terms.rotate_left(turns);
    terms
}
