//! Spreads plain work over threads.

mod pipeline;

use std::panic::resume_unwind;
use std::sync::{Mutex, PoisonError};
use std::thread;

pub(crate) use self::pipeline::Pipeline;

/// Hands out `items`, in order, to at most `threads` threads, of which this is one. Each thread
/// works on a state of its own, and those are returned.
pub fn fold<T, S: Default + Send>(
    threads: usize,
    items: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(&mut S, T) + Sync,
) -> Vec<S> {
    let helpers = threads.min(items.len()).saturating_sub(1);
    let items = Mutex::new(items);
    let next = || items.lock().unwrap_or_else(PoisonError::into_inner).next();
    let run = || {
        let mut state = S::default();
        while let Some(item) = next() {
            work(&mut state, item);
        }
        state
    };
    thread::scope(|scope| {
        // A thread that cannot start leaves its share to the others.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, run).ok();
        let helpers: Vec<_> = (0..helpers).filter_map(spawn).collect();
        let own = run();
        let others =
            helpers.into_iter().map(|helper| helper.join().unwrap_or_else(|e| resume_unwind(e)));
        others.chain([own]).collect()
    })
}
