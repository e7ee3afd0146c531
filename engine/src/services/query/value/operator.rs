//! The operators that take numbers. Dates, durations and the rest are handed back to spareval.

use std::cmp::Ordering;

use oxrdf::vocab::xsd;
use oxrdf::{Literal, LiteralRef, Term, Variable};
use spareval::QueryEvaluator;
use sparopt::algebra::{Expression, Function};
use thence_rules::{Arithmetic, Number, NumberType};

use super::spelling::error;

/// A product or a quotient with more digits overflows. A few squarings would fill any memory.
const LONGEST: u64 = 10_000;

type Binary = fn(Box<Expression>, Box<Expression>) -> Expression;

/// What spareval makes of an operator.
fn built_in<const N: usize>(
    operands: [&Term; N],
    operator: impl FnOnce([Box<Expression>; N]) -> Expression,
) -> Option<Term> {
    let variables: [_; N] = std::array::from_fn(|n| Variable::new_unchecked(n.to_string()));
    let expression = operator(variables.clone().map(|variable| Box::new(variable.into())));
    let bindings = variables.iter().zip(operands.into_iter().cloned());
    QueryEvaluator::new().evaluate_expression(&expression, bindings)
}

fn literal(term: &Term) -> Option<LiteralRef<'_>> {
    if let Term::Literal(literal) = term { Some(literal.as_ref()) } else { None }
}

fn string(term: &Term) -> Option<&str> {
    literal(term).filter(|literal| literal.datatype() == xsd::STRING).map(LiteralRef::value)
}

pub(super) fn boolean(term: &Term) -> Option<bool> {
    match literal(term).filter(|literal| literal.datatype() == xsd::BOOLEAN)?.value() {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

fn numbers(a: &Term, b: &Term) -> Option<(Number, Number)> {
    Some((Number::of(a)?, Number::of(b)?))
}

/// The effective boolean value.
pub(crate) fn truth(term: &Term) -> Option<bool> {
    let literal = literal(term)?;
    match literal.datatype() {
        xsd::BOOLEAN => Some(boolean(term) == Some(true)),
        datatype if datatype == xsd::STRING || literal.language().is_some() => {
            Some(!literal.value().is_empty())
        }
        datatype => NumberType::of(datatype).map(|_| Number::of(term).is_some_and(|n| n.is_true())),
    }
}

pub(crate) fn calculate(a: &Term, operator: Arithmetic, b: &Term) -> Option<Term> {
    match (numbers(a, b), operator) {
        (Some((a, b)), _) => {
            let is_sum = matches!(operator, Arithmetic::Add | Arithmetic::Subtract);
            a.apply(operator, b).filter(|it| is_sum || it.digits() <= LONGEST).map(Term::from)
        }
        (None, Arithmetic::Add) => {
            // spareval takes the duration only on the right.
            let add = |operands| built_in(operands, |[a, b]| Expression::Add(a, b));
            add([a, b]).or_else(|| add([b, a]))
        }
        (None, Arithmetic::Subtract) => built_in([a, b], |[a, b]| Expression::Subtract(a, b)),
        (None, Arithmetic::Multiply | Arithmetic::Divide) => None,
    }
}

pub(crate) fn negate(term: &Term) -> Option<Term> {
    match Number::of(term) {
        Some(number) => Some(number.negate().into()),
        None => built_in([term], |[duration]| Expression::UnaryMinus(duration)),
    }
}

pub(crate) fn equal(a: &Term, b: &Term) -> Option<bool> {
    match (a, b) {
        (Term::Triple(a), Term::Triple(b)) => Some(
            a.subject == b.subject && a.predicate == b.predicate && equal(&a.object, &b.object)?,
        ),
        (Term::Literal(_), Term::Literal(_)) if string(a).and(string(b)).is_none() => {
            compare(a, b, Ordering::is_eq, Expression::Equal)
        }
        _ => Some(a == b),
    }
}

pub(crate) fn less(a: &Term, b: &Term) -> Option<bool> {
    compare(a, b, Ordering::is_lt, Expression::Less)
}

pub(crate) fn less_or_equal(a: &Term, b: &Term) -> Option<bool> {
    compare(a, b, Ordering::is_le, Expression::LessOrEqual)
}

fn compare(a: &Term, b: &Term, holds: fn(Ordering) -> bool, otherwise: Binary) -> Option<bool> {
    if let Some((a, b)) = numbers(a, b) {
        Some(a.compare(b).is_some_and(holds))
    } else if let Some((a, b)) = string(a).zip(string(b)) {
        Some(holds(a.cmp(b)))
    } else if let Some((a, b)) = boolean(a).zip(boolean(b)) {
        Some(holds(a.cmp(&b)))
    } else if a.is_named_node() || a.is_blank_node() {
        None
    } else {
        boolean(&built_in([a, b], |[a, b]| otherwise(a, b))?)
    }
}

/// `IN`, where a match outweighs an error.
pub(crate) fn is_among(term: &Term, members: &[Term]) -> Option<bool> {
    let mut answer = Some(false);
    for member in members {
        match equal(term, member).filter(|_| literal(member) != Some(error())) {
            Some(true) => return Some(true),
            Some(false) => {}
            None => answer = None,
        }
    }
    answer
}

pub(crate) fn cast_to_number(term: &Term, kind: NumberType) -> Option<Term> {
    let number = match (string(term), boolean(term)) {
        (Some(text), _) => {
            Number::parse(LiteralRef::new_typed_literal(text.trim_ascii(), kind.iri()))
        }
        (_, Some(value)) => Some(u64::from(value).into()),
        _ => Number::of(term),
    };
    number?.cast(kind).map(Term::from)
}

pub(crate) fn cast_to_boolean(term: &Term) -> Option<Term> {
    match Number::of(term) {
        Some(number) => Some(Literal::from(number.is_true()).into()),
        None => built_in([term], |[term]| {
            Expression::FunctionCall(Function::Custom(xsd::BOOLEAN.into()), vec![*term])
        }),
    }
}
