//! No output harms an input, and nothing is left out in silence.

use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

use serde_json::Value;

use crate::support::Desk;

const LINE: &str = "<a:s> <a:p> <a:o> .\n";
const BAD: &str = "<a:s> <a:p> <a:o> .\nbad\n";

#[test]
fn a_side_file_refuses_to_be_an_input_by_any_name() {
    let desk = Desk::new().file("data/in.nt", BAD).file("other.nt", LINE);
    desk.run(
        "ln data/in.nt hard; ln -s data/in.nt soft; ln -s /dev/stdin stdin; ln data/in.nt ./-",
    )
    .quiet();
    for flag in ["--rejects", "--stats"] {
        for arguments in [
            "hard data/in.nt",
            "soft data",
            "data/../data/in.nt soft --format nt",
            "data/in.nt < hard",
            "/dev/stdin < hard",
            "stdin - < hard",
            "data/in.nt /dev/fd/3 3< hard",
            "/dev/fd/3 data/in.nt 3<> hard",
            "/dev/stdout data/in.nt >> hard",
            "- data/in.nt >> hard",
            "hard other.nt --rules data/in.nt",
            "hard other.nt --context a:c=data/in.nt",
            "hard other.nt --hosts data/in.nt --process 0",
        ] {
            let ran = desk.run(&format!("thence closure --skip-invalid {flag} {arguments}"));
            ran.fails(&[flag, "is an input"]);
            assert_eq!(desk.read("data/in.nt"), BAD, "{flag} {arguments}");
        }
    }
    for command in [
        "stream < data/in.nt",
        "entails other.nt - < data/in.nt",
        "entails other.nt data/in.nt",
        "check data",
        "explain soft --triple '<a:s> <a:p> <a:o>'",
    ] {
        desk.run(&format!("thence {command} --skip-invalid --rejects hard"))
            .fails(&["is an input"]);
    }
    desk.run("cat other.nt | thence closure --skip-invalid --rejects /dev/stdin")
        .fails(&["is an input"]);
    assert_eq!(desk.read("data/in.nt"), BAD);
}

#[test]
fn a_side_file_refuses_to_be_another_output() {
    let desk = Desk::new().file("in.nt", BAD).file("old.nt", LINE);
    desk.run("ln -s new.nt link; ln old.nt hard").quiet();
    for arguments in [
        "--rejects link -o new.nt",
        "--stats link -o new.nt",
        "--rejects hard -o old.nt",
        "--rejects new.nt --stats link",
        "--rejects old.nt >> hard",
    ] {
        desk.run(&format!("thence closure in.nt --skip-invalid {arguments}"))
            .fails(&["another output"]);
    }
    assert!(desk.read("old.nt") == LINE && !desk.path("new.nt").exists());
}

