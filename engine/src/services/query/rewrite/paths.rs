//! Translates property paths as section 18.2.2.4 does, as far as spareval needs it.
//!
//! Only `*`, `+` and `?` give sets. spareval makes one of `p|q` too, and of any path between two
//! constants. And it starts a path of length zero only from a term that is in the graph.

use std::mem::take;

use itertools::Itertools;
use oxrdf::{NamedNode, Variable};
use spargebra::algebra::{
    AggregateExpression, Expression, Function, GraphPattern, PropertyPathExpression as Path,
};
use spargebra::term::{TermPattern, TriplePattern};

use super::algebra::{distinct, extend, filter, in_scope, join, not, parts, project, tests, union};
use super::rewriter::Rewriter;

impl Rewriter<'_> {
    pub(super) fn paths(&mut self, pattern: &mut GraphPattern) {
        match pattern {
            GraphPattern::Bgp { patterns } => patterns.iter_mut().for_each(name_blank_nodes_in),
            GraphPattern::Path { subject, path, object } => {
                name_blank_nodes(subject);
                name_blank_nodes(object);
                *pattern = self.path(subject, path, object);
                return;
            }
            // Blank nodes, and the variables that are added here, do not tell solutions apart.
            GraphPattern::Group { inner, aggregates, .. } => {
                let whole = AggregateExpression::CountSolutions { distinct: true };
                if aggregates.iter().any(|(_, aggregate)| *aggregate == whole) {
                    let variables = in_scope(inner);
                    **inner = project(take(inner), variables);
                }
            }
            _ => {}
        }
        let (patterns, expressions) = parts(pattern);
        patterns.into_iter().chain(tests(expressions)).for_each(|inner| self.paths(inner));
    }

    fn path(&mut self, from: &TermPattern, path: &Path, to: &TermPattern) -> GraphPattern {
        let is_closed = is_ground(from) && is_ground(to);
        let whole = || walk(from, path, to);
        let triple = |predicate| GraphPattern::Bgp {
            patterns: vec![TriplePattern { subject: from.clone(), predicate, object: to.clone() }],
        };
        match path {
            Path::NamedNode(predicate) => triple(predicate.clone().into()),
            Path::Reverse(path) => self.path(to, path, from),
            Path::Alternative(..) => {
                // A balanced tree, since the optimiser sorts the branches at each level.
                let branches = branches(path).into_iter().map(|path| self.path(from, path, to));
                branches.tree_reduce(union).unwrap_or_default()
            }
            Path::Sequence(first, second) if is_closed || has_alternative(path) => {
                let middle = self.variable().into();
                join(self.path(from, first, &middle), self.path(&middle, second, to))
            }
            // spareval walks this from the end that is bound, which a join would not.
            Path::Sequence(..) => whole(),
            Path::NegatedPropertySet(excluded) => {
                let predicate = self.variable();
                let excluded = excluded.iter().cloned().map(Expression::from).collect();
                let is_excluded = Expression::In(Box::new(predicate.clone().into()), excluded);
                filter(triple(predicate.into()), not(is_excluded))
            }
            _ if is_closed && from == to && can_stay(path) => GraphPattern::default(),
            // Under `GRAPH ?g`, spareval gives such a match once for each first step.
            _ if is_closed => distinct(whole(), Vec::new()),
            _ => match (from, to) {
                (term, TermPattern::Variable(end)) | (TermPattern::Variable(end), term)
                    if can_stay(path)
                        && let Some(term) = ground(term) =>
                {
                    let stays =
                        Expression::SameTerm(Box::new(end.clone().into()), term.clone().into());
                    // In an EXISTS, `end` may be bound already, which a join respects and BIND does not.
                    let start =
                        project(extend(GraphPattern::default(), end, term), vec![end.clone()]);
                    union(start, filter(whole(), not(stays)))
                }
                _ => whole(),
            },
        }
    }
}

/// A path that is left to spareval.
fn walk(from: &TermPattern, path: &Path, to: &TermPattern) -> GraphPattern {
    let walk = GraphPattern::Path { subject: from.clone(), path: path.clone(), object: to.clone() };
    if is_ground(from) {
        return walk;
    }
    // The optimiser holds that no path starts from a literal, and draws conclusions. A branch that
    // matches nothing, and has both ends as objects, tells it that they may be any term.
    let nothing = NamedNode::new_unchecked("no term");
    let as_object = |end: &TermPattern| TriplePattern {
        subject: nothing.clone().into(),
        predicate: nothing.clone().into(),
        object: end.clone(),
    };
    union(walk, GraphPattern::Bgp { patterns: vec![as_object(from), as_object(to)] })
}

/// Makes variables of blank nodes, which then can be bound and projected.
fn name_blank_nodes(term: &mut TermPattern) {
    match term {
        TermPattern::BlankNode(node) => *term = Variable::new_unchecked(node.to_string()).into(),
        TermPattern::Triple(triple) => name_blank_nodes_in(triple),
        _ => {}
    }
}

fn name_blank_nodes_in(triple: &mut TriplePattern) {
    name_blank_nodes(&mut triple.subject);
    name_blank_nodes(&mut triple.object);
}

fn is_ground(term: &TermPattern) -> bool {
    ground(term).is_some()
}

/// A term without variables, as an expression.
fn ground(term: &TermPattern) -> Option<Expression> {
    match term {
        TermPattern::NamedNode(iri) => Some(iri.clone().into()),
        TermPattern::Literal(literal) => Some(literal.clone().into()),
        TermPattern::Triple(triple) => {
            let terms = [&triple.subject, &triple.predicate.clone().into(), &triple.object];
            let terms = terms.into_iter().map(ground).collect::<Option<_>>()?;
            Some(Expression::FunctionCall(Function::Triple, terms))
        }
        TermPattern::BlankNode(_) | TermPattern::Variable(_) => None,
    }
}

fn branches(mut path: &Path) -> Vec<&Path> {
    let mut branches = Vec::new();
    while let Path::Alternative(rest, last) = path {
        branches.push(&**last);
        path = rest;
    }
    branches.push(path);
    branches
}

/// Whether a path has an alternative whose matches count.
fn has_alternative(path: &Path) -> bool {
    match path {
        Path::Alternative(..) => true,
        Path::Reverse(path) => has_alternative(path),
        Path::Sequence(first, second) => has_alternative(second) || has_alternative(first),
        _ => false,
    }
}

/// Whether a path leads from any term to itself. A sequence does not: its middle is a variable,
/// and a path between variables keeps to the graph.
fn can_stay(path: &Path) -> bool {
    match path {
        Path::ZeroOrMore(_) | Path::ZeroOrOne(_) => true,
        Path::Reverse(path) | Path::OneOrMore(path) => can_stay(path),
        Path::Alternative(first, second) => can_stay(second) || can_stay(first),
        Path::NamedNode(_) | Path::Sequence(..) | Path::NegatedPropertySet(_) => false,
    }
}
