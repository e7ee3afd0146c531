#![doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]

mod builder;
mod cancellation;
mod closure;
#[cfg(feature = "cluster")]
mod cluster;
mod dataflow;
mod decide;
mod delta;
mod error;
mod journal;
mod labels;
mod model;
mod parallel;
mod placement;
mod proof;
#[cfg(feature = "sparql")]
mod query;
mod reasoner;
mod rulebook;
mod search;
mod store;
mod stream;
mod transaction;
mod undo;
mod update;
mod vocabulary;
mod write;

pub use oxrdf;
pub use thence_loader::{Compression, Format, Loaded, ReadOptions, Rejected, Source};
pub use thence_rules::{Profile, RdfVersion};

pub use self::builder::{Builder, Datatypes};
pub use self::cancellation::Cancellation;
#[cfg(feature = "cluster")]
pub use self::cluster::{Cluster, Part};
pub use self::decide::{Clash, ClashKind, Consistency, Entailment};
pub use self::delta::Delta;
pub use self::error::{Error, ErrorKind};
pub use self::proof::{Proof, Reason, Step};
#[cfg(feature = "sparql")]
pub use self::query::{Answer, Query, Rows};
pub use self::reasoner::Reasoner;
pub use self::stream::PatchOptions;
pub use self::transaction::Transaction;
pub use self::write::{WriteOptions, Written};
