//! The operator that runs all plans, as delta queries over one arrangement.
//!
//! The instances of plans are its data. Every worker has them all, and knows the size of each partition.
//! When a partition changes, each premise that reads it starts a [query](super::query), from whichever
//! premise of its plan is then the smallest.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use differential_dataflow::operators::arrange::Arranged;
use differential_dataflow::trace::TraceReader;
use hashbrown::HashMap;
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use timely::dataflow::Stream;
use timely::dataflow::channels::pact::{Exchange, Pipeline};
use timely::dataflow::operators::generic::builder_rc::OperatorBuilder;
use timely::dataflow::operators::{Capability, ConnectLoop, Feedback};
use timely::progress::frontier::{AntichainRef, MutableAntichain};
use timely::progress::operate::FrontierInterest;

use super::index::{Reader, Trace};
use super::ledger::Ledger;
use super::lexicon::Lexicon;
use super::query::{Evaluator, FUEL, Prefix, Sizes, Uses, partition};
use super::time::{self, Time};
use super::update::{Change, Outbox, Packet, Rank};
use crate::model::{Diff, Id, Partition};
use crate::program::{Bindings, Plan, PlanId, Program, Source};

/// Records, each for the worker that it names.
pub(super) type Addressed<'scope, D> = Stream<'scope, Time, Vec<(usize, D)>>;

/// What all workers must know of one step.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Notice {
    pub(super) instances: Vec<(PlanId, Bindings, Change)>,
    /// By how much partitions of the arrangement have changed.
    pub(super) sizes: Vec<((Source, Partition), Diff)>,
}

/// The instances that read each partition: their plans, parameters and premises, and their ranks.
/// A premise whose predicate is open reads that of [`Id::NONE`].
type Readers = HashMap<(Source, Partition), BTreeMap<(PlanId, Bindings, usize), Rank>>;

/// Prefixes of the queries of one time.
struct Work {
    /// For conclusions, and for prefixes.
    capabilities: [Capability<Time>; 2],
    time: Time,
    prefixes: Vec<Prefix>,
    is_prepared: bool,
}

/// Returns the conclusions.
pub(super) fn join<'scope>(
    program: Arc<Program>,
    lexicon: Lexicon,
    mut ledger: Ledger,
    Arranged { stream: batches, mut trace }: Arranged<'scope, Trace>,
    notices: Addressed<'scope, Notice>,
) -> Addressed<'scope, Packet> {
    let scope = notices.scope();
    let (worker, workers) = (scope.index(), scope.peers());
    let (feedback, returned) = scope.feedback::<Vec<(usize, (Time, Vec<Prefix>))>>(1);
    let mut builder = OperatorBuilder::new("Join".into(), scope);
    let mut batches = builder.new_input(batches, Pipeline);
    let mut notices = builder.new_input(notices, Exchange::new(|it: &(usize, _)| it.0 as u64));
    let mut returned = builder.new_input(returned, Exchange::new(|it: &(usize, _)| it.0 as u64));
    (0..3).for_each(|input| builder.set_notify_for(input, FrontierInterest::IfCapability));
    let (mut to_modules, conclusions) = builder.new_output();
    let (mut to_peers, sent) = builder.new_output();
    sent.connect_loop(feedback);

    let plans = &program.plans.all;
    let uses = plans.iter().map(|plan| Uses::new(plan, plans)).collect_vec();
    let (mut sizes, mut readers, mut reader) = (Sizes::new(), Readers::new(), Reader::default());
    let (mut outbox, mut prefixes) = (Outbox::new(workers), vec![Vec::new(); workers]);
    let mut steps = BTreeMap::<Time, ([Capability<Time>; 2], Vec<Notice>)>::new();
    // The last is the deepest, and goes first.
    let mut stack = Vec::<Work>::new();
    let activator = scope.activator_for(builder.operator_info().address);
    builder.build(|_| {
        move |frontiers| {
            let started = Instant::now();
            batches.for_each(|_, _| {});
            notices.for_each(|capability, notices| {
                let Some(&time) = capability.least() else { return };
                let capabilities =
                    || ([0, 1].map(|port| capability.delayed(&time, port)), Vec::new());
                steps
                    .entry(time)
                    .or_insert_with(capabilities)
                    .1
                    .extend(notices.drain(..).map(|it| it.1));
            });
            returned.for_each(|capability, arrived| {
                let Some(&now) = capability.least() else { return };
                for (_, (time, prefixes)) in arrived.drain(..) {
                    let capabilities = [0, 1].map(|port| capability.delayed(&now, port));
                    stack.push(Work { capabilities, time, prefixes, is_prepared: false });
                }
            });
            let complete = least(&frontiers[0]).min(least(&frontiers[1]));
            reader.open(&trace);
            let mut evaluator = Evaluator {
                plans: &program.plans.all,
                uses: &uses,
                tester: &lexicon.tester(),
                sizes: &Sizes::new(),
                reader: &mut reader,
                ledger: &mut ledger,
                conclusions: &mut outbox,
                prefixes: &mut prefixes,
                worker,
                time: 0,
                fuel: FUEL as isize,
            };
            while let Some(step) = steps.first_entry().filter(|step| *step.key() < complete) {
                let (time, (capabilities, notices)) = step.remove_entry();
                start(&mut evaluator, &mut sizes, &mut readers, notices);
                let prefixes = std::mem::take(&mut evaluator.prefixes[worker]);
                stack.insert(0, Work { capabilities, time, prefixes, is_prepared: false });
            }
            evaluator.sizes = &sizes;
            while evaluator.fuel > 0
                && let Some(at) = stack.iter().rposition(|work| work.time < complete)
            {
                let work = &mut stack[at];
                if !std::mem::replace(&mut work.is_prepared, true) {
                    Evaluator::prepare(&mut work.prefixes);
                }
                evaluator.time = work.time;
                evaluator.run(&mut work.prefixes);
                let (time, capabilities) = (work.time, work.capabilities.clone());
                if work.prefixes.is_empty() {
                    stack.remove(at);
                }
                let own = std::mem::take(&mut evaluator.prefixes[worker]);
                let others =
                    evaluator.prefixes.iter_mut().enumerate().filter(|it| !it.1.is_empty());
                let mut others =
                    others.map(|(to, it)| (to, (time, std::mem::take(it)))).collect_vec();
                to_peers.activate().give(&capabilities[1], &mut others);
                to_modules
                    .activate()
                    .give(&capabilities[0], &mut evaluator.conclusions.drain().collect_vec());
                if !own.is_empty() {
                    stack.push(Work { capabilities, time, prefixes: own, is_prepared: false });
                }
            }
            reader.close();
            ledger.close(started);

            // A query of this phase may still be on its way, and reads the trace as it was at its own time.
            let held = steps.keys().copied().chain(stack.iter().map(|work| work.time));
            let earliest = held.chain(frontiers.iter().map(least)).min().unwrap_or(Time::MAX);
            let before = time::start(time::phase(earliest)).saturating_sub(1);
            trace.set_logical_compaction(AntichainRef::new(&[before]));
            trace.set_physical_compaction(AntichainRef::new(&[earliest]));
            if stack.iter().any(|work| work.time < complete) {
                activator.activate();
            }
        }
    });
    conclusions
}

