//! The command's flags, defaults, exit codes and output formats. Messages are not promised.

use std::net::TcpListener;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::kit::assert_json_has;
use crate::support::Desk;

const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// Some commands, and flags that each of them takes. Words between bars are the values of a flag.
const FLAGS: [(&str, &str); 11] = [
    (
        "closure stream entails check explain query rules",
        "--profile simple|rdf|core|rdfs|rdfs-ext|rdfs-plus|RDFS, --datatypes all|none|xsd:integer,rdf:JSON, --rdf-version 1.1|1.2, -h",
    ),
    (
        "closure stream entails check explain query",
        "--rules a --rules b, --threads 2, --max-memory 8GiB|100MB|1000, --base a:, --skip-invalid, --rejects a, --lenient, \
      --format ntriples|nquads|turtle|trig|n3|rdfxml|jsonld|nt|nq|ttl|xml|json|N-Triples, --context a=b --context c=d",
    ),
    (
        "closure query",
        "-o a, --output a, --output-format ntriples|nquads|turtle|trig|n3|rdfxml|jsonld",
    ),
    (
        "closure",
        "--inferred-only, --inferred-graph a:g, --sort, --stats a, --hosts a, --process 0, --connect-timeout 5|0.5|5s, \
      --stall-timeout 5|500ms|2m|1h",
    ),
    ("stream", "--changes-only"),
    ("entails", "--timeout 5|0.5|500ms|5s|2m|1h"),
    ("check", "--output-format text|json"),
    ("explain", "--triple a, --output-format text|json|dot"),
    ("query", "--query a, --query-file a, --output-format json|xml|csv|tsv|table"),
    ("completions", "bash|elvish|fish|powershell|zsh"),
    ("", "--version, -V, -h"),
];

fn desk() -> Desk {
    Desk::new()
        .turtle("data.ttl", "<a:p> rdfs:domain <a:C> . <a:s> <a:p> <a:o> .")
        .turtle("ill.ttl", "<a:s> <a:p> 'x'^^xsd:int .")
        .turtle("resource.ttl", "<a:s> a rdfs:Resource .")
        .turtle("reifies.ttl", "rdf:reifies a rdf:Property .")
        .file("bad.nt", "<a:s> <a:p> <a:o> .\n<a:s> <a:p> <a:b c> .\n")
}

/// The standard output of a command that must exit with this code.
#[track_caller]
fn exits(code: i32, desk: &Desk, script: &str) -> String {
    let ran = desk.run(script);
    assert_eq!(ran.code, Some(code), "{script}: {ran:?}");
    ran.out
}

#[test]
fn every_flag_is_taken_with_its_values() {
    // Help is printed only if all that stands before it has been understood.
    let desk = Desk::new();
    exits(2, &desk, "thence closure --no-such-flag --help");
    exits(2, &desk, "thence closure --profile no-such-profile --help");
    for (commands, flags) in FLAGS {
        for (command, flag) in commands.split(' ').cartesian_product(flags.split(", ")) {
            let (name, values) = flag.rsplit_once(' ').unwrap_or(("", flag));
            for value in values.split('|') {
                exits(0, &desk, &format!("thence {command} {name} {value} --help"));
            }
        }
    }
}

#[test]
fn exit_codes_are_yes_no_and_error() {
    let desk = desk();
    for (code, arguments) in [
        (0, "closure data.ttl"),
        (2, "closure bad.nt"),
        (2, "closure missing.nt"),
        (0, "closure bad.nt --skip-invalid"),
        (0, "stream data.ttl"),
        (2, "stream < bad.nt"),
        (0, "stream --skip-invalid < bad.nt"),
        (0, "entails data.ttl resource.ttl"),
        (1, "entails data.ttl ill.ttl"),
        (2, "entails data.ttl bad.nt --skip-invalid"),
        (0, "check data.ttl"),
        (1, "check ill.ttl"),
        (2, "check bad.nt"),
        (0, "explain data.ttl --triple '<a:s> a <a:C>'"),
        (1, "explain data.ttl --triple '<a:o> a <a:C>'"),
        (2, "explain data.ttl --triple '<a:s> a'"),
        (0, "query data.ttl --query 'ASK { <a:none> ?p ?o }'"),
        (2, "query data.ttl --query ASK"),
        (0, "rules"),
        (0, "completions bash"),
        (0, "help closure"),
        (2, ""),
        (2, "closure --threads 0"),
    ] {
        exits(code, &desk, &format!("thence {arguments}"));
    }
}

