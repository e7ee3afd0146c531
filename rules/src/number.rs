//! XPath's numbers, with integers and decimals that are exact at any size.
//!
//! Rules and SPARQL share them. Those of oxsdatatypes have only 64 bits and 18 places.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Sub};

use bigdecimal::{BigDecimal, RoundingMode, Signed, Zero};
use oxrdf::vocab::xsd;
use oxrdf::{Literal, LiteralRef, NamedNodeRef, Term};

use crate::Datatypes;

/// A quotient that never ends is cut after this many places, or significant digits if that is later.
pub(crate) const PLACES: i64 = 18;

/// The numeric types, each of which is promoted to those after it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[expect(missing_docs, reason = "the variants are XSD's names")]
pub enum NumberType {
    Integer,
    Decimal,
    Float,
    Double,
}

impl NumberType {
    /// The type with just this name.
    pub fn named(datatype: NamedNodeRef<'_>) -> Option<Self> {
        [Self::Integer, Self::Decimal, Self::Float, Self::Double]
            .into_iter()
            .find(|kind| kind.iri() == datatype)
    }

    /// The type that a datatype is, or is derived from.
    pub fn of(datatype: NamedNodeRef<'_>) -> Option<Self> {
        const DERIVED: [NamedNodeRef<'_>; 12] = [
            xsd::LONG,
            xsd::INT,
            xsd::SHORT,
            xsd::BYTE,
            xsd::UNSIGNED_LONG,
            xsd::UNSIGNED_INT,
            xsd::UNSIGNED_SHORT,
            xsd::UNSIGNED_BYTE,
            xsd::POSITIVE_INTEGER,
            xsd::NON_POSITIVE_INTEGER,
            xsd::NEGATIVE_INTEGER,
            xsd::NON_NEGATIVE_INTEGER,
        ];
        Self::named(datatype).or_else(|| DERIVED.contains(&datatype).then_some(Self::Integer))
    }

    /// Its name.
    pub fn iri(self) -> NamedNodeRef<'static> {
        match self {
            Self::Integer => xsd::INTEGER,
            Self::Decimal => xsd::DECIMAL,
            Self::Float => xsd::FLOAT,
            Self::Double => xsd::DOUBLE,
        }
    }
}

/// An operator.
#[derive(Clone, Copy, PartialEq, Eq)]
#[expect(missing_docs, reason = "the variants say it all")]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Arithmetic {
    fn exact(self, a: BigDecimal, b: BigDecimal) -> Option<BigDecimal> {
        match self {
            Self::Add => Some(a + b),
            Self::Subtract => Some(a - b),
            Self::Multiply => Some(a * b),
            Self::Divide => quotient(&a, &b),
        }
    }

    fn floating<F>(self, a: F, b: F) -> F
    where
        F: Add<Output = F> + Sub<Output = F> + Mul<Output = F> + Div<Output = F>,
    {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
        }
    }
}

fn quotient(a: &BigDecimal, b: &BigDecimal) -> Option<BigDecimal> {
    let (divisor, scale) = Some(b).filter(|b| !b.is_zero())?.as_bigint_and_exponent();
    // A quotient that ends has at most one more place for each bit of the divisor.
    let places =
        a.fractional_digit_count() + i64::try_from(divisor.bits()).ok()? + PLACES + (-scale).max(0);
    let (dividend, _) = a.with_scale(places + scale.max(0)).into_bigint_and_exponent();
    let long = BigDecimal::new(&dividend / &divisor, places + scale.max(0) - scale);
    if (dividend % divisor).is_zero() {
        return Some(long.normalized());
    }
    Some(long.with_scale(PLACES + (-magnitude(&long)).max(0)))
}

/// Reads a valid integer or decimal. Most fit a machine word, which is much faster.
fn parse_exact(text: &str) -> Option<BigDecimal> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    match [whole, fraction].concat().parse::<i64>() {
        Ok(digits) => Some(BigDecimal::new(digits.into(), fraction.len().try_into().ok()?)),
        Err(_) => text.parse().ok(),
    }
}

pub(crate) fn spell_exact(value: &BigDecimal) -> String {
    if value.is_zero() {
        return "0".into();
    }
    let mut text = value.to_plain_string();
    if text.contains('.') {
        text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
    }
    text
}

/// The number of digits before the point. Zeros that lead the fraction count against it.
pub fn magnitude(value: &BigDecimal) -> i64 {
    value.digits().cast_signed() - value.fractional_digit_count()
}

/// A value of a [`NumberType`].
#[derive(Clone)]
#[expect(missing_docs, reason = "the variants are XSD's names")]
pub enum Number {
    Integer(BigDecimal),
    Decimal(BigDecimal),
    Float(f32),
    Double(f64),
}

impl Number {
    /// That of a valid numeric literal.
    pub fn of(term: &Term) -> Option<Self> {
        if let Term::Literal(literal) = term { Self::parse(literal.as_ref()) } else { None }
    }

    /// The same.
    pub fn parse(literal: LiteralRef<'_>) -> Option<Self> {
        let (kind, text) = (NumberType::of(literal.datatype())?, literal.value());
        // The commonest number needs no second check.
        if let (xsd::INTEGER, Ok(word)) = (literal.datatype(), text.parse::<i64>()) {
            return Some(Self::Integer(word.into()));
        }
        Datatypes::ALL.get(literal.datatype())?.value(literal)?;
        Some(match kind {
            NumberType::Integer => Self::Integer(parse_exact(text)?),
            NumberType::Decimal => Self::Decimal(parse_exact(text)?),
            NumberType::Float => Self::Float(text.parse().ok()?),
            NumberType::Double => Self::Double(text.parse().ok()?),
        })
    }

