//! The types that programs hold. They encode arguments, call the layers below, and decode results.

mod builder;
mod delta;
mod imports;
mod patch;
mod reasoner;
mod transaction;

pub use self::builder::{Builder, Datatypes};
pub use self::delta::Delta;
pub use self::imports::find_imports;
pub use self::patch::PatchOptions;
pub use self::reasoner::Reasoner;
pub use self::transaction::Transaction;
