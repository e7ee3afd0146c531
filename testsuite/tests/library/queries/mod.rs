//! SPARQL over the closure.

mod expressions;
mod graphs;
mod paths;

use itertools::Itertools;
use thence::oxrdf::Term;
use thence::oxrdf::vocab::xsd;
use thence::{Answer, ErrorKind, Profile, Query, Reasoner};
use thence_testsuite::names;

use crate::support::{change, under};

fn parse(text: &str) -> Result<Query, thence::Error> {
    let prefixes = [("", "http://example.org/"), ("xsd", "http://www.w3.org/2001/XMLSchema#")];
    Query::parse_with_prefixes(text, None, prefixes)
}

/// The answer, as sorted lines.
fn ask(reasoner: &Reasoner, text: &str) -> Vec<String> {
    match reasoner.query(&parse(text).unwrap()).unwrap() {
        Answer::Boolean(value) => vec![value.to_string()],
        Answer::Graph(triples) => {
            triples.map(|triple| names::fact(&triple.unwrap()).join(" ")).sorted().collect()
        }
        Answer::Solutions(_, rows) => rows
            .map(|row| {
                row.unwrap().iter().map(|term| term.as_ref().map_or("-", names::name)).join(" ")
            })
            .sorted()
            .collect(),
    }
}

/// The rows of a SELECT in their order, with integers and decimals as Turtle would have them.
fn select(reasoner: &Reasoner, text: &str) -> Vec<String> {
    let Answer::Solutions(_, rows) = reasoner.query(&parse(text).unwrap()).unwrap() else {
        panic!("{text} is not a SELECT");
    };
    let cell = |term: &Option<Term>| match term {
        Some(Term::Literal(n)) if n.datatype() == xsd::INTEGER || n.datatype() == xsd::BOOLEAN => {
            n.value().to_owned()
        }
        Some(Term::Literal(n)) if n.datatype() == xsd::DECIMAL => {
            format!("{}{}", n.value(), if n.value().contains('.') { "" } else { "." })
        }
        other => other.as_ref().map_or("-", names::name).to_owned(),
    };
    rows.map(|row| row.unwrap().iter().map(cell).join(" ")).collect()
}

/// Checks the rows of each query, which are sorted and joined by commas.
#[track_caller]
fn check(trig: &str, cases: &[(&str, &str)]) {
    let reasoner = under(Profile::Simple, trig);
    for (text, expected) in cases {
        assert_eq!(select(&reasoner, text).iter().sorted().join(", "), *expected, "{text}");
    }
}

#[test]
fn each_form_of_query_sees_the_closure_as_it_is_now() {
    let mut reasoner = under(
        Profile::Core,
        ":A rdfs:subClassOf :B . :x a :A . :y a :B ; :p 'text' . :p rdfs:range :B .",
    );
    assert_eq!(
        ask(&reasoner, "SELECT ?s ?v { ?s a :B OPTIONAL { ?s :p ?v } }"),
        [":x -", ":y \"text\""]
    );
    assert_eq!(ask(&reasoner, "CONSTRUCT { ?s :is :b } { ?s a :B }"), [":x :is :b", ":y :is :b"]);
    assert_eq!(ask(&reasoner, "DESCRIBE :x"), [":x rdf:type :A", ":x rdf:type :B"]);
    assert_eq!(ask(&reasoner, "ASK { :x a :B }"), ["true"]);
    change(&mut reasoner, "", ":A rdfs:subClassOf :B .");
    assert_eq!(ask(&reasoner, "ASK { :x a :B }"), ["false"]);
}

#[test]
fn terms_that_only_the_query_has_are_returned_and_match_nothing() {
    let reasoner = under(Profile::Core, ":x :p 01, 2 .");
    assert_eq!(
        ask(&reasoner, "SELECT ?v ?o { VALUES ?v { :new } OPTIONAL { ?v :p ?o } }"),
        [":new -"]
    );
    assert_eq!(ask(&reasoner, "SELECT ?s { BIND(1 + 1 AS ?o) ?s :p ?o }"), [":x"]);
    assert_eq!(ask(&reasoner, "SELECT ?o { :x :p ?o FILTER(?o = 1) }"), ["\"01\"^^xsd:integer"]);
    assert_eq!(reasoner.term_count(), 4);
}

