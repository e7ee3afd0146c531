//! What the passes share: fresh names, and the functions that they give the evaluator.

use std::mem::take;

use itertools::Itertools;
use oxrdf::{NamedNode, Term, Variable};
use spareval::QueryEvaluator;
use spargebra::algebra::{Expression, Function};

use crate::services::query::{dataset::Dataset, value::spelling};

pub(super) struct Rewriter<'a> {
    pub(super) dataset: Dataset<'a>,
    pub(super) evaluator: QueryEvaluator,
    pub(super) variables: usize,
    pub(super) functions: usize,
}

impl Rewriter<'_> {
    pub(super) fn variable(&mut self) -> Variable {
        self.variables += 1;
        Variable::new_unchecked(format!("variable {}", self.variables))
    }

    pub(super) fn function_name(&mut self) -> NamedNode {
        self.functions += 1;
        NamedNode::new_unchecked(format!("function {}", self.functions))
    }

    /// A call of `function`. It gets its arguments as they are spelled, and spareval takes the value
    /// of its result.
    pub(super) fn call(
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