/// The earliest time that may still come.
pub(super) fn least(frontier: &MutableAntichain<Time>) -> Time {
    frontier.frontier().first().copied().unwrap_or(Time::MAX)
}

/// Starts the queries of one step: for the partitions that have changed, and for the instances that have.
fn start(
    evaluator: &mut Evaluator<'_>,
    sizes: &mut Sizes,
    readers: &mut Readers,
    notices: Vec<Notice>,
) {
    let mut changes = Sizes::new();
    for &(partition, diff) in notices.iter().flat_map(|notice| &notice.sizes) {
        *changes.entry(partition).or_default() += diff;
        let size = sizes.entry(partition).or_default();
        *size += diff;
        if *size == 0 {
            sizes.remove(&partition);
        }
    }
    let plans = evaluator.plans;
    let mut query = |id: PlanId, bindings: &Bindings, delta: usize, change: Change| {
        let plan = &plans[id as usize];
        let size = |(at, read): (usize, _)| {
            let [now, diff] = [&*sizes, &changes].map(|it| it.get(&read).copied().unwrap_or(0));
            let size =
                [now, diff.abs(), now - diff][usize::from(at >= delta) + usize::from(at > delta)];
            // A constant picks a part of the partition, of a size that only one worker knows.
            let [s, p, o] = bindings.triple(plan.premises[at].atom);
            let is_picked =
                s != Id::NONE || o != Id::NONE && matches!(read, (_, Partition::Property(_)));
            (p == Id::NONE, if is_picked { (size + 63) / 64 } else { size }, at != delta, at)
        };
        if let Some((_, 1.., _, first)) = reads(plan, bindings).enumerate().map(size).min() {
            let first = if plan.is_passive && delta < plan.premises.len() { delta } else { first };
            evaluator.start(id, bindings.clone(), [delta, first], change);
        }
    };
    for &changed @ (source, partition) in changes.keys() {
        let change = |plan: PlanId, rank| Change { rank, rule: plans[plan as usize].rule, diff: 1 };
        for ((plan, bindings, at), &rank) in readers.get(&changed).into_iter().flatten() {
            query(*plan, bindings, *at, change(*plan, rank));
        }
        let Partition::Property(p) = partition else { continue };
        let of_any = readers.get(&(source, Partition::Property(Id::NONE)));
        for ((plan, bindings, at), &rank) in of_any.into_iter().flatten() {
            let (mut bindings, [_, variable, _]) =
                (bindings.clone(), plans[*plan as usize].premises[*at].atom);
            bindings.unify([variable; 3], [p; 3]);
            query(*plan, &bindings, *at, change(*plan, rank));
        }
    }
    for (id, bindings, change) in notices.into_iter().flat_map(|notice| notice.instances) {
        let plan = &plans[id as usize];
        query(id, &bindings, plan.premises.len(), change);
        for (at, read) in reads(plan, &bindings).enumerate() {
            let (of_partition, reader) =
                (readers.entry(read).or_default(), (id, bindings.clone(), at));
            _ = if change.diff > 0 {
                of_partition.insert(reader, change.rank)
            } else {
                of_partition.remove(&reader)
            };
            if of_partition.is_empty() {
                readers.remove(&read);
            }
        }
    }
}

/// The partition of each premise of an instance.
fn reads(plan: &Plan, parameters: &Bindings) -> impl Iterator<Item = (Source, Partition)> {
    plan.premises.iter().map(|it| (it.source, partition(parameters.triple(it.atom))))
}
