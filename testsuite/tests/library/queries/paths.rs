//! Property paths.

use super::check;

const DATA: &str = ":a :p :b ; :q :b . :b :r :c ; :s :c .";

#[test]
fn an_alternative_keeps_each_match() {
    check(
        DATA,
        &[
            ("SELECT ?s { ?s :p|:q ?o }", ":a, :a"),
            ("SELECT ?o { :a :p|:p ?o }", ":b, :b"),
            ("SELECT ?o { :b ^(:p|:q) ?o }", ":a, :a"),
            ("SELECT (COUNT(*) AS ?n) { :a :p|:q :b }", "2"),
            ("SELECT (COUNT(*) AS ?n) { :a (:p|:q)/(:r|:s) [] }", "4"),
            ("SELECT (COUNT(*) AS ?n) { :a :none|((:p|:q)/(:r|:s))|:p/:r ?o }", "5"),
            ("SELECT (COUNT(DISTINCT *) AS ?n) { ?s :none|(:p|:q)/!:r ?o . ?s ?p [] }", "2"),
        ],
    );
}

#[test]
fn a_sequence_and_a_negated_set_keep_each_match() {
    check(
        ":a :p :m, :n . :m :q :z . :n :q :z . :a :r :m . :m :r :a .",
        &[
            ("SELECT (COUNT(*) AS ?n) { :a :none|:p/:q :z }", "2"),
            ("SELECT (COUNT(*) AS ?n) { :a :none|:p/:q ?o }", "2"),
            ("SELECT (COUNT(*) AS ?n) { :a !:none :m }", "2"),
            ("SELECT ?o { :a !(:p|^:p) ?o }", ":m, :m"),
        ],
    );
}

#[test]
fn repetition_gives_a_set() {
    check(
        DATA,
        &[
            ("SELECT ?o { :a (:p|:q)+ ?o }", ":b"),
            ("SELECT ?o { :a (:p|:q)? ?o }", ":a, :b"),
            ("SELECT ?o { :a (:p|:q|:r|:s)* ?o }", ":a, :b, :c"),
            ("SELECT ?o { :a :p*|:q* ?o }", ":a, :a, :b, :b"),
        ],
    );
    check(
        ":g { :a :p :m, :n . :m :p :z . :n :p :z }",
        &[("SELECT ?g { GRAPH ?g { :a :p+ :z } }", ":g")],
    );
}

#[test]
fn a_path_of_length_zero_starts_from_any_constant() {
    check(
        ":g { :a :p :b } :h { :c :p :d }",
        &[
            ("SELECT ?o { :new :p* ?o }", ":new"),
            ("SELECT ?s { ?s :p? 01 }", "01"),
            ("SELECT ?o { :new (:p*|:q)+ ?o }", ":new"),
            ("SELECT ?o { :new :p+ ?o }", ""),
            ("SELECT (COUNT(*) AS ?n) { :new :p* :new . :new :p* [] }", "1"),
            ("SELECT (COUNT(*) AS ?n) { :new :p* :other }", "0"),
            ("SELECT ?g ?o { GRAPH ?g { :a :p* ?o } }", ":g :a, :g :b, :h :a"),
            ("SELECT ?o { VALUES ?o { :new :a } FILTER EXISTS { :new :p* ?o } }", ":new"),
            ("SELECT ?v { VALUES ?v { :new } ?v :p? ?v }", ""),
        ],
    );
}

#[test]
fn a_path_may_start_from_a_literal() {
    check(
        ":a :p 01 .",
        &[
            ("SELECT ?x { ?x (^:p)+ :a FILTER(?x = 1) }", "01"),
            ("SELECT ?x { OPTIONAL { VALUES ?x { 01 } ?x (^:p)+ ?s } FILTER(BOUND(?x)) }", "01"),
        ],
    );
}
