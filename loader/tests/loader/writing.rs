//! What is written reads back.

use std::io::{self, Write};

use fastrand::Rng;
use oxjsonld::JsonLdSerializer;
use oxrdf::{BaseDirection, Literal, NamedNode};
use oxttl::TriGSerializer;
use thence_loader::{Compression, ErrorKind, Format, Part, Syntax, Writer, spelling};

use crate::generate::pick;
use crate::support::{
    COMPRESSIONS, Reading, Statement, canonical, lenient, quad, strict, write, write_parts,
};

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

#[rustfmt::skip]
const PREFIXES: &[(&str, &str)] = &[
    ("", "http://e/"), ("e", "http://e/a"), ("rdf", "http://e/not-rdf#"), ("http", "http://f/"),
    ("xsd", XSD), ("xmlish", "urn:x:"), ("amp", "http://e/?a&"), ("1 bad", "http://g/"), ("bad", "a b"),
];

#[rustfmt::skip]
const PREDICATES: &[&str] = &[
    "<http://e/p>", "<http://e/a.b->", "<http://e/1a>", "<http://e/é>", "<http://e/?a&b>", "<urn:x:p>",
    "<http://e/not-rdf#type>", "<http://e/a.>", "<http://e/x/../p>", "<http://www.w3.org/2005/11/its#dir>",
    "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>", "<http://www.w3.org/1999/02/22-rdf-syntax-ns#_1>",
    "<http://www.w3.org/1999/02/22-rdf-syntax-ns#first>",
];

#[rustfmt::skip]
const RESOURCES: &[&str] = &[
    "<http://e/>", "<http://e/a>", "<http://e/a/b>", "<http://e/-a>", "<http://e/.a.>", "<http://e/%41>",
    "<http://e/it's>", "<http://e/a/./b/../c>", "<http://e/a#>", "<http://e/·>", "<e:x>", "<a:>", "<http:x>",
    "<http://www.w3.org/1999/02/22-rdf-syntax-ns#nil>", "_:a", "_:1", "_:_1", "_:a.b", "_:anon0_0", "_:é",
    "_:abcdef0123456789abcdef0123456789",
];

#[rustfmt::skip]
const TEXTS: &[&str] = &[
    "", " ", "\n", "\r", "\r\n", "\t", "\"", "'", "\"\"\"", "\\", "\\u0041", "<a>", "&amp;", "]]>", "é", "😀",
    "\u{85}", "\u{2028}", "\u{7F}", "\u{FEFF}", "1", "01", "+", "-", ".", "e", "5", "true", "INF", "{}", "@id",
];

/// Characters that XML cannot hold.
const CONTROLS: &[&str] = &["\0", "\u{8}", "\u{C}", "\u{1B}", "\u{FFFE}", "\u{FFFF}"];

fn literal(rng: &mut Rng, format: Format) -> String {
    let mut text: String = (0..rng.usize(..4)).map(|_| pick(rng, TEXTS)).collect();
    if format != Format::RdfXml && rng.u8(..5) == 0 {
        text += pick(rng, CONTROLS);
    }
    let typed = |text, iri: String| Literal::new_typed_literal(text, NamedNode::new(iri).unwrap());
    let literal = match rng.u8(..8) {
        0 => Literal::new_language_tagged_literal(text, "en-GB").unwrap(),
        1 => Literal::new_directional_language_tagged_literal(text, "ar", BaseDirection::Rtl)
            .unwrap(),
        2 => typed(text, format!("{RDF}{}", pick(rng, &["XMLLiteral", "JSON", "HTML"]))),
        3..6 => {
            typed(text, format!("{XSD}{}", pick(rng, &["integer", "decimal", "double", "boolean"])))
        }
        _ => text.into(),
    };
    spelling::spell(&literal).unwrap()
}

fn triple(rng: &mut Rng, format: Format) -> [String; 3] {
    let object = match rng.u8(..10) {
        0 if !matches!(format, Format::JsonLd | Format::N3) => {
            format!("<<( {} )>>", triple(rng, format).join(" "))
        }
        0..4 => pick(rng, RESOURCES).to_owned(),
        _ => literal(rng, format),
    };
    [pick(rng, RESOURCES).to_owned(), pick(rng, PREDICATES).to_owned(), object]
}