#[test]
fn dates_are_compared_by_value() {
    let reasoner =
        under(Profile::Core, ":x :p '2020-01-01'^^xsd:date . :y :p '2024-01-01'^^xsd:date .");
    assert_eq!(
        ask(
            &reasoner,
            "SELECT ?s { :x :p ?early . ?s :p ?d FILTER(?d > ?early && YEAR(?d) = 2024) }"
        ),
        [":y"]
    );
}

#[test]
fn a_named_graph_holds_what_is_asserted_in_it() {
    let reasoner =
        under(Profile::Core, ":A rdfs:subClassOf :B . :g { :x a :A } :h { :x a :A . :y a :A }");
    assert_eq!(ask(&reasoner, "SELECT ?g ?c { GRAPH ?g { :x a ?c } }"), [":g :A", ":h :A"]);
    assert_eq!(ask(&reasoner, "SELECT ?s FROM :g { ?s ?p ?o }"), [":x"]);
    assert_eq!(ask(&reasoner, "SELECT ?s { ?s a :B }"), [":x", ":y"]);
}

#[test]
fn service_is_refused_wherever_it_stands() {
    for text in [
        "ASK { SERVICE SILENT :s { ?s ?p ?o } }",
        r#"ASK { FILTER("\\" = '"' || EXISTS { service :s {} }) }"#,
    ] {
        assert!(parse(text).unwrap_err().to_string().contains("SERVICE"), "{text}");
    }
    assert!(parse(r#"ASK { ?service :service "\" (service " }"#).is_ok());
}

#[test]
fn a_deep_or_long_query_is_answered_or_refused() {
    let reasoner = under(Profile::Simple, ":x :p :x .");
    assert_eq!(
        ask(&reasoner, &format!("ASK {}:x :p ?o{}", "{ ".repeat(3000), " }".repeat(3000))),
        ["true"]
    );
    assert_eq!(ask(&reasoner, &format!("ASK {{ FILTER(0{} > 0) }}", "+1".repeat(5000))), ["true"]);
    assert_eq!(parse(&"{".repeat(100_000)).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(parse("SELECT {").unwrap_err().kind(), ErrorKind::Query);
}

#[test]
fn a_query_that_is_rewritten_deeper_is_answered() {
    let reasoner = under(Profile::Simple, ":x :p :x . :g { :x :p :x }");
    let nested = |open: &str, middle: &str, close: &str, depth| {
        format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
    };
    for pattern in [
        format!("FILTER({})", nested("1*(", "1", ")", 2000)),
        format!("FILTER({})", nested("!!", "1", "", 1000)),
        format!("FILTER(1{})", "*1".repeat(100_000)),
        format!("FILTER(0{})", "||1".repeat(2000)),
        format!(":x :p{} ?o", "|:p".repeat(5000)),
        format!(":x {} ?o", nested(":q|(:p/(", ":p", "))", 40)),
        format!("{{ SELECT * {{ ?s ?p ?o }} ORDER BY {} }}", "?s".repeat(1000)),
        format!("GRAPH ?g {{ ?s ?p ?o {} }}", "MINUS { ?s :q ?o } ".repeat(50)),
        nested("GRAPH ?g { SELECT * { ", "?s ?p ?o", " } LIMIT 1 }", 40),
    ] {
        assert_eq!(ask(&reasoner, &format!("ASK {{ {pattern} }}")), ["true"]);
    }
}

#[test]
fn given_prefixes_yield_to_the_querys_own_and_ill_formed_ones_are_passed_over() {
    let reasoner = under(Profile::Simple, ":x :p :x .");
    let prefixes = [("bad", "no IRI"), ("e", "http://example.org/")];
    let holds = |text| {
        let query = Query::parse_with_prefixes(text, None, prefixes)?;
        reasoner.query(&query).map(|answer| matches!(answer, Answer::Boolean(true)))
    };
    assert!(holds("ASK { e:x ?p ?o }").unwrap());
    assert!(!holds("PREFIX e: <urn:other:> ASK { e:x ?p ?o }").unwrap());
    assert!(
        holds("ASK { e:x bad:p ?o }").unwrap_err().to_string().contains("'bad:' is not declared")
    );
}
