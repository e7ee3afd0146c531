//! Where the text of many threads meets the one writer.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use thence_loader::Writer;

use crate::runtime::Error;

/// The text that a thread gathers before it writes: small enough to be copied out of its cache.
const BUFFER_BYTES: usize = 256 << 10;

/// The text that a thread may gather while it waits for its turn in a sorted output.
const BACKLOG_BYTES: usize = 16 << 20;

pub(super) struct SharedWriter<'a, 'w> {
    state: Mutex<Turn<'a, 'w>>,
    moved: Condvar,
    is_ordered: bool,
}

struct Turn<'a, 'w> {
    writer: &'a mut Writer<'w>,
    /// The unit that may write, if order matters.
    unit: usize,
    fault: Option<Error>,
}

impl<'a, 'w> SharedWriter<'a, 'w> {
    pub(super) fn new(writer: &'a mut Writer<'w>, is_ordered: bool) -> Self {
        Self {
            state: Mutex::new(Turn { writer, unit: 0, fault: None }),
            moved: Condvar::new(),
            is_ordered,
        }
    }

    fn lock(&self) -> MutexGuard<'_, Turn<'a, 'w>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The first fault of the writer, if it has had one.
    pub(super) fn check(&self) -> Result<(), Error> {
        self.lock().fault.clone().map_or(Ok(()), Err)
    }

    /// Writes and clears `text`, if enough has gathered.
    #[inline]
    pub(super) fn offer(&self, unit: usize, text: &mut Vec<u8>) -> Result<(), Error> {
        if text.len() < if self.is_ordered { BACKLOG_BYTES } else { BUFFER_BYTES } {
            return Ok(());
        }
        self.send(unit, text).fault.clone().map_or(Ok(()), Err)
    }

    /// Lets the next unit write. Every unit must end, even after a fault.
    pub(super) fn end(&self, unit: usize, text: &mut Vec<u8>) {
        if self.is_ordered {
            self.send(unit, text).unit += 1;
            self.moved.notify_all();
        }
    }

    fn send(&self, unit: usize, text: &mut Vec<u8>) -> MutexGuard<'_, Turn<'a, 'w>> {
        let must_wait = |turn: &mut Turn<'_, '_>| self.is_ordered && turn.unit != unit;
        let mut turn =
            self.moved.wait_while(self.lock(), must_wait).unwrap_or_else(PoisonError::into_inner);
        if turn.fault.is_none() {
            turn.fault = turn.writer.lines(text).err().map(Error::from);
        }
        text.clear();
        turn
    }
}
