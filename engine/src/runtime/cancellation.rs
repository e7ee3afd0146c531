//! Stopping a long call from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::error::{Error, ErrorKind};

/// A signal that ends the calls that were given it with [`ErrorKind::Cancelled`].
///
/// Clones share the signal, so keep one on the thread that is to cancel. Once given, it stays.
///
/// ```
/// use thence::{Cancellation, ErrorKind, Reasoner};
///
/// let (mut reasoner, cancellation) = (Reasoner::builder().build()?, Cancellation::new());
/// let transaction = reasoner.transaction_until(&cancellation);
/// std::thread::spawn(move || cancellation.cancel()).join().unwrap();
/// assert_eq!(transaction.commit().unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), thence::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cancellation(Option<Arc<AtomicBool>>);

impl Cancellation {
    /// For a call that nobody can cancel. It costs no allocation.
    pub(crate) const NEVER: &Self = &Self(None);

    /// A signal that has not been given.
    pub fn new() -> Self {
        Self(Some(Arc::default()))
    }

    /// Gives the signal, and returns at once.
    pub fn cancel(&self) {
        if let Some(flag) = &self.0 {
            flag.store(true, Ordering::Relaxed);
        }
    }

    /// Whether the signal has been given.
    pub fn is_cancelled(&self) -> bool {
        self.0.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.is_cancelled() { Err(cancelled()) } else { Ok(()) }
    }
}

impl Default for Cancellation {
    fn default() -> Self {
        Self::new()
    }
}

pub(crate) fn cancelled() -> Error {
    Error::new(ErrorKind::Cancelled, "the call was cancelled")
}
