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

/// The size of a batch that small files share.
const SHARED_BYTES: usize = 96 << 10;

/// A source, and what it came to if it has been read ahead.
enum State<'a> {
    Unread(Source<'a>),
    /// With the errors and the texts of the statements that it skipped.
    Read(String, Result<Loaded, Error>, Vec<(Error, Vec<u8>)>),
}

type Sink<'a> = &'a (dyn Fn(Option<usize>, &Batch) -> Result<(), Error> + Sync);

/// Reads `sources` to the same effect as [`read`] has on one after another. With a batch of a source
/// that [marks its generated labels](crate::labels), `sink` is told the number of that source. Others may share a batch.
///
/// # Errors
/// The first fault of the first source that has one.
pub fn read_all(
    sources: Vec<Source<'_>>,
    options: &ReadOptions,
    threads: usize,
    sink: Sink<'_>,
) -> Result<Loaded, Error> {
    let (mut sources, mut all) = (sources.into_iter().enumerate(), Loaded::default());
    while sources.len() > 0 {
        let window = Vec::from_iter(sources.by_ref().take(AHEAD * threads));
        let is_many = threads > 1 && window.len() >= 2 * threads;
        let work = |(states, shared): &mut (Vec<_>, Mutex<Batch>), (number, source)| {
            let state = if is_many && is_small(&source) {
                read_ahead(number, source, options, shared, sink)
            } else {
                State::Unread(source)
            };
            states.push((number, state));
        };
        let mut states = Vec::new();
        for (some, shared) in
            parallel::fold(if is_many { threads } else { 1 }, window.into_iter(), work)
        {
            states.extend(some);
            sink(None, &shared.into_inner().unwrap_or_else(PoisonError::into_inner))?;
        }
        states.sort_unstable_by_key(|&(number, _)| number);
        for (number, state) in states {
            all.merge(match state {
                State::Unread(source) => {
                    let number = source.marks_generated.then_some(number);
                    read(source, Job::new(options, threads, &|batch| sink(number, batch)))?
                }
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

/// Reads a small file on this thread. Its few terms would each wait for a lock of the dictionary, so
/// they are gathered with those of others in `shared`.
fn read_ahead<'a>(
    number: usize,
    source: Source<'_>,
    options: &ReadOptions,
    shared: &Mutex<Batch>,
    sink: Sink<'_>,
) -> State<'a> {
    let (name, number) = (source.name.clone(), source.marks_generated.then_some(number));
    let gather = |batch: &Batch| {
        if number.is_some() || batch.size() >= SHARED_BYTES {
            return sink(number, batch);
        }
        let mut shared = shared.lock().unwrap_or_else(PoisonError::into_inner);
        shared.append(batch);
        if shared.size() >= SHARED_BYTES {
            sink(None, &shared)?;
            shared.clear();
        }
        Ok(())
    };
    let (quiet, skipped) = holding_back(options);
    let outcome = read(source, Job::new(&quiet, 1, &gather));
    let mut skipped = skipped.lock().unwrap_or_else(PoisonError::into_inner);
    State::Read(name, outcome, std::mem::take(&mut skipped))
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
