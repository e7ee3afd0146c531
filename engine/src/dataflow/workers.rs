//! The timely workers of one process, driven in rounds.
//!
//! Between rounds a worker waits on its channel and uses no CPU. Once anything has failed, every
//! worker stops and every call returns that failure. To be halted is such a failure, of the kind
//! [`ErrorKind::Cancelled`].

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use differential_dataflow::consolidation::consolidate;
use differential_dataflow::input::Input as _;
use timely::communication::{AllocatorBuilder, WorkerGuards, initialize_from};
use timely::dataflow::operators::{Exchange, Input as _, Inspect, Probe};
use timely::dataflow::{InputHandleVec, ProbeHandle};
use timely::worker::Worker;
use timely::{CommunicationConfig, WorkerConfig};

use super::bag::{Outer, Round};
use super::protocol::{Input, Message, Output};
use super::{failure::Failure, hierarchy, placement::Placement, rdfs};
use crate::model::Diff;
use crate::program::Program;
use crate::runtime::{Cancellation, Error, ErrorKind};

/// How long a thread that waits may take to notice a failure or a cancellation.
const PATIENCE: Duration = Duration::from_millis(50);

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

/// What goes into a round, or comes out of it.
type Delivery<T> = (Vec<(T, Diff)>, Vec<Message>);

struct Handle {
    orders: Sender<Delivery<Input>>,
    /// The lock only makes the handle `Sync`.
    replies: Mutex<Receiver<Delivery<Output>>>,
}

pub(crate) struct Workers {
    /// Dropping these ends the workers, so they come before what waits for that.
    handles: Vec<Handle>,
    _threads: Mutex<WorkerGuards<()>>,
    placement: Placement,
    failure: Failure,
}

impl Workers {
    pub(crate) fn start(program: Arc<Program>, fabric: Fabric) -> Result<Self, Error> {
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
            // Without a clock, a worker that has nothing to do would spin rather than park.
            let mut worker = Worker::new(WorkerConfig::default(), allocator, Some(Instant::now()));
            let run = || serve(&mut worker, &program, placement, &shared, &orders, &replies);
            if let Err(panic) = catch_unwind(AssertUnwindSafe(run)) {
                shared.raise(format!("a worker failed: {}", describe(&*panic)));
            }
            // Left in place, the dataflow would be run to its end, together with workers that may be gone.
            worker
                .installed_dataflows()
                .into_iter()
                .for_each(|dataflow| worker.drop_dataflow(dataflow));
        };
        let threads = initialize_from(allocators, Box::new(()), work)
            .map_err(|cause| failure.raise(format!("a worker could not start: {cause}")))?;
        Ok(Self { handles, _threads: Mutex::new(threads), placement, failure })
    }

    pub(crate) fn failure(&self) -> &Failure {
        &self.failure
    }

    pub(crate) fn threads(&self) -> usize {
        self.handles.len()
    }

    /// The ids that this process may give out.
    pub(crate) fn ids(&self) -> Range<u32> {
        self.placement.ids()
    }

    /// Makes the workers drop the dataflow and end, and does not wait for that.
    pub(crate) fn halt(&self) {
        self.failure.cancel();
        self.handles.iter().for_each(|handle| _ = handle.orders.send(Delivery::default()));
    }

    /// Runs the dataflow to its fixpoint, and returns the net changes of its output, sorted. After an
    /// error it is in no known state.
    pub(crate) fn run(
        &self,
        updates: Vec<(Input, Diff)>,
        cancellation: &Cancellation,
    ) -> Result<Vec<(Output, Diff)>, Error> {
        // Another process may have input, and all run the same rounds.
        if updates.is_empty() && self.placement.processes == 1 {
            return Ok(Vec::new());
        }
        let (mut updates, _) = self.round((updates, Vec::new()), cancellation)?;
        consolidate(&mut updates);
        Ok(updates)
    }

    /// Sends messages, and returns those sent here. Every process must call this at the same point.
    #[cfg(feature = "cluster")]
    pub(crate) fn exchange(&self, messages: Vec<Message>) -> Result<Vec<Message>, Error> {
        Ok(self.round((Vec::new(), messages), Cancellation::NEVER)?.1)
    }

    fn round(
        &self,
        (mut updates, mut messages): Delivery<Input>,
        cancellation: &Cancellation,
    ) -> Result<Delivery<Output>, Error> {
        self.failure.check()?;
        let lost = || self.failure.raise("a worker has ended");
        for (others, handle) in self.handles.iter().enumerate().rev() {
            let share = updates.split_off(updates.len() * others / (others + 1));
            handle.orders.send((share, std::mem::take(&mut messages))).map_err(|_| lost())?;
        }
        let mut all = Delivery::default();
        for handle in &self.handles {
            let replies = handle.replies.lock().unwrap_or_else(PoisonError::into_inner);
            let (updates, messages) = loop {
                match replies.recv_timeout(PATIENCE) {
                    Ok(reply) => break reply,
                    Err(RecvTimeoutError::Timeout) => cancellation.check()?,
                    Err(RecvTimeoutError::Disconnected) => return Err(lost()),
                }
            };
            all.0.extend(updates);
            all.1.extend(messages);
        }
        Ok(all)
    }
}