/// Statements that `format` can express.
fn dataset(rng: &mut Rng, format: Format) -> Vec<Statement> {
    let mut statements: Vec<Statement> = Vec::new();
    for _ in 0..rng.usize(..12) {
        let mut triple = triple(rng, format);
        let mut graph =
            (format.has_graphs() && rng.bool()).then(|| pick(rng, RESOURCES).to_owned());
        if let Some((previous, previous_graph)) = statements.last() {
            let shared = rng.usize(..3);
            triple[..shared].clone_from_slice(&previous[..shared]);
            graph = if rng.bool() { previous_graph.clone() } else { graph };
        }
        statements.push((triple, graph));
    }
    statements
}

#[track_caller]
fn assert_reads_back(reading: Reading, format: Format, bytes: &[u8], statements: &[Statement]) {
    let text = String::from_utf8_lossy(bytes);
    let read = reading.bytes(&format!("x.{}", format.name()), bytes);
    let read = read.unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(canonical(&read.statements), canonical(statements), "{format}:\n{text}");
}

#[test]
fn every_format_reads_back_as_the_same_dataset() {
    for &format in Format::ALL {
        for seed in 0..500 {
            let rng = &mut Rng::with_seed(seed);
            let statements = dataset(rng, format);
            let prefixes = &PREFIXES[..rng.usize(..=PREFIXES.len())];
            let (first, rest) = statements.split_at(rng.usize(..=statements.len()));
            let (second, third) = rest.split_at(rng.usize(..=rest.len()));
            let bytes = write_parts(&[first, second, third], format, None, prefixes, 1).unwrap();
            assert_reads_back(strict(), format, &bytes, &statements);
        }
    }
}

#[test]
fn turtle_trig_and_json_ld_have_the_very_bytes_that_the_libraries_write() {
    for format in [Format::Turtle, Format::TriG, Format::JsonLd] {
        for seed in 0..2000 {
            let rng = &mut Rng::with_seed(seed);
            let (statements, prefixes) = (dataset(rng, format), &PREFIXES[..rng.usize(..=7)]);
            let written =
                String::from_utf8(write(&statements, format, None, prefixes).unwrap()).unwrap();
            let mut quads = statements.iter().map(quad);
            let expected = if format == Format::JsonLd {
                let mut serializer = JsonLdSerializer::new().for_writer(Vec::new());
                quads.try_for_each(|quad| serializer.serialize_quad(&quad)).unwrap();
                // These are escaped as in N-Triples, which JSON reads alike.
                let text = String::from_utf8(serializer.finish().unwrap()).unwrap() + "\n";
                let escape = |text: String, c| text.replace(c, &format!("\\u{:04X}", u32::from(c)));
                ['\u{7F}', '\u{FFFE}', '\u{FFFF}']
                    .into_iter()
                    .fold(text, escape)
                    .replace("u001b", "u001B")
            } else {
                let declare = |all: TriGSerializer, (name, iri): &(&str, &str)| {
                    all.with_prefix(*name, *iri).unwrap()
                };
                let mut serializer =
                    prefixes.iter().fold(TriGSerializer::new(), declare).for_writer(Vec::new());
                quads.try_for_each(|quad| serializer.serialize_quad(&quad)).unwrap();
                // rdflib reads no name that ends in a dot, so those are written in full.
                String::from_utf8(serializer.finish().unwrap())
                    .unwrap()
                    .replace(r":\.a\. ", "<http://e/.a.> ")
                    .replace(r"e:\. ", "<http://e/a.> ")
                    .replace(r":a\. ", "<http://e/a.> ")
            };
            assert_eq!(written, expected, "seed {seed}");
        }
    }
}

#[test]
fn every_compression_reads_back_in_every_format() {
    let rng = &mut Rng::with_seed(0);
    let magic: [&[u8]; 4] = [b"\x1F\x8B", b"BZh", b"\x28\xB5\x2F\xFD", b"\xFD7zXZ"];
    for ((compression, extension), magic) in COMPRESSIONS.into_iter().zip(magic) {
        assert_eq!(Compression::from_path(format!("x.nt.{extension}")), Some(compression));
        for &format in Format::ALL {
            let statements = dataset(rng, format);
            let bytes = write(&statements, format, Some(compression), PREFIXES).unwrap();
            assert!(bytes.starts_with(magic));
            assert_reads_back(strict(), format, &bytes, &statements);
        }
    }
}

