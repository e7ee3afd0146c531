//! Takes the algebra apart, and puts it together.

use itertools::Itertools;
use oxrdf::{Literal, Variable};
use spargebra::algebra::{AggregateExpression, Expression, GraphPattern, OrderExpression};

/// The patterns that stand directly in a pattern, from left to right, and the expressions.
pub(super) fn parts(pattern: &mut GraphPattern) -> (Vec<&mut GraphPattern>, Vec<&mut Expression>) {
    use GraphPattern as P;
    match pattern {
        P::Join { left, right } | P::Union { left, right } | P::Minus { left, right } => {
            (vec![left, right], vec![])
        }
        P::LeftJoin { left, right, expression } => {
            (vec![left, right], expression.iter_mut().collect())
        }
        P::Filter { inner, expr: expression } | P::Extend { inner, expression, .. } => {
            (vec![inner], vec![expression])
        }
        P::OrderBy { inner, expression } => {
            let keys = expression
                .iter_mut()
                .map(|(OrderExpression::Asc(key) | OrderExpression::Desc(key))| key);
            (vec![inner], keys.collect())
        }
        P::Group { inner, aggregates, .. } => {
            let arguments = aggregates.iter_mut().filter_map(|(_, aggregate)| match aggregate {
                AggregateExpression::FunctionCall { expr, .. } => Some(expr),
                AggregateExpression::CountSolutions { .. } => None,
            });
            (vec![inner], arguments.collect())
        }
        P::Graph { inner, .. }
        | P::Project { inner, .. }
        | P::Distinct { inner }
        | P::Reduced { inner }
        | P::Slice { inner, .. } => (vec![inner], vec![]),
        _ => (vec![], vec![]),
    }
}

pub(super) fn operands(expression: &mut Expression) -> Vec<&mut Expression> {
    use Expression as E;
    match expression {
        E::NamedNode(_) | E::Literal(_) | E::Variable(_) | E::Bound(_) | E::Exists(_) => vec![],
        E::UnaryPlus(a) | E::UnaryMinus(a) | E::Not(a) => vec![a],
        E::Or(a, b)
        | E::And(a, b)
        | E::Equal(a, b)
        | E::SameTerm(a, b)
        | E::Greater(a, b)
        | E::GreaterOrEqual(a, b)
        | E::Less(a, b)
        | E::LessOrEqual(a, b)
        | E::Add(a, b)
        | E::Subtract(a, b)
        | E::Multiply(a, b)
        | E::Divide(a, b) => vec![a, b],
        E::If(a, b, c) => vec![a, b, c],
        E::In(a, members) => std::iter::once(&mut **a).chain(members).collect(),
        E::Coalesce(all) | E::FunctionCall(_, all) => all.iter_mut().collect(),
    }
}

/// The parts of some expressions that have no operands.
pub(super) fn leaves(mut expressions: Vec<&mut Expression>) -> Vec<&mut Expression> {
    let mut leaves = Vec::new();
    while let Some(expression) = expressions.pop() {
        if operands(expression).is_empty() {
            leaves.push(expression);
        } else {
            expressions.extend(operands(expression));
        }
    }
    leaves
}

/// The pattern of each EXISTS in some expressions.
pub(super) fn tests(expressions: Vec<&mut Expression>) -> impl Iterator<Item = &mut GraphPattern> {
    leaves(expressions).into_iter().filter_map(|leaf| match leaf {
        Expression::Exists(pattern) => Some(&mut **pattern),
        _ => None,
    })
}

pub(super) fn in_scope(pattern: &GraphPattern) -> Vec<Variable> {
    let mut variables = Vec::new();
    pattern.on_in_scope_variable(|variable| variables.push(variable));
    variables.into_iter().unique().cloned().collect()
}

/// Moves an expression out, for its place to be filled again.
pub(super) fn pluck(expression: &mut Expression) -> Expression {
    std::mem::replace(expression, Expression::Coalesce(Vec::new()))
}

pub(super) fn constant(value: impl Into<Literal>) -> Expression {
    Expression::Literal(value.into())
}

pub(super) fn not(expression: Expression) -> Expression {
    Expression::Not(expression.into())
}

pub(super) fn join(left: GraphPattern, right: GraphPattern) -> GraphPattern {
    GraphPattern::Join { left: left.into(), right: right.into() }
}

pub(super) fn union(left: GraphPattern, right: GraphPattern) -> GraphPattern {
    GraphPattern::Union { left: left.into(), right: right.into() }
}

pub(super) fn optional(
    left: GraphPattern,
    right: GraphPattern,
    expression: Option<Expression>,
) -> GraphPattern {
    GraphPattern::LeftJoin { left: left.into(), right: right.into(), expression }
}

pub(super) fn filter(inner: GraphPattern, expr: Expression) -> GraphPattern {
    GraphPattern::Filter { inner: inner.into(), expr }
}

pub(super) fn extend(
    inner: GraphPattern,
    variable: &Variable,
    expression: Expression,
) -> GraphPattern {
    GraphPattern::Extend { inner: inner.into(), variable: variable.clone(), expression }
}

pub(super) fn project(inner: GraphPattern, variables: Vec<Variable>) -> GraphPattern {
    GraphPattern::Project { inner: inner.into(), variables }
}

pub(super) fn distinct(inner: GraphPattern, variables: Vec<Variable>) -> GraphPattern {
    GraphPattern::Distinct { inner: project(inner, variables).into() }
}

/// The same solutions, behind a LIMIT that the optimiser moves no filter across.
pub(super) fn fence(inner: GraphPattern) -> GraphPattern {
    GraphPattern::Slice { inner: inner.into(), start: 0, length: Some(usize::MAX) }
}
