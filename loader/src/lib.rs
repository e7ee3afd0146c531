//! Bytes to terms to ids, and back: the part of thence that knows syntax and no rule.
//!
//! [`read`] turns a [`Source`] into [`Batch`]es of statements, on several threads. A
//! [`Dictionary`] gives each term of a batch its [`Id`], and a [`Writer`] turns terms into bytes
//! again. In between, a term is always its canonical N-Triples [`spelling`].
//!
//! This crate is an internal part of `thence`. Only what `thence` re-exports is stable.

mod batch;
mod bytes;
mod compression;
mod dictionary;
mod error;
mod format;
mod imports;
mod input;
pub mod labels;
pub mod lexer;
pub mod limits;
pub mod parallel;
pub mod patch;
mod read;
mod search;
mod source;
pub mod spelling;
mod write;
mod xml;

pub use batch::Batch;
pub use compression::Compression;
pub use dictionary::{Dictionary, Id, Interner, Kind};
pub use error::{Error, ErrorKind, Place, printable};
pub use format::Format;
pub use imports::{Imports, find_imports};
pub use input::Share;
pub use read::{Job, Loaded, ReadOptions, Rejected, choices, fingerprint, read, read_all};
pub use source::{Source, file_url, reopen};
pub use write::{Part, Syntax, Writer, push_line};