/// The whole dataflow. Each output arrives at the processes that store it.
fn build<'scope>(
    program: &Program,
    placement: Placement,
    failure: &Failure,
    input: Outer<'scope, Input>,
) -> Outer<'scope, Output> {
    let (output, links) = rdfs::fixpoint(program, failure, input);
    placement.route(output.concat(hierarchy::ancestors(links, failure.clone())))
}

/// The life of one worker.
fn serve(
    worker: &mut Worker,
    program: &Program,
    placement: Placement,
    failure: &Failure,
    orders: &Receiver<Delivery<Input>>,
    replies: &Sender<Delivery<Output>>,
) {
    let threads = worker.peers() / placement.processes;
    // By round, since a process that is ahead may already be sending for the next.
    let (probe, arrived) =
        (ProbeHandle::new(), Rc::new(RefCell::new(BTreeMap::<Round, Delivery<Output>>::new())));
    let mut outgoing = InputHandleVec::new();
    let mut input = worker.dataflow::<Round, _, _>(|scope| {
        let (input, collection) = scope.new_collection();
        let (updates, messages) = (arrived.clone(), arrived.clone());
        let outputs =
            build(program, placement, failure, collection).inspect(move |(it, round, diff)| {
                updates.borrow_mut().entry(*round).or_default().0.push((it.clone(), *diff));
            });
        outputs.probe_with(&probe);
        let addressee = move |(_, message): &(Round, Message)| (message.to * threads) as u64;
        let keep = move |(round, message): &(Round, Message)| {
            messages.borrow_mut().entry(*round).or_default().1.push(message.clone());
        };
        scope.input_from(&mut outgoing).exchange(addressee).inspect(keep).probe_with(&probe);
        input
    });
    for (round, (updates, messages)) in (0..).zip(orders) {
        updates.into_iter().for_each(|(update, diff)| input.update(update, diff));
        messages.into_iter().for_each(|message| outgoing.send((round, message)));
        input.advance_to(round + 1);
        input.flush();
        outgoing.advance_to(round + 1);
        while probe.less_equal(&round) {
            if failure.is_raised() {
                return;
            }
            worker.step_or_park(Some(PATIENCE));
        }
        // An operator may have cut its work short.
        if failure.is_raised() {
            break;
        }
        _ = replies.send(arrived.borrow_mut().remove(&round).unwrap_or_default());
    }
}

fn describe(panic: &(dyn Any + Send)) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no cause was given")
}

#[cfg(test)]
mod tests {
    use thence_rules::{RuleSet, Semantics, Slot};

    use super::*;
    use crate::model::{Id, TYPE};

    #[test]
    fn a_worker_that_panics_is_an_error_from_then_on() {
        // The conclusion reads a variable that the rule does not have. One worker meets the triple.
        let mut rules = RuleSet::parse("", "{ ?x ?x ?x } => { ?x ?x ?x } .", None, "").unwrap();
        rules.rules[0].conclusions[0][0] = Slot::Variable(7);
        let semantics = Semantics { profile: thence_rules::Profile::Core, ..Semantics::default() };
        let program = Program::new(semantics, vec![rules]).unwrap();
        let workers = Workers::start(program.into(), Fabric::local(3).unwrap()).unwrap();
        let run = |updates| workers.run(updates, Cancellation::NEVER);
        run(vec![(Input::Start, 1), (Input::Fact([Id(92), TYPE, Id(91)]), 1)]).unwrap();
        let error = run(vec![(Input::Fact([Id(92); 3]), 1)]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Worker);
        assert!(error.to_string().contains("out of bounds"), "{error}");
        assert_eq!(run(vec![(Input::Start, 1)]).unwrap_err().to_string(), error.to_string());
    }
}
