//! Reads sources into batches.

mod builder;
mod canonical;
mod encode;
mod fingerprint;
mod job;
mod jsonld;
pub(crate) mod lenient;
pub(crate) mod lines;
mod many;
mod one;
mod ontology;
mod options;
mod piece;
mod pool;
mod remote;
mod report;
mod turtle;
mod xml;

pub use self::fingerprint::{choices, fingerprint};
pub use self::job::Job;
pub use self::many::read_all;
pub use self::one::read;
pub use self::options::{ReadOptions, Rejected};
pub use self::report::Loaded;
