//! The RDF Patch reader goes on after any bad row, and a row that it reads can be written back.

#![no_main]

use thence_fuzz::check_message;
use thence_loader::patch::{Brackets, Operation, Reader, push_row};
use thence_loader::{ErrorKind, ReadOptions};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let options = ReadOptions::new().lenient(data.len().is_multiple_of(2));
    let mut reader = Reader::new(data, "input", &options);
    while let Some(row) = reader.next_row().transpose() {
        match row {
            Ok(Operation::Add(triple, _) | Operation::Delete(triple, _)) => {
                for brackets in [Brackets::WhereNeeded, Brackets::Always] {
                    let mut line = Vec::new();
                    push_row(&mut line, b'A', triple.each_ref().map(String::as_str), brackets);
                    let back = Reader::new(&line[..], "output", &options).next_row();
                    assert_eq!(back.unwrap(), Some(Operation::Add(triple.clone(), None)));
                }
            }
            Ok(_) => {}
            Err(error) => {
                check_message("input", &error);
                use ErrorKind::{InvalidStatement, Limit, UnsupportedFormat};
                assert!(matches!(error.kind, InvalidStatement | Limit | UnsupportedFormat));
                reader.garbled_marker();
            }
        }
    }
});
