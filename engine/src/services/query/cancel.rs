//! Stops an evaluation from wherever it is.
//!
//! spareval looks at its own token only when it reads a triple or stores a term, and its joins,
//! groups and sorts go on after an error. But none of them gets far without copying a term of the
//! dataset. So that is a [`checkpoint`], which unwinds to [`unless`] without running the panic hook.
//! A program that is built not to unwind is stopped only between rows.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};

use crate::runtime::{Cancellation, Error, cancelled};

thread_local! {
    /// That of the evaluation that runs on this thread.
    static CURRENT: RefCell<Option<Cancellation>> = const { RefCell::new(None) };
}

struct Cancelled;

/// Does `work`, unless it is cancelled before it ends. After an error, what `work` has changed is
/// fit only to be dropped.
pub(super) fn unless<R>(cancellation: &Cancellation, work: impl FnOnce() -> R) -> Result<R, Error> {
    cancellation.check()?;
    let outer = CURRENT.replace(Some(cancellation.clone()));
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    CURRENT.set(outer);
    outcome.map_err(|cause| match cause.downcast::<Cancelled>() {
        Ok(_) => cancelled(),
        Err(cause) => panic::resume_unwind(cause),
    })
}

#[inline]
pub(super) fn checkpoint() {
    let is_given =
        |current: &Option<Cancellation>| current.as_ref().is_some_and(Cancellation::is_cancelled);
    if cfg!(panic = "unwind") && CURRENT.with_borrow(is_given) {
        panic::resume_unwind(Box::new(Cancelled));
    }
}
