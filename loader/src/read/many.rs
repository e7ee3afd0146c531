//! Reads many sources. A large one is shared out among the threads, and small files go one to each.

use std::sync::{Arc, Mutex, PoisonError};

use super::job::Job;
use super::one::read;
use super::options::{ReadOptions, Rejected};
use super::report::Loaded;
use crate::source::Origin;
use crate::{Batch, Error, Source, parallel};

/// The longest file that one thread reads alone.
const SMALL_BYTES: u64 = 2 << 20;

/// How many sources are read ahead, for each thread, before their faults are reported.
const AHEAD: usize = 256;

/// A source, and what it came to if it has been read ahead.
enum State<'a> {
    Unread(Source<'a>),
    /// With the errors and the texts of the statements that it skipped.
    Read(String, Result<Loaded, Error>, Vec<(Error, Vec<u8>)>),
}

/// Reads `sources` to the same effect as [`read`] has on one after another. `sink` is also told the
/// number of each batch's source.
///
/// # Errors
/// The first fault of the first source that has one.
pub fn read_all(
    sources: Vec<Source<'_>>,
    options: &ReadOptions,
    threads: usize,
    sink: &(dyn Fn(usize, &Batch) -> Result<(), Error> + Sync),
) -> Result<Loaded, Error> {
    let read_with = |number, source, options: &ReadOptions, threads| {
        read(source, Job::new(options, threads, &|batch| sink(number, batch)))
    };
    let (mut sources, mut all) = (sources.into_iter().enumerate(), Loaded::default());
    while sources.len() > 0 {
        let window = Vec::from_iter(sources.by_ref().take(AHEAD * threads));
        let is_many = threads > 1 && window.len() >= 2 * threads;
        let states = parallel::fold(
            if is_many { threads } else { 1 },
            window.into_iter(),
            |states: &mut Vec<_>, (number, source)| {
                let state = if is_many && is_small(&source) {
                    let (name, (quiet, skipped)) = (source.name.clone(), holding_back(options));
                    let outcome = read_with(number, source, &quiet, 1);
                    State::Read(
                        name,
                        outcome,
                        std::mem::take(&mut skipped.lock().unwrap_or_else(PoisonError::into_inner)),
                    )
                } else {
                    State::Unread(source)
                };
                states.push((number, state));
            },
        );
        let mut states = Vec::from_iter(states.into_iter().flatten());
        states.sort_unstable_by_key(|&(number, _)| number);
        for (number, state) in states {
            all.merge(match state {
                State::Unread(source) => read_with(number, source, options, threads)?,
                State::Read(name, outcome, skipped) => {
                    for ((error, text), handler) in
                        skipped.iter().zip(options.on_invalid.iter().cycle())
                    {
                        handler(&Rejected { error, text })
                            .map_err(|error| Error::from(error).in_file(&name))?;
                    }
                    outcome?
                }
            });
        }
    }
    Ok(all)
}

fn is_small(source: &Source<'_>) -> bool {
    let Origin::Path(path) = &source.origin else { return false };
    path.metadata().is_ok_and(|file| file.is_file() && file.len() <= SMALL_BYTES)
}

type Skipped = Arc<Mutex<Vec<(Error, Vec<u8>)>>>;

/// The same options, but that what they skip is kept for later.
fn holding_back(options: &ReadOptions) -> (ReadOptions, Skipped) {
    let (options, skipped) = (options.clone(), Skipped::default());
    if options.on_invalid.is_none() {
        return (options, skipped);
    }
    let kept = Arc::clone(&skipped);
    let keep = move |Rejected { error, text }: &Rejected<'_>| {
        kept.lock().unwrap_or_else(PoisonError::into_inner).push(((*error).clone(), text.to_vec()));
        Ok(())
    };
    (options.skip_invalid(keep), skipped)
}
