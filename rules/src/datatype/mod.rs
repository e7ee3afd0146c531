//! Datatypes: their lexical spaces, their value spaces, and the map from one to the other.
//!
//! oxsdatatypes is not used, since it bounds integers, decimals and years, and accepts spellings
//! that XSD does not.

mod json;
mod number;
mod samples;
mod text;
mod time;
mod xml;

use std::fmt;
use std::str::FromStr;

use oxrdf::{LiteralRef, NamedNodeRef};

use self::number::Decimal;
use self::text::Strings;
use self::time::{Calendar, Duration, Moment};
use crate::Error;

/// What a well-typed literal denotes. Two literals denote the same thing when these are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Value(Primitive);

/// The value spaces of different variants are disjoint.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Primitive {
    /// With the smallest set that has it.
    String(String, Strings),
    /// A language-tagged string, whose spelling is the only one of its value.
    Tagged {
        spelling: String,
        has_direction: bool,
    },
    Boolean(bool),
    Decimal(Decimal),
    Float(u32),
    Double(u64),
    Moment(Moment),
    Duration(Duration),
    Hex(Vec<u8>),
    Base64(Vec<u8>),
    Uri(String),
    Xml(String),
    Json(String),
}

/// How a datatype reads its literals, and which values it has.
#[derive(Clone, Copy)]
enum Space {
    String(Strings),
    Tagged {
        has_direction: bool,
    },
    Boolean,
    Decimal,
    /// Inclusive bounds. Those of `i128` mean none.
    Integer(i128, i128),
    Float,
    Double,
    Moment(Calendar),
    DateTimeStamp,
    Duration {
        months: bool,
        seconds: bool,
    },
    Hex,
    Base64,
    Uri,
    Xml,
    Json,
}

macro_rules! xsd {
    ($name:literal) => {
        concat!("http://www.w3.org/2001/XMLSchema#", $name)
    };
}

macro_rules! rdf {
    ($name:literal) => {
        concat!("http://www.w3.org/1999/02/22-rdf-syntax-ns#", $name)
    };
}

const TABLE: [(&str, Space); 43] = [
    (xsd!("string"), Space::String(Strings::Any)),
    (rdf!("langString"), Space::Tagged { has_direction: false }),
    (rdf!("dirLangString"), Space::Tagged { has_direction: true }),
    (xsd!("normalizedString"), Space::String(Strings::Normalized)),
    (xsd!("token"), Space::String(Strings::Token)),
    (xsd!("language"), Space::String(Strings::Language)),
    (xsd!("NMTOKEN"), Space::String(Strings::NameToken)),
    (xsd!("Name"), Space::String(Strings::Name)),
    (xsd!("NCName"), Space::String(Strings::NoColonName)),
    (xsd!("boolean"), Space::Boolean),
    (xsd!("decimal"), Space::Decimal),
    (xsd!("integer"), Space::Integer(i128::MIN, i128::MAX)),
    (xsd!("nonNegativeInteger"), Space::Integer(0, i128::MAX)),
    (xsd!("positiveInteger"), Space::Integer(1, i128::MAX)),
    (xsd!("nonPositiveInteger"), Space::Integer(i128::MIN, 0)),
    (xsd!("negativeInteger"), Space::Integer(i128::MIN, -1)),
    (xsd!("long"), Space::Integer(i64::MIN as i128, i64::MAX as i128)),
    (xsd!("int"), Space::Integer(i32::MIN as i128, i32::MAX as i128)),
    (xsd!("short"), Space::Integer(i16::MIN as i128, i16::MAX as i128)),
    (xsd!("byte"), Space::Integer(i8::MIN as i128, i8::MAX as i128)),
    (xsd!("unsignedLong"), Space::Integer(0, u64::MAX as i128)),
    (xsd!("unsignedInt"), Space::Integer(0, u32::MAX as i128)),
    (xsd!("unsignedShort"), Space::Integer(0, u16::MAX as i128)),
    (xsd!("unsignedByte"), Space::Integer(0, u8::MAX as i128)),
    (xsd!("float"), Space::Float),
    (xsd!("double"), Space::Double),
    (xsd!("dateTime"), Space::Moment(Calendar::DateTime)),
    (xsd!("dateTimeStamp"), Space::DateTimeStamp),
    (xsd!("date"), Space::Moment(Calendar::Date)),
    (xsd!("time"), Space::Moment(Calendar::Time)),
    (xsd!("gYear"), Space::Moment(Calendar::Year)),
    (xsd!("gYearMonth"), Space::Moment(Calendar::YearMonth)),
    (xsd!("gMonth"), Space::Moment(Calendar::Month)),
    (xsd!("gMonthDay"), Space::Moment(Calendar::MonthDay)),
    (xsd!("gDay"), Space::Moment(Calendar::Day)),
    (xsd!("duration"), Space::Duration { months: true, seconds: true }),
    (xsd!("yearMonthDuration"), Space::Duration { months: true, seconds: false }),
    (xsd!("dayTimeDuration"), Space::Duration { months: false, seconds: true }),
    (xsd!("hexBinary"), Space::Hex),
    (xsd!("base64Binary"), Space::Base64),
    (xsd!("anyURI"), Space::Uri),
    (rdf!("XMLLiteral"), Space::Xml),
    (rdf!("JSON"), Space::Json),
];

