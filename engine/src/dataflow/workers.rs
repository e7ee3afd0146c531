//! The timely workers of one process, driven in rounds.
//!
//! Soon after a round a worker waits on its channel, and uses no CPU. Once anything has failed, every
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

use timely::communication::{AllocatorBuilder, WorkerGuards, initialize_from};
use timely::dataflow::operators::{Exchange, Input as _, Inspect, Probe};
use timely::dataflow::{InputHandleVec, ProbeHandle};
use timely::worker::Worker;
use timely::{CommunicationConfig, WorkerConfig};

use super::circuit::{self, Context, Outcome};
use super::ledger::Cost;
use super::lexicon::Lexicon;
use super::protocol::{Input, Inputs, Message, Report};
use super::query::FUEL;
use super::update::{Change, NO_RULE, Outbox, Tuple, about};
use super::{failure::Failure, placement::Placement, time};
use crate::model::Diff;
use crate::program::{Bindings, Program, Relation};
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

/// How long a worker that has nothing to do looks for work before it sleeps. To be woken takes longer than a step.
const SPIN: Duration = Duration::from_micros(100);

/// A dataflow is replaced between commits after this many rounds, long before its time runs out.
const ROUNDS: u64 = 1 << 30;

/// What goes into a round.
type Order = (Inputs, Vec<Message>);

/// What comes out of one.
#[derive(Default)]
pub(crate) struct Reply {
    /// What has gone, and what has come after that.
    pub(crate) reports: [Vec<Report>; 2],
    /// Whether the dataflow must be replaced before another commit.
    pub(crate) is_worn: bool,
    messages: Vec<Message>,
}

struct Handle {
    orders: Sender<Order>,
    /// The lock only makes the handle `Sync`.
    replies: Mutex<Receiver<Reply>>,
}

pub(crate) struct Workers {
    /// Dropping these ends the workers, so they come before what waits for that.
    handles: Vec<Handle>,
    _threads: Mutex<WorkerGuards<()>>,
    context: Context,
}

impl Workers {
    pub(crate) fn start(program: Arc<Program>, fabric: Fabric) -> Result<Self, Error> {
        let Fabric { allocators, placement, failure } = fabric;
        let channels = |_| {
            let ((orders, inbox), (outbox, replies)) = (mpsc::channel(), mpsc::channel());
            (Handle { orders, replies: Mutex::new(replies) }, (inbox, outbox))
        };
        let (handles, ends): (Vec<_>, Vec<_>) = allocators.iter().map(channels).unzip();
        let costs = program.rule_names().map(|_| Cost::default()).collect();
        let lexicon = Lexicon::default();
        let context = Context { program, placement, failure: failure.clone(), costs, lexicon };
        let (ends, shared) = (Mutex::new(ends), context.clone());
        let work = move |allocator| {
            let end = ends.lock().unwrap_or_else(PoisonError::into_inner).pop();
            let Some((orders, replies)) = end else { return };
            // Without a clock, a worker that has nothing to do would spin rather than park.
            let mut worker = Worker::new(WorkerConfig::default(), allocator, Some(Instant::now()));
            let run = || serve(&mut worker, &shared, &orders, &replies);
            if let Err(panic) = catch_unwind(AssertUnwindSafe(run)) {
                shared.failure.raise(format!("a worker failed: {}", describe(&*panic)));
            }
            // Left in place, the dataflow would be run to its end, together with workers that may be gone.
            worker
                .installed_dataflows()
                .into_iter()
                .for_each(|dataflow| worker.drop_dataflow(dataflow));
        };
        let threads = initialize_from(allocators, Box::new(()), work)
            .map_err(|cause| failure.raise(format!("a worker could not start: {cause}")))?;
        Ok(Self { handles, _threads: Mutex::new(threads), context })
    }

    /// For each of [`Program::rule_names`].
    pub(crate) fn costs(&self) -> &[Cost] {
        &self.context.costs
    }

    /// What they read terms through, if any plan has a test.
    pub(crate) fn lexicon(&self) -> Option<&Lexicon> {
        self.context.program.plans.has_tests.then_some(&self.context.lexicon)
    }