#[test]
fn the_default_semantics_are_rdfs_1_1_and_only_check_knows_all_datatypes() {
    let desk = desk().turtle("range.ttl", "<a:p> rdfs:range xsd:int . <a:s> <a:p> 'x' .");
    let lines = |script| exits(0, &desk, script).lines().count();
    assert_eq!((lines("thence closure"), lines("thence stream")), (147, 149));
    assert_eq!(lines("thence query --query 'SELECT * { ?s ?p ?o }'"), 148);
    let sizes = ["simple", "rdf", "core", "rdfs", "rdfs-ext", "rdfs-plus"].map(|profile| {
        exits(0, &desk, &format!("thence closure --profile {profile}")).lines().count()
    });
    assert_eq!(sizes, [0, 8, 0, 147, 164, 0]);
    assert_eq!(
        exits(0, &desk, "thence rules"),
        exits(0, &desk, "thence rules --profile rdfs --datatypes none --rdf-version 1.1")
    );
    for (code, arguments) in [
        (1, "entails data.ttl resource.ttl --profile core"),
        (1, "entails data.ttl reifies.ttl"),
        (0, "entails data.ttl reifies.ttl --rdf-version 1.2"),
        (1, "entails ill.ttl data.ttl"),
        (0, "entails ill.ttl data.ttl --datatypes xsd:int"),
        (0, "explain --triple 'rdfs:Class a rdfs:Resource'"),
        (1, "explain --triple 'xsd:int a rdfs:Datatype'"),
        (1, "check range.ttl"),
        (0, "check range.ttl --profile simple"),
        (0, "check ill.ttl --datatypes none"),
    ] {
        exits(code, &desk, &format!("thence {arguments}"));
    }
    let help = exits(0, &desk, "thence closure --help").split_whitespace().join(" ");
    for flag in ["--connect-timeout <", "--stall-timeout <"] {
        assert!(
            help.split_once(flag).unwrap().1.split_once("[default: ").unwrap().1.starts_with("60]"),
            "{flag}"
        );
    }
}

