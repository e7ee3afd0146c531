//! Puts the functions of [`value`](crate::services::query::value) in place of those of spareval that lose a
//! spelling, a number or an order.
//!
//! A rewritten expression gives a term as it is spelled, which may be [sealed](spelling).

use std::cmp::Ordering;
use std::mem::take;

use itertools::Itertools;
use oxrdf::vocab::xsd;
use oxrdf::{BlankNode, Literal, Term};
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression, Function, GraphPattern, OrderExpression,
};
use spargebra::term::GroundTerm;
use thence_rules::{Arithmetic, Number, NumberType};

use super::algebra::{constant, extend, fence, leaves, operands, parts, pluck};
use super::rewriter::Rewriter;
use crate::services::query::value::aggregate::{Accumulator, Fold};
use crate::services::query::value::{
    operator, order,
    spelling::{self, error},
};

impl Rewriter<'_> {
    pub(super) fn expressions(&mut self, pattern: &mut GraphPattern) {
        parts(pattern).0.into_iter().for_each(|inner| self.expressions(inner));
        match pattern {
            GraphPattern::Values { bindings, .. } => {
                bindings.iter_mut().flatten().flatten().for_each(seal_ground);
            }
            GraphPattern::Filter { inner, expr } => {
                // The optimiser would draw for each triple pattern, and not for each solution.
                if leaves(vec![expr]).into_iter().any(is_random) {
                    **inner = fence(take(inner));
                }
                self.condition(expr);
            }
            GraphPattern::LeftJoin { expression: Some(condition), .. } => self.condition(condition),
            GraphPattern::Extend { inner, expression, .. } => {
                self.label_per_solution(expression, inner);
                self.expression(expression);
            }
            GraphPattern::OrderBy { inner, expression } => {
                for OrderExpression::Asc(key) | OrderExpression::Desc(key) in expression {
                    self.expression(key);
                    *key =
                        self.unary(pluck(key), |term| Some(Literal::from(order::key(term)).into()));
                    self.bind(inner, key);
                }
            }
            GraphPattern::Group { inner, aggregates, .. } => {
                aggregates.iter_mut().for_each(|(_, aggregate)| self.aggregate(aggregate, inner));
            }
            _ => {}
        }
    }

    /// Moves an expression into a BIND after `inner`, and leaves its variable.
    fn bind(&mut self, inner: &mut GraphPattern, expression: &mut Expression) {
        let variable = self.variable();
        *inner = extend(take(inner), &variable, pluck(expression));
        *expression = variable.into();
    }

    /// `BNODE(label)` is one node in a solution and another in the next, where spareval gives the
    /// node of that label, which the data may have. A node for the solution becomes a second argument.
    fn label_per_solution(&mut self, expression: &mut Expression, inner: &mut GraphPattern) {
        for operand in operands(expression) {
            self.label_per_solution(operand, inner);
        }
        if let Expression::FunctionCall(Function::BNode, arguments) = expression
            && arguments.len() == 1
        {
            let mut solution = Expression::FunctionCall(Function::BNode, Vec::new());
            let mut binds = std::iter::successors(Some(&*inner), |pattern| match pattern {
                GraphPattern::Extend { inner, .. } => Some(inner),
                _ => None,
            });
            let earlier = binds.find_map(|pattern| match pattern {
                GraphPattern::Extend { variable, expression, .. } if *expression == solution => {
                    Some(variable.clone())
                }
                _ => None,
            });
            match earlier {
                Some(variable) => solution = variable.into(),
                None => self.bind(inner, &mut solution),
            }
            arguments.push(solution);
        }
    }

    fn aggregate(&mut self, aggregate: &mut AggregateExpression, inner: &mut GraphPattern) {
        let AggregateExpression::FunctionCall { name, expr, distinct } = aggregate else { return };
        self.expression(expr);
        let fold = match name {
            // COUNT passes over an error, which spareval does only for a variable.
            AggregateFunction::Count if !matches!(expr, Expression::Variable(_)) => {
                return self.bind(inner, expr);
            }
            AggregateFunction::Sum => Fold::Sum(Some(0.into())),
            AggregateFunction::Avg => Fold::Average(Some(0.into())),
            AggregateFunction::Min => Fold::Extreme(Ordering::Less, None),
            AggregateFunction::Max => {
                // As in ORDER BY, an error comes first, so it is the maximum only of errors.
                *expr = or_error(pluck(expr));
                Fold::Extreme(Ordering::Greater, None)
            }
            AggregateFunction::GroupConcat { separator } => Fold::Concatenation {
                separator: separator.take().unwrap_or_else(|| " ".into()),
                text: Some(String::new()),
            },
            _ => return,
        };
        let (own, empty) = (self.function_name(), Accumulator::new(fold, take(distinct)));
        self.evaluator = take(&mut self.evaluator)
            .with_custom_aggregate_function(own.clone(), move || Box::new(empty.clone()));
        *name = AggregateFunction::Custom(own);
    }

    /// Rewrites an expression whose effective boolean value is taken.
    fn condition(&mut self, expression: &mut Expression) {
        let is_boolean = is_boolean(expression);
        self.expression(expression);
        if !is_boolean {
            *expression = self.unary(pluck(expression), |term| operator::truth(term).map(boolean));
        }
    }

    fn expression(&mut self, expression: &mut Expression) {
        use Expression as E;
        restore_sign(expression);
        match expression {
            E::Literal(literal) => *literal = spelling::seal_literal(literal.clone()),
            E::Exists(pattern) => self.expressions(pattern),
            E::Or(..) | E::And(..) | E::Not(_) => {
                for operand in operands(expression) {
                    self.condition(operand);
                }
            }
            E::If(condition, then, otherwise) => {
                self.condition(condition);
                self.expression(then);
                self.expression(otherwise);
            }
            E::Add(..) | E::Subtract(..) | E::Multiply(..) | E::Divide(..) => {
                *expression = self.arithmetic(pluck(expression));
            }
            _ => {
                operands(expression).into_iter().for_each(|operand| self.expression(operand));
                *expression = self.replacement(pluck(expression));
            }
        }
    }

    /// One call for a whole chain such as `a * b + c - d`, so that it is no deeper than it is long.
    #[inline(never)]
    fn arithmetic(&mut self, mut chain: Expression) -> Expression {
        let (mut operators, mut operands) = (Vec::new(), Vec::new());
        loop {
            let (left, operator, right) = match chain {
                Expression::Add(left, right) => (left, Arithmetic::Add, right),
                Expression::Subtract(left, right) => (left, Arithmetic::Subtract, right),
                Expression::Multiply(left, right) => (left, Arithmetic::Multiply, right),
                Expression::Divide(left, right) => (left, Arithmetic::Divide, right),
                _ => break,
            };
            operators.push(operator);
            operands.push(*right);
            chain = *left;
        }
        operands.push(chain);
        operands.reverse();
        operands.iter_mut().for_each(|operand| self.expression(operand));
        self.call(operands, move |terms| {
            let (first, rest) = terms.split_first()?;
            let mut steps = operators.iter().rev().zip(rest);
            let result =
                steps.try_fold(first.clone(), |a, (&step, b)| operator::calculate(&a, step, b));
            result.map(spelling::seal)
        })
    }

    /// What stands for an operator or a function, whose operands are rewritten.
    #[inline(never)]
    fn replacement(&mut self, expression: Expression) -> Expression {
        use Expression as E;
        let is_iri = |operand: &E| matches!(operand, E::NamedNode(_));
        let is_stored = |operand: &E| matches!(operand, E::NamedNode(_) | E::Variable(_));
        match expression {
            E::Equal(a, b) if is_iri(&a) || is_iri(&b) => E::SameTerm(a, b),
            E::Equal(a, b) => self.relation(*a, *b, operator::equal),
            // spareval compares two computed terms by value.
            E::SameTerm(a, b) if !is_stored(&a) && !is_stored(&b) => {
                self.relation(*a, *b, |a, b| Some(a == b))
            }
            E::Less(a, b) | E::Greater(b, a) => self.relation(*a, *b, operator::less),
            E::LessOrEqual(a, b) | E::GreaterOrEqual(b, a) => {
                self.relation(*a, *b, operator::less_or_equal)
            }
            E::In(_, members) if members.is_empty() => constant(false),
            E::In(term, members) if !is_stored(&term) || !members.iter().all(is_iri) => {
                let arguments = std::iter::once(*term).chain(members.into_iter().map(or_error));
                self.call(arguments.collect(), |terms| {
                    let (term, members) = terms.split_first()?;
                    operator::is_among(term, members).map(boolean)
                })
            }
            E::UnaryMinus(operand) => self.unary(*operand, operator::negate),
            E::UnaryPlus(operand) => {
                self.unary(*operand, |term| operator::negate(&operator::negate(term)?))
            }
            E::FunctionCall(function, arguments) => self.function(function, arguments),
            other => other,
        }
    }

    fn function(&mut self, function: Function, arguments: Vec<Expression>) -> Expression {
        use Function as F;
        let numeric = |change: fn(Number) -> Number| {
            move |terms: &[Term]| Some(change(Number::of(terms.first()?)?).into())
        };
        match &function {
            F::Abs => self.call(arguments, numeric(Number::abs)),
            F::Ceil => self.call(arguments, numeric(Number::ceil)),
            F::Floor => self.call(arguments, numeric(Number::floor)),
            F::Round => self.call(arguments, numeric(Number::round)),
            F::IsNumeric => {
                self.call(arguments, |terms| Some(boolean(Number::of(terms.first()?).is_some())))
            }
            F::BNode if arguments.len() == 2 => self.call(arguments, |terms| match terms {
                [Term::Literal(label), Term::BlankNode(solution)]
                    if label.datatype() == xsd::STRING =>
                {
                    let label = label.value().bytes().map(|byte| format!("{byte:02x}")).join("");
                    Some(BlankNode::new_unchecked(format!("{}x{label}", solution.as_str())).into())
                }
                _ => None,
            }),
            F::Datatype => self.call(arguments, |terms| match terms {
                [Term::Literal(literal)] => Some(literal.datatype().into()),
                _ => None,
            }),
            F::StrDt => self.call(arguments, |terms| match terms {
                [Term::Literal(text), Term::NamedNode(datatype)]
                    if text.datatype() == xsd::STRING =>
                {
                    Some(spelling::seal(
                        Literal::new_typed_literal(text.value(), datatype.clone()).into(),
                    ))
                }
                _ => None,
            }),
            F::Custom(name)
                if arguments.len() == 1
                    && let Some(kind) = NumberType::named(name.as_ref()) =>
            {
                self.call(arguments, move |terms| operator::cast_to_number(terms.first()?, kind))
            }
            F::Custom(name) if arguments.len() == 1 && *name == xsd::BOOLEAN => {
                self.call(arguments, |terms| operator::cast_to_boolean(terms.first()?))
            }
            // These need values, which is what spareval makes of the result of a call.
            F::Year
            | F::Month
            | F::Day
            | F::Hours
            | F::Minutes
            | F::Seconds
            | F::Timezone
            | F::Tz
            | F::Adjust
            | F::SubStr
            | F::Custom(_) => {
                let value = |argument| self.unary(argument, |term| Some(term.clone()));
                Expression::FunctionCall(function, arguments.into_iter().map(value).collect())
            }
            _ => Expression::FunctionCall(function, arguments),
        }
    }

    fn unary(&mut self, operand: Expression, function: fn(&Term) -> Option<Term>) -> Expression {
        self.call(vec![operand], move |terms| function(terms.first()?))
    }

    fn relation(
        &mut self,
        a: Expression,
        b: Expression,
        holds: fn(&Term, &Term) -> Option<bool>,
    ) -> Expression {
        self.call(vec![a, b], move |terms| holds(terms.first()?, terms.get(1)?).map(boolean))
    }
}

