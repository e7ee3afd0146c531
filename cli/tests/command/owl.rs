//! Clashes of rules, and the options that leave triples out.

use serde_json::{Value, json};

use crate::support::Desk;

fn zoo() -> Desk {
    Desk::new().turtle(
        "a.ttl",
        ":Cat owl:disjointWith :Dog . :barks rdfs:domain :Dog . :tom a :Cat ; :barks true .",
    )
}

#[test]
fn check_names_the_rule_its_terms_and_the_input_behind_them() {
    let text = zoo().run("thence check a.ttl --profile owl-rl");
    assert_eq!((text.code, &text.err[..]), (Some(1), ""));
    let (premises, causes) = text.out.split_once("because the input says").unwrap();
    assert!(premises.contains("cax-dw: ") && premises.contains(":tom a :Dog ."), "{premises}");
    assert!(
        causes.contains(":barks rdfs:domain :Dog .") && !causes.contains(":tom a :Dog"),
        "{causes}"
    );

    let report: Value = serde_json::from_str(
        &zoo().run("thence check a.ttl --profile owl-rl --output-format json").out,
    )
    .unwrap();
    let (clash, iri) = (&report["clashes"][0], |name| format!("<http://example.org/{name}>"));
    assert_eq!(
        [&clash["kind"], &clash["rule"], &clash["term"]],
        [&json!("rule"), &json!("cax-dw"), &json!(iri("tom"))]
    );
    assert_eq!(clash["bindings"], json!({"c1": iri("Cat"), "c2": iri("Dog"), "x": iri("tom")}));
    assert_eq!(
        [&clash["premises"], &clash["causes"]].map(|it| it.as_array().unwrap().len()),
        [3, 4]
    );
}

#[test]
fn an_inconsistent_graph_closes_with_one_warning() {
    let desk = zoo().turtle("b.ttl", ":age a owl:FunctionalProperty . :tom a :Dog ; :age 1, 2 .");
    for file in ["a.ttl", "b.ttl"] {
        let ran = desk.run(&format!("thence closure {file} --profile owl-rl"));
        assert_eq!((ran.code, ran.err.lines().count()), (Some(0), 1));
        assert!(
            ran.err.contains("inconsistent") && ran.out.contains("#type> <http://example.org/Dog>"),
            "{ran:?}"
        );
        desk.run(&format!("thence closure {file} --profile rdfs-plus")).quiet();
    }
}

#[test]
fn the_printed_profile_is_a_rule_file_that_finds_the_same_clash() {
    let ran = zoo().run("thence rules --profile owl-rl > rl.n3 && thence check a.ttl --profile simple --rules rl.n3");
    assert!(ran.code == Some(1) && ran.out.contains("cax-dw: "), "{ran:?}");
}

#[test]
fn datatypes_replace_those_of_the_profile() {
    let has = |flags: &str, datatype: &str| {
        Desk::new()
            .run(&format!("thence rules --profile owl-rl {flags}"))
            .quiet()
            .contains(&format!("#{datatype}> a"))
    };
    assert!(
        has("", "dateTime")
            && !has("", "date")
            && has("--datatypes xsd:date", "date")
            && !has("--datatypes none", "int")
    );
}

#[test]
fn the_two_filters_leave_what_is_said_of_instances() {
    let desk = Desk::new().turtle(
        "a.ttl",
        ":Cat rdfs:subClassOf :Pet, [ owl:onProperty :eats ; owl:hasValue :fish ] . :tom a :Cat .",
    );
    let ran = desk.run("thence closure a.ttl --profile owl-rl --instances-only --direct-types --sort --output-format turtle | grep -v @prefix");
    assert_eq!(ran.quiet(), ":tom :eats :fish ;\n\ta :Cat .\n");
}
