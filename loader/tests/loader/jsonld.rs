//! JSON-LD.

use thence_loader::ErrorKind::{InvalidStatement, RemoteContext, Syntax};

use crate::support::{lenient, skipping, strict};

#[test]
fn keys_may_come_in_any_order() {
    let text = r#"{"@graph": [{"p": {"@value": "1", "@type": "e:t"}, "@id": "e:s"}], "@id": "e:g",
                   "@context": {"e": "http://e/", "p": "e:p"}}"#;
    let read = strict().bytes("x.jsonld", text).unwrap();
    assert_eq!(read.lines(), [r#"<http://e/s> <http://e/p> "1"^^<http://e/t> <http://e/g>"#]);
    assert_eq!(read.loaded.prefixes, [("e".into(), "http://e/".into())].into());
}

#[test]
fn a_statement_that_cannot_become_a_triple_is_reported() {
    let members = [
        (r#""a:q": {"@id": "a:b c"}"#, "'a:b c' is not a valid IRI"),
        (r#""a:q r": 1"#, "'a:q r' is not a valid IRI"),
        (r#""@type": "a:b c""#, "'a:b c' is not a valid IRI"),
        (r#""a:q": {"@value": "1", "@type": "a:b c"}"#, "'a:b c' is not a valid IRI"),
        (r#""a:q": {"@value": "1", "@language": "en us"}"#, "not a valid language tag"),
        (r#""name": "x""#, "the key 'name' is not an IRI"),
        (r#""_:p": "x""#, "the key '_:p' is not an IRI"),
    ];
    for (member, words) in members {
        let text = format!("{{\"@id\": \"a:s\", \"a:p\": \"kept\",\n{member}}}");
        strict().refuses("x.jsonld", &text, InvalidStatement, words);
        let read = skipping().bytes("x.jsonld", &text).unwrap();
        assert_eq!(read.lines(), ["<a:s> <a:p> \"kept\""]);
        assert_eq!(read.rejected.iter().map(|(line, _)| *line).collect::<Vec<_>>(), [Some(2)]);
    }
}

#[test]
fn a_key_that_the_context_maps_to_null_is_left_out_on_purpose() {
    let text = r#"{"@context": {"note": null}, "@id": "a:s", "note": "x", "a:p": "y"}"#;
    assert_eq!(strict().lines("x.jsonld", text), ["<a:s> <a:p> \"y\""]);
}

#[test]
fn lenient_keeps_an_ill_formed_iri_but_not_a_key_without_one() {
    let lines = lenient().lines("x.jsonld", r#"{"@id": "a:b c", "a:p": "x"}"#);
    assert_eq!(lines, [r#"<a:b\u0020c> <a:p> "x""#]);
    lenient().refuses("x.jsonld", r#"{"name": "x"}"#, InvalidStatement, "the key 'name'");
}

#[test]
fn a_remote_context_comes_from_the_options_or_not_at_all() {
    const OUTER: &str = "https://context.invalid/outer";
    const INNER: &str = "https://context.invalid/inner";
    let text = format!(r#"{{"@context": "{OUTER}", "@id": "a:s", "p": "x"}}"#);
    skipping().refuses("x.jsonld", &text, RemoteContext, OUTER);
    let outer = strict().with(|options| options.context(OUTER, r#"{"@context": "inner"}"#));
    outer.refuses("x.jsonld", &text, RemoteContext, INNER);
    let inner = |json: &str| outer.clone().with(|options| options.context(INNER, json));
    assert_eq!(
        inner(r#"{"@context": {"p": "a:p"}}"#).lines("x.jsonld", &text),
        ["<a:s> <a:p> \"x\""]
    );
    inner("{").refuses("x.jsonld", &text, Syntax, &format!("in the context for <{INNER}>"));
    inner(r#"{"p": "a:p"}"#).refuses("x.jsonld", &text, Syntax, "with the key @context");
    inner(r#"{"@context": "outer"}"#).refuses("x.jsonld", &text, Syntax, "context");
}

#[test]
fn broken_json_is_an_error_with_its_position() {
    skipping().refuses("x.jsonld", "{\"a:p\": 1,\n \"a:q\" 2}", Syntax, "x.jsonld:2:");
    let text = r#"[{"@id": "a:s", "a:p": ["x", {"@id": "a:o"}]}]"#;
    for length in 1..text.len() {
        assert!(strict().bytes("x.jsonld", &text[..length]).is_err(), "{}", &text[..length]);
    }
}

#[test]
fn blank_nodes_keep_their_labels_or_get_the_same_ones_on_every_run() {
    let text = r#"{"@id": "_:abcdef0123456789abcdef0123456789", "a:p": [{}, {"@id": "_:a b"}]}"#;
    let expected = ["_:anon0_0", "_:anon_x612062"]
        .map(|object| format!("_:abcdef0123456789abcdef0123456789 <a:p> {object}"));
    assert_eq!(strict().lines("x.jsonld", text), expected);
}
