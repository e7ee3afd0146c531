//! Compares the values of terms: numbers, dates, times and durations, each with its own kind.

use std::cmp::Ordering;

use bigdecimal::BigDecimal;
use oxrdf::Term;
use oxrdf::vocab::xsd;
use oxsdatatypes::Duration;

use super::moment::Moment;
use super::value::{double, is_string, literal, number, text};
use crate::Datatypes;
use crate::number::Number;

/// The values that can be compared with each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scale {
    Number,
    Date,
    Time,
    Seconds,
    Months,
}

/// An exact place on a scale.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Point {
    Lowest,
    At(BigDecimal),
    Highest,
}

impl Point {
    /// NaN has none.
    pub(super) fn of(number: Number) -> Option<Self> {
        Some(match number {
            Number::Integer(n) | Number::Decimal(n) => Self::At(n),
            other => match double(other)? {
                f64::INFINITY => Self::Highest,
                f64::NEG_INFINITY => Self::Lowest,
                finite => Self::At(finite.try_into().ok()?),
            },
        })
    }
}

/// Where a term lies. A string is never a date here, and a duration of both months and seconds has no place.
pub(super) fn place(term: &Term) -> Option<(Scale, Point)> {
    if let Some(number) = number(term) {
        return Some((Scale::Number, Point::of(number)?));
    }
    let literal = literal(term).filter(|&it| !is_string(it))?;
    let (scale, amount) = match literal.datatype() {
        xsd::DURATION | xsd::DAY_TIME_DURATION | xsd::YEAR_MONTH_DURATION => {
            Datatypes::ALL.get(literal.datatype())?.value(literal)?;
            let it: Duration = literal.value().parse().ok()?;
            let minutes = (it.days().checked_mul(24)? + it.hours()).checked_mul(60)? + it.minutes();
            let seconds = it.seconds().checked_add(minutes.checked_mul(60)?)?;
            match 12 * it.years() + it.months() {
                0 if literal.datatype() != xsd::YEAR_MONTH_DURATION => (Scale::Seconds, seconds),
                months => (seconds == 0.into()).then(|| (Scale::Months, months.into()))?,
            }
        }
        _ => {
            let moment = Moment::of(term)?;
            (if moment.has_date() { Scale::Date } else { Scale::Time }, moment.seconds()?)
        }
    };
    Some((scale, Point::At(amount.to_string().parse().ok()?)))
}

/// `None` if the two are not of one kind, and `Some(None)` if one is NaN.
pub(super) fn compare(a: &Term, b: &Term) -> Option<Option<Ordering>> {
    if let Some((a, b)) = number(a).zip(number(b)) {
        return Some(a.compare(b));
    }
    let ((scale, a), (other, b)) = (place(a)?, place(b)?);
    (scale == other).then(|| a.partial_cmp(&b))
}

/// The value in billionths of an integer or a decimal of a few digits, straight from its spelling.
#[inline]
pub(super) fn billionths(spelling: &str) -> Option<i64> {
    let (text, datatype) = spelling
        .strip_prefix('"')?
        .split_at(spelling.bytes().skip(1).take(20).position(|it| it == b'"')?);
    let (whole, fraction) = match datatype.strip_prefix("\"^^<http://www.w3.org/2001/XMLSchema#")? {
        "integer>" => (text, ""),
        "decimal>" => text.split_once('.').unwrap_or((text, "")),
        _ => return None,
    };
    let scale = 10_i64.pow(9_u32.checked_sub(fraction.len() as u32)?);
    let digit = |sum: i64, it: u8| it.is_ascii_digit().then(|| 10 * sum + i64::from(it - b'0'));
    let part = fraction.bytes().try_fold(0, digit)? * scale;
    let whole = whole.parse::<i64>().ok()?.checked_mul(1_000_000_000)?;
    whole.checked_add(if text.starts_with('-') { -part } else { part })
}

/// Whether a term that was given for the result of a built-in has its value.
pub(super) fn is_same(result: &Term, given: &Term) -> bool {
    match literal(result).filter(|&it| is_string(it)) {
        _ if result == given => true,
        Some(result) => {
            let is_textual = literal(given).is_some_and(is_string) || number(given).is_some();
            is_textual && text(given).is_some_and(|given| given == result.value())
        }
        None => compare(result, given) == Some(Some(Ordering::Equal)),
    }
}

/// The same for any two terms that [`compare`] finds equal, or that [`is_same`] accepts.
pub(super) fn key(term: &Term) -> String {
    let untagged = literal(term).filter(|it| it.language().is_some());
    if let Some(literal) = untagged {
        return key(&oxrdf::Literal::from(literal.value()).into());
    }
    match (number(term).and_then(double), place(term)) {
        // The sum makes the two zeros one.
        (Some(number), _) => format!("{:e}", number + 0.0),
        (None, Some((_, Point::At(amount)))) => amount.normalized().to_string(),
        _ => term.to_string(),
    }
}
