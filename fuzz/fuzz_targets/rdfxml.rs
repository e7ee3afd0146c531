//! The splitter and the scanner of RDF/XML, and the pass before its parser: entities, XML literals, bases and positions.

#![no_main]

use thence_fuzz::{check_document, options};
use thence_loader::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    check_document(data, &options(Format::RdfXml), Format::RdfXml);
});
