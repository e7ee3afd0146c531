//! Dates, times and durations, as XSD 1.1 has them.

use super::number::{Decimal, is_digits};

/// Which fields a date or time has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Calendar {
    DateTime,
    Date,
    Time,
    Year,
    YearMonth,
    Month,
    MonthDay,
    Day,
}

/// A date or time. The zone is part of the value: in XSD, `12:00:00Z` and `13:00:00+01:00` are
/// equal in order but not identical, and RDF compares identity. Absent fields are zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Moment {
    pub(super) calendar: Calendar,
    year: Decimal,
    month: u32,
    day: u32,
    minute: u32,
    second: Decimal,
    /// Minutes ahead of UTC.
    pub(super) zone: Option<i32>,
}

/// Takes `prefix` and two digits off `rest`.
fn field(rest: &mut &str, prefix: &str, range: std::ops::RangeInclusive<u32>) -> Option<u32> {
    let (digits, after) = rest.strip_prefix(prefix)?.split_at_checked(2)?;
    *rest = after;
    digits.parse().ok().filter(|number| is_digits(digits) && range.contains(number))
}

fn digits<'a>(rest: &mut &'a str) -> &'a str {
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    *rest = after;
    digits
}

fn sign(rest: &mut &str) -> bool {
    rest.strip_prefix('-').map(|after| *rest = after).is_some()
}

impl Moment {
    pub(super) fn parse(calendar: Calendar, mut rest: &str) -> Option<Self> {
        use Calendar::{Date, DateTime, Day, Month, MonthDay, Time, Year, YearMonth};
        let mut moment = Self {
            calendar,
            year: Decimal::default(),
            month: 0,
            day: 0,
            minute: 0,
            second: Decimal::default(),
            zone: None,
        };
        if matches!(calendar, DateTime | Date | Year | YearMonth) {
            let (is_negative, year) = (sign(&mut rest), digits(&mut rest));
            let is_padded_right = year.len() == 4 || year.len() > 4 && !year.starts_with('0');
            moment.year = Decimal::parse(year).filter(|_| is_padded_right)?.with_sign(is_negative);
        }
        if matches!(calendar, DateTime | Date | YearMonth | Month | MonthDay) {
            moment.month = field(
                &mut rest,
                if matches!(calendar, Month | MonthDay) { "--" } else { "-" },
                1..=12,
            )?;
        }
        if matches!(calendar, DateTime | Date | MonthDay | Day) {
            moment.day = field(
                &mut rest,
                if calendar == Day { "---" } else { "-" },
                1..=moment.days_in_month(),
            )?;
        }
        if matches!(calendar, DateTime | Time) {
            moment.read_time(&mut rest)?;
        }
        moment.zone = match rest {
            "" => None,
            "Z" => Some(0),
            _ => {
                let sign = if rest.starts_with('-') { "-" } else { "+" };
                let minutes =
                    (60 * field(&mut rest, sign, 0..=14)? + field(&mut rest, ":", 0..=59)?) as i32;
                (rest.is_empty() && minutes <= 14 * 60).then_some(Some(if sign == "-" {
                    -minutes
                } else {
                    minutes
                }))?
            }
        };
        Some(moment)
    }

    fn read_time(&mut self, rest: &mut &str) -> Option<()> {
        let is_dated = self.calendar == Calendar::DateTime;
        self.minute =
            60 * field(rest, if is_dated { "T" } else { "" }, 0..=24)? + field(rest, ":", 0..=59)?;
        let (second, mut fraction) = (field(rest, ":", 0..=59)?, "0");
        if let Some(after) = rest.strip_prefix('.') {
            *rest = after;
            fraction = Some(digits(rest)).filter(|fraction| !fraction.is_empty())?;
        }
        self.second = Decimal::parse(&format!("{second}.{fraction}"))?;
        if self.minute < 24 * 60 {
            return Some(());
        }
        // 24:00:00 is the start of the next day.
        let is_midnight = std::mem::take(&mut self.minute) == 24 * 60 && self.second.is_zero();
        if is_dated && self.day < self.days_in_month() {
            self.day += 1;
        } else if is_dated && self.month < 12 {
            (self.month, self.day) = (self.month + 1, 1);
        } else if is_dated {
            (self.year, self.month, self.day) = (self.year.successor(), 1, 1);
        }
        is_midnight.then_some(())
    }

    /// Year zero, which stands in for an absent year, is a leap year.
    fn days_in_month(&self) -> u32 {
        let year = self.year.last_digits();
        match self.month {
            2 => {
                28 + u32::from(
                    year.is_multiple_of(4) && !year.is_multiple_of(100) || year.is_multiple_of(400),
                )
            }
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Duration {
    pub(super) months: Decimal,
    pub(super) seconds: Decimal,
}

impl Duration {
    /// `has_months` and `has_seconds` say which parts the spelling may have.
    pub(super) fn parse(mut rest: &str, has_months: bool, has_seconds: bool) -> Option<Self> {
        let is_negative = sign(&mut rest);
        let rest =
            rest.strip_prefix('P').filter(|rest| !rest.is_empty() && !rest.ends_with('T'))?;
        let (mut date, mut time) = rest.split_once('T').unwrap_or((rest, ""));
        let part = |rest: &mut &str, unit: char, is_allowed: bool| {
            let length = rest
                .bytes()
                .take_while(|&byte| byte.is_ascii_digit() || byte == b'.' && unit == 'S')
                .count();
            match rest[length..].strip_prefix(unit) {
                Some(after) => {
                    Decimal::parse(&std::mem::replace(rest, after)[..length]).filter(|_| is_allowed)
                }
                None => Some(Decimal::default()),
            }
        };
        let months =
            part(&mut date, 'Y', has_months)?.scale_and_add(12, &part(&mut date, 'M', has_months)?);
        let mut seconds = part(&mut date, 'D', has_seconds)?;
        for (factor, unit) in [(24, 'H'), (60, 'M'), (60, 'S')] {
            seconds = seconds.scale_and_add(factor, &part(&mut time, unit, has_seconds)?);
        }
        (date.is_empty() && time.is_empty()).then(|| Self {
            months: months.with_sign(is_negative),
            seconds: seconds.with_sign(is_negative),
        })
    }
}
