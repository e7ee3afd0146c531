//! Which literals denote the same value.

use oxrdf::{BaseDirection, Literal, LiteralRef};
use thence_rules::{Datatype, Datatypes};

use crate::support::{groups, set, value};

#[test]
fn decimals_are_exact_at_any_size() {
    let (large, tiny) = ("9".repeat(500), format!("0.{}1", "0".repeat(500)));
    groups(
        "decimal",
        &[
            &["0", "-0", "+0.000", ".0", "0."],
            &["1", "+01", "1.0", "1."],
            &["-1", "-1.00"],
            &["10", "10.0"],
            &[".1", "0.10"],
            &[".01"],
            &[&tiny, &format!("{tiny}000")],
            &[&large, &format!("00{large}.0")],
            &[&format!("{large}9")],
            &[&format!("{}8", &large[1..])],
        ],
    );
}

#[test]
fn floating_point_numbers_round_to_even_and_keep_the_sign_of_zero() {
    groups(
        "float",
        &[
            &["0", "0.0e5", "1e-46"],
            &["-0", "-1e-46"],
            &["1.4e-45", "1e-45"],
            &["16777216", "16777217"],
            // Rounding by way of a double would lose the last digit, and go down.
            &["16777218", "16777217.0000000000001"],
            &["3.4028235e38"],
            &["INF", "+INF", "3.5e38", "1e99999999999999999999"],
            &["-INF", "-1e39"],
            &["NaN"],
        ],
    );
    groups(
        "double",
        &[
            &["0", "1e-400"],
            &["-0"],
            &["1", "10E-1", ".1e+1"],
            &["9007199254740992", "9007199254740993"],
            &["9007199254740996", "9007199254740995"],
            &["1e39"],
            &["INF", "1e309"],
            &["NaN"],
        ],
    );
}

#[test]
fn booleans_and_binaries_have_several_spellings() {
    groups("boolean", &[&["true", "1"], &["false", "0"]]);
    groups("hexBinary", &[&["0aff", "0AFF"], &["000aff"], &[""]]);
    groups("base64Binary", &[&["QQ==", "Q Q = ="], &["qQ=="], &[""]]);
}

#[test]
fn a_zone_is_part_of_the_value() {
    groups(
        "time",
        &[
            &["12:00:00Z", "12:00:00+00:00", "12:00:00.0-00:00"],
            &["12:00:00"],
            &["13:00:00+01:00"],
            &["13:00:00-01:00"],
            &["12:00:00.00000000000000000000001Z"],
            &["00:00:00", "24:00:00"],
        ],
    );
}

#[test]
fn the_end_of_a_day_is_the_start_of_the_next() {
    let (nines, power) = ("9".repeat(60), format!("1{}", "0".repeat(60)));
    let years = [
        ("1999", "2000"),
        ("-0001", "0000"),
        ("0000", "0001"),
        ("-1000", "-0999"),
        (&nines, &power),
    ];
    let days = [("2024-02-28", "2024-02-29"), ("2023-02-28", "2023-03-01")];
    let days = days.map(|(day, next)| (day.to_owned(), next.to_owned()));
    let years = years.map(|(year, next)| (format!("{year}-12-31"), format!("{next}-01-01")));
    for (day, next) in days.into_iter().chain(years) {
        let [end, start] = [format!("{day}T24:00:00Z"), format!("{next}T00:00:00Z")];
        groups("dateTime", &[&[&end, &start], &[&format!("{day}T00:00:00Z")]]);
    }
}

#[test]
fn a_duration_is_months_and_seconds() {
    let zeros = "0".repeat(60);
    groups(
        "duration",
        &[
            &["P0Y", "-P0D", "PT0.0S"],
            &["P1Y", "P12M"],
            &["-P1Y", "-P12M"],
            &["P365D"],
            &["P1M"],
            &["P30D"],
            &["P1D", "PT24H", "PT1440M", "PT86400S", "PT23H59M60.0S"],
            &["PT1M0.5S", "PT60.50S"],
            &[&format!("P1{zeros}Y"), &format!("P12{zeros}M")],
            &[&format!("P1{zeros}D"), &format!("PT86400{zeros}S")],
        ],
    );
}

#[test]
fn types_that_share_a_value_space_share_values() {
    let pairs = [
        [("decimal", "1.0"), ("unsignedByte", "+01")],
        [("nonPositiveInteger", "-0"), ("nonNegativeInteger", "0")],
        [("string", "en"), ("language", "en")],
        [("dateTime", "2000-01-01T00:00:00Z"), ("dateTimeStamp", "2000-01-01T00:00:00+00:00")],
        [("duration", "P1Y0D"), ("yearMonthDuration", "P12M")],
        [("dayTimeDuration", "PT0S"), ("yearMonthDuration", "P0M")],
    ];
    for pair in pairs {
        let [first, second] = pair.map(|(name, lexical)| value(name, lexical).unwrap());
        assert_eq!(first, second);
    }
}

#[test]
fn primitive_types_share_no_value() {
    let families = [
        ("1", "decimal float double boolean string anyURI rdf:JSON rdf:XMLLiteral"),
        ("", "hexBinary base64Binary string anyURI rdf:XMLLiteral"),
        ("2000", "gYear integer"),
    ];
    for (lexical, names) in families {
        for name in names.split(' ') {
            assert_eq!(set(names).containing(&value(name, lexical).unwrap()), set(name));
        }
    }
}

#[test]
fn a_value_is_in_every_type_that_has_it() {
    let types = |name, lexical| Datatypes::ALL.containing(&value(name, lexical).unwrap());
    let signed = "decimal integer nonPositiveInteger negativeInteger long int short";
    assert_eq!(types("decimal", "-129.0"), set(signed));
    assert_eq!(types("decimal", "0.5"), set("decimal"));
    assert_eq!(types("string", "a:b"), set("string normalizedString token NMTOKEN Name"));
    assert_eq!(types("duration", "P0YT1S"), set("duration dayTimeDuration"));
    assert_eq!(types("dateTime", "2000-01-01T00:00:00"), set("dateTime"));
    assert_eq!(value("token", "a b").unwrap().as_string(), Some("a b"));
    assert_eq!(value("anyURI", "a").unwrap().as_string(), None);
}

#[test]
fn a_tagged_string_is_its_text_tag_and_direction() {
    let tagged = |text, tag| {
        let literal = Literal::new_language_tagged_literal(text, tag).unwrap();
        Datatype::LANG_STRING.value(literal.as_ref()).unwrap()
    };
    let directed = |direction| {
        let literal = Literal::new_directional_language_tagged_literal("a", "en", direction);
        Datatype::DIR_LANG_STRING.value(literal.unwrap().as_ref()).unwrap()
    };
    assert_eq!(tagged("a", "en-GB"), tagged("a", "en-gb"));
    assert_ne!(tagged("a", "en"), tagged("a", "de"));
    assert_ne!(tagged("a", "en"), tagged("b", "en"));
    assert_ne!(directed(BaseDirection::Ltr), directed(BaseDirection::Rtl));
    assert_eq!(Datatypes::ALL.containing(&tagged("a", "en")), set("rdf:langString"));
    assert_eq!(Datatypes::ALL.containing(&directed(BaseDirection::Ltr)), set("rdf:dirLangString"));
    assert_eq!(Datatype::LANG_STRING.value(LiteralRef::new_simple_literal("a")), None);
}