/// A datatype that can be recognised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Datatype(u8);

impl Datatype {
    /// `xsd:string`
    pub const STRING: Self = Self(0);
    /// `rdf:langString`
    pub const LANG_STRING: Self = Self(1);
    /// `rdf:dirLangString`
    pub const DIR_LANG_STRING: Self = Self(2);

    /// The datatype at this place in [`Datatypes::ALL`].
    pub fn from_index(index: usize) -> Option<Self> {
        (index < TABLE.len()).then_some(Self(index as u8))
    }

    /// Its place in [`Datatypes::ALL`].
    pub fn index(self) -> usize {
        self.0.into()
    }

    /// Its IRI.
    pub fn iri(self) -> NamedNodeRef<'static> {
        NamedNodeRef::new_unchecked(TABLE[self.index()].0)
    }

    /// The value of a literal of this datatype, or `None` if it is ill-typed.
    pub fn value(self, literal: LiteralRef<'_>) -> Option<Value> {
        let lexical = literal.value();
        let value = Value(match TABLE[self.index()].1 {
            Space::String(_) => Primitive::String(
                text::characters(lexical)?.to_owned(),
                Strings::narrowest(lexical),
            ),
            Space::Tagged { .. } => {
                literal.language()?;
                Primitive::Tagged {
                    spelling: literal.to_string(),
                    has_direction: literal.direction().is_some(),
                }
            }
            Space::Boolean => Primitive::Boolean(
                ["false", "0", "true", "1"].iter().position(|&known| known == lexical)? > 1,
            ),
            Space::Integer(..) if lexical.contains('.') => return None,
            Space::Decimal | Space::Integer(..) => Primitive::Decimal(Decimal::parse(lexical)?),
            Space::Float => Primitive::Float(number::floating::<f32>(lexical)?.to_bits()),
            Space::Double => Primitive::Double(number::floating::<f64>(lexical)?.to_bits()),
            Space::Moment(calendar) => Primitive::Moment(Moment::parse(calendar, lexical)?),
            Space::DateTimeStamp => Primitive::Moment(Moment::parse(Calendar::DateTime, lexical)?),
            Space::Duration { months, seconds } => {
                Primitive::Duration(Duration::parse(lexical, months, seconds)?)
            }
            Space::Hex => Primitive::Hex(text::hex(lexical)?),
            Space::Base64 => Primitive::Base64(text::base64(lexical)?),
            Space::Uri => Primitive::Uri(text::characters(lexical)?.to_owned()),
            Space::Xml => Primitive::Xml(xml::canonical(lexical)?),
            Space::Json => Primitive::Json(json::canonical(lexical)?),
        });
        self.contains(&value).then_some(value)
    }

    /// The value of a literal of this datatype, if both are of integers and it is not too large.
    pub fn integer(self, literal: LiteralRef<'_>) -> Option<i64> {
        let is_integer = matches!(TABLE[self.index()].1, Space::Integer(..));
        let Primitive::Decimal(number) = is_integer.then(|| self.value(literal))??.0 else {
            return None;
        };
        number.as_integer()?.try_into().ok()
    }

    /// Whether `value` is in the value space.
    pub fn contains(self, value: &Value) -> bool {
        match (TABLE[self.index()].1, &value.0) {
            (Space::String(strings), Primitive::String(_, narrowest)) => strings <= *narrowest,
            (Space::Tagged { has_direction: wanted }, Primitive::Tagged { has_direction, .. }) => {
                wanted == *has_direction
            }
            (Space::Integer(min, max), Primitive::Decimal(number)) => {
                number.as_integer().is_some_and(|number| (min..=max).contains(&number))
            }
            (Space::Moment(calendar), Primitive::Moment(moment)) => moment.calendar == calendar,
            (Space::DateTimeStamp, Primitive::Moment(moment)) => {
                moment.calendar == Calendar::DateTime && moment.zone.is_some()
            }
            (Space::Duration { months, seconds }, Primitive::Duration(duration)) => {
                (months || duration.months.is_zero()) && (seconds || duration.seconds.is_zero())
            }
            (Space::Boolean, Primitive::Boolean(_))
            | (Space::Decimal, Primitive::Decimal(_))
            | (Space::Float, Primitive::Float(_))
            | (Space::Double, Primitive::Double(_))
            | (Space::Hex, Primitive::Hex(_))
            | (Space::Base64, Primitive::Base64(_))
            | (Space::Uri, Primitive::Uri(_))
            | (Space::Xml, Primitive::Xml(_))
            | (Space::Json, Primitive::Json(_)) => true,
            _ => false,
        }
    }
}

