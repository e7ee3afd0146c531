//! The dataset: FROM, FROM NAMED and GRAPH.

use itertools::Itertools;
use thence::Profile;

use super::{ask, check, select};
use crate::support::under;

const DATA: &str = ":g { :a :p 1, 2 . :a :q :g } :h { :a :p 2 . :b :p 3 } :i { :c :r :g }";

#[test]
fn from_merges_its_graphs() {
    check(
        DATA,
        &[
            ("SELECT ?o FROM :g FROM :h { ?s :p ?o }", "1, 2, 3"),
            ("SELECT ?o FROM :g FROM :g FROM :none { ?s :p ?o }", "1, 2"),
            ("SELECT ?o FROM :g FROM :h { :a :p|:none ?o }", "1, 2"),
            ("SELECT ?o FROM :h FROM :i { ?s :p ?o FILTER NOT EXISTS { ?s :q [] } }", "2, 3"),
            ("SELECT ?g FROM :g { GRAPH ?g {} }", ""),
        ],
    );
    let described = ask(&under(Profile::Simple, DATA), "DESCRIBE :a FROM :g FROM :h");
    assert_eq!(described.len(), 3);
}

#[test]
fn from_named_names_each_graph_once() {
    check(
        DATA,
        &[
            ("SELECT ?g ?o FROM NAMED :h FROM NAMED :h { GRAPH ?g { ?s :p ?o } }", ":h 2, :h 3"),
            ("SELECT ?g FROM NAMED :h FROM NAMED :h { GRAPH ?g {} }", ":h"),
            ("SELECT ?o FROM NAMED :h { GRAPH :g { ?s :p ?o } }", ""),
            ("SELECT ?o FROM NAMED :h { ?s :p ?o }", ""),
        ],
    );
}

#[test]
fn a_subquery_is_evaluated_for_each_graph() {
    check(
        DATA,
        &[
            ("SELECT * { GRAPH ?g { SELECT ?o { ?s :p ?o } } }", ":g 1, :g 2, :h 2, :h 3"),
            ("SELECT * { GRAPH ?g { SELECT DISTINCT ?s { ?s :p ?o } } }", ":g :a, :h :a, :h :b"),
            (
                "SELECT * { GRAPH ?g { SELECT ?o { ?s :p ?o } ORDER BY DESC(?o) LIMIT 1 } }",
                ":g 2, :h 3",
            ),
            ("SELECT * { GRAPH ?g { SELECT ?o { ?s :p ?o } ORDER BY ?o OFFSET 1 } }", ":g 2, :h 3"),
            (
                "SELECT * { GRAPH ?g { SELECT ?o { ?s :p ?o } ORDER BY ?o LIMIT 1 } FILTER(?o > 1) }",
                ":h 2",
            ),
            (
                "SELECT ?x { VALUES ?x { 1 2 3 } FILTER EXISTS { GRAPH ?g { SELECT ?s { ?s :r ?o } LIMIT 1 } } }",
                "1, 2, 3",
            ),
        ],
    );
}

#[test]
fn an_aggregate_is_taken_for_each_graph_even_of_nothing() {
    check(
        DATA,
        &[
            (
                "SELECT ?g ?n ?sum ?max { GRAPH ?g { SELECT (COUNT(*) AS ?n) (SUM(?o) AS ?sum) (MAX(?o) AS ?max) { ?s :p ?o } } }",
                ":g 2 3 2, :h 2 5 3, :i 0 0 -",
            ),
            (
                "SELECT * { GRAPH ?g { SELECT ?s (COUNT(*) AS ?n) { ?s :p ?o } GROUP BY ?s } }",
                ":g 2 :a, :h 1 :a, :h 1 :b",
            ),
            (
                "SELECT * { GRAPH ?g { SELECT (COUNT(*) AS ?n) { ?s :p ?o } HAVING(COUNT(*) = 0) } }",
                ":i 0",
            ),
        ],
    );
}

