//! Which format a document is taken for, and what is refused.

use thence_loader::ErrorKind::{InvalidStatement, UnsupportedFormat};
use thence_loader::{Compression, Format, Source};

use crate::support::{BASE, compress, rdf_xml, strict};

const TRIPLE: &str = "<http://e/s> <http://e/p> \"é\"";

/// One triple in each syntax, with the extension of that syntax.
pub(crate) fn twins() -> Vec<(&'static str, String)> {
    let xml = rdf_xml("\n<rdf:Description rdf:about='http://e/s'>\n<e:p>é</e:p></rdf:Description>");
    vec![
        ("nt", format!("# a comment\n{TRIPLE} .\n")),
        ("nq", format!("{TRIPLE} .\n")),
        ("ttl", "@prefix e: <http://e/> .\ne:s e:p 'é' .\n".into()),
        ("ttl", "PREFIX e: <http://e/>\ne:s\n  e:p 'é' .\n".into()),
        ("n3", format!("{TRIPLE} ;\n.\n")),
        ("trig", format!("{{\n{TRIPLE} .\n}}\n")),
        ("rdf", format!("<?xml version=\"1.0\"?>\n{xml}\n")),
        ("rdf", format!("<!-- a comment -->\n{xml}\n")),
        ("rdf", xml.replace("rdf:RDF xmlns:rdf", "r:RDF xmlns:r").replace("rdf:", "r:")),
        ("jsonld", "{\n\"@id\": \"http://e/s\",\n\"http://e/p\": \"é\"}\n".into()),
        ("jsonld", "[ {\"@id\": \"http://e/s\", \"http://e/p\": \"é\"} ]\n".into()),
    ]
}

#[test]
fn the_content_decides_when_the_name_says_little() {
    for (extension, text) in twins() {
        let own = [format!("x.{extension}"), format!("X.{}", extension.to_uppercase())];
        let vague = ["-", "x", "x.owl", "x.rdfs", "x.xml", "x.rdf", "x.txt", "x.json", "x.n3"];
        for name in own.iter().map(String::as_str).chain(vague) {
            let read = strict().bytes(name, &text).map(|read| read.lines());
            assert_eq!(read.map_err(|e| e.to_string()), Ok(vec![TRIPLE.into()]), "{name}: {text}");
        }
    }
}

#[test]
fn graphs_are_found_under_a_vague_name() {
    for text in ["<a:s> <a:p> <a:o> <a:g> .\n", "<a:g> { <a:s> <a:p> <a:o> }\n"] {
        for name in ["-", "x.txt", "x.owl", "x.n3"] {
            assert_eq!(strict().lines(name, text), ["<a:s> <a:p> <a:o> <a:g>"]);
        }
    }
}

#[test]
fn a_given_format_overrides_name_and_content() {
    let turtle = "<a:s> <a:p> <a:o>, <a:q> .";
    assert_eq!(strict().format(Format::Turtle).lines("x.nt", turtle).len(), 2);
    strict().format(Format::NTriples).refuses("x.ttl", turtle, InvalidStatement, "x.ttl:1:");
}

#[test]
fn an_error_says_when_the_format_was_a_guess() {
    let text = "<a:s> <a:p> <a:o> .\n<a:s> <a:p> <a b:o> .\n";
    strict().refuses("-", text, InvalidStatement, "read as N-Quads, going by the content");
}

#[test]
fn turtle_that_starts_like_markup_is_turtle() {
    for name in ["head", "body", "html", "?page=2", "?a?"] {
        let lines = strict().lines("x.ttl", format!("<{name}> <a:p> <a:o> ."));
        assert_eq!(lines, [format!("<{BASE}{name}> <a:p> <a:o>")]);
    }
}

#[test]
fn what_is_not_rdf_is_refused_by_name_with_advice() {
    let owl = "<?xml version='1.0'?>\n<Ontology xmlns='http://www.w3.org/2002/07/owl#' \
               xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'><Prefix name=''/></Ontology>";
    let mut tar = vec![0; 512];
    tar[..4].copy_from_slice(b"a.nt");
    tar[257..263].copy_from_slice(b"ustar\0");
    let cases: [(&[u8], &str); 13] = [
        (owl.as_bytes(), "OWL/XML, which is not RDF/XML; save it as"),
        (b"Prefix(:=<http://e/>)\nOntology(<http://e/>)", "OWL functional syntax"),
        (b"# made by a tool\nOntology (<http://e/>)", "OWL functional syntax"),
        (b"Prefix: : <http://e/>\nOntology: <http://e/>", "OWL Manchester syntax"),
        (b"\n<!DOCTYPE html>\n<html><body>Not found</body></html>", "an HTML page; if it is"),
        (b"<HTML><head><title>404 Not Found</title></head></HTML>", "an HTML page"),
        (b"<?xml version='1.0'?><html xmlns='http://www.w3.org/1999/xhtml'/>", "RDFa"),
        (b"<?xml version='1.0'?><Error><Code>Denied</Code></Error>", "the root <Error>"),
        (b"<TriX xmlns='http://www.w3.org/2004/03/trix/trix-1/'/>", "TriX"),
        (b"PK\x03\x04\x14\0", "a zip archive; unpack"),
        (&tar, "a tar archive"),
        (b"version https://git-lfs.github.com/spec/v1\nsize 1\n", "git lfs pull"),
        (b"$HDT\x01", "an HDT file"),
    ];
    for (bytes, words) in cases {
        for name in ["x.owl", "x.ttl", "x.nt", "-"] {
            strict().refuses(name, bytes, UnsupportedFormat, words);
        }
        strict().refuses("x.nt.gz", compress(bytes, Compression::Gzip), UnsupportedFormat, words);
    }
}

#[test]
fn an_ontology_element_in_rdf_xml_is_not_owl_xml() {
    let text = "<Ontology xmlns='http://www.w3.org/2002/07/owl#' rdf:about='a:o' \
                xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'/>";
    assert_eq!(strict().lines("x.owl", text).len(), 1);
}

#[test]
fn formats_are_known_by_name_and_by_path() {
    for &format in Format::ALL {
        assert_eq!(Format::from_name(format.name()), Some(format));
        assert_eq!(Format::from_name(&format.to_string()), Some(format));
    }
    assert_eq!(Format::from_path("a.b/C.TTL.GZ"), Some(Format::Turtle));
    assert_eq!(Format::from_path("a.ttl/c.gz"), None);
}

#[test]
fn a_folder_means_the_rdf_files_under_it_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    for name in ["b.TTL", "a/z.nt.gz", "c.owl", "notes.txt", "pom.xml", ".git/x.nt", "d/e.png"] {
        std::fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
        std::fs::write(root.join(name), "").unwrap();
    }
    assert_eq!(Source::find(root).unwrap(), ["a/z.nt.gz", "b.TTL", "c.owl"].map(|n| root.join(n)));
    assert_eq!(Source::find(root.join("notes.txt")).unwrap(), [root.join("notes.txt")]);
    assert!(Source::find(root.join("d")).unwrap_err().to_string().contains("holds no file"));
}

#[test]
fn a_relative_iri_with_a_colon_in_it_means_turtle() {
    let expected = ["<a:s> <a:p> <http://example.org/base/wiki/Help:Contents>"];
    assert_eq!(strict().lines("-", "<a:s> <a:p> <wiki/Help:Contents> .\n"), expected);
}

#[test]
fn empty_braces_are_an_empty_graph_under_any_name() {
    for name in ["-", "x.n3", "x.trig", "x.jsonld"] {
        assert!(strict().lines(name, "{}").is_empty(), "{name}");
    }
}
