//! The one error type of the library.

use std::{fmt, io};

/// Why a call failed. It displays as the place, if there is one, and the cause.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    detail: thence_loader::Error,
}

/// The classes of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system or a decompressor failed.
    Io(io::ErrorKind),
    /// One statement is wrong, and the rest of the input can be read without it.
    InvalidStatement,
    /// A document is broken beyond one statement.
    Syntax,
    /// The input is not in an RDF format that can be read.
    UnsupportedFormat,
    /// N3 rules were given as data.
    RulesAsData,
    /// A JSON-LD document names a context that was not supplied.
    RemoteContext,
    /// A term is too long or too deeply nested, there are too many terms, or a rule does not stop making them.
    Limit,
    /// The output format cannot express a statement.
    Unwritable,
    /// A rule file is refused, or a negation or an aggregate in it would depend on itself.
    Rules,
    /// A SPARQL query is wrong, or cannot be evaluated.
    Query,
    /// A setting has no meaning, or none together with the others.
    Setting,
    /// A search ran out of time.
    Timeout,
    /// A worker thread or a process of the cluster failed. The reasoner takes no more changes, and
    /// look-ups answer from the last whole commit.
    Worker,
    /// A [`Cancellation`](crate::Cancellation) ended the call, which has changed nothing.
    Cancelled,
    /// An `owl:imports` leads to no local file.
    MissingImport,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, detail: thence_loader::Error::new(thence_loader::ErrorKind::Syntax, message) }
    }

    /// Places the error in the document `file`, at `offset` in its `text` if that is known.
    pub(crate) fn placed(mut self, file: &str, text: &str, offset: Option<usize>) -> Self {
        if let Some(offset) = offset {
            self.detail = self.detail.at(text.as_bytes(), offset);
        }
        Self { kind: self.kind, detail: self.detail.in_file(file) }
    }

    /// The class of the fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Whether [lenient](crate::ReadOptions::lenient) reading would get past the fault.
    pub fn is_forgivable(&self) -> bool {
        self.detail.is_forgivable
    }

    /// The name of the input that holds the fault.
    pub fn file(&self) -> Option<&str> {
        self.detail.place.as_ref().map(|place| place.file.as_str())
    }

    /// The line of the fault, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.detail.place.as_ref()?.line
    }

    /// The column of the fault, in characters, counted from 1.
    pub fn column(&self) -> Option<u64> {
        self.detail.place.as_ref()?.column
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.detail.fmt(f)
    }
}

impl std::error::Error for Error {}

#[doc(hidden)]
impl From<thence_loader::Error> for Error {
    fn from(detail: thence_loader::Error) -> Self {
        use thence_loader::ErrorKind as Loader;
        let kind = match detail.kind {
            Loader::Io(kind) => ErrorKind::Io(kind),
            Loader::InvalidStatement => ErrorKind::InvalidStatement,
            Loader::Syntax => ErrorKind::Syntax,
            Loader::UnsupportedFormat => ErrorKind::UnsupportedFormat,
            Loader::RulesAsData => ErrorKind::RulesAsData,
            Loader::RemoteContext => ErrorKind::RemoteContext,
            Loader::MissingImport => ErrorKind::MissingImport,
            Loader::Limit => ErrorKind::Limit,
            Loader::Unwritable => ErrorKind::Unwritable,
        };
        Self { kind, detail }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        thence_loader::Error::from(error).into()
    }
}
