//! Stopping a long call from another thread.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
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
#[derive(Clone)]
pub struct Cancellation(Option<Arc<Signal<Condition>>>);

type Condition = dyn Fn() -> bool + Send + Sync;

struct Signal<C: ?Sized> {
    is_given: AtomicBool,
    condition: C,
}

impl Cancellation {
    /// For a call that nobody can cancel. It costs no allocation.
    pub(crate) const NEVER: &Self = &Self(None);

    /// A signal that has not been given.
    pub fn new() -> Self {
        Self::when(|| false)
    }

    /// A signal that is also given once `condition` holds, such as a deadline or an interpreter's interrupt.
    ///
    /// A call asks it whenever it looks for the signal, on any of its threads and at times very often.
    ///
    /// ```
    /// use std::time::Instant;
    /// use thence::{Cancellation, ErrorKind, Reasoner};
    ///
    /// let (mut reasoner, deadline) = (Reasoner::builder().build()?, Instant::now());
    /// let is_late = Cancellation::when(move || Instant::now() >= deadline);
    /// assert_eq!(reasoner.check_until(1, &is_late).unwrap_err().kind(), ErrorKind::Cancelled);
    /// # Ok::<(), thence::Error>(())
    /// ```
    pub fn when(condition: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(Signal { is_given: AtomicBool::new(false), condition })))
    }

    /// Gives the signal, and returns at once.
    pub fn cancel(&self) {
        if let Some(signal) = &self.0 {
            signal.is_given.store(true, Ordering::Relaxed);
        }
    }

    /// Whether the signal has been given.
    pub fn is_cancelled(&self) -> bool {
        let Some(signal) = &self.0 else { return false };
        if !signal.is_given.load(Ordering::Relaxed) && (signal.condition)() {
            self.cancel();
        }
        signal.is_given.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.is_cancelled() { Err(cancelled()) } else { Ok(()) }
    }
}

// A condition that panics leaves the signal as it was.
impl UnwindSafe for Cancellation {}
impl RefUnwindSafe for Cancellation {}

impl Default for Cancellation {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Cancellation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cancellation").finish_non_exhaustive()
    }
}

pub(crate) fn cancelled() -> Error {
    Error::new(ErrorKind::Cancelled, "the call was cancelled")
}