fn boolean(value: bool) -> Term {
    Literal::from(value).into()
}

/// An argument that does not make a whole call fail.
fn or_error(expression: Expression) -> Expression {
    Expression::Coalesce(vec![expression, constant(error())])
}

/// The parser reads `-6.50` as the negation of `6.50`, but it is a literal, spelled so.
#[inline(never)]
fn restore_sign(expression: &mut Expression) {
    let (sign, operand) = match &*expression {
        Expression::UnaryMinus(operand) => ('-', operand),
        Expression::UnaryPlus(operand) => ('+', operand),
        _ => return,
    };
    if let Expression::Literal(number) = &**operand
        && matches!(number.datatype(), xsd::INTEGER | xsd::DECIMAL | xsd::DOUBLE)
        && number.value().starts_with(|c: char| c.is_ascii_digit() || c == '.')
    {
        let signed = format!("{sign}{}", number.value());
        *expression = constant(Literal::new_typed_literal(signed, number.datatype()));
    }
}

/// spareval stores a triple term of VALUES by way of its value.
fn seal_ground(term: &mut GroundTerm) {
    match term {
        GroundTerm::Literal(literal) => *literal = spelling::seal_literal(literal.clone()),
        GroundTerm::Triple(triple) => seal_ground(&mut triple.object),
        GroundTerm::NamedNode(_) => {}
    }
}

fn is_random(leaf: &mut Expression) -> bool {
    matches!(leaf, Expression::FunctionCall(Function::Rand | Function::Uuid | Function::StrUuid, _))
}

fn is_boolean(expression: &Expression) -> bool {
    use {Expression as E, Function as F};
    match expression {
        E::FunctionCall(function, _) => matches!(
            function,
            F::Regex
                | F::Contains
                | F::StrStarts
                | F::StrEnds
                | F::LangMatches
                | F::IsIri
                | F::IsBlank
                | F::IsLiteral
        ),
        E::Or(..) | E::And(..) | E::Not(_) | E::Bound(_) | E::Exists(_) | E::In(..) => true,
        E::Equal(..) | E::SameTerm(..) | E::Less(..) | E::LessOrEqual(..) => true,
        E::Greater(..) | E::GreaterOrEqual(..) => true,
        _ => false,
    }
}
