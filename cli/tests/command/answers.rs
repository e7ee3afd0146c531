//! `entails`, `check`, `explain` and `query`: their exit codes and their formats.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::Desk;

#[test]
fn entails_says_yes_no_or_why_everything_follows() {
    let desk = Desk::new()
        .turtle("a.ttl", ":x :p 1 .")
        .turtle("b.ttl", ":x :p 01 .")
        .turtle("ill.ttl", ":x :q 'one'^^xsd:integer .");
    assert_eq!(
        desk.run("thence entails a.ttl b.ttl --datatypes xsd:integer").quiet(),
        "entailed\n"
    );
    let no = desk.run("thence entails a.ttl b.ttl");
    assert!(no.code == Some(1) && no.out.ends_with("    :x :p \"01\"^^xsd:integer .\n"), "{no:?}");
    assert!(
        desk.run("thence entails ill.ttl b.ttl --datatypes all").quiet().contains("inconsistent")
    );
}

#[test]
fn entails_never_answers_a_question_that_it_has_not_settled() {
    let clique = |size, prefix| {
        (0..size)
            .permutations(2)
            .map(|pair: Vec<u8>| format!("{prefix}{} :p {prefix}{} .", pair[0], pair[1]))
            .join("\n")
    };
    let desk = Desk::new()
        .turtle("a.ttl", &clique(15, ":n"))
        .turtle("b.ttl", &clique(16, "_:n"))
        .file("bad.nt", "<a:s> <a:p> .\n");
    desk.run("thence entails a.ttl b.ttl --timeout 0.05").fails(&["--timeout"]);
    desk.run("thence entails a.ttl bad.nt --skip-invalid")
        .fails(&["in the conclusion", "bad.nt:1"]);
}

#[test]
fn check_caps_text_and_not_json() {
    let desk = Desk::new()
        .turtle("data.ttl", &(10..40).map(|n| format!(":x :p 'x{n}'^^xsd:int .")).join("\n"));
    let text = desk.run("thence check data.ttl");
    assert!(
        text.code == Some(1)
            && text.out.starts_with("inconsistent: 30 clashes")
            && text.out.contains("and 10 more clashes"),
        "{text:?}"
    );
    let report: Value =
        serde_json::from_str(&desk.run("thence check data.ttl --output-format json").out).unwrap();
    let term = "\"x39\"^^<http://www.w3.org/2001/XMLSchema#int>";
    let cause = json!({"subject": "<http://example.org/x>", "predicate": "<http://example.org/p>", "object": term});
    assert_eq!(
        report["clashes"][29],
        json!({"kind": "ill-typed", "term": term, "datatypes": ["http://www.w3.org/2001/XMLSchema#int"], "causes": [cause]})
    );
    assert_eq!(desk.run("thence check data.ttl --datatypes none").quiet(), "consistent\n");
}

#[test]
fn explain_has_three_formats_and_a_no() {
    let desk = Desk::new().turtle("data.ttl", r#":p rdfs:domain :A . :x :p "\"];\\" ."#);
    let explain = |flags: &str| desk.run(&format!("thence explain data.ttl --triple {flags}"));
    let proof: Value =
        serde_json::from_str(&explain("':x a :A .' --output-format json").quiet()).unwrap();
    assert_eq!(
        (&proof["steps"][2]["rule"], &proof["steps"][2]["premises"]),
        (&json!("rdfs2"), &json!([1, 2]))
    );
    let dot = explain("':x a :A' --output-format dot").quiet();
    assert!(
        dot.contains(r#"2 [label=":x :p \"\\\"];\\\\\"\nasserted""#) && dot.contains("2 -> 3;"),
        "{dot}"
    );
    assert_eq!(explain("':x a :B'").code, Some(1));
    explain("'[] a :A'").fails(&["thence entails"]);
    explain("'other:x a :B'").fails(&["--triple", "other:"]);
    explain("':x a :A, :B'").fails(&["2 triples"]);
}

#[test]
fn query_has_each_format() {
    let desk = Desk::new().file("data.nt", "<a:s> <a:p> \"x\\r,y\" .\n<a:s> <a:q> \"\\u0001\" .\n");
    let query = |text: &str, format: &str| {
        desk.run(&format!("thence query data.nt --query '{text}' --output-format {format}"))
    };
    let select = |format| query("SELECT ?o { ?s <a:p> ?o }", format).quiet();
    assert_eq!(select("csv"), "o\r\n\"x\r,y\"\r\n");
    assert_eq!(select("tsv"), "?o\n\"x\\r,y\"\n");
    assert_eq!(
        serde_json::from_str::<Value>(&select("json")).unwrap()["results"]["bindings"][0]["o"]["value"],
        "x\r,y"
    );
    assert!(select("xml").contains("<literal>x&#13;,y</literal>"));
    assert_eq!(query("ASK { ?s <a:none> ?o }", "table").quiet(), "false\n");
    assert_eq!(
        query("CONSTRUCT { ?s <a:r> ?s } { ?s ?p ?o FILTER(?s = <a:s>) }", "turtle").quiet(),
        "<a:s> <a:r> <a:s> .\n"
    );
    query("SELECT ?o { ?s <a:q> ?o }", "xml").fails(&["U+0001"]);
    query("DESCRIBE <a:s>", "csv").fails(&["RDF format"]);
    query("ASK { SERVICE <a:s> {} }", "json").fails(&["SERVICE"]);
    query("SELECT ?o {", "json").fails(&["not valid SPARQL", "query:1:12"]);
    query("ASK { ?s :p ?o }", "json").fails(&["prefix", "not declared"]);
    query("CLEAR ALL", "json").fails(&["an update"]);
}

#[test]
fn check_shows_a_false_equality_and_names_the_owl_that_it_ignores() {
    let desk = Desk::new().turtle(
        "data.ttl",
        ":p a owl:FunctionalProperty . :x :p 'a', 'b' . :A owl:disjointWith :B .",
    );
    let text = desk.run("thence check data.ttl --profile rdfs-plus");
    assert!(
        text.code == Some(1)
            && text.out.contains("\"b\" must be the same as \"a\", and is another value"),
        "{text:?}"
    );
    assert!(
        text.err.starts_with("warning: no rule of this profile applies owl:disjointWith, so"),
        "{text:?}"
    );
    let json = desk.run("thence check data.ttl --profile rdfs-plus --output-format json").out;
    let clash = &serde_json::from_str::<Value>(&json).unwrap()["clashes"][0];
    assert_eq!(
        [&clash["kind"], &clash["term"], &clash["equal_to"]],
        ["different-values", "\"b\"", "\"a\""]
    );
}
