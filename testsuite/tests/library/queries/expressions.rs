//! Expressions, aggregates and ORDER BY.

use itertools::Itertools;
use thence::Profile;

use super::{check, select};
use crate::support::under;

/// Checks the value of each expression. An error is `-`.
#[track_caller]
fn evaluate(cases: &[(&str, &str)]) {
    let reasoner = under(Profile::Simple, "");
    for (expression, expected) in cases {
        let text = format!("SELECT ({expression} AS ?value) {{}}");
        assert_eq!(select(&reasoner, &text), [*expected], "{expression}");
    }
}

#[test]
fn min_max_and_sample_return_a_term_of_the_data() {
    check(
        ":a :p 6.50 . :b :p '07'^^xsd:byte .",
        &[
            ("SELECT ?s { { SELECT (MIN(?x) AS ?low) { ?t :p ?x } } ?s :p ?low }", ":a"),
            (
                "SELECT (MIN(DISTINCT ?x) AS ?a) (MAX(?x) AS ?b) { ?s :p ?x }",
                "6.50 \"07\"^^xsd:byte",
            ),
            ("SELECT (SAMPLE(?x) AS ?a) { :a :p ?x }", "6.50"),
            ("SELECT (MIN(?x) AS ?a) (MAX(?x) AS ?b) (SAMPLE(?x) AS ?c) { :none :p ?x }", "- - -"),
            ("SELECT (MIN(?x) AS ?a) (MAX(?x) AS ?b) { VALUES ?x { 01 :iri 002 } }", ":iri 002"),
            ("SELECT ?s { ?s :p ?x } GROUP BY ?s HAVING(MAX(?x) > 6.5)", ":b"),
        ],
    );
}

#[test]
fn an_unbound_value_is_the_least_and_is_not_counted() {
    check(
        "",
        &[
            (
                "SELECT (MIN(?x) AS ?a) (MAX(?x) AS ?b) (SAMPLE(?x) AS ?c) (SUM(?x) AS ?d) { VALUES ?x { UNDEF 01 } }",
                "- 01 01 -",
            ),
            ("SELECT (MAX(?x) AS ?a) { VALUES ?x { UNDEF } }", "-"),
            ("SELECT (COUNT(?x) AS ?a) (COUNT(1 / ?x) AS ?b) { VALUES ?x { UNDEF 0 1 } }", "2 1"),
        ],
    );
}

#[test]
fn a_term_keeps_its_spelling_through_an_expression() {
    evaluate(&[
        ("STR(6.50)", "\"6.50\""),
        ("STR(-06.50)", "\"-06.50\""),
        ("DATATYPE('1'^^xsd:byte)", "xsd:byte"),
        ("IF(1.0, 01, 1 + 1)", "01"),
        ("COALESCE(1 / 0, 1.0e0)", "\"1.0e0\"^^xsd:double"),
        ("STRDT('01', xsd:int)", "\"01\"^^xsd:int"),
        ("sameTerm(COALESCE(01, 1 + 1), 0 + 1)", "false"),
        ("OBJECT(TRIPLE(:a, :p, 01))", "01"),
        ("TRIPLE(:a, :p, 01) = TRIPLE(:a, :p, 1)", "true"),
        ("YEAR('2020-01-01T00:00:00.0+00:00'^^xsd:dateTime)", "2020"),
        ("SUBSTR('abc', 02, '1'^^xsd:int)", "\"b\""),
        ("xsd:string(06.50)", "\"6.5\""),
    ]);
    check(
        ":a :p <<( :s :p 01 )>> .",
        &[
            ("SELECT ?o { :a :p <<( ?s ?p ?o )>> }", "01"),
            ("SELECT ?a { ?a :p <<( :s :p 01 )>> }", ":a"),
            ("SELECT ?a { VALUES ?t { <<( :s :p 01 )>> } ?a :p ?t }", ":a"),
        ],
    );
}

#[test]
fn groups_and_distinct_aggregates_tell_spellings_apart() {
    let moments = "'2020-01-01T01:00:00+01:00'^^xsd:dateTime '2020-01-01T00:00:00Z'^^xsd:dateTime";
    check(
        "",
        &[
            ("SELECT ?k { VALUES ?x { 1 01 } } GROUP BY (COALESCE(?x, 1 + 1) AS ?k)", "01, 1"),
            (
                "SELECT (SUM(DISTINCT ?x) AS ?a) (AVG(DISTINCT ?x) AS ?b) { VALUES ?x { 1 01 1 4 } }",
                "6 2.",
            ),
            (
                "SELECT (GROUP_CONCAT(DISTINCT ?x; SEPARATOR='|') AS ?a) { VALUES ?x { 1 01 1 'a'@en } }",
                "\"1|01|a\"",
            ),
            (
                &format!(
                    "SELECT (COUNT(DISTINCT COALESCE(?x, 1 + 1)) AS ?a) {{ VALUES ?x {{ {moments} }} }}"
                ),
                "2",
            ),
        ],
    );
}

