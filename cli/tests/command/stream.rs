//! The protocol of `stream`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use itertools::Itertools;

use crate::support::{Desk, Ran};

const SCHEMA: &str = "<a:p> <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> <a:q> .\n";

fn stream(patch: &str, flags: &str) -> Ran {
    Desk::new()
        .file("schema.nt", SCHEMA)
        .file("patch", patch)
        .run(&format!("thence stream schema.nt --profile core {flags} < patch"))
}

#[test]
fn the_first_transaction_is_the_closure() {
    assert_eq!(stream("", "").quiet(), format!("TX .\nA {SCHEMA}TC .\n"));
}

#[test]
fn each_transaction_has_one_answer() {
    let patch = "H id <uuid:1> .\nTX .\nPA \"x\" <a:> .\nTC .\nA <_:b> <a:q> 1 <a:g> .\nTX .\nA <a:s> <a:p> <a:o> .\nTA .\nTX .\nA <a:s> <a:q> <a:o> .\nD _:b <a:q> 1 <a:g> .\nTC .\n";
    let row = "_:b <a:q> \"1\"^^<http://www.w3.org/2001/XMLSchema#integer> .";
    let expected = format!(
        "TX .\nTC .\nTX .\nA {row}\nTC .\nTX .\nTA .\nTX .\nD {row}\nA <a:s> <a:q> <a:o> .\nTC .\n"
    );
    assert_eq!(stream(patch, "--changes-only").quiet(), expected);
}

#[test]
fn a_bad_row_spoils_its_transaction_only() {
    let patch = "TX .\nA <a:s> <a:q> <a:o> .\nA <a:s> .\nTC .\nA <a:s> <a:q> <a:o> .\n";
    let ran = stream(patch, "--changes-only");
    ran.fails(&["<stdin>:3"]);
    assert_eq!(ran.out, "");
    let ran = stream(patch, "--changes-only --skip-invalid");
    assert_eq!(
        (ran.code, ran.out.as_str()),
        (Some(0), "TX .\nTA .\nTX .\nA <a:s> <a:q> <a:o> .\nTC .\n")
    );
}

#[test]
fn a_garbled_border_lets_no_row_through() {
    for (begin, end) in [("tx .", "TC ."), ("TX x", "TA ."), ("TX .", "TC x")] {
        let ran = stream(
            &format!("{begin}\nA <a:s> <a:q> <a:o> .\n{end}\nTX .\nTC .\n"),
            "--changes-only --skip-invalid",
        );
        assert_eq!(
            (ran.code, ran.out.as_str()),
            (Some(0), "TX .\nTA .\nTX .\nTC .\n"),
            "{begin} {end}"
        );
    }
}

#[test]
fn a_compressed_patch_is_refused_as_such() {
    Desk::new().run("echo 'TX .' | gzip | thence stream --skip-invalid").fails(&["not compressed"]);
}

#[test]
fn an_unfinished_transaction_is_an_error() {
    let ran = stream("TX .\nA <a:s> <a:p> <a:o> .\n", "--changes-only --skip-invalid");
    ran.fails(&["ends inside a transaction"]);
    assert_eq!(ran.out, "");
}

#[test]
fn an_answer_comes_before_the_input_ends_and_its_labels_can_be_used() {
    let desk = Desk::new().file("one.ttl", "[] <a:p> <a:o> .").file("two.nt", "");
    let mut child = desk
        .shell("thence stream one.ttl two.nt --profile core")
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut answer = || lines.by_ref().take(3).collect::<Vec<_>>().remove(1);
    let removal = answer().replacen('A', "D", 1);
    writeln!(child.stdin.as_ref().unwrap(), "{removal}").unwrap();
    assert_eq!(answer(), removal);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_word_that_only_looks_like_an_end_ends_nothing() {
    for bad in
        ["ta da", "TAX .", "Table 1", "TCP", "tc x .", "A <a:s> <a:q> \"TC . TC\" <a:o> <a:o> ."]
    {
        let ran = stream(
            &format!("TX .\n{bad}\nA <a:s> <a:q> <a:o> .\nTC .\n"),
            "--changes-only --skip-invalid",
        );
        assert_eq!((ran.code, ran.out.as_str()), (Some(0), "TX .\nTA .\n"), "{bad}");
    }
}

#[test]
fn a_border_that_is_lost_with_a_bad_row_still_counts() {
    let good = "A <a:s> <a:q> <a:o> .\n";
    let answer = |patch: &str| stream(patch, "--changes-only --skip-invalid").out;
    assert_eq!(answer(&format!("A junk . TX .\n{good}TC .\n")), "TX .\nTA .\n");
    assert_eq!(answer(&format!("junk\ntx .\n{good}TC .\n")), "TX .\nTA .\n".repeat(2));
    assert_eq!(
        answer(&format!("TX . A junk . TC .\n{good}")),
        format!("TX .\nTA .\nTX .\n{good}TC .\n")
    );
}

#[test]
fn a_row_without_its_dot_is_answered_at_once_unless_it_has_terms() {
    let desk = Desk::new();
    let mut child = desk
        .shell("thence stream --profile simple --changes-only --skip-invalid")
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    for (rows, answer) in [
        ("H id 1\nTB\nPA x <a:>\nA <a:s>\n<a:p> 1.\nTA\n", "TA ."),
        (". TX\rTC\r", "TC ."),
        ("\njunk\n", "TA ."),
        ("A <a:s> <a:p> \"open .\n", "TA ."),
    ] {
        child.stdin.as_ref().unwrap().write_all(rows.as_bytes()).unwrap();
        assert_eq!(lines.by_ref().take(2).collect::<Vec<_>>(), ["TX .", answer], "{rows}");
    }
    assert!(child.wait().unwrap().success() && lines.next().is_none());
}

#[test]
fn blank_nodes_are_bracketed_on_request_and_any_label_of_the_output_retracts() {
    let desk = Desk::new().file(
        "in.ttl",
        "[] <a:p> _:anon0_0, _:wrapped-x, _:wrapped-2d, <<( _:b <a:p> \"_:c\" )>> .",
    );
    for flags in ["", "--bracket-blank-nodes"] {
        let stream = format!("thence stream in.ttl --profile simple {flags}");
        let closure = desk.run(&stream).quiet();
        assert_eq!(
            closure.matches("<_:").count(),
            if flags.is_empty() { 1 } else { 8 },
            "{closure}"
        );
        let patch = closure.replace("A ", "D ");
        std::fs::write(desk.path("patch"), &patch).unwrap();
        let answer = desk.run(&format!("{stream} --changes-only < patch")).quiet();
        assert!(answer.lines().sorted().eq(patch.lines().sorted()), "{answer}");
    }
}
