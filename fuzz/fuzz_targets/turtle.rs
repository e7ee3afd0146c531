//! Scanning Turtle and TriG, and cutting them into statements, changes nothing of what oxttl accepts and yields.

#![no_main]

use oxrdf::GraphName;
use oxttl::{TriGParser, TurtleParser};
use thence_fuzz::{
    BASE, Statement, check_document, is_refusal, options, read, relabel, small_piece, spell,
};
use thence_loader::Format;

fn oxttl(text: &[u8], format: Format) -> Option<Vec<Statement>> {
    str::from_utf8(text).ok()?;
    let quads: Result<Vec<_>, _> = if format.has_graphs() {
        TriGParser::new().with_base_iri(BASE).unwrap().for_slice(text).collect()
    } else {
        let triples = TurtleParser::new().with_base_iri(BASE).unwrap().for_slice(text);
        triples.map(|triple| Ok(triple?.in_graph(GraphName::DefaultGraph))).collect()
    };
    Some(quads.ok()?.iter().map(spell).collect())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let text = [b"@prefix : <http://e/> .\n", data].concat();
    let format = [Format::Turtle, Format::TriG, Format::N3][data.len() % 3];
    let whole = read("input", &text, &options(format), 4096);
    if is_refusal(&whole) {
        return;
    }
    let whole = whole.map(|statements| relabel(&statements)).map_err(|error| error.message);
    let cut = read("input", &text, &options(format), small_piece(data));
    assert_eq!(cut.ok().map(|statements| relabel(&statements)), whole.clone().ok());
    // The loader allows a byte-order mark between statements, and oxttl does not.
    if format != Format::N3 && !text.windows(3).any(|bytes| bytes == "\u{FEFF}".as_bytes()) {
        let expected = oxttl(&text, format).map(|statements| relabel(&statements));
        assert_eq!(whole.as_ref().ok(), expected.as_ref(), "{whole:?}");
    }
    check_document(&text, &options(format), format);
});
