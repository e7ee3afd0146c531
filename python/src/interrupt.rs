//! Runs work without the GIL, so that Ctrl-C can end it and no panic leaves it.
//!
//! Python handles a signal only when its main thread asks. So the calling thread either asks each time that
//! its work looks for a cancellation, or hands the work to another thread and does nothing but ask.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use thence::Cancellation;

use crate::fault::Fault;

/// How often signals are looked for.
const INTERVAL: Duration = Duration::from_millis(20);

/// How long interrupted work is waited for. After that it takes back its changes unattended.
const GRACE: Duration = Duration::from_millis(400);

/// As much as a program's main thread has.
const STACK: usize = 8 << 20;

thread_local! {
    /// When this thread is next to look for signals, if it is doing work of Python's.
    static DUE: Cell<Option<Instant>> = const { Cell::new(None) };
    /// What a signal's handler has raised.
    static RAISED: Cell<Option<PyErr>> = const { Cell::new(None) };
    static IS_HANDLING: Cell<bool> = const { Cell::new(false) };
}

pub(crate) trait Work<T>: FnOnce(&Cancellation) -> Result<T, Fault> + Send {}

impl<T, F: FnOnce(&Cancellation) -> Result<T, Fault> + Send> Work<T> for F {}

/// Does work that often takes microseconds, and never goes long without looking for its cancellation.
pub(crate) fn here<T: Send>(py: Python<'_>, work: impl Work<T>) -> PyResult<T> {
    let outer = DUE.replace(Some(Instant::now() + INTERVAL));
    let outcome = py.detach(|| without_panic(work, &Cancellation::when(is_interrupted)));
    DUE.set(outer);
    RAISED.take().map_or_else(|| Ok(outcome?), Err)
}

fn is_interrupted() -> bool {
    if DUE.get().is_none_or(|due| Instant::now() < due) {
        return false;
    }
    let outer = IS_HANDLING.replace(true);
    let raised = Python::try_attach(|py| py.check_signals()).and_then(Result::err);
    IS_HANDLING.set(outer);
    DUE.set(Some(Instant::now() + INTERVAL));
    raised.map(|error| RAISED.set(Some(error))).is_some()
}

/// Whether the caller is a signal's handler, beneath which [`here`] is at work.
pub(crate) fn is_handling() -> bool {
    IS_HANDLING.get()
}

/// Does any work, on a thread of its own.
pub(crate) fn apart<T: Send + 'static>(
    py: Python<'_>,
    work: impl Work<T> + 'static,
) -> PyResult<T> {
    let (cancellation, (sender, receiver)) = (Cancellation::new(), mpsc::channel());
    let own = cancellation.clone();
    let run = move || _ = sender.send(without_panic(work, &own));
    let thread =
        std::thread::Builder::new().stack_size(STACK).spawn(run).map_err(Fault::no_thread)?;
    py.detach(move || {
        loop {
            if let Ok(outcome) = receiver.recv_timeout(INTERVAL) {
                _ = thread.join();
                return Ok(outcome);
            }
            if let Some(Err(raised)) = Python::try_attach(|py| py.check_signals()) {
                cancellation.cancel();
                _ = receiver.recv_timeout(GRACE);
                return Err(raised);
            }
        }
    })?
    .map_err(PyErr::from)
}

fn without_panic<T>(work: impl Work<T>, cancellation: &Cancellation) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(|| work(cancellation))).map_err(Fault::panic)?
}

/// For the loops of such work.
pub(crate) fn check(cancellation: &Cancellation) -> Result<(), Fault> {
    if cancellation.is_cancelled() { Err(Fault::other("the call was cancelled")) } else { Ok(()) }
}
