//! `-o` loses nothing and leaves nothing behind.

use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::support::{Desk, chain, eventually};

const LINE: &str = "<a:s> <a:p> <a:o> .\n";

#[test]
fn an_error_leaves_the_old_file() {
    let desk =
        Desk::new().file("out.nt", LINE).file("bad.nt", "<a:s> .").turtle("chain.ttl", &chain(100));
    desk.run("thence closure bad.nt -o out.nt").fails(&["bad.nt:1"]);
    desk.run("ulimit -f 8; thence closure chain.ttl -o out.nt").fails(&["cannot write out.nt"]);
    desk.run("thence closure chain.ttl -o nowhere/out.nt")
        .fails(&["cannot write nowhere/out.nt: No such file"]);
    assert_eq!((desk.read("out.nt").as_str(), desk.listing().len()), (LINE, 3));
}

#[test]
fn an_interrupt_leaves_the_old_file() {
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let desk = Desk::new().file("out.nt", LINE);
        let mut child =
            desk.shell("exec thence closure -o out.nt").stdin(Stdio::piped()).spawn().unwrap();
        let _open = child.stdin.take();
        eventually(|| desk.listing().len() == 2);
        desk.run(&format!("kill -{name} {}", child.id())).quiet();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!((desk.read("out.nt").as_str(), desk.listing().len()), (LINE, 1));
    }
}

#[test]
fn the_output_may_be_an_input_behind_a_link_and_keeps_its_mode() {
    let desk = Desk::new().file("data.nt", LINE);
    let listing = desk.run("chmod 640 data.nt; ln -s data.nt link.nt; thence closure data.nt --profile rdf -o link.nt; ls -l data.nt").quiet();
    assert!(listing.starts_with("-rw-r-----") && desk.path("link.nt").is_symlink(), "{listing}");
    assert_eq!(desk.read("data.nt").lines().count(), 10);
}

#[test]
fn the_output_may_be_a_fifo_or_a_device() {
    let desk = Desk::new().file("data.nt", LINE);
    let close = "thence closure data.nt --profile simple -o";
    assert_eq!(
        desk.run(&format!("mkfifo pipe; cat pipe & {close} pipe; wait; test -p pipe")).quiet(),
        LINE
    );
    assert_eq!(desk.run(&format!("{close} /dev/null && test -c /dev/null")).quiet(), "");
    assert_eq!(
        desk.run(&format!("echo first > log; {close} /dev/stdout >> log; cat log")).quiet(),
        format!("first\n{LINE}")
    );
    #[cfg(target_os = "linux")]
    desk.run(&format!("{close} /dev/full")).fails(&["No space left"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::new().turtle("chain.ttl", &chain(300));
    for command in [
        "closure",
        "closure --sort",
        "closure --output-format turtle",
        "stream",
        "query --query 'SELECT * {?s ?p ?o}'",
    ] {
        desk.run(&format!("(thence {command} chain.ttl; echo $? > code) | head -n 1")).quiet();
        assert_eq!(desk.read("code"), "0\n", "{command}");
    }
}
