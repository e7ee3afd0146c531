//! `compare` and `cluster`, on shell scripts that play a right, a wrong and a stuck thence.

use std::fs;
use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;

const BENCH: &str = env!("CARGO_BIN_EXE_thence-bench");

/// Picks out the arguments and writes statistics. What follows it writes `$output`.
const PRELUDE: &str = r#"#!/bin/sh
[ "$1" = --version ] && exec echo thence 1.2.3
input=$2 processes=1 process=0
while [ $# -gt 0 ]; do
    case $1 in
        -o) output=$2 ;;
        --stats) echo '{"bytes_sent": 10}' > "$2" ;;
        --hosts) processes=$(wc -l < "$2") ;;
        --process) process=$2 ;;
    esac
    shift
done
"#;

struct Run {
    dir: TempDir,
    output: Output,
}

impl Run {
    fn new(script: &str, arguments: &str) -> Self {
        let dir = tempfile::tempdir().unwrap();
        // A program that this process wrote itself could be held open by another test's fork.
        let install = r#"printf %s "$0" > thence && chmod +x thence"#;
        let mut shell = Command::new("sh");
        shell.args(["-c", install, &format!("{PRELUDE}{script}")]).current_dir(&dir);
        assert!(shell.status().unwrap().success());

        let output = Command::new(BENCH)
            .args(arguments.split(' '))
            .args(["--thence", "./thence", "--dir", ".", "--runs", "2", "--shrink", "1000"])
            .env("BENCH", BENCH)
            .current_dir(&dir)
            .output()
            .unwrap();
        Self { dir, output }
    }

    fn file(&self, name: &str) -> String {
        fs::read_to_string(self.dir.path().join(name)).unwrap()
    }

    /// One field of each item of a list in a JSON report.
    fn column(&self, report: &str, list: &str, field: &str) -> Value {
        let report: Value = serde_json::from_str(&self.file(report)).unwrap();
        report[list].as_array().unwrap().iter().map(|item| item[field].clone()).collect()
    }

    fn rows(&self, field: &str) -> Value {
        self.column("compare.json", "rows", field)
    }

    fn fails_with(&self, message: &str) -> bool {
        !self.output.status.success()
            && String::from_utf8_lossy(&self.output.stderr).contains(message)
    }
}

#[test]
fn results_that_agree_are_timed_and_a_missing_peer_is_reported() {
    let script = r#""$BENCH" generate closed-chain 3 -o "$output""#;
    let run = Run::new(script, "compare -w chain -t thence,nemo,ascent --python ./none");
    assert!(run.output.status.success());
    assert_eq!(run.rows("outcome"), json!(["finished", "missing", "finished"]));
    assert_eq!(run.rows("confirmed_by"), json!([["ascent"], [], ["thence"]]));
    assert!(run.file("compare.md").contains("agrees with Ascent"));
    assert!(run.file("compare.svg").contains("Chain of 2,500 classes"));
}

#[test]
fn a_wrong_closure_gets_no_time() {
    let run = Run::new(r#"cp "$input" "$output""#, "compare -w chain -t thence,ascent");
    assert!(run.fails_with("no sound result from thence on chain"));
    assert_eq!(run.rows("outcome"), json!(["disagrees", "disagrees"]));
    assert_eq!(run.rows("seconds"), json!([null, null]));
}

#[test]
fn thence_may_not_repeat_a_triple() {
    let run = Run::new(r#"cat "$input" "$input" > "$output""#, "compare -w chain -t thence");
    assert_eq!(run.rows("reason"), json!(["wrote 2 repeated or illegal triples"]));
}

#[test]
fn a_failure_is_reported_with_its_message() {
    let run = Run::new("echo no room >&2; exit 2", "compare -w chain -t thence");
    assert_eq!(run.rows("reason"), json!(["exit status: 2: no room"]));
}

#[test]
fn a_stuck_tool_is_stopped() {
    let run = Run::new("exec sleep 600", "compare -w chain -t thence --timeout 0.1");
    assert_eq!(run.rows("outcome"), json!(["timed-out"]));
}

#[test]
fn each_format_is_timed_unless_its_writer_is_missing() {
    let script = r#""$BENCH" generate closed-chain 3 -o "$output""#;
    let run = Run::new(script, "compare -w formats -t thence --python ./none --jena ./none");
    let report = run.file("compare.md");
    let row = |name| report.lines().find(|line| line.starts_with(name)).unwrap();
    assert!(!row("| From RDF/XML | at most 6×").ends_with("not measured |"));
    assert!(row("| From rdflib's Turtle").ends_with("not measured |"));
    assert!(run.file("compare.svg").contains("To zstd"));
}

#[test]
fn a_format_that_changes_the_closure_gets_no_time() {
    let script = r#"case $input in *.trig) size=4 ;; *) size=3 ;; esac
        "$BENCH" generate closed-chain $size -o "$output""#;
    let run = Run::new(script, "compare -w formats -t thence --python ./none --jena ./none");
    assert!(run.fails_with("From TriG: the closure is not that of N-Triples to N-Triples"));
    assert!(!run.file("compare.md").contains("From TriG"));
}

#[test]
fn the_library_must_end_with_the_closure_of_the_command() {
    let run = Run::new(r#"sort -u "$input" > "$output""#, "compare -w main-path -t thence");
    assert!(run.fails_with("main-path: two loads gave"));
}

#[test]
fn the_parts_of_a_cluster_are_checked_together() {
    let script = r#"sort -u "$input" | awk "NR % $processes == $process" > "$output""#;
    let run = Run::new(script, "cluster");
    assert_eq!(run.column("cluster.json", "clusters", "bytes_sent"), json!([0, 20, 40]));
}

#[test]
fn a_cluster_may_neither_lose_nor_repeat_a_triple() {
    let losing =
        r#"sort -u "$input" | awk "NR % $processes == $process && NR > $processes" > "$output""#;
    assert!(Run::new(losing, "cluster").fails_with("triples of 2 processes are not the"));
    let repeating = r#"sort -u "$input" > "$output""#;
    assert!(Run::new(repeating, "cluster").fails_with("repeated or illegal triples"));
}
