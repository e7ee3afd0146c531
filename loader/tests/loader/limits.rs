//! Each limit lets real use through, and refuses more without a crash.

use std::io::{self, BufReader, Read};

use thence_loader::ErrorKind::Limit;
use thence_loader::limits::{CONTEXT_KEYS, DOCUMENT_DEPTH, ENTITY_DEPTH, TRIPLE_TERM_DEPTH};
use thence_loader::{Format, ReadOptions, Source, patch};

use crate::support::{rdf_xml, skipping, strict, write};

fn nest(open: &str, inner: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), inner.to_owned(), close.repeat(depth)].concat()
}

#[test]
fn a_literal_of_20_mb_is_written_and_read_in_every_format() {
    let literal = format!("\"{}\\n\"", "12.5 7.25,".repeat(2_000_000));
    let statements = [(["<a:s>".into(), "<a:p>".into(), literal], None)];
    for &format in Format::ALL {
        let bytes = write(&statements, format, None, &[]).unwrap();
        let read = strict().format(format).bytes("x", bytes).unwrap();
        assert!(read.statements == statements, "{format}");
    }
}

#[test]
fn a_term_without_end_is_refused_at_the_limit() {
    let xml = rdf_xml("<e:C><e:p>");
    let starts = [
        ("x.nt", "<a:s> <a:p> \""),
        ("x.ttl", "<a:s> <a:p> \"\"\""),
        ("x.rdf", xml.trim_end_matches("</rdf:RDF>")),
    ];
    for (name, start) in starts {
        let source = Source::reader(name, start.as_bytes().chain(io::repeat(b'a')));
        let error = skipping().source(source).unwrap_err();
        assert_eq!(error.kind, Limit, "{error}");
        assert!(error.to_string().contains("limit of 256 MiB"), "{error}");
    }
    let options = ReadOptions::new();
    let row = BufReader::new(b"A <a:s> <a:p> \"".chain(io::repeat(b'a')));
    let mut rows = patch::Reader::new(row, "-", &options);
    assert_eq!(rows.next_row().unwrap_err().kind, Limit);
}

#[test]
fn triple_terms_nest_to_the_limit_and_no_deeper() {
    let line =
        |depth| format!("<a:s> <a:p> {} .\n", nest("<<( <a:s> <a:p> ", "<a:o>", " )>>", depth));
    let statements = strict().bytes("x.nt", line(TRIPLE_TERM_DEPTH)).unwrap().statements;
    for format in [Format::NQuads, Format::Turtle, Format::RdfXml] {
        let bytes = write(&statements, format, None, &[]).unwrap();
        assert_eq!(strict().format(format).bytes("x", bytes).unwrap().statements, statements);
    }
    for depth in [TRIPLE_TERM_DEPTH + 1, 100_000] {
        for name in ["x.nt", "x.ttl", "x.n3", "-"] {
            skipping().refuses(name, line(depth), Limit, "limit of 128");
        }
        let open = "<e:p rdf:version='1.2' rdf:parseType='Triple'><rdf:Description>";
        let xml = nest(open, "<e:p/>", "</rdf:Description></e:p>", depth);
        skipping().refuses("x.rdf", rdf_xml(&format!("<e:C>{xml}</e:C>")), Limit, "limit of 128");
    }
}

#[test]
fn turtle_nests_brackets_and_lists_to_any_depth() {
    let brackets = format!("<a:s> <a:p> {} .", nest("[ <a:p> ", "1", " ]", 20_000));
    assert_eq!(strict().lines("x.ttl", brackets).len(), 20_001);
    let lists = format!("<a:s> <a:p> {} .", nest("(", "1", ")", 20_000));
    assert_eq!(strict().lines("x.ttl", lists).len(), 40_001);
}

