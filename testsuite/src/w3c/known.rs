//! The entries that fail because of a parser that we depend on.

use super::entry::Entry;

/// An entry that is known to fail. It is an error for it to pass.
#[derive(Clone, Copy, Debug)]
pub struct KnownFailure {
    /// How the path of its manifest's folder ends.
    pub folder: &'static str,
    /// Its [`Entry::name`].
    pub name: &'static str,
    /// What goes wrong, and where.
    pub cause: &'static str,
}

impl KnownFailure {
    /// Whether this is about `entry`.
    pub fn is(&self, entry: &Entry) -> bool {
        entry.name == self.name && entry.folder.ends_with(self.folder)
    }
}

/// Every known failure.
pub const KNOWN_FAILURES: &[KnownFailure] = &[];

/// What running an entry came to.
#[derive(Debug)]
pub enum Outcome {
    /// It passed.
    Passed,
    /// It failed, as [`KNOWN_FAILURES`] or its table says that it may, for this cause.
    Known(&'static str),
    /// It failed, or passed although it is listed as failing.
    Failed(anyhow::Error),
}
