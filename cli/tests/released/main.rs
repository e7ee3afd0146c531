//! Programs that were written against each release, and must keep working.
//!
//! A release's folder is frozen: what fails here is mended in the product, and never in the test.

#![cfg(unix)]

#[path = "../command/support.rs"]
#[allow(dead_code, reason = "the tests of the commands use the rest")]
mod support;

#[macro_use]
mod kit;
mod release_2;
mod v0_1;

use std::path::Path;

use itertools::Itertools;
use sha2::{Digest, Sha256};

/// The digest of each folder. It keeps a search and replace from changing both sides at once.
const FROZEN: [(&str, &str); 2] = [("v0_1", "8e6fc02f7a844e52"), ("release_2", "349484e0e47e3b9a")];

#[test]
fn the_programs_are_as_they_were_released() {
    for (release, expected) in FROZEN {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(release);
        let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        let files = files.filter(|file| file.is_file()).sorted();
        let text: String = files.map(|file| std::fs::read_to_string(file).unwrap()).collect();
        let digest = Sha256::digest(text.replace("\r\n", "\n"));
        assert_eq!(format!("{:02x}", digest[..8].iter().format("")), expected, "{release}");
    }
}