#[test]
fn xml_nests_to_the_limit_and_no_deeper() {
    let text = |depth: usize| {
        let inner = nest("<e:p rdf:parseType='Resource'>", "", "</e:p>", depth - 2);
        rdf_xml(&format!("<rdf:Description>{inner}</rdf:Description>"))
    };
    assert_eq!(strict().lines("x.rdf", text(DOCUMENT_DEPTH)).len(), DOCUMENT_DEPTH - 2);
    skipping().refuses("x.rdf", text(DOCUMENT_DEPTH + 1), Limit, "limit of 4096");
}

#[test]
fn json_nests_to_the_limit_and_no_deeper() {
    let text = |depth| nest("{\"@id\": \"a:s\", \"a:p\": ", "1", "}", depth);
    assert_eq!(strict().lines("x.jsonld", text(DOCUMENT_DEPTH)).len(), DOCUMENT_DEPTH);
    for depth in [DOCUMENT_DEPTH + 1, 100_000] {
        skipping().refuses("x.jsonld", text(depth), Limit, "limit of 4096");
    }
}

#[test]
fn a_long_chain_of_json_ld_terms_does_not_exhaust_the_stack() {
    let text = |last: usize| {
        let terms: String = (1..last).map(|n| format!("\"t{n}\": \"t{}\", ", n + 1)).collect();
        format!(r#"{{"@context": {{{terms} "t{last}": "a:p"}}, "t1": 1}}"#)
    };
    assert_eq!(strict().lines("x.jsonld", text(CONTEXT_KEYS)).len(), 1);
    skipping().refuses("x.jsonld", text(CONTEXT_KEYS + 1), Limit, "limit of 65536 keys");
}

#[test]
fn entities_that_multiply_or_refer_to_themselves_are_refused() {
    let document = |levels: usize, copies: usize| {
        let entity =
            |n: usize| format!("<!ENTITY e{} '{}'>", n + 1, format!("&e{n};").repeat(copies));
        let entities: String = (0..levels).map(entity).collect();
        let body = rdf_xml(&format!("<rdf:Description e:p='&e{levels};'/>"));
        format!("<!DOCTYPE rdf:RDF [<!ENTITY e0 'ha'>{entities}]>{body}")
    };
    assert_eq!(strict().lines("x.rdf", document(ENTITY_DEPTH - 1, 1)).len(), 1);
    skipping().refuses("x.rdf", document(ENTITY_DEPTH, 1), Limit, "limit of 64");
    skipping().refuses("x.rdf", document(12, 10), Limit, "limit of 16 MiB");
    skipping().refuses("x.rdf", document(1, 1).replace("'ha'", "'&e1;'"), Limit, "limit of 64");
}

#[test]
fn parameter_entities_that_multiply_or_refer_to_themselves_are_refused() {
    let document = |sign: &str, levels: usize, copies: usize, last: &str| {
        let entity = |n: usize| {
            format!("<!ENTITY % p{} '{}'>", n + 1, format!("{sign}p{n};").repeat(copies))
        };
        let entities: String = (0..levels).map(entity).collect();
        let last = last.replace('*', &format!("%p{levels};"));
        format!("<!DOCTYPE rdf:RDF [<!ENTITY % p0 ' '>{entities}{last}]>{}", rdf_xml("<e:C/>"))
    };
    skipping().refuses("x.rdf", document("%", 12, 10, ""), Limit, "limit of 16 MiB");
    for last in ["*", "<!ENTITY x '*'>", "<!ENTITY x * 'x'>"] {
        let late = |levels, copies| document("&#37;", levels, copies, last);
        assert_eq!(strict().lines("x.rdf", late(ENTITY_DEPTH - 1, 1)).len(), 1);
        skipping().refuses("x.rdf", late(ENTITY_DEPTH, 1), Limit, "limit of 64");
        skipping().refuses("x.rdf", late(12, 10), Limit, "limit of 16 MiB");
        skipping().refuses("x.rdf", late(1, 1).replace("' '", "'%p1;'"), Limit, "limit of 64");
    }
}