#[test]
fn decimal_arithmetic_has_a_result() {
    evaluate(&[
        ("0 / 2.5", "0."),
        ("0.0 * 2.5", "0."),
        ("2 / 3", "0.666666666666666666"),
        ("-1 / 300", "-0.00333333333333333333"),
        ("1 / 3 * 0.5", "0.1666666666666666665"),
        ("1 / 1099511627776", "0.0000000000009094947017729282379150390625"),
        ("0.0000000001 * 0.0000000001", "0.00000000000000000001"),
        ("1 / 0.0000000000000000000003", "3333333333333333333333.333333333333333333"),
        ("100000000000.5 * 100000000000", "10000000000050000000000."),
        ("8 - 4 - 2 / 2 / 4", "3.75"),
        ("1 / 0.0", "-"),
        ("1 / 0e0", "\"INF\"^^xsd:double"),
        ("0.1 + '1'^^xsd:float", "\"1.1\"^^xsd:float"),
    ]);
    check(
        "",
        &[
            ("SELECT (AVG(?x) AS ?a) { VALUES ?x { 0.5 -0.5 } }", "0."),
            ("SELECT (AVG(?x) AS ?a) (SUM(?x) AS ?b) { VALUES ?x {} }", "0 0"),
            (
                "SELECT (SUM(?x) AS ?a) { VALUES ?x { 9223372036854775807 1 } }",
                "9223372036854775808",
            ),
        ],
    );
}

#[test]
fn integers_have_any_size() {
    evaluate(&[
        ("9223372036854775807 + 1", "9223372036854775808"),
        ("-(0 - 9223372036854775808)", "9223372036854775808"),
        ("ABS(-99999999999999999999)", "99999999999999999999"),
        ("99999999999999999999 > 99999999999999999998.5", "true"),
        ("99999999999999999999 IN (1 / 0, 099999999999999999999)", "true"),
        ("isNumeric(99999999999999999999) && 99999999999999999999", "true"),
        ("xsd:integer('99999999999999999999')", "99999999999999999999"),
        ("xsd:integer(-1.9e20) + xsd:integer(-1.9)", "-190000000000000000001"),
        ("xsd:decimal(0.1e0)", "0.1"),
        ("xsd:decimal('INF'^^xsd:double)", "-"),
        ("'+.5'^^xsd:decimal + '5.'^^xsd:decimal + '-.25'^^xsd:decimal", "5.25"),
    ]);
}

#[test]
fn rounding_takes_a_half_upwards() {
    evaluate(&[
        ("ROUND(2.5)", "3."),
        ("ROUND(-2.5)", "-2."),
        ("ROUND(-2.5e0)", "\"-2\"^^xsd:double"),
        ("ROUND(0.49999999999999999999)", "0."),
        ("CEIL(0.00000000000000000001)", "1."),
        ("FLOOR(-0.00000000000000000001)", "-1."),
    ]);
}

#[test]
fn comparisons_follow_the_operator_table() {
    evaluate(&[
        ("false < true", "true"),
        ("'NaN'^^xsd:double < 1", "false"),
        (":a <= :a", "-"),
        ("1 IN (1 / 0, 2)", "-"),
        ("?unbound NOT IN ()", "true"),
        ("isNumeric('1200'^^xsd:byte)", "false"),
        ("!'a'@en || 'x'^^xsd:integer", "false"),
        ("'2020-01-31'^^xsd:date + 'P1D'^^xsd:duration", "\"2020-02-01\"^^xsd:date"),
    ]);
}

#[test]
fn order_by_sorts_each_kind_by_value_among_the_others() {
    let sorted = [
        ":iri",
        "'-INF'^^xsd:double",
        "-99999999999999999999",
        "-1.25",
        "-1.2",
        "0",
        "1e-30",
        "09",
        "9.50",
        "10",
        "99999999999999999999",
        "false",
        "'1'^^xsd:boolean",
        "'-0500'^^xsd:gYear",
        "'-0044'^^xsd:gYear",
        "'2020-01-01T03:00:00+05:00'^^xsd:dateTime",
        "'2020-01-01T00:00:00Z'^^xsd:dateTime",
        "'PT9H'^^xsd:duration",
        "'P1D'^^xsd:duration",
        "''",
        "'5'",
        "'a'",
        "'ab'",
    ];
    let rows =
        sorted.iter().enumerate().map(|(n, term)| format!("({term} {n})")).sorted().join(" ");
    let reasoner = under(Profile::Simple, "");
    let found =
        select(&reasoner, &format!("SELECT ?n {{ VALUES (?x ?n) {{ {rows} }} }} ORDER BY ?x"));
    assert_eq!(found.join(" "), (0..sorted.len()).join(" "));
    let ties = "SELECT ?x { VALUES (?x ?n) { (1 2) (1.0 3) (01 1) } } ORDER BY ?x DESC(?n)";
    assert_eq!(select(&reasoner, ties), ["1.0", "1", "01"]);
}

#[test]
fn a_labelled_blank_node_is_new_in_each_solution() {
    check(
        "",
        &[(
            "SELECT (COUNT(DISTINCT ?a) AS ?n) { VALUES ?x { 1 2 } BIND(BNODE('a b') AS ?a) BIND(BNODE('a b') AS ?b) FILTER(?a = ?b) }",
            "2",
        )],
    );
}

#[test]
fn a_random_filter_draws_for_each_solution() {
    let numbers = (0..2000).join(" ");
    let text =
        format!("SELECT * {{ VALUES ?x {{ {numbers} }} VALUES ?y {{ 1 }} FILTER(RAND() < 0.5) }}");
    let kept = select(&under(Profile::Simple, ""), &text).len();
    assert!((800..1200).contains(&kept), "{kept}");
}
