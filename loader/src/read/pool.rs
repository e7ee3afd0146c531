//! Parses the pieces of a document on several threads.
//!
//! Threads take turns to cut the next piece, so while one reads or decompresses, the others parse.
//! Batches go to the sink in any order; faults are reported in the order of the document.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use super::job::Job;
use super::report::{Fault, IdUse, Report};
use crate::{Batch, Error};

/// Cuts a stream into pieces that can be parsed apart.
pub(super) trait Splitter: Send {
    type Piece: Default;

    /// Fills `piece`, and says whether more follow.
    fn next(&mut self, piece: &mut Self::Piece) -> Result<bool, Error>;
}

/// What parsing one piece came to, besides its batch.
#[derive(Default)]
pub(super) struct Outcome {
    pub(super) lines: u64,
    /// Placed within the piece.
    pub(super) faults: Vec<Fault>,
    /// In the order of the piece.
    pub(super) ids: Vec<IdUse>,
}

struct Queue<'a, S> {
    splitter: &'a mut S,
    next: u64,
}

/// Holds back outcomes until all earlier ones are in.
struct Sequencer<'a, 'r> {
    report: &'a mut Report<'r>,
    next: u64,
    early: BTreeMap<u64, Outcome>,
    result: Result<(), Error>,
}

impl Sequencer<'_, '_> {
    fn accept(&mut self, number: u64, outcome: Outcome, statements: usize) {
        self.report.loaded.statements += statements as u64;
        self.early.insert(number, outcome);
        while self.result.is_ok()
            && let Some(outcome) = self.early.remove(&self.next)
        {
            self.result = self.report.take(outcome.faults, outcome.ids);
            self.report.lines += outcome.lines;
            self.next += 1;
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn run<S: Splitter>(
    splitter: &mut S,
    parse: impl Fn(&S::Piece, &mut Batch) -> Outcome + Sync,
    job: Job<'_>,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    let queue = Mutex::new(Queue { splitter, next: 0 });
    let sequencer =
        Mutex::new(Sequencer { report, next: 0, early: BTreeMap::new(), result: Ok(()) });
    let is_done = AtomicBool::new(false);
    let work = |on_more: &mut dyn FnMut()| {
        let (mut piece, mut batch) = (S::Piece::default(), Batch::with_room());
        loop {
            let mut queue = lock(&queue);
            if is_done.load(Ordering::Relaxed) {
                return;
            }
            let (number, cut) = (queue.next, queue.splitter.next(&mut piece));
            queue.next += 1;
            match cut {
                Ok(true) => on_more(),
                _ => is_done.store(true, Ordering::Relaxed),
            }
            drop(queue);
            batch.clear();
            let parsed = cut.map(|_| parse(&piece, &mut batch));
            let outcome =
                parsed.and_then(|outcome| (job.sink)(&batch).map(|()| outcome)).unwrap_or_else(
                    |error| Outcome { faults: vec![error.into()], ..Outcome::default() },
                );
            let mut sequencer = lock(&sequencer);
            sequencer.accept(number, outcome, batch.triples().len());
            is_done.fetch_or(sequencer.result.is_err(), Ordering::Relaxed);
        }
    };
    thread::scope(|scope| {
        // A document of one piece starts no thread, and one that cannot be started is done without.
        let mut helpers = 1..job.threads;
        work(&mut || {
            helpers
                .by_ref()
                .for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, || work(&mut || ()))))
        });
    });
    sequencer.into_inner().unwrap_or_else(PoisonError::into_inner).result
}
