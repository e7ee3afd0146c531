//! What lenient reading forgives, in every format, and that the strict error says so.

use thence_loader::ErrorKind::Syntax;
use thence_loader::Format;

use crate::support::{BASE, canonical, lenient, rdf_xml, strict, write};

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

/// Checks that only lenient reading takes a document, and that what it gives can be written.
#[track_caller]
fn assert_forgiven(name: &str, text: &str, expected: &[&str]) {
    let error = strict().bytes(name, text).unwrap_err();
    assert!(error.is_forgivable, "{error}");
    let read = lenient().bytes(name, text).unwrap();
    assert_eq!(read.lines(), expected, "{name}");
    let has_triple_term = expected.iter().any(|line| line.contains("<<("));
    for &format in Format::ALL {
        if !(has_triple_term && matches!(format, Format::N3 | Format::JsonLd)) {
            let bytes = write(&read.statements, format, None, &[("rdf", RDF)]).unwrap();
            let back = lenient().format(format).bytes("x", bytes).unwrap();
            assert_eq!(canonical(&back.statements), canonical(&read.statements), "{format}");
        }
    }
}

fn assert_forgiven_in_text(object: &str, expected: &str) {
    for name in ["x.nt", "x.nq", "x.ttl", "x.trig", "x.n3", "-"] {
        let text = format!("<a:s> <a:p> {object} .\n");
        assert_forgiven(name, &text, &[&format!("<a:s> <a:p> {expected}")]);
    }
}

fn assert_forgiven_in_xml(property: &str, expected: &str) {
    let text = rdf_xml(&format!("<rdf:Description rdf:about='a:s'>{property}</rdf:Description>"));
    assert_forgiven("x.rdf", &text, &[&format!("<a:s> <http://e/p> {expected}")]);
}

fn assert_forgiven_in_json(value: &str, expected: &str) {
    let text = format!("{{\"@id\": \"a:s\", \"a:p\": {value}}}\n");
    let expected = format!("<a:s> <a:p> {expected}");
    assert_forgiven("x.jsonld", &text, &[&expected]);
    assert_forgiven("x.jsonl", &format!("{{}}\n{text}"), &[&expected]);
}

