//! Where the text of many threads meets the one writer.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use thence_loader::{Part, Writer};

use crate::runtime::Error;

/// The text that a thread gathers before it writes: small enough to be copied out of its cache.
const BUFFER_BYTES: usize = 256 << 10;

/// The text that a thread may gather while it waits for its turn, or for the end of a subject.
const BACKLOG_BYTES: usize = 16 << 20;

pub(super) struct SharedWriter<'a, 'w> {
    state: Mutex<State<'a, 'w>>,
    moved: Condvar,
    is_ordered: bool,
}

struct State<'a, 'w> {
    writer: &'a mut Writer<'w>,
    /// The unit that may write, if order matters.
    unit: usize,
    fault: Option<Error>,
}

impl<'a, 'w> SharedWriter<'a, 'w> {
    pub(super) fn new(writer: &'a mut Writer<'w>, is_ordered: bool) -> Self {
        let state = Mutex::new(State { writer, unit: 0, fault: None });
        Self { state, moved: Condvar::new(), is_ordered }
    }

    fn lock(&self) -> MutexGuard<'_, State<'a, 'w>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The first fault of any thread, if there has been one.
    pub(super) fn check(&self) -> Result<(), Error> {
        self.lock().fault.clone().map_or(Ok(()), Err)
    }

    /// Starts the unit with this number, which adds to `part`.
    pub(super) fn turn<'t>(&'t self, unit: usize, part: &'t mut Part<'w>) -> Turn<'t, 'a, 'w> {
        Turn { shared: self, unit, part }
    }
}

/// One thread's work on one unit. Each must end, even after a fault.
pub(super) struct Turn<'t, 'a, 'w> {
    shared: &'t SharedWriter<'a, 'w>,
    unit: usize,
    part: &'t mut Part<'w>,
}

impl<'t, 'a, 'w> Turn<'t, 'a, 'w> {
    #[inline]
    pub(super) fn push(&mut self, triple: [&str; 3], graph: Option<&str>) -> Result<(), Error> {
        self.part.push(triple, graph)?;
        if self.part.bytes() < BACKLOG_BYTES { Ok(()) } else { self.flush() }
    }

    #[inline]
    pub(super) fn end_subject(&mut self) -> Result<(), Error> {
        if self.part.bytes() < BUFFER_BYTES || self.shared.is_ordered {
            Ok(())
        } else {
            self.flush()
        }
    }

    /// Lets the next unit write.
    pub(super) fn end(mut self, outcome: Result<(), Error>) {
        if let Err(fault) = outcome {
            self.shared.lock().fault.get_or_insert(fault);
        }
        if self.shared.is_ordered {
            self.send().unit += 1;
            self.shared.moved.notify_all();
        }
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.send().fault.clone().map_or(Ok(()), Err)
    }

    fn send(&mut self) -> MutexGuard<'t, State<'a, 'w>> {
        let SharedWriter { moved, is_ordered, .. } = self.shared;
        let must_wait = |state: &mut State<'_, '_>| *is_ordered && state.unit != self.unit;
        let mut state =
            moved.wait_while(self.shared.lock(), must_wait).unwrap_or_else(PoisonError::into_inner);
        if state.fault.is_none() {
            state.fault = state.writer.append(self.part).err().map(Error::from);
        }
        state
    }
}