#[test]
fn a_descriptor_is_added_to_by_any_name() {
    let desk = Desk::new().file("in.nt", BAD);
    desk.run("ln -s /dev/stdout out; ln -s out twice; ln -s /dev/fd descriptors").quiet();
    let close = "thence closure in.nt --profile simple --skip-invalid";
    for (arguments, added) in [
        ("-o twice >> log", LINE),
        ("-o descriptors/3 3>> log", LINE),
        ("--rejects out -o /dev/null >> log", "bad\n"),
        ("--rejects /dev/fd/3 3>> log", "bad\n"),
        ("--rejects /dev/stdout 1<> log", &format!("bad\n{LINE}")),
    ] {
        assert_eq!(desk.run(&format!("echo first > log; {close} {arguments}")).code, Some(0));
        assert_eq!(desk.read("log"), format!("first\n{added}"), "{arguments}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_output_replaces_an_input_that_it_names_by_a_descriptor_for_reading() {
    for arguments in ["-o /dev/stdin < in.nt", "in.nt -o /dev/fd/3 3< in.nt"] {
        let desk = Desk::new().file("in.nt", LINE);
        desk.run(&format!("thence closure --profile rdf {arguments}")).quiet();
        assert_eq!(desk.read("in.nt").lines().count(), 10, "{arguments}");
    }
}

#[test]
fn an_output_in_an_input_folder_is_read_with_a_warning() {
    let desk = Desk::new().file("data/in.nt", LINE);
    desk.run(
        "thence closure data --profile simple -o data/closed.nt; ln -s data/closed.nt link.nt",
    )
    .quiet();
    std::fs::write(desk.path("data/in.nt"), "").unwrap();
    for command in
        ["closure data -o data/closed.nt", "query data --query 'DESCRIBE <a:s>' -o link.nt"]
    {
        let ran = desk.run(&format!("thence {command} --profile simple"));
        assert!(
            ran.code == Some(0) && ran.err.starts_with("warning: the output data/closed.nt"),
            "{ran:?}"
        );
        assert_eq!(desk.read("data/closed.nt"), LINE);
    }
    desk.run("thence closure data/closed.nt -o data/closed.nt").quiet();
}

#[test]
fn the_output_keeps_owner_and_group_and_drops_setuid() {
    let desk = Desk::new().file("in.nt", LINE).file("out.nt", "");
    // Only the superuser may give a file away. For others it stays their own.
    _ = chown(desk.path("out.nt"), Some(1234), Some(5678));
    std::fs::set_permissions(desk.path("out.nt"), PermissionsExt::from_mode(0o6754)).unwrap();
    let old = desk.path("out.nt").metadata().unwrap();
    desk.run("thence closure in.nt -o out.nt").quiet();
    let new = desk.path("out.nt").metadata().unwrap();
    assert_eq!((new.uid(), new.gid(), new.mode() & 0o7777), (old.uid(), old.gid(), 0o754));
}

#[test]
#[cfg(target_os = "linux")]
fn a_folder_that_cannot_be_written_is_named() {
    let desk = Desk::new().file("in.nt", LINE).file("locked/out.nt", LINE);
    // Permissions do not bind the superuser, unless it gives that up.
    let bound = "$([ $(id -u) = 0 ] && echo setpriv --bounding-set -dac_override)";
    let ran = desk.run(&format!("chmod 555 locked; {bound} thence closure in.nt -o locked/out.nt"));
    desk.run("chmod 755 locked").quiet();
    ran.fails(&["cannot write locked/out.nt: Permission denied", "in the folder", "/locked,"]);
    assert_eq!(desk.read("locked/out.nt"), LINE);
}

#[test]
fn skipping_counts_lines_as_well_as_statements() {
    let objects: String = (0..3000).map(|n| format!("  {n} ,\r\n")).collect();
    let desk = Desk::new()
        .turtle("in.ttl", &format!(":a :p :b .\n# why\n\n:a :p\n{objects} <b c> .\nbad ."));
    let ran = desk.run("thence closure in.ttl --skip-invalid --stats stats.json");
    assert!(ran.err.contains("warning: skipped 3,002 lines at in.ttl:3006:2"), "{}", ran.err);
    assert!(ran.err.ends_with("skipped 2 invalid statements, on 3,003 lines\n"), "{}", ran.err);
    assert_eq!(
        serde_json::from_str::<Value>(&desk.read("stats.json")).unwrap()["skipped_lines"],
        3003
    );
}

#[test]
fn skipping_all_there_is_fails_every_command_but_stream() {
    let desk = Desk::new().file("table.nt", "name,age\n").file("empty.nt", "").file("in.nt", LINE);
    for command in [
        "closure table.nt empty.nt -o in.nt",
        "check table.nt",
        "entails table.nt empty.nt",
        "explain table.nt --triple 'rdf:nil a rdf:List'",
        "query table.nt --query 'ASK {}'",
    ] {
        let ran = desk.run(&format!("thence {command} --skip-invalid"));
        ran.fails(&["skipped 1 invalid statement", "none was read"]);
        assert_eq!((ran.out.as_str(), desk.read("in.nt").as_str()), ("", LINE));
    }
    for command in ["closure table.nt in.nt", "closure empty.nt", "stream table.nt < table.nt"] {
        assert_eq!(
            desk.run(&format!("thence {command} --skip-invalid")).code,
            Some(0),
            "{command}"
        );
    }
}

#[test]
fn an_import_that_no_input_answers_to_is_named_by_every_command() {
    let desk = Desk::new()
        .turtle("a.ttl", ":a owl:imports :b, :c2, <d.ttl>, <a:e#>, :lost .")
        .turtle(
            "b.ttl",
            ":b a owl:Ontology . :c owl:versionIRI :c2 . <a:e> a owl:Ontology . :lost a :Thing .",
        )
        .file("d.ttl", "");
    for command in
        ["closure .", "stream .", "check .", "entails . d.ttl", "query . --query 'ASK {}'"]
    {
        let ran = desk.run(&format!("thence {command}"));
        let warning = "warning: the import <http://example.org/lost> was not read; give its file as another input, or use --imports\n";
        assert_eq!((ran.code, ran.err.as_str()), (Some(0), warning), "{command}");
    }
}

#[test]
fn a_folder_may_hold_links_that_lead_nowhere_unless_they_are_named_as_rdf() {
    let desk = Desk::new().file("data/in.nt", LINE);
    desk.run(
        "cd data; ln -s nowhere latest; ln -s self self; ln -s . here; ln -s user@host .#in.nt",
    )
    .quiet();
    assert_eq!(desk.run("thence closure data --profile simple").quiet(), LINE);
    desk.run("ln -s nowhere data/gone.ttl; thence closure data")
        .fails(&["gone.ttl", "No such file"]);
}