    pub(crate) fn failure(&self) -> &Failure {
        &self.context.failure
    }

    pub(crate) fn threads(&self) -> usize {
        self.handles.len()
    }

    /// The ids that this process may give out.
    pub(crate) fn ids(&self) -> Range<u32> {
        self.context.placement.ids()
    }

    /// Makes the workers drop the dataflow and end, and does not wait for that.
    pub(crate) fn halt(&self) {
        self.context.failure.cancel();
        self.handles.iter().for_each(|handle| _ = handle.orders.send(Order::default()));
    }

    /// Runs the dataflow to its fixpoint. After an error it is in no known state.
    pub(crate) fn run(&self, inputs: Inputs, cancellation: &Cancellation) -> Result<Reply, Error> {
        // Another process may have input, and all run the same rounds.
        if inputs.is_empty() && self.context.placement.processes == 1 {
            return Ok(Reply::default());
        }
        self.round((inputs, Vec::new()), cancellation)
    }

    /// Sends messages, and returns those sent here. Every process must call this at the same point.
    #[cfg(feature = "cluster")]
    pub(crate) fn exchange(&self, messages: Vec<Message>) -> Result<Vec<Message>, Error> {
        Ok(self.round((Inputs::default(), messages), Cancellation::NEVER)?.messages)
    }

    fn round(
        &self,
        (mut inputs, mut messages): Order,
        cancellation: &Cancellation,
    ) -> Result<Reply, Error> {
        self.context.failure.check()?;
        let lost = || self.context.failure.raise("a worker has ended");
        for (others, handle) in self.handles.iter().enumerate().rev() {
            let share = inputs.share(others + 1);
            handle.orders.send((share, std::mem::take(&mut messages))).map_err(|_| lost())?;
        }
        let mut all = Reply::default();
        for handle in &self.handles {
            let replies = handle.replies.lock().unwrap_or_else(PoisonError::into_inner);
            let Reply { reports, is_worn, messages } = loop {
                match replies.recv_timeout(PATIENCE) {
                    Ok(reply) => break reply,
                    Err(RecvTimeoutError::Timeout) => cancellation.check()?,
                    Err(RecvTimeoutError::Disconnected) => return Err(lost()),
                }
            };
            all.reports.iter_mut().zip(reports).for_each(|(all, own)| all.extend(own));
            all.is_worn |= is_worn;
            all.messages.extend(messages);
        }
        Ok(all)
    }
}

/// The life of one worker.
fn serve(
    worker: &mut Worker,
    context: &Context,
    orders: &Receiver<Order>,
    replies: &Sender<Reply>,
) {
    let Context { program, placement, failure, .. } = context;
    let (threads, mut outbox) = (worker.peers() / placement.processes, Outbox::new(worker.peers()));
    let (probe, outcome) = (ProbeHandle::new(), Rc::<RefCell<Outcome>>::default());
    // By round, since a process that is ahead may already be sending for the next.
    let arrived = Rc::new(RefCell::new(BTreeMap::<u64, Vec<Message>>::new()));
    let (mut input, mut outgoing) = (InputHandleVec::new(), InputHandleVec::new());
    worker.dataflow::<time::Time, _, _>(|scope| {
        circuit::build(context, scope.input_from(&mut input), &probe, outcome.clone());
        let (addressee, arrived) =
            (move |it: &(u64, Message)| (it.1.to * threads) as u64, arrived.clone());
        let keep = move |(round, message): &(u64, Message)| {
            arrived.borrow_mut().entry(*round).or_default().push(message.clone());
        };
        scope.input_from(&mut outgoing).exchange(addressee).inspect(keep).probe_with(&probe);
    });
    let orders = std::iter::from_fn(|| soon(orders).or_else(|| orders.recv().ok()));
    for (round, (Inputs { changes, mut bulk, mut rows }, messages)) in (0..).zip(orders) {
        let (phases, end) = ([2 * round, 2 * round + 1], time::start(2 * round + 2));
        messages.into_iter().for_each(|message| outgoing.send((round, message)));
        outgoing.advance_to(end);
        for (phase, sign) in phases.into_iter().zip([-1, 1]) {
            let signed = changes.iter().copied().filter(|(_, diff)| diff.signum() == sign);
            let bulk = if sign > 0 { std::mem::take(&mut bulk) } else { Vec::new() };
            let all = signed.chain(bulk.into_iter().flatten().map(|it| (Input::Asserted(it), 1)));
            for (count, (update, diff)) in (1..).zip(all) {
                feed(program, update, diff, &mut outbox);
                if count % FUEL == 0 && failure.is_raised() {
                    return;
                } else if count % FUEL == 0 {
                    input.send_batch(&mut outbox.drain().collect());
                    worker.step();
                }
            }
            for ((plan, operand, key, row), diff) in rows.extract_if(.., |it| it.1.signum() == sign)
            {
                let change = Change { rank: 0, rule: program.plans.all[plan as usize].rule, diff };
                outbox.send_tuple(Tuple::Staged(plan, operand, key, row), change);
            }
            input.send_batch(&mut outbox.drain().collect());
            input.advance_to(time::start(phase + 1));
        }
        drop(changes);
        let mut busy = Instant::now();
        while probe.less_than(&end) && !failure.is_raised() {
            if worker.activations().borrow().empty_for() == Some(Duration::ZERO) {
                busy = Instant::now();
            }
            worker.step_or_park(Some(if busy.elapsed() < SPIN {
                Duration::ZERO
            } else {
                PATIENCE
            }));
        }
        // An operator may have cut its work short.
        if failure.is_raised() {
            break;
        }
        let mut outcome = outcome.borrow_mut();
        _ = replies.send(Reply {
            reports: phases.map(|phase| outcome.reports.remove(&phase).unwrap_or_default()),
            is_worn: outcome.is_worn || round >= ROUNDS,
            messages: arrived.borrow_mut().remove(&round).unwrap_or_default(),
        });
    }
}

