//! The `time:` built-ins. A field that was not written has no value.

use oxrdf::{Literal, Term};
use oxsdatatypes::{DateTime, Decimal, Integer};

use super::definition::{BuiltIn, Meaning, Row};
use super::moment::{self, Field, Moment};
use super::value::{number, spell, text};
use crate::number::Number;

const DAY: i64 = 24 * 60 * 60;

macro_rules! field {
    ($name:literal, $field:ident, $read:expr) => {
        BuiltIn::of_term($name, Meaning::Number(|it, _| field(&it[0], Field::$field, $read)))
    };
}

pub(super) static ALL: &[BuiltIn] = &[
    field!("time:year", Year, |it| Some(it.year())),
    field!("time:month", Month, |it| Some(it.month().into())),
    field!("time:day", Day, |it| Some(it.day().into())),
    field!("time:hour", Hour, |it| Some(it.hour().into())),
    field!("time:minute", Minute, |it| Some(it.minute().into())),
    field!("time:second", Second, |it| whole(it.second())),
    BuiltIn::of_term("time:dayOfWeek", Meaning::Number(|it, _| day_of_week(&it[0]))),
    BuiltIn::of_term("time:inSeconds", Meaning::Number(|it, _| in_seconds(&it[0])))
        .with_inverse(from_seconds),
    BuiltIn::of_term(
        "time:timeZone",
        Meaning::Text(|it, _| Moment::of(&it[0])?.zone.filter(|zone| zone != "Z")),
    ),
];

fn whole(seconds: Decimal) -> Option<i64> {
    Integer::try_from(seconds.checked_floor()?).ok().map(i64::from)
}

fn field(term: &Term, field: Field, read: fn(DateTime) -> Option<i64>) -> Option<Number> {
    let moment = Moment::of(term).filter(|it| it.fields.contains(&field))?;
    Some(Number::Integer(read(moment.start)?.into()))
}

/// Sunday is 0, in the moment's own zone.
fn day_of_week(term: &Term) -> Option<Number> {
    let moment = Moment::of(term).filter(Moment::has_date)?;
    let local = moment.seconds()?.checked_add(moment.start.timezone()?.as_seconds())?;
    // 1970 began on a Thursday.
    Some(Number::Integer((whole(local)?.div_euclid(DAY) + 4).rem_euclid(7).into()))
}

fn in_seconds(term: &Term) -> Option<Number> {
    let moment = Moment::of(term).filter(Moment::has_date)?;
    Some(Number::Integer(whole(moment.seconds()?)?.into()))
}

fn from_seconds(seconds: &Term) -> Option<Row> {
    let seconds = text(&spell(number(seconds)?))?.parse().ok()?;
    Some(vec![Literal::from(moment::after(seconds)?.to_string()).into()])
}
