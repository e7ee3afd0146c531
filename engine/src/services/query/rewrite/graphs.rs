//! Evaluates what stands under `GRAPH ?g` for each graph, in one pass over them all.
//!
//! spareval only adds `?g` to each triple pattern, which is right for joins and little else. Here
//! each solution that depends on the graph carries its name, and every operator keeps the graphs
//! apart: a subquery projects the name, a group is keyed by it, and LIMIT counts for each.

use std::mem::{replace, take};
use std::sync::{Arc, Mutex};

use hashbrown::HashMap;
use itertools::Itertools;
use oxrdf::{Literal, Term, Variable};
use spargebra::algebra::{AggregateExpression, AggregateFunction, Expression, GraphPattern};
use spargebra::term::NamedNodePattern;

use super::algebra::{
    constant, distinct, extend, fence, filter, in_scope, join, leaves, not, optional, parts, tests,
};
use super::rewriter::Rewriter;

/// Where a pattern stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope<'a> {
    /// The variable that carries the graph's name, under `GRAPH ?g`.
    graph: Option<&'a Variable>,
    is_in_exists: bool,
}

impl Rewriter<'_> {
    /// Returns whether the solutions depend on the scope's graph, and so now carry its name.
    pub(super) fn graphs(&mut self, pattern: &mut GraphPattern, scope: Scope<'_>) -> bool {
        match (&mut *pattern, scope.graph) {
            (GraphPattern::Graph { name, inner }, _) => {
                *pattern = self.graph(name, take(inner), scope);
                false
            }
            (GraphPattern::Bgp { patterns }, _) if patterns.is_empty() => false,
            (GraphPattern::Bgp { .. } | GraphPattern::Path { .. }, Some(graph)) => {
                *pattern = within(graph, take(pattern));
                true
            }
            _ => self.operator(pattern, scope),
        }
    }

    fn graph(
        &mut self,
        name: &NamedNodePattern,
        mut inner: GraphPattern,
        scope: Scope<'_>,
    ) -> GraphPattern {
        let name = match name {
            NamedNodePattern::Variable(name) => name,
            NamedNodePattern::NamedNode(iri) if self.dataset.has_graph(iri) => {
                self.graphs(&mut inner, Scope { graph: None, ..scope });
                return GraphPattern::Graph { name: name.clone(), inner: inner.into() };
            }
            NamedNodePattern::NamedNode(_) => {
                return GraphPattern::Values { variables: Vec::new(), bindings: Vec::new() };
            }
        };
        // Inside, `?g` is a variable like any other, which is joined with the name only at the end.
        let is_taken = !matches!(inner, GraphPattern::Bgp { .. }) && mentions(&mut inner, name);
        let graph = if is_taken { self.variable() } else { name.clone() };
        match (self.graphs(&mut inner, Scope { graph: Some(&graph), ..scope }), is_taken) {
            (false, _) => join(every(name), inner),
            (true, false) => inner,
            (true, true) => join(extend(every(name), &graph, name.clone().into()), inner),
        }
    }

    fn operator(&mut self, pattern: &mut GraphPattern, scope: Scope<'_>) -> bool {
        let (operands, expressions) = parts(pattern);
        let carries = operands.into_iter().map(|inner| self.graphs(inner, scope)).collect_vec();
        let mut depends = carries.contains(&true);
        for test in tests(expressions) {
            depends |= self.graphs(test, Scope { is_in_exists: true, ..scope });
        }
        let graph = scope.graph.filter(|_| depends);
        if let Some(graph) = graph {
            // The operands whose solutions can be passed on without those of another.
            let leading = match pattern {
                GraphPattern::Join { .. } => 0,
                GraphPattern::Union { .. } => 2,
                _ => 1,
            };
            let leading = parts(pattern).0.into_iter().zip(&carries).take(leading);
            for (inner, _) in leading.filter(|&(_, carries)| !carries) {
                *inner = join(every(graph), take(inner));
            }
        }
        match (&mut *pattern, graph) {
            (GraphPattern::Minus { left, right }, _) if depends || scope.is_in_exists => {
                let graph = graph.filter(|_| carries.last() == Some(&true));
                *pattern = self.minus(take(left), take(right), graph);
            }
            (GraphPattern::Group { inner, variables, aggregates }, Some(graph))
                if variables.is_empty() =>
            {
                *pattern = self.group_of_each(take(inner), take(aggregates), graph);
            }
            (
                GraphPattern::Group { variables, .. } | GraphPattern::Project { variables, .. },
                Some(graph),
            ) => {
                variables.push(graph.clone());
            }
            (GraphPattern::Slice { inner, start, length }, Some(graph)) => {
                *pattern = self.slice_of_each(take(inner), *start, *length, graph);
            }
            _ => {}
        }
        depends
    }

    /// MINUS removes a solution only for one with which it shares a variable. spareval would count
    /// the graph's name as that, and in an EXISTS the variables of the solution that is tested.
    fn minus(
        &mut self,
        mut left: GraphPattern,
        right: GraphPattern,
        graph: Option<&Variable>,
    ) -> GraphPattern {
        let (mut shared, theirs) = (in_scope(&left), in_scope(&right));
        shared.retain(|variable| theirs.contains(variable) && Some(variable) != graph);
        let mut right = distinct(right, shared.iter().chain(graph).cloned().collect());
        let both_bind = shared.into_iter().map(|variable| {
            let copies = [&mut left, &mut right].map(|side| {
                let copy = self.variable();
                *side = extend(take(side), &copy, variable.clone().into());
                Box::new(Expression::Bound(copy))
            });
            let [ours, theirs] = copies;
            Expression::And(ours, theirs)
        });
        let Some(overlap) = both_bind.tree_reduce(|a, b| Expression::Or(a.into(), b.into())) else {
            return left;
        };
        let found = self.variable();
        let pairs = optional(left, extend(right, &found, constant(true)), Some(overlap));
        filter(pairs, not(Expression::Bound(found)))
    }

    /// Without GROUP BY there is one group for each graph, even for one that has no solution.
    fn group_of_each(
        &mut self,
        inner: GraphPattern,
        mut aggregates: Vec<(Variable, AggregateExpression)>,
        graph: &Variable,
    ) -> GraphPattern {
        let found = self.variable();
        let mut results = Vec::new();
        for (variable, aggregate) in &mut aggregates {
            if let Some(of_nothing) = of_nothing(aggregate) {
                let of_group = self.variable();
                let choice = Expression::If(
                    Expression::Bound(found.clone()).into(),
                    Box::new(of_group.clone().into()),
                    of_nothing.into(),
                );
                results.push((replace(variable, of_group), choice));
            }
        }
        let groups =
            GraphPattern::Group { inner: inner.into(), variables: vec![graph.clone()], aggregates };
        let all = optional(every(graph), extend(groups, &found, constant(true)), None);
        results.into_iter().fold(all, |all, (variable, choice)| extend(all, &variable, choice))
    }

    /// OFFSET and LIMIT, by counting the solutions of each graph as they pass.
    fn slice_of_each(
        &mut self,
        inner: GraphPattern,
        start: usize,
        length: Option<usize>,
        graph: &Variable,
    ) -> GraphPattern {
        let counts = Arc::new(Mutex::new(HashMap::<Term, usize>::new()));
        let stale = Arc::clone(&counts);
        let restart = self.call(Vec::new(), move |_| {
            take(&mut *stale.lock().ok()?);
            None
        });
        let count = self.call(vec![graph.clone().into()], move |graph| {
            let mut counts = counts.lock().ok()?;
            let count = counts.entry(graph.first()?.clone()).or_default();
            let place = replace(count, *count + 1).checked_sub(start)?;
            Some(Literal::from(length.is_none_or(|length| place < length)).into())
        });
        // An EXISTS evaluates this many times. Each time, what is OPTIONAL is evaluated first.
        let inner = optional(inner, filter(GraphPattern::default(), restart), None);
        let is_kept = self.variable();
        filter(fence(extend(inner, &is_kept, count)), is_kept.into())
    }
}

