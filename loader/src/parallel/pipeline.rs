//! Works on a stream of items on several threads, and hands the results back in order.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

type Task<T, U> = (T, Sender<thread::Result<U>>);

pub(crate) struct Pipeline<T, U> {
    work: fn(T) -> U,
    threads: usize,
    tasks: Sender<Task<T, U>>,
    queue: Arc<Mutex<Receiver<Task<T, U>>>>,
    /// The last item, until another follows. A stream of one item starts no thread.
    held: Option<T>,
    results: VecDeque<Receiver<thread::Result<U>>>,
    /// Dropped after `tasks`, which lets them end.
    workers: Workers,
}

struct Workers(Vec<JoinHandle<()>>);

impl Drop for Workers {
    fn drop(&mut self) {
        self.0.drain(..).for_each(|worker| _ = worker.join());
    }
}

impl<T: Send + 'static, U: Send + 'static> Pipeline<T, U> {
    pub(crate) fn new(threads: usize, work: fn(T) -> U) -> Self {
        let (tasks, queue) = channel();
        let (queue, workers) = (Arc::new(Mutex::new(queue)), Workers(Vec::new()));
        Self { work, threads, tasks, queue, held: None, results: VecDeque::new(), workers }
    }

    /// Whether every thread has an item to work on, and another to go on with.
    pub(crate) fn is_full(&self) -> bool {
        self.results.len() >= 2 * self.threads
    }

    pub(crate) fn push(&mut self, item: T) {
        let Some(item) = self.held.replace(item) else { return };
        if self.threads > 1 && self.workers.0.len() < self.threads {
            let (work, queue) = (self.work, Arc::clone(&self.queue));
            let next = move || queue.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
            let serve = move || std::iter::from_fn(next).for_each(|task| perform(work, task));
            // A thread that cannot start leaves its share to the others.
            self.workers.0.extend(thread::Builder::new().spawn(serve).ok());
        }
        let (reply, result) = channel();
        self.results.push_back(result);
        if self.workers.0.is_empty() {
            perform(self.work, (item, reply));
        } else {
            _ = self.tasks.send((item, reply));
        }
    }

    /// Waits for the result of the oldest item, if there is one.
    pub(crate) fn pop(&mut self) -> Option<U> {
        let Some(result) = self.results.pop_front() else { return self.held.take().map(self.work) };
        let result = result.recv().unwrap_or_else(|lost| Err(Box::new(lost)));
        Some(result.unwrap_or_else(|panic| resume_unwind(panic)))
    }
}

fn perform<T, U>(work: fn(T) -> U, (item, reply): Task<T, U>) {
    _ = reply.send(catch_unwind(AssertUnwindSafe(|| work(item))));
}
