//! What `closure` reads and writes.

use itertools::Itertools;
use serde_json::{Value, json};
use thence_testsuite::names;

use crate::support::{Desk, chain};

const BAD: &str =
    "<a:s> <a:p> <a:o> .\n<a:s> <a:p> <a:b c> .\n<a:s> <a:p> \"\u{1B}[2J .\n<a:s> <a:p> <a:z> .\n";

#[test]
fn files_folders_and_standard_input_are_one_graph_with_separate_blank_nodes() {
    let desk = Desk::new()
        .turtle("dump/a.ttl", "_:b a :A .")
        .turtle("dump/deep/b.TTL", "_:b a :A .")
        .turtle("schema.txt", ":A rdfs:subClassOf :B .");
    let out = desk
        .run("thence closure dump dump/a.ttl - --profile core --inferred-only --sort < schema.txt")
        .quiet();
    let typed = |node| {
        format!(
            "{node} <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://example.org/B> .\n"
        )
    };
    assert_eq!(out, typed("_:f1_b") + &typed("_:f2_b"));
}

#[test]
fn sorted_output_is_the_same_on_any_threads_in_every_format() {
    let data: String = (0..9000).map(|n| format!("[] :p{} [ :q ( {n} ) ] .\n", n % 9)).collect();
    let desk = Desk::new().turtle("data.ttl", &data);
    for format in ["ntriples", "turtle"] {
        let [one, three] = [1, 3].map(|threads| {
            desk.run(&format!(
                "thence closure data.ttl --sort --threads {threads} --output-format {format}"
            ))
            .quiet()
        });
        assert!(one == three && one.lines().count() > 27_000);
    }
}

