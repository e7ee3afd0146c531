//! Stops an evaluation from wherever it is.
//!
//! spareval looks at its own token only when it reads a triple or stores a term, and its joins,
//! groups and sorts go on after an error. But none of them gets far without copying a term of the
//! dataset. So that is a [`checkpoint`], which unwinds to [`unless`] without running the panic hook.
//! A program that is built not to unwind is stopped only between rows.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::cancelled;
use crate::Error;

thread_local! {
    /// The flag of the evaluation that runs on this thread.
    static FLAG: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

struct Cancelled;

/// Does `work`, unless the flag is set before it ends. After an error, what `work` has changed is
/// fit only to be dropped.
pub(super) fn unless<R>(flag: &Arc<AtomicBool>, work: impl FnOnce() -> R) -> Result<R, Error> {
    if flag.load(Ordering::Relaxed) {
        return Err(cancelled());
    }
    let outer = FLAG.replace(Some(Arc::clone(flag)));
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    FLAG.set(outer);
    outcome.map_err(|cause| match cause.downcast::<Cancelled>() {
        Ok(_) => cancelled(),
        Err(cause) => panic::resume_unwind(cause),
    })
}

#[inline]
pub(super) fn checkpoint() {
    let is_set = |flag: &Arc<AtomicBool>| flag.load(Ordering::Relaxed);
    if cfg!(panic = "unwind") && FLAG.with_borrow(|flag| flag.as_ref().is_some_and(is_set)) {
        panic::resume_unwind(Box::new(Cancelled));
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use itertools::Itertools;

    use super::*;
    use crate::{Answer, Profile, Query, Reasoner};

    fn reasoner() -> Reasoner {
        Reasoner::builder().profile(Profile::Simple).threads(1).build().unwrap()
    }

    #[test]
    fn work_that_reads_no_triple_is_cancelled() {
        let numbers = (0..100).join(" ");
        let product = ('a'..='g').map(|name| format!("VALUES ?{name} {{ {numbers} }}")).join(" ");
        for text in [
            format!("SELECT (COUNT(*) AS ?n) {{ {product} }}"),
            format!("SELECT ?a {{ {product} }} ORDER BY ?b"),
            format!("SELECT ?a {{ {product} }} OFFSET 1000000000000"),
            format!("ASK {{ {product} FILTER(?a + ?b + ?c + ?d + ?e + ?f + ?g < 0) }}"),
        ] {
            let (reasoner, flag) = (reasoner(), Arc::<AtomicBool>::default());
            let query = Query::parse(&text, None).unwrap();
            let error = std::thread::scope(|scope| {
                scope.spawn(|| {
                    std::thread::sleep(Duration::from_millis(50));
                    flag.store(true, Ordering::Relaxed);
                });
                match reasoner.query_until(&query, Arc::clone(&flag)) {
                    Ok(Answer::Solutions(_, mut rows)) => rows.next().unwrap().unwrap_err(),
                    other => other.unwrap_err(),
                }
            });
            assert_eq!(error.to_string(), cancelled().to_string());
        }
    }

    #[test]
    fn rows_end_after_the_error() {
        let (reasoner, flag) = (reasoner(), Arc::<AtomicBool>::default());
        let query = Query::parse("SELECT ?n { VALUES ?n { 1 2 3 } }", None).unwrap();
        let Ok(Answer::Solutions(_, mut rows)) = reasoner.query_until(&query, Arc::clone(&flag))
        else {
            panic!("a SELECT has solutions");
        };
        assert!(rows.next().unwrap().is_ok());
        flag.store(true, Ordering::Relaxed);
        assert!(rows.next().unwrap().is_err() && rows.next().is_none());
        assert!(reasoner.query(&query).is_ok());
    }
}
