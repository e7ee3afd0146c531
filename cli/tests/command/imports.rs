//! `--imports` and `--catalog`.

use itertools::Itertools;

use crate::support::Desk;

fn catalog(entries: &str) -> String {
    format!(
        "<?xml version='1.0'?>\n<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>\n{entries}\n</catalog>"
    )
}

/// An ontology that says its name of a blank node.
fn ontology(name: &str, imports: &str) -> String {
    let imports = imports.split_whitespace().map(|it| format!("; owl:imports <{it}>")).join(" ");
    format!("<a:{name}> a owl:Ontology {imports} . _:b :in '{name}' .")
}

/// The names that were read, each as often as it was.
fn read(desk: &Desk, command: &str) -> String {
    let lines = desk.run(&format!("{command} --profile simple")).quiet();
    lines.lines().filter_map(|line| line.split('"').nth(1)).sorted().join(" ")
}

#[test]
fn each_file_is_read_once_whatever_cycles_and_names_lead_to_it() {
    let entries = "<uri name='a:b' uri='b.ttl'/> <uri name='a:b2' uri='./b.ttl'/> <uri name='a:root' uri='root.ttl'/>
        <group xml:base='../far%20off/'><uri name='a:c?x&amp;y' uri='c.ttl'/></group> <uri name='a:unused' uri='gone.ttl'/>
        <rewriteURI uriStartString='a:all/' rewritePrefix='../all/'/> <nextCatalog catalog='catalog-v001.xml'/>";
    let desk = Desk::new()
        .file("o/catalog-v001.xml", &catalog(entries))
        .turtle("o/root.ttl", &ontology("root", "a:b a:b2 a:late"))
        .turtle("o/b.ttl", &ontology("b", "a:root a:c?x&y"))
        .turtle("far off/c.ttl", &ontology("c", "a:b# a:all/d.ttl"))
        .turtle("all/d.ttl", &ontology("d", "e.ttl"))
        .turtle("all/e.ttl", &ontology("late", ""));
    assert_eq!(read(&desk, "thence closure o/root.ttl --imports"), "b c d late root");
    assert_eq!(read(&desk, "thence closure o/b.ttl o/root.ttl --imports"), "b c d late root");
    assert_eq!(
        read(&desk, "cat o/root.ttl | thence closure --catalog o/catalog-v001.xml"),
        "b c d late root"
    );
    assert!(desk.run("thence closure o/root.ttl").err.contains("--imports"));
}

#[test]
fn an_input_comes_before_a_given_catalogue_and_that_before_the_one_beside() {
    let desk = Desk::new()
        .turtle("root.ttl", &ontology("root", "a:v2"))
        .file("catalog-v001.xml", &catalog("<uri name='a:v2' uri='beside.ttl'/>"))
        .file("other/given.xml", &catalog("<uri name='a:v2' uri='given.ttl'/>"))
        .turtle("beside.ttl", &ontology("beside", ""))
        .turtle("other/given.ttl", &ontology("given", ""))
        .turtle("input.ttl", &(ontology("input", "") + "<a:input> owl:versionIRI <a:v2> ."));
    assert_eq!(read(&desk, "thence closure root.ttl --imports"), "beside root");
    assert_eq!(
        read(&desk, "thence closure root.ttl --imports --catalog other/given.xml"),
        "given root"
    );
    assert_eq!(
        read(&desk, "thence closure root.ttl input.ttl --imports --catalog other/given.xml"),
        "input root"
    );
    desk.run("thence closure root.ttl --imports --stats beside.ttl").fails(&["which is an input"]);
    desk.run("thence closure root.ttl --imports --stats catalog-v001.xml")
        .fails(&["which is an input"]);
}

#[test]
fn a_missing_import_or_a_bad_catalogue_is_an_error_that_names_the_place() {
    let desk = Desk::new()
        .turtle("root.ttl", &ontology("root", "a:gone"))
        .file("web.xml", &catalog("<uri name='a:gone' uri='http://example.org/gone.owl'/>"))
        .file("bare.xml", &catalog("<uri name='a:gone'/>"))
        .file("cut.xml", "<catalog><group>");
    for command in [
        "closure",
        "check",
        "stream",
        "query --query 'ASK {}'",
        "explain --triple ':a :b :c'",
        "entails root.ttl",
    ] {
        desk.run(&format!("thence {command} root.ttl --imports")).fails(&[
            "root.ttl",
            "<a:gone>",
            "--catalog",
        ]);
    }
    let with =
        |catalog| desk.run(&format!("thence closure root.ttl -o out.nt --catalog {catalog}"));
    with("web.xml")
        .fails(&["web.xml maps it to http://example.org/gone.owl", "nothing is ever fetched"]);
    with("bare.xml").fails(&["bare.xml:3", "lacks its uri"]);
    with("cut.xml").fails(&["cut.xml", "ends too early"]);
    with("root.ttl").fails(&["no XML catalogue"]);
    with("none.xml").fails(&["none.xml"]);
    assert!(!desk.path("out.nt").exists());
}

#[test]
fn a_lone_file_without_imports_keeps_its_labels_and_a_skipped_line_counts_once() {
    let desk = Desk::new().file("a.nt", "_:b <a:p> <a:o> .\nbad\n");
    let ran = desk
        .run("thence closure a.nt --imports --profile simple --skip-invalid --rejects rejects.nt");
    assert_eq!((&ran.out[..], &desk.read("rejects.nt")[..]), ("_:b <a:p> <a:o> .\n", "bad\n"));
}
