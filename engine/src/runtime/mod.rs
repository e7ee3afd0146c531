//! What any layer may need, and that knows nothing of RDF: errors, cancellation and threads.

mod cancellation;
mod error;

pub use self::cancellation::Cancellation;
pub(crate) use self::cancellation::cancelled;
pub use self::error::{Error, ErrorKind};
pub(crate) use thence_loader::parallel;