#[test]
fn the_flags_of_reading_keep_their_meaning() {
    let desk = desk()
        .file("blank.nt", "_:b <a:p> <a:o> .\n")
        .file("more/blank.nt", "_:b <a:p> <a:o> .\n")
        .file("relative.nt", "<s> <p> <o> .")
        .file("flip.n3", "{ ?x <a:p> ?y } => { ?y <a:q> ?x } .")
        .file("a.jsonld", r#"{"@context": "a:context", "@id": "a:s", "p": "o"}"#)
        .file("context", r#"{"@context": {"p": "a:p"}}"#);
    for (arguments, expected) in [
        ("< blank.nt", "_:b <a:p> <a:o> .\n"),
        ("- more < blank.nt", "_:f1_b <a:p> <a:o> .\n_:f2_b <a:p> <a:o> .\n"),
        ("relative.nt --format turtle --base a:/", "<a:/s> <a:/p> <a:/o> .\n"),
        ("bad.nt --skip-invalid --rejects rejects", "<a:s> <a:p> <a:o> .\n"),
        ("bad.nt --lenient", "<a:s> <a:p> <a:b\\u0020c> .\n<a:s> <a:p> <a:o> .\n"),
        ("a.jsonld --context a:context=context", "<a:s> <a:p> \"o\" .\n"),
        ("blank.nt --rules flip.n3 --inferred-only", "<a:o> <a:q> _:b .\n"),
    ] {
        assert_eq!(
            exits(0, &desk, &format!("thence closure --profile simple --sort {arguments}")),
            expected
        );
    }
    assert_eq!(desk.read("rejects"), "<a:s> <a:p> <a:b c> .\n");
    exits(2, &desk, "thence closure data.ttl --max-memory 1000");
}

#[test]
fn the_flags_of_writing_keep_their_meaning() {
    let desk = desk();
    let close = |flags: &str| {
        exits(0, &desk, &format!("thence closure data.ttl --profile core --inferred-only {flags}"))
    };
    let inferred = format!("<a:s> {TYPE} <a:C> .\n");
    assert_eq!(close(""), inferred);
    assert_eq!(close("-o -"), inferred);
    assert_eq!(close("-o out.unknown && cat out.unknown"), inferred);
    assert_eq!(close("--output out.ttl --output-format ntriples && cat out.ttl"), inferred);
    assert_eq!(
        close("--inferred-graph a:g -o out.nq.gz && gzip -dc out.nq.gz"),
        format!("<a:s> {TYPE} <a:C> <a:g> .\n")
    );
    for (extension, format) in
        [("ttl", "turtle"), ("trig", "trig"), ("n3", "n3"), ("rdf", "rdfxml"), ("jsonld", "jsonld")]
    {
        let text = close(&format!("-o out.{extension} && cat out.{extension}"));
        assert!(
            text != inferred && text == close(&format!("--output-format {format}")),
            "{format}"
        );
        assert_eq!(
            close(&format!(
                "-o out.{extension}.zst && thence closure --profile simple --format {format} < out.{extension}.zst"
            )),
            inferred
        );
    }
}

#[test]
fn stats_keep_their_fields() {
    let desk = desk();
    exits(
        0,
        &desk,
        "thence closure data.ttl bad.nt --profile core --skip-invalid --inferred-only --threads 3 --stats stats",
    );
    let triples =
        json!({"read": 3, "skipped": 1, "asserted": 2, "inferred": 1, "closure": 3, "written": 1});
    assert_json_has(&desk.read("stats"), &json!({"triples": triples, "terms": 4, "threads": 3}));
    let stats: Value = serde_json::from_str(&desk.read("stats")).unwrap();
    assert!(
        ["read", "reason", "write", "total"].iter().all(|phase| stats["seconds"][phase].is_f64()),
        "{stats}"
    );
    assert!(
        stats.get("peak_memory_bytes").unwrap().is_u64() == cfg!(target_os = "linux"),
        "{stats}"
    );
    assert_json_has(
        &exits(0, &desk, "thence closure data.ttl -o out --stats -"),
        &json!({"threads": 1}),
    );
}

#[test]
fn a_cluster_is_set_up_by_a_hosts_file_and_a_token() {
    let host = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let desk = desk().file("hosts", &format!("# the only one\n{host}\n"));
    let close = "thence closure data.ttl --profile core --inferred-only --hosts hosts --process 0 --stats stats";
    exits(2, &desk, close);
    assert_eq!(
        exits(0, &desk, &format!("THENCE_CLUSTER_TOKEN=secret {close}")),
        format!("<a:s> {TYPE} <a:C> .\n")
    );
    assert_json_has(&desk.read("stats"), &json!({"bytes_sent": 0}));
}

#[test]
fn stream_keeps_its_protocol() {
    let patch = "H id <a:1>\nTB\nPA \"x\" <a:> .\nPA y <a:>\nPA z: <a:> .\nPD x\nZ\nA <_:b> <a:q> 1 .\nD <a:s> <a:p> <a:o> <a:g> .\nTC\n\
                 TX .\nA <a:s> <a:q> <a:o> .\nTA .\nA <a:s> .\nD _:b <a:q> 1 .\n";
    let desk = Desk::new().file("a.nq", "<a:s> <a:p> <a:o> <a:g> .").file("patch", patch);
    let row = format!("_:b <a:q> \"1\"^^<{XSD}integer> .");
    let changes = format!(
        "TX .\nD <a:s> <a:p> <a:o> .\nA {row}\nTC .\nTX .\nTA .\nTX .\nTA .\nTX .\nD {row}\nTC .\n"
    );
    let stream = |flags| {
        exits(
            0,
            &desk,
            &format!("thence stream a.nq --profile simple --skip-invalid {flags} < patch"),
        )
    };
    assert_eq!(stream("--changes-only"), changes);
    assert_eq!(stream(""), format!("TX .\nA <a:s> <a:p> <a:o> .\nTC .\n{changes}"));
}

#[test]
fn check_keeps_its_json() {
    let desk = desk()
        .turtle("outside.ttl", "<a:p> rdfs:range xsd:int . <a:s> <a:p> 'x' .")
        .turtle("disjoint.ttl", "<a:s> a xsd:string, xsd:boolean .");
    let check =
        |code, file| exits(code, &desk, &format!("thence check {file} --output-format json"));
    assert_json_has(&check(0, "data.ttl"), &json!({"consistent": true, "total": 0, "clashes": []}));
    let term = format!("\"x\"^^<{XSD}int>");
    let cause = json!({"subject": "<a:s>", "predicate": "<a:p>", "object": term});
    let clash = json!({"kind": "ill-typed", "term": term, "datatypes": [format!("{XSD}int")], "causes": [cause]});
    assert_json_has(
        &check(1, "ill.ttl"),
        &json!({"consistent": false, "total": 1, "clashes": [clash]}),
    );
    assert_json_has(
        &check(1, "outside.ttl"),
        &json!({"clashes": [{"kind": "outside-datatype", "term": "\"x\""}]}),
    );
    assert_json_has(
        &check(1, "disjoint.ttl"),
        &json!({"clashes": [{"kind": "disjoint-datatypes", "term": "<a:s>"}]}),
    );
    assert!(!exits(0, &desk, "thence check data.ttl").starts_with('{'));
}

#[test]
fn explain_keeps_its_json() {
    let desk = desk();
    let explain =
        |flags: &str| exits(0, &desk, &format!("thence explain data.ttl --triple {flags}"));
    let triple = json!({"subject": "<a:s>", "predicate": TYPE, "object": "<a:C>"});
    let steps = json!([
        {"step": 1, "reason": "asserted", "rule": null, "premises": []},
        {"step": 2, "reason": "asserted", "rule": null, "premises": []},
        {"step": 3, "reason": "rule", "rule": "rdfs2", "premises": [1, 2], "triple": triple},
    ]);
    assert_json_has(&explain("'<a:s> a <a:C>' --output-format json"), &json!({"steps": steps}));
    assert_json_has(
        &explain("'rdf:nil a rdf:List' --output-format json"),
        &json!({"steps": [{"reason": "axiom"}]}),
    );
    assert!(explain("'<a:s> a <a:C>' --output-format dot").starts_with("digraph"));
    assert_eq!(explain("'<a:s> a <a:C>'"), explain("'<a:s> a <a:C>' --output-format text"));
}

#[test]
fn query_keeps_its_formats() {
    let desk = desk().file("select.rq", "SELECT ?s { ?s a <a:C> }");
    let query = |flags: &str| exits(0, &desk, &format!("thence query data.ttl {flags}"));
    assert_eq!(query("--query-file select.rq"), "?s\n<a:s>\n");
    assert_eq!(query("--query-file select.rq -o out.csv && cat out.csv"), "s\r\na:s\r\n");
    assert!(
        query("--query-file select.rq --output-format xml")
            .contains("<binding name=\"s\"><uri>a:s</uri></binding>")
    );
    let results = json!({"head": {"vars": ["s"]}, "results": {"bindings": [{"s": {"type": "uri", "value": "a:s"}}]}});
    assert_json_has(&query("--query-file select.rq --output-format json"), &results);
    assert_eq!(query("--query 'ASK { <a:s> a <a:C> }'"), "true\n");
    assert_eq!(
        query("--query 'CONSTRUCT { ?s <a:r> ?s } { ?s a <a:C> }'"),
        "<a:s> <a:r> <a:s> .\n"
    );
}
