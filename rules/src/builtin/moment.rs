//! Dates and times as the built-ins read them: from XSD's literals, and from strings in ISO 8601.

use std::sync::LazyLock;

use oxrdf::Term;
use oxrdf::vocab::xsd;
use oxsdatatypes::{DateTime, DayTimeDuration, Decimal};
use regex::Regex;

use super::value::literal;
use crate::Datatypes;

/// The fields from the year down, as far as they go, and a zone.
static FIELDS: LazyLock<Option<Regex>> = LazyLock::new(|| {
    let two = "([0-9]{2})";
    let time = format!(r"(?:T{two}:{two}(?::([0-9]{{2}}(?:\.[0-9]+)?))?)?");
    let zone = "(Z|[+-][0-9]{2}:[0-9]{2})?";
    Regex::new(&format!("^(-?[0-9]{{4,}})(?:-{two}(?:-{two}{time})?)?{zone}$")).ok()
});

static EPOCH: LazyLock<Option<DateTime>> = LazyLock::new(|| "1970-01-01T00:00:00Z".parse().ok());

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Field {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
}

pub(super) struct Moment {
    /// Its first instant. With no zone, that is in UTC.
    pub(super) start: DateTime,
    /// The fields that were written.
    pub(super) fields: std::ops::RangeInclusive<Field>,
    pub(super) zone: Option<String>,
}

impl Moment {
    pub(super) fn of(term: &Term) -> Option<Self> {
        use Field::{Day, Hour, Minute, Month, Second, Year};
        let literal = literal(term)?;
        let (day, first) = match literal.datatype() {
            xsd::STRING | xsd::DATE_TIME | xsd::DATE_TIME_STAMP | xsd::DATE => ("", Year),
            xsd::G_YEAR | xsd::G_YEAR_MONTH => ("", Year),
            xsd::TIME => ("1972-12-31T", Hour),
            _ => return None,
        };
        Datatypes::ALL.get(literal.datatype())?.value(literal)?;
        let text = [day, literal.value()].concat();
        let found = FIELDS.as_ref()?.captures(&text)?;
        let field = |at: usize, least| found.get(at).map_or(least, |it| it.as_str());
        let (month, day, zone) = (field(2, "01"), field(3, "01"), field(7, "Z"));
        let [hour, minute, second] = [4, 5, 6].map(|at| field(at, "00"));
        let whole = format!("{}-{month}-{day}T{hour}:{minute}:{second}{zone}", &found[1]);
        let written = (1..7).take_while(|&at| found.get(at).is_some()).count();
        let last = [Year, Month, Day, Hour, Minute, Second][written - 1];
        let zone = found.get(7).map(|it| it.as_str().to_owned());
        Some(Self { start: whole.parse().ok()?, fields: first..=last, zone })
    }

    /// Since 1970 began.
    pub(super) fn seconds(&self) -> Option<Decimal> {
        Some(self.start.checked_sub((*EPOCH)?)?.as_seconds())
    }

    pub(super) fn has_date(&self) -> bool {
        self.fields.contains(&Field::Year)
    }
}

/// The instant so many seconds after 1970 began.
pub(super) fn after(seconds: Decimal) -> Option<DateTime> {
    (*EPOCH)?.checked_add_day_time_duration(DayTimeDuration::new(seconds))
}