#[test]
fn an_ill_formed_iri_or_tag_is_forgiven() {
    assert_forgiven_in_text("<a:b c>", r"<a:b\u0020c>");
    assert_forgiven_in_text("\"x\"@en_US", "\"x\"@en_us");
    assert_forgiven_in_xml("<e:p rdf:resource='a:b c'/>", r"<a:b\u0020c>");
    assert_forgiven_in_xml("<e:p xml:lang='en_US'>x</e:p>", "\"x\"@en_us");
    assert_forgiven_in_json(r#"{"@id": "a:b c"}"#, r"<a:b\u0020c>");
    let directives = "@prefix e: <a:> .\n@prefix e: <a:b c> .\n<a:g> { <a:s> <a:p> e: }";
    assert!(strict().bytes("x.trig", directives).unwrap_err().is_forgivable);
    assert_eq!(lenient().lines("x.trig", directives), [r"<a:s> <a:p> <a:b\u0020c> <a:g>"]);
}

#[test]
fn a_tagged_string_without_a_tag_is_forgiven() {
    for datatype in [format!("{RDF}langString"), format!("{RDF}dirLangString")] {
        let literal = format!("\"x\"^^<{datatype}>");
        assert_forgiven_in_text(&literal, &literal);
        assert_forgiven_in_xml(&format!("<e:p rdf:datatype='{datatype}'>x</e:p>"), &literal);
        assert_forgiven_in_json(&format!(r#"{{"@value": "x", "@type": "{datatype}"}}"#), &literal);
    }
    let both = format!("<e:p rdf:datatype='{RDF}langString' xml:lang='en'>x</e:p>");
    assert_forgiven_in_xml(&both, "\"x\"@en");
}

#[test]
fn an_escaped_pair_of_surrogates_is_one_character() {
    assert_forgiven_in_text(r#""a\uD83D\ude00\\uD83D""#, r#""a😀\\uD83D""#);
    assert_forgiven_in_text(r"<a:\uD83D\uDE00>", "<a:😀>");
    assert_forgiven_in_xml("<e:p>&#xD83D;&#xde00;&#55357;&#56832;</e:p>", "\"😀😀\"");
    assert_forgiven_in_xml("<e:p rdf:resource='a:&#xD83D;&#xDE00;'/>", "<a:😀>");
    let body = rdf_xml("<rdf:Description rdf:about='a:s' e:p='&x;'/>");
    let text = format!("<!DOCTYPE rdf:RDF [<!ENTITY x '&#xD83D;&#xDE00;'>]>{body}");
    assert_forgiven("x.rdf", &text, &["<a:s> <http://e/p> \"😀\""]);
}

#[test]
fn a_lone_surrogate_in_xml_is_never_forgiven() {
    for text in ["&#xD83D;", "&#xDE00;&#xD83D;", "&#xD83D; &#xDE00;", "&#xD83D;&#65;", "&#0;&#65;"]
    {
        let text = rdf_xml(&format!("<e:C e:p='{text}'/>"));
        lenient().refuses("x.rdf", &text, Syntax, "; is not a character");
        assert!(!strict().bytes("x.rdf", &text).unwrap_err().is_forgivable);
    }
}

#[test]
fn a_tag_that_cannot_be_written_is_never_forgiven() {
    let text = rdf_xml("<e:C xml:lang='en US' e:p='x'/>");
    assert!(!strict().bytes("x.rdf", &text).unwrap_err().is_forgivable);
    assert!(lenient().bytes("x.rdf", &text).is_err());
}

#[test]
fn a_bad_or_repeated_id_names_the_iri_that_it_spells() {
    let node = |id: &str, value: u8| format!("<rdf:Description rdf:ID='{id}' e:p='{value}'/>");
    for (id, fragment) in [("a", "a"), ("7f-1", "7f-1"), ("a b:é/", r"a\u0020b:é/"), ("", "")] {
        let line = |value| format!("<{BASE}#{fragment}> <http://e/p> \"{value}\"");
        assert_forgiven("x.rdf", &rdf_xml(&(node(id, 1) + &node(id, 2))), &[&line(1), &line(2)]);
    }
    let reified = |id| rdf_xml(&format!("<e:C rdf:about='a:s'><e:p ID='{id}'>x</e:p></e:C>"));
    let expected: Vec<_> = strict()
        .lines("x.rdf", reified("i"))
        .iter()
        .map(|line| line.replace("#i>", "#1>"))
        .collect();
    assert_eq!(lenient().lines("x.rdf", reified("1")), expected);
}

#[test]
fn a_bad_node_id_names_one_blank_node() {
    let text = |id| {
        rdf_xml(&format!(
            "<rdf:Description rdf:nodeID='{id}'><e:p rdf:nodeID='{id}'/></rdf:Description>"
        ))
    };
    for label in ["12", "1bcdef0123456789abcdef0123456789"] {
        assert_forgiven("x.rdf", &text(label), &[&format!("_:{label} <http://e/p> _:{label}")]);
    }
    let both = text("a:b c") + &text("a:b d");
    assert!(strict().bytes("x.rdf", &both).unwrap_err().is_forgivable);
    let statements = lenient().bytes("x.rdf", both).unwrap().statements;
    assert!(statements.iter().all(|([subject, _, object], _)| subject == object));
    assert_ne!(statements[0], statements[1]);
    let quoted = "<e:p rdf:version='1.2' rdf:parseType='Triple'>\
                  <rdf:Description rdf:nodeID='1' e:p='x'/></e:p>";
    assert_forgiven_in_xml(quoted, "<<( _:1 <http://e/p> \"x\" )>>");
}
