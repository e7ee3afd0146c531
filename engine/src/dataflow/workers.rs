//! The timely workers of one process, driven in rounds.
//!
//! Between rounds a worker waits on its channel and uses no CPU. Once anything has failed, every
//! worker stops and every call returns that failure. To be halted is such a failure, of the kind
//! [`ErrorKind::Cancelled`].

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use differential_dataflow::consolidation::consolidate;
use differential_dataflow::input::Input as _;
use serde::{Deserialize, Serialize};
use timely::communication::{Allocator, AllocatorBuilder, WorkerGuards, initialize_from};
use timely::dataflow::operators::{Exchange, Input as _, Inspect, Probe};
use timely::dataflow::{InputHandleVec, ProbeHandle};
use timely::worker::Worker;
use timely::{CommunicationConfig, WorkerConfig};

use super::{Input, Output, Program, Round};
use crate::cancellation::cancelled;
use crate::model::Diff;
use crate::placement::Placement;
use crate::{Cancellation, Error, ErrorKind};

/// How long a thread that waits may take to notice a failure or a cancellation.
const PATIENCE: Duration = Duration::from_millis(50);

/// The first thing that went wrong, on any thread.
#[derive(Clone, Debug, Default)]
pub(crate) struct Failure(Arc<OnceLock<Error>>);

impl Failure {
    /// Returns the failure that stands, which is this one unless another came before it.
    pub(crate) fn raise(&self, message: impl Into<String>) -> Error {
        self.0.get_or_init(|| Error::new(ErrorKind::Worker, message)).clone()
    }

    #[inline]
    pub(super) fn is_raised(&self) -> bool {
        self.0.get().is_some()
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        self.0.get().cloned().map_or(Ok(()), Err)
    }
}

/// The channels among workers.
pub(crate) struct Fabric {
    /// One for each worker of this process.
    pub(crate) allocators: Vec<AllocatorBuilder>,
    pub(crate) placement: Placement,
    pub(crate) failure: Failure,
}

impl Fabric {
    pub(crate) fn local(threads: usize) -> Result<Self, Error> {
        let config = if threads == 1 {
            CommunicationConfig::Thread
        } else {
            CommunicationConfig::Process(threads)
        };
        let (allocators, _) =
            config.try_build().map_err(|cause| Error::new(ErrorKind::Worker, cause))?;
        Ok(Self { allocators, placement: Placement::ALONE, failure: Failure::default() })
    }
}

/// Data that one process of a cluster sends to another, beside the dataflow's own.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Parcel {
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// Whether the sender wants another exchange like this one.
    pub(crate) has_more: bool,
    pub(crate) words: Vec<u32>,
    pub(crate) text: String,
}

/// What goes into a round, or comes out of it.
struct Load<T> {
    updates: Vec<(T, Diff)>,
    parcels: Vec<Parcel>,
}

impl<T> Default for Load<T> {
    fn default() -> Self {
        Self { updates: Vec::new(), parcels: Vec::new() }
    }
}

struct Handle {
    orders: Sender<Load<Input>>,
    /// The lock only makes the handle `Sync`.
    replies: Mutex<Receiver<Load<Output>>>,
}

pub(crate) struct Workers {
    /// Dropping these ends the workers, so they come before what waits for that.
    handles: Vec<Handle>,
    _threads: Mutex<WorkerGuards<()>>,
    failure: Failure,
}

impl Workers {
    pub(crate) fn start(program: Program, fabric: Fabric) -> Result<Self, Error> {
        let Fabric { allocators, placement, failure } = fabric;
        let channels = |_| {
            let ((orders, inbox), (outbox, replies)) = (mpsc::channel(), mpsc::channel());
            (Handle { orders, replies: Mutex::new(replies) }, (inbox, outbox))
        };
        let (handles, ends): (Vec<_>, Vec<_>) = allocators.iter().map(channels).unzip();
        let (ends, shared) = (Mutex::new(ends), failure.clone());
        let work = move |allocator| {
            let end = ends.lock().unwrap_or_else(PoisonError::into_inner).pop();
            let Some((orders, replies)) = end else { return };
            let run = || serve(allocator, &program, placement, &shared, &orders, &replies);
            if let Err(panic) = catch_unwind(AssertUnwindSafe(run)) {
                shared.raise(format!("a worker failed: {}", describe(&*panic)));
            }
        };
        let threads = initialize_from(allocators, Box::new(()), work)
            .map_err(|cause| failure.raise(format!("a worker could not start: {cause}")))?;
        Ok(Self { handles, _threads: Mutex::new(threads), failure })
    }

    pub(crate) fn failure(&self) -> &Failure {
        &self.failure
    }

    /// Makes the workers drop the dataflow and end, and does not wait for that.
    pub(crate) fn halt(&mut self) {
        self.failure.0.get_or_init(cancelled);
        self.handles.clear();
    }

    /// Runs the dataflow to its fixpoint, and returns the net changes of its output, sorted. After an
    /// error it is in no known state.
    pub(crate) fn run(
        &self,
        updates: Vec<(Input, Diff)>,
        cancellation: &Cancellation,
    ) -> Result<Vec<(Output, Diff)>, Error> {
        let mut updates = self.round(Load { updates, parcels: Vec::new() }, cancellation)?.updates;
        consolidate(&mut updates);
        Ok(updates)
    }

