//! The new flags, and the new fields of JSON.

use itertools::Itertools;
use serde_json::json;

use crate::kit::assert_json_has;
use crate::support::Desk;

const OWL: &str = "http://www.w3.org/2002/07/owl#";
const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

#[test]
fn every_flag_is_taken() {
    let shared = "--profile owl-rl --max-term-chain 5 --max-term-size 1MiB --imports --catalog a --catalog b";
    let commands =
        ["closure --instances-only --direct-types --bind a:1", "stream --bracket-blank-nodes"];
    for command in commands.into_iter().chain(["entails", "check", "explain", "query"]) {
        Desk::new().run(&format!("thence {command} {shared} --help")).quiet();
    }
}

#[test]
fn filters_and_imports_choose_what_is_written() {
    let desk = Desk::new()
        .turtle(
            "schema.ttl",
            "<a:A> rdfs:subClassOf <a:B> . <a:B> rdfs:subClassOf <a:C> . <a:p> rdfs:domain <a:A> .",
        )
        .turtle("data.ttl", &format!("<> <{OWL}imports> <schema.ttl> . <a:x> <a:p> 1 ."));
    let closure =
        "thence closure data.ttl --profile core --imports --inferred-only --sort --instances-only";
    let types =
        |classes: &str| classes.chars().map(|it| format!("<a:x> {TYPE} <a:{it}> .\n")).join("");
    assert_eq!(desk.run(closure).quiet(), types("ABC"));
    assert_eq!(desk.run(&format!("{closure} --direct-types")).quiet(), types("A"));
}

#[test]
fn clashes_proofs_and_statistics_have_their_fields() {
    let greater = "<http://www.w3.org/2000/10/swap/math#greaterThan>";
    let desk = Desk::new()
        .turtle("data.ttl", &format!("<a:p> a <{OWL}FunctionalProperty> . <a:x> <a:p> 1, 2 ."))
        .turtle("rules.n3", &format!("\n# large\n{{ ?x <a:p> ?n . ?n {greater} 1 }} => {{ ?x a <a:L> }} .\n# never\n{{ ?x a <a:L> }} => false ."));
    let number = |n: u8| format!("\"{n}\"^^<http://www.w3.org/2001/XMLSchema#integer>");
    let json = |line: &str| desk.run(&format!("thence {line} data.ttl --output-format json")).out;

    let clash = json!({"kind": "different-values", "rule": "dt-diff", "term": number(2), "equal_to": number(1)});
    assert_json_has(
        &json("check --profile owl-rl"),
        &json!({"consistent": false, "clashes": [clash]}),
    );
    let premise = json!({"subject": "<a:x>", "predicate": TYPE, "object": "<a:L>"});
    let clash =
        json!({"kind": "rule", "rule": "never", "bindings": {"x": "<a:x>"}, "premises": [premise]});
    assert_json_has(&json("check --rules rules.n3"), &json!({"clashes": [clash]}));
    let step =
        json!({"rule": "large", "conditions": [format!("{} {greater} {}", number(2), number(1))]});
    assert_json_has(
        &json("explain --rules rules.n3 --triple '<a:x> a <a:L>'"),
        &json!({"steps": [{}, step]}),
    );

    desk.run("thence closure data.ttl --profile simple --rules rules.n3 --stats stats.json");
    let stats: serde_json::Value = serde_json::from_str(&desk.read("stats.json")).unwrap();
    let large = stats["rules"].as_array().unwrap().iter().find(|it| it["name"] == "large").unwrap();
    assert!(large["seconds"].is_number() && large["matches"].is_u64() && large["triples"] == 1);
}