/// What comes within [`SPIN`]. One round of a commit often follows another at once.
fn soon<T>(channel: &Receiver<T>) -> Option<T> {
    let started = Instant::now();
    let mut tries =
        std::iter::repeat_with(std::thread::yield_now).take_while(|()| started.elapsed() < SPIN);
    tries.find_map(|()| channel.try_recv().ok())
}

fn feed(program: &Program, input: Input, diff: Diff, outbox: &mut Outbox) {
    let change = Change { rank: 0, rule: NO_RULE, diff };
    let given = Change { rule: program.axiom_rule(), ..change };
    match input {
        Input::Start => {
            program
                .initial_triples()
                .for_each(|axiom| outbox.send((Relation::Derived, axiom), given));
            for &root in &program.plans.roots {
                let unbound = Bindings::new(program.plans.all[root as usize].variables);
                outbox.send_tuple(Tuple::Instance(root, unbound), change);
            }
        }
        Input::Fact(triple) => outbox.send((Relation::Derived, triple), given),
        Input::Occupied(partition) => outbox.send(about(Relation::Occupied, partition), change),
        // A typing may be asserted as well.
        Input::Asserted(triple) => (0..diff.abs()).for_each(|_| {
            outbox.send((Relation::Asserted, triple), Change { diff: diff.signum(), ..change });
        }),
    }
}

fn describe(panic: &(dyn Any + Send)) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no cause was given")
}

#[cfg(test)]
mod tests {
    use thence_rules::Semantics;

    use super::*;
    use crate::model::{Id, TYPE};

    #[test]
    fn a_worker_that_panics_is_an_error_from_then_on() {
        let program = Program::new(Semantics::default(), Vec::new()).unwrap();
        let workers = Workers::start(program.into(), Fabric::local(3).unwrap()).unwrap();
        let run = |changes| {
            workers.run(Inputs { changes, ..Inputs::default() }, Cancellation::NEVER).map(drop)
        };
        run(vec![(Input::Start, 1), (Input::Fact([Id(92), TYPE, Id(91)]), 1)]).unwrap();
        // One worker counts the triple.
        let error = run(vec![(Input::Fact([Id(92), TYPE, Id(91)]), Diff::MAX)]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Worker);
        assert!(error.to_string().contains("more derivations"), "{error}");
        assert_eq!(run(vec![(Input::Start, 1)]).unwrap_err().to_string(), error.to_string());
    }
}
