//! One reasoner for all of Python's threads, and for the processes that are forked from it.
//!
//! No thread waits for the lock while it holds the GIL, or where Ctrl-C could not reach it. A forked process
//! has the memory of the workers and not their threads, so it may only read, and never drops them.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, PoisonError, RwLock, TryLockError};

use pyo3::prelude::*;
use thence::Cancellation;

use crate::fault::Fault;
use crate::interrupt;
use crate::state::State;

/// Tells whether a call is [light](crate::effort).
pub(crate) trait IsLight: FnOnce(&State) -> bool {}

impl<F: FnOnce(&State) -> bool> IsLight for F {}

pub(crate) const LIGHT: fn(&State) -> bool = |_| true;
pub(crate) const HEAVY: fn(&State) -> bool = |_| false;

#[derive(Clone)]
pub(crate) struct Shared(Option<Arc<Inner>>);

struct Inner {
    state: RwLock<State>,
    /// The process that has the workers.
    home: u32,
    /// The last process that is known to have the state with no call half done.
    whole_in: AtomicU32,
}

impl Shared {
    pub(crate) fn new(state: State) -> Self {
        let home = std::process::id();
        Self(Some(Arc::new(Inner { state: state.into(), home, whole_in: home.into() })))
    }

    pub(crate) fn read<T: Send + 'static>(
        &self,
        py: Python<'_>,
        is_light: impl IsLight,
        work: impl FnOnce(&State, &Cancellation) -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        let (inner, process) = (self.inner()?, std::process::id());
        if inner.whole_in.load(Relaxed) != process {
            if let Err(TryLockError::WouldBlock) = inner.state.try_write() {
                let message = "another thread was using this reasoner when the process was forked";
                return Err(Fault::other(message).into());
            }
            inner.whole_in.store(process, Relaxed);
        }
        if let Ok(state) = inner.state.try_read()
            && is_light(&state)
        {
            let state = &*state;
            return interrupt::here(py, |cancellation| work(state, cancellation));
        }
        let inner = inner.to_wait_for()?;
        interrupt::apart(py, move |cancellation| {
            work(&inner.state.read().unwrap_or_else(PoisonError::into_inner), cancellation)
        })
    }

    pub(crate) fn write<T: Send + 'static>(
        &self,
        py: Python<'_>,
        is_light: impl IsLight,
        work: impl FnOnce(&mut State, &Cancellation) -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        let inner = self.inner()?;
        if inner.home != std::process::id() {
            let message = "the reasoner's threads stayed behind in a fork, so here it can be read, but \
                           cannot change, check or decide entailment; make a new one in this process";
            return Err(Fault::other(message).into());
        }
        if let Ok(mut state) = inner.state.try_write()
            && is_light(&state)
        {
            let state = &mut *state;
            return interrupt::here(py, |cancellation| work(state, cancellation));
        }
        let inner = inner.to_wait_for()?;
        interrupt::apart(py, move |cancellation| {
            work(&mut inner.state.write().unwrap_or_else(PoisonError::into_inner), cancellation)
        })
    }

    fn inner(&self) -> Result<&Arc<Inner>, Fault> {
        self.0.as_ref().ok_or_else(|| Fault::other("the reasoner is gone"))
    }
}

impl Inner {
    fn to_wait_for(self: &Arc<Self>) -> Result<Arc<Self>, Fault> {
        if interrupt::is_handling() && self.state.try_write().is_err() {
            return Err(Fault::other(
                "a signal's handler cannot wait for the call that it interrupts",
            ));
        }
        Ok(self.clone())
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        match self.0.take().and_then(Arc::into_inner) {
            Some(inner) if inner.home != std::process::id() => std::mem::forget(inner),
            Some(inner) => _ = Python::try_attach(|py| py.detach(|| drop(inner))),
            None => {}
        }
    }
}
