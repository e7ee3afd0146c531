use thence_loader::Id;

use super::WriteOptions;
use crate::closure::{Closure, Expander};
use crate::model::Quad;
use crate::vocabulary::DEFAULT_GRAPH;

/// Stands for the graph that the options name for inferred triples.
pub(crate) const INFERRED_GRAPH: Id = Id::MAX;

/// Lists the statements to write, subject by subject.
#[derive(Debug, Default)]
pub(crate) struct Lister {
    expander: Expander,
    /// The triples of the closure seen so far, written or not.
    pub(super) triples: u64,
    pub(super) statements: u64,
}

impl Lister {
    /// Appends the statements about `s` whose predicates `is_predicate` accepts.
    #[inline]
    pub(crate) fn list(
        &mut self,
        closure: Closure<'_>,
        options: &WriteOptions,
        s: Id,
        is_predicate: impl Fn(Id) -> bool,
        out: &mut Vec<Quad>,
    ) {
        let (start, has_graphs) = (out.len(), options.format.has_graphs());
        for fact in self
            .expander
            .expand(closure, s)
            .iter()
            .filter(|fact| fact.is_asserted || is_predicate(fact.p))
        {
            let triple = [s, fact.p, fact.o];
            self.triples += 1;
            match (fact.is_asserted, options.inferred_only) {
                (false, _) => out.push((triple, INFERRED_GRAPH)),
                (true, false) if has_graphs => {
                    out.extend(closure.store.graphs.of(triple).map(|graph| (triple, graph)))
                }
                (true, false) => out.push((triple, DEFAULT_GRAPH)),
                (true, true) => {}
            }
        }
        self.statements += (out.len() - start) as u64;
    }
}