/// The prefixed name, such as `xsd:integer`.
impl fmt::Display for Datatype {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.iri().as_str().replace(xsd!(""), "xsd:").replace(rdf!(""), "rdf:"))
    }
}

impl Value {
    /// The text, if the value is an `xsd:string`.
    pub fn as_string(&self) -> Option<&str> {
        match &self.0 {
            Primitive::String(text, _) => Some(text),
            _ => None,
        }
    }
}

/// A set of datatypes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Datatypes(u64);

impl Datatypes {
    /// The empty set.
    pub const NONE: Self = Self(0);
    /// Every datatype that can be recognised.
    pub const ALL: Self = Self((1 << TABLE.len()) - 1);

    /// Those of OWL 2 RL.
    pub fn owl_rl() -> Self {
        let is_in = |datatype: &Datatype| match TABLE[datatype.index()].1 {
            Space::Moment(calendar) => calendar == Calendar::DateTime,
            Space::Tagged { .. } | Space::Duration { .. } | Space::Json => false,
            _ => true,
        };
        Self::ALL.iter().filter(is_in).collect()
    }

    /// This set with one more member.
    #[must_use]
    pub fn with(self, datatype: Datatype) -> Self {
        Self(self.0 | 1 << datatype.0)
    }

    /// Whether `datatype` is a member.
    pub fn has(self, datatype: Datatype) -> bool {
        self.0 >> datatype.0 & 1 == 1
    }

    /// The member with this IRI.
    pub fn get(self, iri: NamedNodeRef<'_>) -> Option<Datatype> {
        self.iter().find(|datatype| datatype.iri() == iri)
    }

    /// The members.
    pub fn iter(self) -> impl Iterator<Item = Datatype> + Clone {
        let rests = std::iter::successors(Some(self.0), |bits| Some(bits & bits.checked_sub(1)?));
        rests.take_while(|&bits| bits != 0).map(|bits| Datatype(bits.trailing_zeros() as u8))
    }

    /// The members that have `value`.
    #[must_use]
    pub fn containing(self, value: &Value) -> Self {
        self.iter().filter(|datatype| datatype.contains(value)).collect()
    }
}

impl FromIterator<Datatype> for Datatypes {
    fn from_iter<I: IntoIterator<Item = Datatype>>(datatypes: I) -> Self {
        datatypes.into_iter().fold(Self::NONE, Self::with)
    }
}

/// Reads `all`, `none`, or prefixed names and IRIs between commas.
impl FromStr for Datatypes {
    type Err = Error;

    fn from_str(list: &str) -> Result<Self, Error> {
        let find = |name: &str| {
            let is_named = |datatype: &Datatype| {
                datatype.to_string() == name
                    || datatype.iri().as_str() == name.trim_matches(['<', '>'])
            };
            Self::ALL.iter().find(is_named).ok_or_else(|| {
                let known: Vec<_> = Self::ALL.iter().map(|datatype| datatype.to_string()).collect();
                Error {
                    message: format!(
                        "unknown datatype '{name}'; the known ones are {}",
                        known.join(", ")
                    ),
                    offset: None,
                }
            })
        };
        match list.trim() {
            "all" => Ok(Self::ALL),
            "none" => Ok(Self::NONE),
            list => list.split(',').map(str::trim).map(find).collect(),
        }
    }
}
