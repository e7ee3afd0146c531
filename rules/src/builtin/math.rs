//! The `math:` built-ins.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use bigdecimal::{BigDecimal, One, Signed, ToPrimitive, Zero};
use oxrdf::Term;

use super::context::Context;
use super::definition::{ANY, BuiltIn, Meaning, Row};
use super::fold::Fold;
use super::value::{double, number, spell};
use crate::number::{Arithmetic, Number, NumberType, PLACES};

macro_rules! unary {
    ($name:literal, $function:expr) => {
        BuiltIn::of_term($name, Meaning::Number(|it, _| $function(number(&it[0])?)))
    };
}

macro_rules! binary {
    ($name:literal, $function:expr) => {
        BuiltIn::of_list(
            $name,
            2..=2,
            Meaning::Number(|it, context| $function(number(&it[0])?, number(&it[1])?, context)),
        )
    };
}

/// A function of doubles, and its inverse.
macro_rules! real {
    ($name:literal, $forward:ident, $backward:ident) => {
        unary!($name, |it| real(it, f64::$forward))
            .with_inverse(|it| row(real(number(it)?, f64::$backward)?))
    };
}

pub(super) static ALL: &[BuiltIn] = &[
    BuiltIn::of_term("math:equalTo", Meaning::Comparison(|it| it == Some(Equal))),
    BuiltIn::of_term("math:notEqualTo", Meaning::Comparison(|it| it != Some(Equal))),
    BuiltIn::of_term("math:lessThan", Meaning::Comparison(|it| it == Some(Less))),
    BuiltIn::of_term("math:notLessThan", Meaning::Comparison(|it| it.is_some_and(Ordering::is_ge))),
    BuiltIn::of_term("math:greaterThan", Meaning::Comparison(|it| it == Some(Greater))),
    BuiltIn::of_term(
        "math:notGreaterThan",
        Meaning::Comparison(|it| it.is_some_and(Ordering::is_le)),
    ),
    BuiltIn::of_list("math:sum", ANY, Meaning::Fold(Fold::Sum)),
    BuiltIn::of_list("math:min", ANY, Meaning::Fold(Fold::Min)),
    BuiltIn::of_list("math:max", ANY, Meaning::Fold(Fold::Max)),
    BuiltIn::of_list("math:memberCount", ANY, Meaning::Fold(Fold::Count)),
    BuiltIn::of_list("math:product", ANY, Meaning::Number(product)),
    binary!("math:difference", |a: Number, b, _| a.apply(Arithmetic::Subtract, b)),
    binary!("math:quotient", |a, b, _| quotient(a, b)),
    binary!("math:integerQuotient", |a, b, _| integer(quotient(a, b)?.floor())),
    binary!("math:remainder", |a, b, _| remainder(a, b)),
    binary!("math:exponentiation", power),
    binary!("math:atan2", |a, b, _| Some(Number::Double(double(a)?.atan2(double(b)?)))),
    unary!("math:negation", |it: Number| Some(it.negate()))
        .with_inverse(|it| row(number(it)?.negate())),
    unary!("math:absoluteValue", |it: Number| Some(it.abs())),
    unary!("math:rounded", |it: Number| Some(it.round())),
    unary!("math:floor", |it: Number| integer(it.floor())),
    unary!("math:ceiling", |it: Number| integer(it.ceil())),
    real!("math:sin", sin, asin),
    real!("math:cos", cos, acos),
    real!("math:tan", tan, atan),
    real!("math:asin", asin, sin),
    real!("math:acos", acos, cos),
    real!("math:atan", atan, tan),
    real!("math:sinh", sinh, asinh),
    real!("math:cosh", cosh, acosh),
    real!("math:tanh", tanh, atanh),
    real!("math:asinh", asinh, sinh),
    real!("math:acosh", acosh, cosh),
    real!("math:atanh", atanh, tanh),
    real!("math:degrees", to_degrees, to_radians),
];

fn row(number: Number) -> Option<Row> {
    Some(vec![spell(number)])
}

/// It has no result outside its domain.
fn real(number: Number, function: fn(f64) -> f64) -> Option<Number> {
    Some(function(double(number)?)).filter(|it| !it.is_nan()).map(Number::Double)
}

fn integer(number: Number) -> Option<Number> {
    number.cast(NumberType::Integer)
}

fn product(factors: &[Term], context: &Context) -> Option<Number> {
    factors.iter().try_fold(Number::from(1), |product, factor| {
        let product = product.apply(Arithmetic::Multiply, number(factor)?)?;
        context.admits(product.digits()).map(|()| product)
    })
}

fn quotient(a: Number, b: Number) -> Option<Number> {
    let quotient = a.clone().apply(Arithmetic::Divide, b.clone())?;
    let ends = quotient.clone().apply(Arithmetic::Multiply, b)?.compare(a) == Some(Equal);
    Some(match quotient {
        Number::Decimal(long) if !ends => Number::Decimal(long.with_scale(PLACES)),
        other => other,
    })
}

/// It has the sign of the divisor.
fn remainder(a: Number, b: Number) -> Option<Number> {
    let (Number::Integer(a), Number::Integer(b)) = (a, b) else { return None };
    let rest = a % Some(&b).filter(|b| !b.is_zero())?;
    let is_opposite = !rest.is_zero() && rest.is_negative() != b.is_negative();
    Some(Number::Integer(if is_opposite { rest + b } else { rest }))
}

/// Exact, if the base is and the exponent is a natural number.
fn power(base: Number, exponent: Number, context: &Context) -> Option<Number> {
    let (Number::Integer(value) | Number::Decimal(value), Number::Integer(times)) =
        (&base, &exponent)
    else {
        return Some(Number::Double(double(base)?.powf(double(exponent)?)));
    };
    if times.is_negative() {
        let base = double(base).filter(|&it| it != 0.0)?;
        return Some(Number::Double(base.powf(double(exponent)?)));
    }
    let (digits, scale) = value.normalized().into_bigint_and_exponent();
    let times = if times.is_zero() || !(value.is_zero() || value.abs().is_one()) {
        // Each factor adds a digit for every 3.33 of its bits but the first, or as many places as it has.
        let tenths = (3 * digits.bits().saturating_sub(1)).max(10 * scale.unsigned_abs());
        context.admits(times.to_u64().unwrap_or(u64::MAX).saturating_mul(tenths) / 10)?;
        times.to_u32().or_else(|| context.admits(u64::MAX).map(|()| 0))?
    } else {
        2 - (times % BigDecimal::from(2)).to_u32()?
    };
    let result = BigDecimal::new(digits.pow(times), scale * i64::from(times));
    Some(if let Number::Integer(_) = base {
        Number::Integer(result)
    } else {
        Number::Decimal(result)
    })
}
