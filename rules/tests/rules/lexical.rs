//! The edges of the lexical spaces of XSD 1.1. RDF applies no whitespace rule before them.

use crate::support::{spellings, value};

#[test]
fn booleans_have_four_spellings() {
    spellings("boolean", &["true", "false", "1", "0"], &["", "TRUE", "01", "+1", " true", "yes"]);
}

#[test]
fn decimals_have_no_exponent_and_integers_no_point() {
    let neither = ["", "+", "-", ".", "+-1", "--1", "1e3", " 1", "1 ", "1,0", "1_0", "٣", "INF"];
    spellings("decimal", &["0", "-0", "+1", "1.", ".1", "-.1", "007.700"], &neither);
    spellings("decimal", &[], &["1.2.3", "1.-2", "-."]);
    spellings("integer", &["0", "-0", "+0", "007", "-7"], &neither);
    spellings("integer", &[], &["1.", "1.0", ".0"]);
}

#[test]
fn bounded_integers_end_at_their_bounds() {
    let bounds: [(_, i128, i128); 8] = [
        ("byte", -128, 127),
        ("short", -32_768, 32_767),
        ("int", -2_147_483_648, 2_147_483_647),
        ("long", -9_223_372_036_854_775_808, 9_223_372_036_854_775_807),
        ("unsignedByte", 0, 255),
        ("unsignedShort", 0, 65_535),
        ("unsignedInt", 0, 4_294_967_295),
        ("unsignedLong", 0, 18_446_744_073_709_551_615),
    ];
    for (name, min, max) in bounds {
        let [below, min, max, above] = [min - 1, min, max, max + 1].map(|n| n.to_string());
        let padded = format!("+{}{max}", "0".repeat(100));
        // 2 to the 128th, which is zero if the arithmetic wraps.
        let wrapped = "340282366920938463463374607431768211456";
        spellings(name, &[&min, &max, &padded, "-0"], &[&below, &above, wrapped]);
    }
}

#[test]
fn half_bounded_integers_have_any_size_on_the_other_side() {
    let large = &"9".repeat(1000);
    let small = &format!("-{large}");
    spellings("positiveInteger", &["1", "+01", large], &["0", "-0", "-1", small]);
    spellings("nonNegativeInteger", &["0", "-0", large], &["-1", small]);
    spellings("negativeInteger", &["-1", small], &["0", "-0", "1", large]);
    spellings("nonPositiveInteger", &["0", "+0", small], &["1", large]);
}

#[test]
fn floating_point_numbers_have_only_the_special_spellings_of_xsd() {
    for name in ["float", "double"] {
        spellings(
            name,
            &["1", "1.", ".1", "-1.5E-3", "+1e+3", "1.e3", "INF", "+INF", "-INF", "NaN"],
            &["", ".", "e3", ".e3", "1e", "1e+", "1e1.5", "0x1", "1f", " 1", "+-1"],
        );
        spellings(name, &[], &["inf", "Infinity", "nan", "NAN", "-NaN", "+NaN"]);
    }
}

#[test]
fn strings_hold_only_characters_of_xml() {
    for name in ["string", "anyURI"] {
        let valid = ["", " a\t\n", "\u{1}", "\u{FFFD}", "\u{10FFFF}", "%zz"];
        spellings(name, &valid, &["\0", "a\u{FFFE}", "\u{FFFF}"]);
    }
}

#[test]
fn derived_strings_narrow_step_by_step() {
    spellings("normalizedString", &["", " a  b "], &["\t", "a\n", "a\rb", "\0"]);
    spellings("token", &["", "a b", "\u{A0}a"], &[" ", " a", "a ", "a  b", "a\tb"]);
    spellings("NMTOKEN", &["1", "-", ".a:b", "\u{B7}", "é"], &["", "a b", "a,b", "×"]);
    spellings("Name", &[":", "_1", "a:b", "é-\u{300}"], &["", "1a", "-a", "\u{300}", "\u{F0000}"]);
    spellings("NCName", &["_", "a.b-1", "\u{10000}"], &["", ":", "a:b", "1"]);
    spellings(
        "language",
        &["a", "en-GB", "abcdefgh-12345678", "x-1-2"],
        &["", "1", "e1", "en-", "-en", "en--ltr", "en_GB", "abcdefghi", "a-123456789", "é"],
    );
}

