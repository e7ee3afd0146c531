//! The first thing that went wrong, on any thread. Once it is raised, it stays.

use std::sync::{Arc, OnceLock};

use crate::runtime::{Error, ErrorKind, cancelled};

#[derive(Clone, Debug, Default)]
pub(crate) struct Failure(Arc<OnceLock<Error>>);

impl Failure {
    /// Returns the failure that stands, which is this one unless another came before it.
    pub(crate) fn raise(&self, message: impl Into<String>) -> Error {
        self.0.get_or_init(|| Error::new(ErrorKind::Worker, message)).clone()
    }

    pub(super) fn cancel(&self) {
        self.0.get_or_init(cancelled);
    }

    #[inline]
    pub(super) fn is_raised(&self) -> bool {
        self.0.get().is_some()
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        self.0.get().cloned().map_or(Ok(()), Err)
    }
}