    /// About how many digits it takes to spell.
    pub fn digits(&self) -> u64 {
        match self {
            Self::Integer(n) | Self::Decimal(n) => {
                n.digits().max(n.fractional_digit_count().unsigned_abs())
            }
            Self::Float(_) | Self::Double(_) => 17,
        }
    }

    fn kind(&self) -> NumberType {
        match self {
            Self::Integer(_) => NumberType::Integer,
            Self::Decimal(_) => NumberType::Decimal,
            Self::Float(_) => NumberType::Float,
            Self::Double(_) => NumberType::Double,
        }
    }

    /// `None` if an infinity or NaN is to be exact.
    pub fn cast(self, kind: NumberType) -> Option<Self> {
        use Number::{Decimal, Double, Float, Integer};
        // By way of the digits, which rounds once, and correctly.
        Some(match (self, kind) {
            (same, _) if same.kind() == kind => same,
            (Integer(n) | Decimal(n), NumberType::Integer) => Integer(n.with_scale(0)),
            (Integer(n) | Decimal(n), NumberType::Decimal) => Decimal(n),
            (Integer(n) | Decimal(n), NumberType::Float) => {
                Float(n.to_plain_string().parse().ok()?)
            }
            (Integer(n) | Decimal(n), NumberType::Double) => {
                Double(n.to_plain_string().parse().ok()?)
            }
            (Float(n), NumberType::Double) => Double(n.into()),
            (Double(n), NumberType::Float) => Float(n as f32),
            (Float(n), _) => Decimal(n.to_string().parse().ok()?).cast(kind)?,
            (Double(n), _) => Decimal(n.to_string().parse().ok()?).cast(kind)?,
        })
    }

    fn promoted(self, other: Self) -> Option<(Self, Self)> {
        let kind = self.kind().max(other.kind());
        Some((self.cast(kind)?, other.cast(kind)?))
    }

    /// `None` if an exact number is divided by zero.
    pub fn apply(self, operator: Arithmetic, other: Self) -> Option<Self> {
        use Number::{Decimal, Double, Float, Integer};
        Some(match self.promoted(other)? {
            (Integer(a), Integer(b)) if operator != Arithmetic::Divide => {
                Integer(operator.exact(a, b)?)
            }
            (Integer(a), Integer(b)) | (Decimal(a), Decimal(b)) => Decimal(operator.exact(a, b)?),
            (Float(a), Float(b)) => Float(operator.floating(a, b)),
            (Double(a), Double(b)) => Double(operator.floating(a, b)),
            _ => return None,
        })
    }

    /// `None` if either is NaN.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        use Number::{Decimal, Double, Float, Integer};
        match self.promoted(other)? {
            (Integer(a), Integer(b)) | (Decimal(a), Decimal(b)) => Some(a.cmp(&b)),
            (Float(a), Float(b)) => a.partial_cmp(&b),
            (Double(a), Double(b)) => a.partial_cmp(&b),
            _ => None,
        }
    }

    /// Whether it is neither zero nor NaN.
    pub fn is_true(&self) -> bool {
        match self {
            Self::Integer(n) | Self::Decimal(n) => !n.is_zero(),
            Self::Float(n) => n.abs() > 0.0,
            Self::Double(n) => n.abs() > 0.0,
        }
    }

    /// With the other sign.
    pub fn negate(self) -> Self {
        self.map(|n| -n, |n| -n)
    }

    /// With no sign.
    pub fn abs(self) -> Self {
        self.map(|n| n.abs(), f64::abs)
    }

    /// Rounded up.
    pub fn ceil(self) -> Self {
        self.map(|n| n.with_scale_round(0, RoundingMode::Ceiling), f64::ceil)
    }

    /// Rounded down.
    pub fn floor(self) -> Self {
        self.map(|n| n.with_scale_round(0, RoundingMode::Floor), f64::floor)
    }

    /// A half goes towards positive infinity.
    pub fn round(self) -> Self {
        let exact = |n: BigDecimal| {
            let mode = if n.is_negative() { RoundingMode::HalfDown } else { RoundingMode::HalfUp };
            n.with_scale_round(0, mode)
        };
        self.map(exact, |n| if n.fract() == -0.5 { n.ceil() } else { n.round() })
    }

    fn map(self, exact: fn(BigDecimal) -> BigDecimal, floating: fn(f64) -> f64) -> Self {
        match self {
            Self::Integer(n) => Self::Integer(exact(n)),
            Self::Decimal(n) => Self::Decimal(exact(n)),
            Self::Float(n) => Self::Float(floating(n.into()) as f32),
            Self::Double(n) => Self::Double(floating(n)),
        }
    }
}

impl From<u64> for Number {
    fn from(value: u64) -> Self {
        Self::Integer(value.into())
    }
}

impl From<Number> for Term {
    fn from(number: Number) -> Self {
        let datatype = number.kind().iri();
        Self::Literal(match number {
            Number::Integer(n) | Number::Decimal(n) => {
                Literal::new_typed_literal(spell_exact(&n), datatype)
            }
            Number::Float(n) => n.into(),
            Number::Double(n) => n.into(),
        })
    }
}
