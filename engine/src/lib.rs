#![doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]

mod api;
#[cfg(feature = "cluster")]
mod cluster;
mod dataflow;
mod maintain;
mod model;
mod program;
mod runtime;
mod services;
mod store;
mod view;

pub use oxrdf;
pub use thence_loader::{Compression, Format, Imports, Loaded, ReadOptions, Rejected, Source};
pub use thence_rules::{Profile, RdfVersion};

pub use self::api::{Builder, Datatypes, Delta, PatchOptions, Reasoner, Transaction, find_imports};
#[cfg(feature = "cluster")]
pub use self::cluster::{Cluster, Part};
pub use self::runtime::{Cancellation, Error, ErrorKind};
pub use self::services::costs::RuleCost;
pub use self::services::decide::{Clash, ClashKind, Consistency, Entailment};
pub use self::services::proof::{Expression, Proof, Reason, Step};
#[cfg(feature = "sparql")]
pub use self::services::query::{Answer, Query, Rows};
pub use self::services::write::{WriteOptions, Written};