fn within(graph: &Variable, inner: GraphPattern) -> GraphPattern {
    GraphPattern::Graph { name: graph.clone().into(), inner: inner.into() }
}

/// One solution for each named graph.
fn every(graph: &Variable) -> GraphPattern {
    within(graph, GraphPattern::default())
}

/// An aggregate of no solutions, if that is not an error.
fn of_nothing(aggregate: &AggregateExpression) -> Option<Expression> {
    use AggregateFunction::{Avg, Count, GroupConcat, Sum};
    match aggregate {
        AggregateExpression::CountSolutions { .. }
        | AggregateExpression::FunctionCall { name: Count | Sum | Avg, .. } => Some(constant(0)),
        AggregateExpression::FunctionCall { name: GroupConcat { .. }, .. } => Some(constant("")),
        AggregateExpression::FunctionCall { .. } => None,
    }
}

/// Whether a variable stands anywhere in a pattern, in scope or not.
fn mentions(pattern: &mut GraphPattern, variable: &Variable) -> bool {
    use GraphPattern as P;
    let is_here = match &*pattern {
        P::Bgp { .. } | P::Path { .. } | P::Values { .. } => in_scope(pattern).contains(variable),
        P::Project { variables, .. } | P::Group { variables, .. } => variables.contains(variable),
        P::Extend { variable: own, .. }
        | P::Graph { name: NamedNodePattern::Variable(own), .. } => own == variable,
        _ => false,
    };
    let (patterns, expressions) = parts(pattern);
    is_here
        || patterns.into_iter().any(|inner| mentions(inner, variable))
        || leaves(expressions).into_iter().any(|leaf| match leaf {
            Expression::Variable(own) | Expression::Bound(own) => own == variable,
            Expression::Exists(inner) => mentions(inner, variable),
            _ => false,
        })
}
