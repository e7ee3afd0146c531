//! JSON-LD.

use thence_loader::ErrorKind::{InvalidStatement, RemoteContext, Syntax};

use crate::support::{Reading, canonical, lenient, skipping, strict};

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

/// Checks that skipping the members between `«` and `»` gives what the document gives without them.
#[track_caller]
fn assert_left_out(text: &str, dropped: usize) {
    let clean: String = text.split(['«', '»']).step_by(2).collect();
    let expected = canonical(&strict().bytes("x.jsonld", clean).unwrap().statements);
    let read = skipping().bytes("x.jsonld", text.replace(['«', '»'], "")).unwrap();
    assert_eq!(canonical(&read.statements), expected, "{text}");
    let rejected = read.rejected_texts();
    assert_eq!(rejected.len(), dropped, "{rejected:#?}");
    assert!(rejected.iter().all(|line| line.ends_with(" .") && !line.contains('\n')));
}

#[test]
fn all_that_stands_under_a_skipped_key_is_left_out_with_it() {
    let values = [
        (r#"{"@id": "a:c", "@type": "a:C", "a:p": {"a:q": "x\n", "inner": {"a:r": 1}}}"#, 6),
        (r#"[{"@id": "a:c"}, 1, {"@id": "a:s", "a:p": "kept"}]"#, 4),
        (r#"{"@list": [1, {"@list": [2]}, {"a:p": 3}]}"#, 10),
        (r#"{"@id": "a:g", "@graph": [{"@id": "a:c", "a:p": 1}]}"#, 2),
        (r#"{"@included": [{"@id": "a:d", "a:p": 1}], "@reverse": {"a:p": {"@id": "a:e"}}}"#, 3),
    ];
    let context = r#""@context": {"blank": "_:b"}"#;
    for (value, dropped) in values {
        for key in ["draft", "dr\\u0061ft\\n\\\"", "_:p", "a:b c", "blank"] {
            let node = format!(r#"{{{context}, «"{key}": {value},» "@id": "a:s", "a:p": "kept"}}"#);
            assert_left_out(&format!(r#"[{node}, {{"@id": "a:c", "a:p": 2}}]"#), dropped);
        }
    }
    assert_left_out(r#"{"@id": "a:s", "@reverse": {«"draft": {"@id": "a:c", "a:p": 1}»}}"#, 2);
    assert_left_out(r#"{«"version": 1,» "@graph": [{"@id": "a:s", "a:p": 1}]}"#, 1);
    for (container, value, dropped) in [("@list", "[1]", 3), ("@language", r#"{"en": "x"}"#, 1)] {
        let context = format!(r#"{{"t": {{"@id": "_:t", "@container": "{container}"}}}}"#);
        assert_left_out(&format!(r#"{{«"t": {value},» "@context": {context}}}"#), dropped);
    }
}

#[test]
fn a_key_is_skipped_only_where_it_has_no_meaning() {
    let text = r#"{"@context": {
            "id": "@id", "type": "@type", "value": "@value", "language": "@language", "list": "@list",
            "set": "@set", "graph": "@graph", "nest": "@nest", "index": "@index", "back": "@reverse",
            "included": "@included", "direction": "@direction", "of": {"@reverse": "a:of"},
            "scoped": {"@id": "a:scoped", "@context": {"de": "a:k"}},
            "json": {"@id": "a:json", "@type": "@json"}, "items": {"@id": "a:i", "@container": "@list"},
            "texts": {"@id": "a:t", "@container": "@language"}, "ids": {"@id": "a:d", "@container": "@id"},
            "map": {"@id": "a:m", "@container": "@index"}, "types": {"@id": "a:y", "@container": "@type"},
            "named": {"@id": "a:n", "@container": "@graph"}},
        "graph": [{"id": "a:s", "type": ["a:C"], «"de": {"a:p": 1},» "index": "i",
            "scoped": {"de": {"a:p": 2}}, "json": {"de": {"a:p": 3}}, "texts": {"de": ["x"]},
            "map": {"de": {«"de": {"a:p": 4},» "a:p": 5}}, "ids": {"de": {«"de": {"a:p": 6}»}},
            "types": {"a:T": {«"de": {"a:p": 6}»}}, "named": {«"de": {"a:p": 6},» "a:p": 6},
            "items": [{«"de": {"a:p": 6}»}], "of": {«"de": {"a:p": 6}»},
            "a:v": [{"value": "x", "language": "en", "direction": "ltr"}, {"value": "1", "type": "a:t"},
                {"value": {"de": 1}, "type": "@json"}, {"list": [{«"de": {"a:p": 7}»}]},
                {"set": [{«"de": {"a:p": 8}»}]}],
            "nest": {«"de": {"a:p": 9},» "a:p": 10}, "back": {«"de": {"a:p": 1},» "a:p": {«"de": {"a:p": 11}»}},
            "included": [{«"de": {"a:p": 12},» "a:p": 13}], "graph": {«"de": {"a:p": 14},» "a:p": 15}},
            {"a:p": 16«, "de": {"a:p": 17}»}]}"#;
    assert_left_out(text, 30);
}

#[test]
fn what_a_skipped_key_takes_along_is_rejected_at_the_key() {
    let text = "{\"@id\": \"a:s\",\n\"draft\":\n{\"@id\": \"a:c\", \"a:p\": \"x\"}}";
    let read = skipping().bytes("x.jsonld", text).unwrap();
    assert_eq!(read.rejected_texts(), ["<a:s> <draft> <a:c> .", "<a:c> <a:p> \"x\" ."]);
    assert!(read.rejected.iter().all(|(line, _)| *line == Some(2)));
}

#[test]
fn each_line_may_be_a_document_with_its_own_context() {
    let lines = [
        r#"{"@context": {"p": "a:one", "e": "http://e/"}, "@id": "_:b", "p": {}}"#,
        "",
        r#" [{"@context": {"p": "a:two"}, "@id": "_:b", "p": {}}] "#,
    ];
    let expected = strict().bytes("x.nt", "_:b <a:one> _:x .\n_:b <a:two> _:y .").unwrap();
    for end in ["\n", "\r\n", "\r"] {
        for reading in strict().cuts(&mut fastrand::Rng::with_seed(0)) {
            for name in ["x.jsonl", "x.jsonld", "x.ndjson", "-"] {
                let read = reading.bytes(name, lines.join(end)).unwrap();
                assert_eq!(canonical(&read.statements), canonical(&expected.statements));
                assert_eq!(read.loaded.prefixes["e"], "http://e/");
            }
            let text = [lines[0], "", r#"{"p": 1}"#].join(end);
            reading.refuses("x.jsonl", text, InvalidStatement, "x.jsonl:3:2: the key 'p'");
        }
    }
    let long = format!("{{\"a:p\": \"{}\"}}\n", "x".repeat(200_000));
    assert_eq!(strict().lines("-", long.repeat(20)).len(), 20);
}

#[test]
fn a_bad_line_of_json_ld_is_skipped_whole_wherever_it_stands() {
    let good = r#"{"@id": "a:s", "a:p": "kept"}"#;
    let bad = [r#"{"@id": "a:s", "a:p":"#, "junk", r#"[{"@id": "a:s", "a:p": 1}, {"@id": 5}]"#];
    for (bad, (count, at)) in bad
        .into_iter()
        .flat_map(|bad| [(2, 0), (2, 1), (40, 0), (40, 30), (40, 39)].map(|place| (bad, place)))
    {
        let mut lines = vec![good; count];
        lines[at] = bad;
        for reading in skipping().cuts(&mut fastrand::Rng::with_seed(0)) {
            let read = reading.bytes("-", lines.join("\n")).unwrap();
            assert_eq!(read.lines(), vec!["<a:s> <a:p> \"kept\""; count - 1]);
            assert_eq!(read.rejected, [(Some(at as u64 + 1), bad.into())]);
            let stopping = Reading { skips: false, ..reading };
            stopping.refuses("-", lines.join("\n"), InvalidStatement, &format!("-:{}:", at + 1));
        }
    }
    let remote = format!("{good}\n{}", r#"{"@context": "https://context.invalid/"}"#);
    skipping().refuses("x.jsonl", remote, RemoteContext, "x.jsonl:2: ");
}

#[test]
fn one_document_is_not_taken_for_lines_even_if_it_is_broken() {
    let node = r#"{"a:p": 1}"#;
    assert_eq!(strict().lines("-", format!("{{\"a:q\":\n{node}\n,\"a:r\":\n{node}\n}}")).len(), 4);
    for text in [format!("{{\"@graph\": [\n{node}\n{node}\n]}}"), format!("[\n{node}\n")] {
        skipping().refuses("x.jsonld", text, Syntax, "x.jsonld:");
    }
}

#[test]
fn joined_documents_that_span_lines_are_refused_as_such() {
    for mark in ["", "\u{FEFF}"] {
        let text = format!("{mark}{{\n  \"a:p\": 1\n}}\n").repeat(2);
        skipping().refuses("x.jsonld", text, Syntax, "4:1: text follows the end of the JSON");
    }
}

#[test]
fn a_fault_in_the_structure_of_a_list_is_placed_at_its_node() {
    let others = "{\"@id\": \"a:s\", \"@reverse\": {\"a:p\": {}}},\n".repeat(6);
    for (before, after) in [("", &*others), (&others, ""), (&others, &others)] {
        let text = format!("[{before} {{\"@id\": 5}},\n{after} {{\"@type\": 5}}]");
        for reading in strict().cuts(&mut fastrand::Rng::with_seed(0)) {
            let place = reading.bytes("x.jsonld", &text).unwrap_err().place.unwrap();
            let expected = if before.is_empty() { (1, 3) } else { (7, 2) };
            assert_eq!(place.line.zip(place.column), Some(expected), "{text}");
        }
    }
    strict().refuses("x.jsonld", r#"[{"a:p": [1, 2"#, Syntax, "is it truncated?");
}

#[test]
fn abridging_remote_contexts_changes_nothing() {
    let contexts = [
        (
            "a:1",
            r#"{"@context": {"e": "http://e/", "v": "e:v-", "@vocab": "e:w/", "id": "@id", "unused": "e:u",
            "stem": {"@id": "e:stem_", "@prefix": true}, "date": "e:Date", "e:q": {"@type": "@id"},
            "kind": {"@id": "v", "@type": "@vocab"}, "Cat": "stem:cat", "gone": null,
            "T": {"@id": "e:T", "@context": {"in": {"@id": "inner", "@type": "date"}}}, "inner": "e:i"}}"#,
        ),
        ("a:2", r#"{"@context": {"late": "stem:late", "v": "e:other"}}"#),
        ("a:list", r#"{"@context": ["a:1", {"listed": "Cat"}]}"#),
        ("a:empty", r#"{"@context": {}}"#),
        ("a:faulty", r#"{"@context": {"unused": 5}}"#),
        ("a:firm", r#"{"@context": {"@protected": true, "unused": "a:firm"}}"#),
    ];
    let documents = [
        (r#""a:1", "id": "e:s", "kind": "Cat", "e:q": "stem:o", "gone": 1, "free": 2"#, Some(3)),
        (r#""a:1", "@type": "\u0054", "in": "2020""#, Some(2)),
        (r#"["a:1", "a:empty", "a:2"], "late": 1, "v": 2, "kind": "x""#, Some(3)),
        (r#"{"@import": "a:1", "own": "Cat"}, "own": 1"#, Some(1)),
        (r#""a:list", "listed": 1"#, Some(1)),
        (r#""a:faulty", "a:p": 1"#, None),
        (r#"["a:firm", "a:1"], "a:p": 1"#, None),
    ];
    for (members, statements) in documents {
        let text = format!(r#"{{"@context": {members}}}"#);
        let named = contexts.iter().filter(|(url, _)| *url == "a:1" || text.contains(url));
        let reading = named.fold(strict(), |it, &(url, json)| it.with(|it| it.context(url, json)));
        let [abridged, whole] = [true, false].map(|scans| {
            let read = Reading { scans, ..reading.clone() }.bytes("x.jsonld", &text);
            read.map(|read| (read.lines(), read.loaded.prefixes)).map_err(|error| error.message)
        });
        assert_eq!(abridged, whole, "{text}");
        assert_eq!(whole.ok().map(|(lines, _)| lines.len()), statements, "{text}");
    }
}

#[test]
fn broken_lines_are_not_taken_for_a_list_around_the_good_ones() {
    let text = [r#"[{"a:p": 0}, "]"#, r#"{"a:p": 1}"#, r#"{"a:p": 2}"#, r#""]"#].join("\n");
    let read = skipping().bytes("x.jsonld", text).unwrap();
    assert_eq!((read.statements.len(), read.rejected.len()), (2, 2));
}
