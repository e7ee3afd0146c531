//! The protocol of `stream`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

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
