//! Seeded generators of RDF data for benchmarks.
//!
//! Each is a [`Generator`], and gives the same bytes for the same settings.
//!
//! ```
//! use thence_benches::{Generator, Lubm};
//!
//! let mut data = Vec::new();
//! Lubm::new(10_000).with_seed(7).write_ntriples(&mut data)?;
//! assert!(data.iter().filter(|&&byte| byte == b'\n').count() >= 10_000);
//! # std::io::Result::Ok(())
//! ```
//!
//! The package's binary, `thence-bench`, runs thence and its peers on such data.

mod chain;
mod generator;
mod lubm;
mod ragged;
mod random;
pub mod shapes;
mod shuffled;
mod turtle;
pub mod vocabulary;

pub use chain::Chain;
pub use generator::{Emit, Generator};
pub use lubm::Lubm;
pub use ragged::Ragged;
pub use shuffled::Shuffled;
