//! Rewrites a query into one that means the same, and that spareval evaluates as SPARQL 1.1 says.
//!
//! There are three passes, and each may leave work for the next:
//!
//! 1. [`paths`] keeps the matches that spareval would merge or miss.
//! 2. [`graphs`] evaluates what stands under `GRAPH ?g` for each graph.
//! 3. [`expressions`] puts the functions of [`value`](super::value) in place of spareval's.
//!
//! No pass copies a pattern or an expression, so a query grows in proportion to its size. A
//! variable that a pass adds has a name that no query can spell, and `SELECT *` has been expanded
//! by the parser, so none is seen.

mod algebra;
mod expressions;
mod graphs;
mod paths;
mod rewriter;

use spareval::QueryEvaluator;
use spargebra::Query;

use self::rewriter::Rewriter;
use super::dataset::Dataset;
use super::deep::{Deep, Stack};
use crate::runtime::Error;
use crate::view::View;

/// What one evaluation needs. Some of the evaluator's functions have state, so it serves no other.
pub(super) struct Plan<'a> {
    pub(super) query: Deep<Query>,
    pub(super) evaluator: QueryEvaluator,
    pub(super) dataset: Dataset<'a>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(query: &Query, view: View<'a>, stack: Stack) -> Result<Self, Error> {
        let mut query = query.clone();
        let (Query::Select { dataset, pattern, .. }
        | Query::Construct { dataset, pattern, .. }
        | Query::Describe { dataset, pattern, .. }
        | Query::Ask { dataset, pattern, .. }) = &mut query;
        // spareval would read the graphs of FROM one after the other, and so repeat what they share.
        let dataset = Dataset::new(view, dataset.take());
        let mut rewriter =
            Rewriter { dataset, evaluator: QueryEvaluator::new(), variables: 0, functions: 0 };
        rewriter.paths(pattern);
        rewriter.graphs(pattern, graphs::Scope::default());
        rewriter.expressions(pattern);
        let Rewriter { dataset, evaluator, variables, .. } = rewriter;
        // A level that a pass adds comes with a variable, or with a bracket in the text.
        Ok(Self { query: stack.deeper(variables)?.hold(query), evaluator, dataset })
    }
}
