//! What can be asked of a closure. Each service reads a view, and none writes the store.

pub(crate) mod costs;
pub(crate) mod decide;
pub(crate) mod proof;
#[cfg(feature = "sparql")]
pub(crate) mod query;
mod search;
mod solve;
pub(crate) mod write;
