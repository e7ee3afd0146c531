//! What the check of results overlooks, and what it does not.

use std::fs;
use std::process::Command;

use serde_json::Value;

fn digest(scope: &str, text: &str) -> Value {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_thence-bench"));
    let output = command.args(["digest", "--scope", scope]).arg(file.path()).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

fn agree(a: &str, b: &str) -> bool {
    digest("whole", a)["hash"] == digest("whole", b)["hash"]
}

#[test]
fn order_does_not_matter_but_position_does() {
    let (ab, ba) = ("<x:a> <x:p> <x:b> .\n", "<x:b> <x:p> <x:a> .\n");
    assert!(agree(&[ab, ba].concat(), &[ba, ab].concat()));
    assert!(!agree(ab, ba));
}

#[test]
fn repeats_and_generalised_triples_are_counted_apart() {
    let legal = "<x:a> <x:p> _:b .\n<x:a> <x:p> <x:b> .\n";
    let loose = format!("{legal}{legal}\"a b\" <x:p> <x:c> .\n<x:a> _:p <x:c> .\n");
    assert!(agree(legal, &loose));
    let digest = digest("whole", &loose);
    assert_eq!([&digest["triples"], &digest["surplus_lines"]], [2, 4]);
}

#[test]
fn spelling_does_not_matter_but_the_lexical_form_does() {
    let with = |object: &str| format!("<x:a> <x:p> {object} .");
    assert!(agree(
        &with(r#""\u0061""#),
        &with(r#""a"^^<http://www.w3.org/2001/XMLSchema#string>"#)
    ));
    assert!(agree(&with("\"é\t\"@EN"), &with(r#""\u00E9\t"@en"#)));
    assert!(agree(&with(r#""a b""#), "<x:a>\t<x:p>\t\"a b\""));
    assert!(!agree(&with(r#""1"^^<x:number>"#), &with(r#""01"^^<x:number>"#)));
}

#[test]
fn blank_nodes_are_told_apart_by_their_surroundings() {
    let paths = |[a, b, c, d]: [&str; 4], [first, second]: [&str; 2]| {
        format!(
            "<x:s> <x:p> _:{a} .\n_:{a} <x:p> _:{b} .\n_:{b} <x:p> <x:{first}> .\n\
             <x:t> <x:p> _:{c} .\n_:{c} <x:p> _:{d} .\n_:{d} <x:p> <x:{second}> .\n"
        )
    };
    let original = paths(["a", "b", "c", "d"], ["u", "v"]);
    assert!(agree(&original, &paths(["d", "c", "1", "a"], ["u", "v"])));
    assert!(!agree(&original, &paths(["a", "b", "c", "d"], ["v", "u"])));
}

#[test]
fn a_scope_leaves_out_only_what_it_names() {
    let text = "<x:a> <x:p> <x:b> .
        <x:A> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <x:B> .
        <x:p> <http://www.w3.org/2000/01/rdf-schema#subPropertyOf> <x:q> .
        <http://www.w3.org/1999/02/22-rdf-syntax-ns#_1> <x:p> <x:b> .";
    let count = |scope| digest(scope, text)["triples"].clone();
    assert_eq!(["whole", "no-hierarchy", "no-built-ins"].map(count), [4, 2, 3]);
}
