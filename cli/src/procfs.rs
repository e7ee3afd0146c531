//! Reads the `name: value` files of Linux's `/proc`.

use std::fs::read_to_string;
use std::path::Path;

pub(crate) fn field(file: &Path, name: &str) -> Option<String> {
    let text = read_to_string(file).ok()?;
    text.lines()
        .find_map(|line| Some(line.strip_prefix(name)?.strip_prefix(':')?.trim().to_owned()))
}

/// A field of this process's status.
pub(crate) fn status(name: &str) -> Option<String> {
    field(Path::new("/proc/self/status"), name)
}
