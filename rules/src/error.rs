//! Why rules or a list of datatypes were refused.

use std::fmt;

/// A rule file or a datatype name that cannot be used.
#[derive(Clone, Debug)]
pub struct Error {
    /// The cause.
    pub message: String,
    /// For a rule file, the byte at which the fault, or the rule that has it, starts.
    pub offset: Option<usize>,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
