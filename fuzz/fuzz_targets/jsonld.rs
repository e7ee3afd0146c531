//! The splitter and the scanner of JSON-LD, the survey before its parser, and the checks after it.

#![no_main]

use thence_fuzz::{check_document, options};
use thence_loader::Format;

const CONTEXT: &str = r#"{"@context": {"link": {"@id": "http://e/link", "@type": "@id"}}}"#;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let options = options(Format::JsonLd).context("http://e/context", CONTEXT);
    check_document(data, &options, Format::JsonLd);
});