#[test]
fn what_was_read_leniently_reads_back_leniently() {
    let text = r#"<http://e/a b> <http://e/{x}/p> <http://e/\u003E\u005C"|> .
                  <http://e/%zz> <http://e/p> "a"@en_US .
                  <http://e/#a#b> <http://e/p> "a"@1-abcdefghijk .
                  <http://e/a\u000Ab> <http://e/p> "a"^^<http://e/a b> .
                  <http://e:port/> <http://e/p> <http://[e/> ."#;
    let statements = lenient().bytes("x.nt", text).unwrap().statements;
    assert_eq!(statements.len(), 5);
    for &format in Format::ALL {
        let bytes = write(&statements, format, None, PREFIXES).unwrap();
        assert_reads_back(lenient(), format, &bytes, &statements);
    }
}

#[test]
fn what_a_format_cannot_express_is_an_error() {
    let li = format!("<{RDF}li>");
    let cases = [
        (Format::RdfXml, ["<a:s>", "<http://e/1>", "<a:o>"], None, "does not end in an XML name"),
        (Format::RdfXml, ["<a:s>", &li, "<a:o>"], None, "part of its syntax"),
        (Format::RdfXml, ["<a:s>", "<a:p>", r#""\u0000""#], None, "a character that XML forbids"),
        (Format::JsonLd, ["<a:s>", "<a:p>", "<<( <a:s> <a:p> <a:o> )>>"], None, "a triple term"),
        (Format::N3, ["<a:s>", "<a:p>", "<<( <a:s> <a:p> <a:o> )>>"], None, "a triple term"),
        (Format::Turtle, ["<s>", "<a:p>", "<a:o>"], None, "an IRI without a scheme"),
        (Format::Turtle, ["<a:s>", "<a:p>", "<a:o>"], Some("<a:g>"), "a named graph"),
        (Format::NTriples, ["<a:s>", "<a:p>", "<a:o>"], Some("<a:g>"), "a named graph"),
    ];
    for (format, triple, graph, words) in cases {
        let statement = (triple.map(str::to_owned), graph.map(str::to_owned));
        let error = write(&[statement], format, None, &[]).unwrap_err();
        assert_eq!(error.kind, ErrorKind::Unwritable);
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn turtle_is_grouped_by_subject_and_uses_the_prefixes() {
    let text = "@prefix e: <http://e/> .\ne:s e:p e:a , e:b ;\n\te:q 1 .\n";
    let statements = strict().bytes("x.ttl", text).unwrap().statements;
    let bytes = write(&statements, Format::Turtle, None, &[("e", "http://e/")]).unwrap();
    assert_eq!(String::from_utf8(bytes).unwrap(), text);
}

#[test]
fn a_full_disk_is_an_error() {
    struct Full;
    impl Write for Full {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::StorageFull.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    for &format in Format::ALL {
        for compression in COMPRESSIONS.map(|(each, _)| Some(each)).into_iter().chain([None]) {
            let (mut sink, syntax) = (Full, Syntax::new(format, &[].into()));
            let (mut writer, mut part) =
                (Writer::new(&mut sink, &syntax, compression, 2).unwrap(), Part::new(&syntax));
            part.push(["<a:s>", "<a:p>", "<a:o>"], None).unwrap();
            let error = writer.append(&mut part).and_then(|()| writer.finish()).unwrap_err();
            assert_eq!(error.kind, ErrorKind::Io(io::ErrorKind::StorageFull));
        }
    }
}

#[test]
fn a_spelling_is_what_oxrdf_writes_and_parses_to_the_same_term() {
    let rng = &mut Rng::with_seed(0);
    for _ in 0..3000 {
        let [.., text] = triple(rng, Format::NTriples);
        let term = spelling::parse(&text);
        assert_eq!(term.to_string(), text);
        assert_eq!(spelling::spell(&term).unwrap(), text);
    }
    assert!(spelling::spell(&oxrdf::BlankNode::new_unchecked("a b")).is_err());
    assert!(spelling::spell(&Literal::new_language_tagged_literal_unchecked("a", "e n")).is_err());
}
