//! The built-ins, negations and aggregates of a step, as its rule wrote them.

use std::fmt;

use itertools::Itertools;
use oxrdf::Term;
use thence_rules::{Rule, Slot};

use crate::model::Id;
use crate::program::Bindings;
use crate::services::solve::members;
use crate::view::View;

/// A term of N3. It displays as N3, with full IRIs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expression {
    /// A term of RDF.
    Term(Term),
    /// The name of a variable that stands for any term, or for the closure. That of a blank node is empty.
    Variable(String),
    /// A list that a rule has written, or the members of an aggregate.
    List(Vec<Expression>),
    /// What a negation or an aggregate looks for.
    Formula(Vec<[Expression; 3]>),
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Term(term) => term.fmt(f),
            Self::Variable(name) if name.is_empty() => f.write_str("[]"),
            Self::Variable(name) => write!(f, "?{name}"),
            Self::List(members) => write!(f, "({})", members.iter().format(" ")),
            Self::Formula(all) => {
                write!(f, "{{ {} }}", all.iter().map(|it| it.iter().format(" ")).format(" . "))
            }
        }
    }
}

/// Those of a rule, with the terms of one match in place of its variables.
pub(crate) fn conditions(
    view: View<'_>,
    rule: &Rule<Id>,
    found: &Bindings,
) -> Vec<[Expression; 3]> {
    let filled = |it| fill(view, rule, found, it);
    rule.written.iter().map(|statement| statement.each_ref().map(filled)).collect()
}

fn fill(
    view: View<'_>,
    rule: &Rule<Id>,
    found: &Bindings,
    written: &thence_rules::Expression,
) -> Expression {
    use thence_rules::Expression as Written;
    let filled = |it| fill(view, rule, found, it);
    let number = match written {
        Written::Slot(Slot::Variable(number)) => *number,
        Written::Slot(Slot::Term(term)) => return Expression::Term(term.clone()),
        Written::List(members) => return Expression::List(members.iter().map(filled).collect()),
        Written::Formula(all) => {
            return Expression::Formula(all.iter().map(|it| it.each_ref().map(filled)).collect());
        }
    };
    let collected = rule.body.conditions.iter().find_map(|condition| {
        let group = condition.group()?;
        let (_, template) = group.collected.as_ref().filter(|it| it.0 == number)?;
        let all = members(view, condition, group, found).map(|it| fill(view, rule, &it, template));
        Some(Expression::List(all.sorted_by_cached_key(Expression::to_string).collect()))
    });
    collected.unwrap_or_else(|| match found.term(Slot::Variable(number)) {
        Id::NONE => Expression::Variable(rule.variables[number].clone()),
        id => Expression::Term(view.term(id)),
    })
}