#[test]
fn what_reads_no_triple_is_evaluated_for_each_graph() {
    check(
        DATA,
        &[
            ("SELECT * { GRAPH ?g { VALUES ?x { 1 } } }", ":g 1, :h 1, :i 1"),
            (
                "SELECT * { GRAPH ?g { BIND(EXISTS { :b ?p ?o } AS ?x) } }",
                ":g false, :h true, :i false",
            ),
            (
                "SELECT * { GRAPH ?g { VALUES ?s { :b } OPTIONAL { ?s :p ?o } } }",
                ":g - :b, :h 3 :b, :i - :b",
            ),
            (
                "SELECT * { GRAPH ?g { { VALUES ?o { 0 } } UNION { :b :p ?o } } }",
                ":g 0, :h 0, :h 3, :i 0",
            ),
            ("SELECT * { GRAPH ?g { GRAPH ?k { :b :p 3 } } }", ":g :h, :h :h, :i :h"),
            ("SELECT * { GRAPH ?g { GRAPH :h { :b :p 3 } } }", ":g, :h, :i"),
        ],
    );
}

#[test]
fn negation_keeps_to_its_graph() {
    check(
        DATA,
        &[
            ("SELECT ?g ?o { GRAPH ?g { ?s :p ?o MINUS { ?s :q ?x } } }", ":h 2, :h 3"),
            ("SELECT ?g ?o { GRAPH ?g { ?s :p ?o FILTER NOT EXISTS { ?s :q ?x } } }", ":h 2, :h 3"),
            ("SELECT ?g ?s { GRAPH ?g { VALUES ?s { :a } MINUS { ?s :p ?o } } }", ":i :a"),
            ("SELECT ?g { GRAPH ?g { :b :p 3 FILTER EXISTS { SELECT ?s { ?s :q ?o } } } }", ""),
        ],
    );
}

#[test]
fn minus_needs_a_variable_of_its_own_in_common() {
    check(
        DATA,
        &[
            ("SELECT ?g ?o { GRAPH ?g { :a :p ?o MINUS { ?x :q ?y } } }", ":g 1, :g 2, :h 2"),
            ("SELECT ?o { GRAPH ?g { ?s :p ?o MINUS { ?x :p 2 OPTIONAL { ?s :q ?y } } } }", "2, 3"),
            ("SELECT ?s { ?s :r ?o FILTER EXISTS { ?a :q ?b MINUS { ?c :p ?d } } }", ":c"),
        ],
    );
}

#[test]
fn the_graph_variable_is_unbound_inside_until_a_pattern_binds_it() {
    check(
        DATA,
        &[
            ("SELECT * { GRAPH ?g { ?s ?p ?g } }", ":g :q :a"),
            ("SELECT ?g { GRAPH ?g { ?s :r ?o FILTER(BOUND(?g)) } }", ""),
            ("SELECT ?g ?x { GRAPH ?g { ?s :r ?o BIND(?g AS ?x) } }", ":i -"),
            ("SELECT ?g { GRAPH ?g { :c ?p ?o OPTIONAL { :c :r ?g } } }", ""),
            ("SELECT ?g { GRAPH ?g { VALUES ?g { :h :none } } }", ":h"),
            ("SELECT ?g ?s { GRAPH ?g { SELECT ?s { ?s :r ?g } } }", ":i :c"),
        ],
    );
}

#[test]
fn nothing_matches_in_a_graph_that_does_not_exist() {
    check(
        DATA,
        &[
            ("SELECT * { GRAPH :none { VALUES ?x { 1 } } }", ""),
            ("SELECT * { GRAPH :none { SELECT (COUNT(*) AS ?n) { ?s ?p ?o } } }", ""),
            ("SELECT * { GRAPH :none { :a :p* ?o } }", ""),
            ("SELECT (COUNT(*) AS ?n) { GRAPH :none { ?s ?p ?o } }", "0"),
        ],
    );
}

/// Any of these would take hours if each graph had to pass over the others.
#[test]
fn many_graphs_take_linear_time() {
    let trig = (0..50_000).map(|n| format!(":g{n} {{ :a :p :b . :b :p :c{n} }}")).join("\n");
    let reasoner = under(Profile::Simple, &trig);
    for pattern in [
        ":a :p ?o",
        "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }",
        "SELECT ?o { ?s ?p ?o } ORDER BY ?o LIMIT 1",
        "?s :p ?o MINUS { ?o :p ?z }",
        "?s :p ?o FILTER NOT EXISTS { ?o :p ?z }",
        "?s :p ?o FILTER NOT EXISTS { ?z ?p ?s }",
        ":a :p ?o FILTER EXISTS { ?x :p ?y } FILTER(!BOUND(?g))",
        ":b :p+ ?o",
        ":a :p* :b",
    ] {
        let text = format!("SELECT (COUNT(*) AS ?all) {{ GRAPH ?g {{ {pattern} }} }}");
        assert_eq!(select(&reasoner, &text), ["50000"], "{pattern}");
    }
}