    /// Sends parcels, and returns those sent here. Every process must call this at the same point.
    #[cfg(feature = "cluster")]
    pub(crate) fn exchange(&self, parcels: Vec<Parcel>) -> Result<Vec<Parcel>, Error> {
        Ok(self.round(Load { updates: Vec::new(), parcels }, Cancellation::NEVER)?.parcels)
    }

    fn round(
        &self,
        mut load: Load<Input>,
        cancellation: &Cancellation,
    ) -> Result<Load<Output>, Error> {
        self.failure.check()?;
        let lost = || self.failure.raise("a worker has ended");
        for (others, handle) in self.handles.iter().enumerate().rev() {
            let updates = load.updates.split_off(load.updates.len() * others / (others + 1));
            handle
                .orders
                .send(Load { updates, parcels: std::mem::take(&mut load.parcels) })
                .map_err(|_| lost())?;
        }
        let mut all = Load::default();
        for handle in &self.handles {
            let replies = handle.replies.lock().unwrap_or_else(PoisonError::into_inner);
            let mut reply = loop {
                match replies.recv_timeout(PATIENCE) {
                    Ok(reply) => break reply,
                    Err(RecvTimeoutError::Timeout) => cancellation.check()?,
                    Err(RecvTimeoutError::Disconnected) => return Err(lost()),
                }
            };
            all.updates.append(&mut reply.updates);
            all.parcels.append(&mut reply.parcels);
        }
        Ok(all)
    }
}

/// The life of one worker.
fn serve(
    allocator: Allocator,
    program: &Program,
    placement: Placement,
    failure: &Failure,
    orders: &Receiver<Load<Input>>,
    replies: &Sender<Load<Output>>,
) {
    // Without a clock, a worker that has nothing to do would spin rather than park.
    let mut worker = Worker::new(WorkerConfig::default(), allocator, Some(Instant::now()));
    let threads = worker.peers() / placement.processes;
    // By round, since a process that is ahead may already be sending for the next.
    let (probe, arrived) =
        (ProbeHandle::new(), Rc::new(RefCell::new(BTreeMap::<Round, Load<Output>>::new())));
    let mut post = InputHandleVec::new();
    let mut input = worker.dataflow::<Round, _, _>(|scope| {
        let (input, collection) = scope.new_collection();
        let (updates, parcels) = (arrived.clone(), arrived.clone());
        super::build(program, placement, failure, collection)
            .inspect(move |(output, round, diff)| {
                updates
                    .borrow_mut()
                    .entry(*round)
                    .or_default()
                    .updates
                    .push((output.clone(), *diff))
            })
            .probe_with(&probe);
        (scope
            .input_from(&mut post)
            .exchange(move |(_, parcel): &(Round, Parcel)| (parcel.to * threads) as u64))
        .inspect(move |(round, parcel)| {
            parcels.borrow_mut().entry(*round).or_default().parcels.push(parcel.clone())
        })
        .probe_with(&probe);
        input
    });
    'rounds: for (round, load) in (0..).zip(orders) {
        load.updates.into_iter().for_each(|(update, diff)| input.update(update, diff));
        load.parcels.into_iter().for_each(|parcel| post.send((round, parcel)));
        input.advance_to(round + 1);
        input.flush();
        post.advance_to(round + 1);
        while probe.less_equal(&round) {
            if failure.is_raised() {
                break 'rounds;
            }
            worker.step_or_park(Some(PATIENCE));
        }
        // An operator may have cut its work short.
        if failure.is_raised() {
            break;
        }
        _ = replies.send(arrived.borrow_mut().remove(&round).unwrap_or_default());
    }
    // Left in place, the dataflow would be run to its end, together with workers that may be gone.
    worker.installed_dataflows().into_iter().for_each(|dataflow| worker.drop_dataflow(dataflow));
}

fn describe(panic: &(dyn Any + Send)) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no cause was given")
}

#[cfg(test)]
mod tests {
    use thence_loader::Id;
    use thence_rules::{Rule, Semantics, Slot};

    use super::*;

    #[test]
    fn a_worker_that_panics_is_an_error_from_then_on() {
        // The conclusion reads a variable that the rule does not have. One worker meets the triple.
        let rule = Rule {
            name: "broken".into(),
            variables: 1,
            premises: vec![[Slot::Variable(0), Slot::Term(Id(90)), Slot::Term(Id(91))]],
            guards: Vec::new(),
            conclusions: vec![[Slot::Variable(7); 3]],
        };
        let program = Program { semantics: Semantics::default(), rules: vec![rule] };
        let workers = Workers::start(program, Fabric::local(3).unwrap()).unwrap();
        let run = |updates| workers.run(updates, Cancellation::NEVER);
        run(vec![(Input::Start, 1)]).unwrap();
        let error = run(vec![(Input::Given([Id(92), Id(90), Id(91)]), 1)]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Worker);
        assert!(error.to_string().contains("out of bounds"), "{error}");
        assert_eq!(run(Vec::new()).unwrap_err().to_string(), error.to_string());
    }
}
