//! The order of ORDER BY, MIN and MAX, as a string for each term that sorts as the term does.
//!
//! spareval compares two literals by value if it can and by spelling if not. That is no order:
//! `9 < 10 < "5" < 9`, so one string among numbers upsets them all. Here each kind of literal keeps
//! to itself, and equal values have one key, so that the next condition decides between them.

use bigdecimal::{BigDecimal, Signed, Zero};
use oxrdf::{Literal, Term};
use oxsdatatypes::{Decimal, Duration};
use spareval::ExpressionTerm;
use thence_rules::{Number, magnitude};

use super::{operator, spelling::error};

pub(crate) fn key(term: &Term) -> String {
    match term {
        Term::Literal(literal) if *literal == error() => String::new(),
        Term::BlankNode(node) => format!("1{}", node.as_str()),
        Term::NamedNode(iri) => format!("2{}", iri.as_str()),
        Term::Literal(literal) => match value_key(term) {
            Some(value) => format!("3{value}"),
            None => format!("4{}", text_key(literal)),
        },
        Term::Triple(triple) => {
            let (subject, predicate) = (triple.subject.clone().into(), triple.predicate.as_str());
            format!("5{}\0{predicate}\0{}", key(&subject), key(&triple.object))
        }
    }
}

fn text_key(literal: &Literal) -> String {
    let language = literal.language().unwrap_or_default();
    format!(
        "{}\0\0{}\0{language}",
        literal.value().replace('\0', "\0\x01"),
        literal.datatype().as_str()
    )
}

fn value_key(term: &Term) -> Option<String> {
    if let Some(number) = Number::of(term) {
        return Some(format!("a{}", number_key(&number)));
    }
    if let Some(value) = operator::boolean(term) {
        return Some(format!("b{value}"));
    }
    let (kind, seconds) = match ExpressionTerm::from(term.clone()) {
        ExpressionTerm::DateTimeLiteral(value) => ('c', moment(value.to_be_bytes())),
        ExpressionTerm::DateLiteral(value) => ('c', moment(value.to_be_bytes())),
        ExpressionTerm::GYearMonthLiteral(value) => ('c', moment(value.to_be_bytes())),
        ExpressionTerm::GYearLiteral(value) => ('c', moment(value.to_be_bytes())),
        ExpressionTerm::TimeLiteral(value) => ('d', moment(value.to_be_bytes())),
        ExpressionTerm::GMonthDayLiteral(value) => ('e', moment(value.to_be_bytes())),
        ExpressionTerm::GMonthLiteral(value) => ('f', moment(value.to_be_bytes())),
        ExpressionTerm::GDayLiteral(value) => ('g', moment(value.to_be_bytes())),
        ExpressionTerm::DurationLiteral(value) => ('h', length(value)),
        ExpressionTerm::YearMonthDurationLiteral(value) => ('h', length(value.into())),
        ExpressionTerm::DayTimeDurationLiteral(value) => ('h', length(value.into())),
        _ => return None,
    };
    Some(format!("{kind}{}", exact_key(&seconds?)))
}

/// The seconds on the time line, which the zone follows. A time without a zone counts as UTC.
fn moment([seconds @ .., _, _]: [u8; 18]) -> Option<BigDecimal> {
    Decimal::from_be_bytes(seconds).to_string().parse().ok()
}

/// In seconds, with months of the mean length.
fn length(duration: Duration) -> Option<BigDecimal> {
    let parts = [
        (duration.years(), 31_556_952),
        (duration.months(), 2_629_746),
        (duration.days(), 86_400),
        (duration.hours(), 3600),
        (duration.minutes(), 60),
    ];
    let whole: i128 = parts.iter().map(|&(count, seconds)| i128::from(count) * seconds).sum();
    Some(BigDecimal::from(whole) + duration.seconds().to_string().parse::<BigDecimal>().ok()?)
}

fn number_key(number: &Number) -> String {
    match *number {
        Number::Integer(ref n) | Number::Decimal(ref n) => exact_key(n),
        Number::Float(n) => number_key(&Number::Double(n.into())),
        Number::Double(f64::NEG_INFINITY) => "0".into(),
        Number::Double(f64::INFINITY) => "4".into(),
        Number::Double(n) => n.to_string().parse().map_or_else(|_| "5".into(), |n| exact_key(&n)),
    }
}

/// The sign, the magnitude and the digits. For a negative number, the last two count down.
fn exact_key(value: &BigDecimal) -> String {
    if value.is_zero() {
        return "2".into();
    }
    let digits = value.as_bigint_and_exponent().0.magnitude().to_string();
    let size = format!("{:010}{}", magnitude(value) + (1 << 32), digits.trim_end_matches('0'));
    if value.is_positive() {
        return format!("3{size}");
    }
    let opposite: String = size.bytes().map(|digit| char::from(b'9' - digit + b'0')).collect();
    format!("1{opposite}~")
}
