//! Rules that negate, compute and count, through each command.

use crate::support::Desk;

const RULES: &str = "
# lone
{ ?x a :T . [] log:notIncludes { ?x :knows ?y } } => { ?x a :Lone } .
# crowd
{ ?x a :T . (?y { ?x :knows ?y } ?all) log:collectAllIn [] . ?all list:length ?n . ?n math:greaterThan 1 } => false .
# count
{ ?x :n ?n . ?n math:lessThan 50 . (?n 1) math:sum ?m } => { ?x :n ?m } .";

fn run(data: &str, command: &str) -> crate::support::Ran {
    let desk = Desk::new().turtle("rules.n3", RULES).turtle("data.ttl", data);
    desk.run(&command.replace('@', "data.ttl --rules rules.n3 --profile core"))
}

#[test]
fn a_stream_answers_an_insertion_with_a_deletion() {
    let row = "<http://example.org/a> <http://example.org/knows> <a:b> .";
    let lone = "<http://example.org/a> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://example.org/Lone> .";
    let ran = run(":a a :T .", &format!("echo 'A {row} D {row}' | thence stream @ --changes-only"));
    assert_eq!(
        ran.quiet(),
        format!("TX .\nD {lone}\nA {row}\nTC .\nTX .\nD {row}\nA {lone}\nTC .\n")
    );
}

#[test]
fn a_query_sees_computed_terms() {
    let query = "SELECT (MAX(?n) AS ?most) { ?x <http://example.org/n> ?n }";
    let ran = run(":a :n 1 .", &format!("thence query @ --query '{query}' --output-format csv"));
    assert_eq!(ran.quiet(), "most\r\n50\r\n");
}

#[test]
fn a_clash_shows_what_was_counted() {
    let ran = run(":a a :T ; :knows :b , :c .", "thence check @");
    let start = "inconsistent: 1 clash\n\ncrowd: these cannot all hold\n    :a a :T .
    (?y { :a :knows ?y } (:b :c)) log:collectAllIn [] .
    (:b :c) list:length 2 .
    2 math:greaterThan 1 .
  where ?n is \"2\"^^xsd:integer\n";
    assert!(
        ran.code == Some(1) && ran.out.starts_with(start) && ran.out.contains(":a :knows :c"),
        "{ran:?}"
    );
}

#[test]
fn a_proof_has_its_conditions_in_every_format() {
    let explain = |format| {
        run(
            ":a a :T .",
            &format!("thence explain @ --triple ':a a :Lone' --output-format {format}"),
        )
    };
    assert!(explain("dot").quiet().contains(r"lone\n[] log:notIncludes { :a :knows ?y }"));
    let json: serde_json::Value = serde_json::from_str(&explain("json").quiet()).unwrap();
    let absent = "[] <http://www.w3.org/2000/10/swap/log#notIncludes> { <http://example.org/a> <http://example.org/knows> ?y }";
    assert_eq!(
        (json["steps"][0].get("conditions"), &json["steps"][1]["conditions"]),
        (None, &serde_json::json!([absent]))
    );
}

#[test]
fn a_limit_names_the_rule_and_the_flag_that_raises_it() {
    run(":a :n 1 .", "thence closure @ --max-term-chain 47").fails(&[
        "rule count",
        "47",
        "--max-term-chain",
    ]);
    assert_eq!(
        run(":a :n 1 .", "thence closure @ --max-term-chain 48").quiet().lines().count(),
        50
    );
    run(":a :n 9 .", "thence closure @ --max-term-size 10").fails(&[
        "rule count",
        "10 bytes",
        "--max-term-size",
    ]);
}

#[test]
fn a_cycle_through_the_schema_is_an_error() {
    let ran = run("rdf:type rdfs:subPropertyOf :knows .", "thence closure @");
    ran.fails(&["rule lone", "<http://example.org/knows> would depend on itself"]);
}
