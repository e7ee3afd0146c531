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

use std::mem::take;

use itertools::Itertools;
use oxrdf::{NamedNode, Term, Variable};
use spareval::QueryEvaluator;
use spargebra::Query;
use spargebra::algebra::{Expression, Function};

use super::dataset::Dataset;
use super::deep::{Deep, Stack};
use super::value::spelling;
use crate::Error;
use crate::closure::Closure;

/// What one evaluation needs. Some of the evaluator's functions have state, so it serves no other.
pub(super) struct Plan<'a> {
    pub(super) query: Deep<Query>,
    pub(super) evaluator: QueryEvaluator,
    pub(super) dataset: Dataset<'a>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(query: &Query, closure: Closure<'a>, stack: Stack) -> Result<Self, Error> {
        let mut query = query.clone();
        let (Query::Select { dataset, pattern, .. }
        | Query::Construct { dataset, pattern, .. }
        | Query::Describe { dataset, pattern, .. }
        | Query::Ask { dataset, pattern, .. }) = &mut query;
        // spareval would read the graphs of FROM one after the other, and so repeat what they share.
        let dataset = Dataset::new(closure, dataset.take());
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

struct Rewriter<'a> {
    dataset: Dataset<'a>,
    evaluator: QueryEvaluator,
    variables: usize,
    functions: usize,
}

impl Rewriter<'_> {
    fn variable(&mut self) -> Variable {
        self.variables += 1;
        Variable::new_unchecked(format!("variable {}", self.variables))
    }

    fn function_name(&mut self) -> NamedNode {
        self.functions += 1;
        NamedNode::new_unchecked(format!("function {}", self.functions))
    }

    /// A call of `function`. It gets its arguments as they are spelled, and spareval takes the value
    /// of its result.
    fn call(
        &mut self,
        arguments: Vec<Expression>,
        function: impl Fn(&[Term]) -> Option<Term> + Send + Sync + 'static,
    ) -> Expression {
        let name = self.function_name();
        self.evaluator =
            take(&mut self.evaluator).with_custom_function(name.clone(), move |terms| {
                if terms.iter().any(spelling::is_sealed) {
                    function(&terms.iter().cloned().map(spelling::unseal).collect_vec())
                } else {
                    function(terms)
                }
            });
        Expression::FunctionCall(Function::Custom(name), arguments)
    }
}
