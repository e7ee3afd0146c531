//! Telling formats and encodings apart: valid TriG is never taken for something else, and a
//! document reads the same with a byte-order mark and in UTF-16.

#![no_main]

use oxttl::TriGParser;
use thence_fuzz::{BASE, read, relabel, spell};
use thence_loader::{ErrorKind, ReadOptions};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let name = ["-", "input.owl", "input.n3", "input.trig", "input.txt"][data.len() % 5];
    let options = ReadOptions::new().base(BASE);
    let read = |bytes: &[u8]| read(name, bytes, &options, 4096).map(|all| relabel(&all));
    let plain = read(data);
    let Ok(text) = str::from_utf8(data) else { return };
    // These say that the bytes are in another encoding.
    if text.contains(['\0', '\u{FEFF}']) || text.contains("encoding") {
        return;
    }
    let quads: Result<Vec<_>, _> =
        TriGParser::new().with_base_iri(BASE).unwrap().for_slice(text).collect();
    let is_too_deep = plain.as_ref().is_err_and(|error| error.kind == ErrorKind::Limit);
    if let (Ok(quads), false) = (quads, is_too_deep) {
        let expected = relabel(&quads.iter().map(spell).collect::<Vec<_>>());
        assert_eq!(plain.as_ref().unwrap().len(), expected.len());
    }
    let Ok(plain) = plain else { return };
    let marked = format!("\u{FEFF}{text}");
    let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for twin in [marked.as_bytes(), &little, &big] {
        assert_eq!(read(twin).unwrap(), plain);
    }
});