#[test]
fn each_extension_is_written_and_read_back() {
    let desk =
        Desk::new().turtle("data.ttl", r#":a :p "quote \" < & \r\n\t \\ é", "x"@en, 01 ; a :C ."#);
    let expected = desk.run("thence closure data.ttl --sort").quiet();
    for name in ["o.nt.gz", "o.nq.bz2", "o.ttl.zst", "o.trig.xz", "o.rdf", "o.jsonld"] {
        assert_eq!(desk.run(&format!("thence closure data.ttl -o {name} && thence closure --profile simple --sort < {name}")).quiet(), expected);
    }
    assert!(desk.read("o.rdf").starts_with("<?xml"));
}

#[test]
fn graph_names_are_kept_or_said_to_be_dropped() {
    let desk = Desk::new().file("data.nq", "<a:p> <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> <a:q> .\n<a:s> <a:p> <a:o> <a:g> .\n");
    let quads = desk.run("thence closure data.nq --profile core --sort --output-format nquads --inferred-graph a:new").quiet();
    assert!(quads.ends_with("<a:s> <a:p> <a:o> <a:g> .\n<a:s> <a:q> <a:o> <a:new> .\n"), "{quads}");
    assert_eq!(
        desk.run("thence closure data.nq").err.matches("graph names were dropped").count(),
        1
    );
    desk.run("thence closure data.nq --inferred-graph a:new")
        .fails(&["--inferred-graph", "N-Triples"]);
}

#[test]
fn a_syntax_error_names_its_place_and_the_way_on() {
    let ran = Desk::new().file("bad.nt", BAD).run("thence closure bad.nt");
    ran.fails(&["bad.nt:2:", "<a:s> <a:p> <a:b c> .", "--skip-invalid"]);
    assert_eq!(ran.out, "");
}

#[test]
fn skipped_statements_are_counted_shown_safely_and_kept() {
    let desk = Desk::new().file("bad.nt", BAD);
    let ran = desk.run("thence closure bad.nt --profile simple --sort --skip-invalid --rejects rejects.nt --stats stats.json");
    assert_eq!(
        (ran.code, ran.out.as_str()),
        (Some(0), "<a:s> <a:p> <a:o> .\n<a:s> <a:p> <a:z> .\n")
    );
    assert!(
        ran.err.contains("skipped 2 invalid statements") && !ran.err.contains('\u{1B}'),
        "{ran:?}"
    );
    assert_eq!(
        desk.read("rejects.nt").lines().collect::<Vec<_>>(),
        BAD.lines().collect::<Vec<_>>()[1..3]
    );
    let stats: Value = serde_json::from_str(&desk.read("stats.json")).unwrap();
    assert_eq!(
        stats["triples"],
        json!({"read": 2, "skipped": 2, "asserted": 2, "inferred": 0, "closure": 2, "written": 2})
    );
    assert!(
        ["read", "reason", "write", "total"].iter().all(|phase| stats["seconds"][phase].is_f64())
    );
}

#[test]
fn stats_say_which_rule_the_time_and_the_triples_went_to() {
    let desk = Desk::new()
        .turtle("data.ttl", ":a :p :b . :b :p :c . :p rdfs:range :C .")
        .turtle("own.n3", "# two-steps\n{ ?x :p ?y . ?y :p ?z } => { ?x :q ?z } .");
    desk.run("thence closure data.ttl --profile core --rules own.n3 --stats stats.json");
    let stats: Value = serde_json::from_str(&desk.read("stats.json")).unwrap();
    let rules = stats["rules"].as_array().unwrap();
    let of = |name: &str| rules.iter().find(|rule| rule["name"] == name).unwrap();
    assert_eq!(
        [&of("two-steps")["matches"], &of("two-steps")["triples"], &of("rdfs3")["triples"]],
        [1, 1, 2]
    );
    assert!(rules.iter().map(|rule| rule["seconds"].as_f64().unwrap()).rev().is_sorted());
}

#[test]
fn no_side_file_overwrites_an_input() {
    let desk = Desk::new().file("bad.nt", BAD);
    desk.run("thence closure bad.nt --skip-invalid --rejects ./bad.nt")
        .fails(&["--rejects would overwrite"]);
    desk.run("thence closure bad.nt --skip-invalid --stats bad.nt")
        .fails(&["--stats would overwrite"]);
    assert_eq!(desk.read("bad.nt"), BAD);
}

#[test]
fn each_refusal_says_what_to_do() {
    let desk = Desk::new()
        .turtle("rules.n3", "{ ?x :p ?y } => { ?y :p ?x } .")
        .turtle("unsafe.n3", "# careless\n{ ?x :p ?y } => { ?y :p ?z } .")
        .file(
            "remote.jsonld",
            r#"{"@context": "http://example.org/context", "@id": "a:s", "p": "o"}"#,
        )
        .file("context.json", r#"{"@context": {"p": "a:p"}}"#);
    desk.run("thence closure rules.n3").fails(&["--rules"]);
    desk.run("thence closure --rules unsafe.n3").fails(&["unsafe.n3:3", "careless", "?z"]);
    desk.run("thence closure remote.jsonld").fails(&["--context URL=FILE"]);
    desk.run("thence closure missing.nt").fails(&["missing.nt", "No such file"]);
    desk.run("thence closure --datatypes xsd:integr").fails(&["xsd:integr", "xsd:integer"]);
    desk.run("thence closure http://example.org/a.ttl").fails(&["download it"]);
    desk.run("thence closure -o out.nt.zip").fails(&[".gz"]);
    desk.run("thence closure --threads 0").fails(&["from 1 to 256"]);
    let out = desk.run("thence closure remote.jsonld --profile simple --context http://example.org/context=context.json").quiet();
    assert_eq!(out, "<a:s> <a:p> \"o\" .\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_closure_that_explodes_ends_with_advice() {
    let desk = Desk::new().turtle("chain.ttl", &chain(40_000));
    desk.run("thence closure chain.ttl --max-memory 100MB -o out.nt")
        .fails(&["more memory than the limit", "--max-memory"]);
    assert_eq!(desk.listing(), ["chain.ttl"]);
}

#[test]
fn rules_resolve_against_the_same_base_as_data() {
    let desk = Desk::new()
        .file("data.ttl", "<a> <p> <b> .")
        .file("rules.n3", "{ ?x <p> ?y } => { ?y <q> ?x } .");
    let out = desk
        .run("thence closure data.ttl --rules rules.n3 --base x:/ --profile simple --inferred-only")
        .quiet();
    assert_eq!(out, "<x:/b> <x:/q> <x:/a> .\n");
}

#[test]
fn a_profile_as_printed_is_a_rule_file() {
    let desk = Desk::new().turtle("data.ttl", &(chain(5) + ":x a :c0 ; owl:sameAs :y ."));
    let own = desk.run("thence rules --profile rdfs-plus > plus.n3 && thence closure data.ttl --sort --profile simple --rules plus.n3").quiet();
    assert_eq!(own, desk.run("thence closure data.ttl --sort --profile rdfs-plus").quiet());
}

#[test]
fn there_are_completions_and_examples() {
    let desk = Desk::new();
    assert!(desk.run("thence completions zsh").quiet().contains("--inferred-only"));
    for command in ["", "closure", "stream", "entails", "check", "explain", "query", "rules"] {
        assert!(desk.run(&format!("thence {command} --help")).quiet().contains("Example"));
    }
}

#[test]
fn turtle_declares_the_usual_prefixes_that_it_uses_and_the_input_leaves_free() {
    let declared = |prefixes: &str, data: &str, flags: &str| -> Vec<String> {
        let lines: String =
            names::turtle(data).iter().map(|triple| format!("{triple} .\n")).collect();
        let desk = Desk::new().file("in.ttl", &format!("{prefixes}{lines}"));
        let close = format!("thence closure in.ttl --profile core --sort {flags}");
        let back = desk.run(&format!(
            "{close} -o out.trig && thence closure out.trig --profile simple --sort"
        ));
        assert_eq!(back.quiet(), desk.run(&close).quiet());
        let text = desk.read("out.trig");
        text.lines()
            .filter_map(|line| Some(line.strip_prefix("@prefix ")?.split_once(':')?.0.into()))
            .sorted()
            .collect()
    };
    let data = ":A a owl:Class ; rdfs:subClassOf :B . :x a :A ; :p 1, 1.5, true, 'x', 'x'@en .";
    assert_eq!(declared("", data, ""), ["owl", "rdfs"]);
    assert_eq!(declared("", data, "--inferred-only"), [""; 0]);
    assert_eq!(declared("", ":x :p '1'^^xsd:int, <<( :x :p rdf:nil )>> .", ""), ["rdf", "xsd"]);
    assert_eq!(declared("", ":x :p '1'^^xsd:decimal, rdf:type .", ""), ["rdf", "xsd"]);
    assert_eq!(
        declared(
            "@prefix owl: <a:> . @prefix s: <http://www.w3.org/2000/01/rdf-schema#> .",
            data,
            ""
        ),
        ["owl", "s"]
    );
}

#[test]
fn an_error_suggests_lenient_reading_if_that_would_help() {
    let xml = |attribute| {
        format!(
            "<rdf:Description xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' {attribute} rdf:value='x'/>"
        )
    };
    let desk = Desk::new()
        .file("good.nt", "")
        .file("id.rdf", &xml("rdf:ID='7f'"))
        .file("node.rdf", &xml("rdf:nodeID='1'"));
    let desk = desk
        .turtle("tag.ttl", ":s :p 'x'^^rdf:langString .")
        .file("pair.nt", r#"<a:s> <a:p> "\uD83D\uDE00" ."#);
    for file in ["id.rdf", "node.rdf", "tag.ttl", "pair.nt"] {
        desk.run(&format!("thence closure {file}")).fails(&[file, "--lenient"]);
        desk.run(&format!("thence entails good.nt {file}")).fails(&[file, "--lenient"]);
        assert_eq!(
            desk.run(&format!("thence closure {file} --lenient --profile simple"))
                .quiet()
                .lines()
                .count(),
            1
        );
    }
    desk.run("sed 's/^/A /' pair.nt | thence stream").fails(&["--lenient"]);
    let hopeless = desk.run("echo '<a:s> .' | thence closure");
    assert!(
        hopeless.err.contains("--skip-invalid") && !hopeless.err.contains("--lenient"),
        "{hopeless:?}"
    );
}