#[test]
fn binaries_are_whole_bytes() {
    spellings("hexBinary", &["", "00", "aBcD"], &["0", "abc", "0g", "00 11", "+1", "é", "0x00"]);
    spellings(
        "base64Binary",
        &["", "QUJD", "QUI=", "QQ==", "Q Q = =", "+/+/ QUJD"],
        &["Q", "QQ", "QQ=", "QR==", "QUJ=", "====", "QQ==QUJD", "-_-_"],
    );
    spellings("base64Binary", &[], &[" ", " QUJD", "QUJD ", "QU  JD", "QUJD\nQUJD"]);
}

#[test]
fn years_have_four_digits_or_more_without_padding() {
    spellings(
        "gYear",
        &["0000", "-0000", "0001", "-0001", "12345", "2000Z", "2000-05:00", &"1".repeat(100)],
        &["", "1", "999", "01234", "+2000", "--2000", "2000-05", "2000.0", "２０００"],
    );
}

#[test]
fn a_day_must_exist_in_its_month_and_year() {
    let large = "1".repeat(50);
    let [leap, common] = ["2000", "2100"].map(|end| format!("{large}{end}-02-29"));
    spellings(
        "date",
        &["2024-02-29", "2000-02-29", "0000-02-29", "-0004-02-29", "2023-12-31", &leap],
        &["2023-02-29", "1900-02-29", "-0001-02-29", "2024-02-30", "2023-04-31", &common],
    );
    let malformed = ["2023-00-01", "2023-13-01", "2023-01-00", "2023-1-01", "2023-+1-01"];
    spellings("date", &[], &malformed);
    spellings("date", &[], &["2023-01-01T00:00:00", "20230101", "2023-01-0é", "2023-01-01 "]);
    spellings("gYearMonth", &["2023-12", "-0001-01Z"], &["2023", "2023-13", "2023-01-01"]);
    spellings("gMonthDay", &["--02-29", "--12-31Z"], &["--02-30", "--11-31", "02-01", "--02"]);
    spellings("gMonth", &["--01", "--12-05:00"], &["--00", "--13", "--01--", "01"]);
    spellings("gDay", &["---01", "---31+01:00"], &["---00", "---32", "--01", "---1"]);
}

#[test]
fn a_day_ends_at_24_and_has_no_leap_second() {
    let valid = ["00:00:00", "23:59:59.999999999999999999999", "24:00:00", "24:00:00.000Z"];
    let invalid = ["24:00:01", "24:01:00", "24:00:00.1", "25:00:00", "23:60:00", "23:59:60"];
    let malformed = ["", "12:00", "1:00:00", "12:00:00.", "12:00:0", "12:00:00,5", "12:00:00.5.5"];
    for (name, day) in [("time", ""), ("dateTime", "2023-01-01T")] {
        let has = |time: &&str| value(name, &format!("{day}{time}")).is_some();
        assert_eq!(valid.into_iter().filter(has).collect::<Vec<_>>(), valid);
        assert_eq!(invalid.into_iter().chain(malformed).find(has), None);
    }
    spellings("dateTime", &[], &["2023-01-01", "2023-01-01 00:00:00", "2023-01-01t00:00:00"]);
}

#[test]
fn a_zone_is_within_14_hours() {
    let has = |zone: &&str| value("dateTimeStamp", &format!("2023-01-01T00:00:00{zone}")).is_some();
    let valid = ["Z", "+00:00", "-00:00", "+14:00", "-14:00", "+13:59"];
    assert_eq!(valid.into_iter().filter(has).collect::<Vec<_>>(), valid);
    let invalid = ["", "z", "+14:01", "-15:00", "+01:60", "+01", "+0100", "01:00", "Z+01:00", "ZZ"];
    assert_eq!(invalid.into_iter().find(has), None);
}

#[test]
fn a_duration_has_its_parts_in_order_and_at_least_one() {
    spellings(
        "duration",
        &["P1Y2M3DT4H5M6.7S", "-P1D", "P0Y", "PT0S", "P1M", "PT1M", "P1YT1S", "P0001D", "PT99H"],
        &["", "P", "-P", "PT", "P1DT", "+P1D", "P-1D", "1D", "P1", "PD", "p1d", "P1W"],
    );
    let misplaced = ["P1M1Y", "P1D1M", "P1H", "PT1D", "PT1S1M", "P1Y1Y", "PT1HT1M", "P1D "];
    spellings("duration", &[], &misplaced);
    spellings("duration", &[], &["P1.5Y", "P1.5D", "PT1.5M", "PT.S", "PT1.2.3S", "PT1,5S"]);
    spellings("yearMonthDuration", &["P1Y", "-P1Y13M", "P0M"], &["P0D", "P1Y0D", "PT1M"]);
    spellings("dayTimeDuration", &["P1D", "PT1M", "-P1DT1.5S"], &["P0M", "P0Y1D", "P1M"]);
}
