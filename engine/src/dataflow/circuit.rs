//! The loop: its two operators, and the arrangement between them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use differential_dataflow::operators::arrange::arrangement::arrange_core;
use itertools::Itertools;
use timely::dataflow::ProbeHandle;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::generic::builder_rc::OperatorBuilder;
use timely::dataflow::operators::{Capability, ConnectLoop, Feedback, Probe};
use timely::progress::operate::FrontierInterest;

use super::batcher::ListBatcher;
use super::failure::Failure;
use super::index::Record;
use super::join::{Addressed, join, least};
use super::ledger::{Cost, Ledger};
use super::lexicon::Lexicon;
use super::modules::Modules;
use super::placement::Placement;
use super::protocol::Report;
use super::time::{self, Time};
use super::update::{Packet, owner};
use crate::program::Program;

/// What all workers of a process share.
#[derive(Clone)]
pub(super) struct Context {
    pub(super) program: Arc<Program>,
    pub(super) placement: Placement,
    pub(super) failure: Failure,
    pub(super) costs: Arc<[Cost]>,
    pub(super) lexicon: Lexicon,
}

/// What the loop has to tell its worker.
#[derive(Default)]
pub(super) struct Outcome {
    /// By phase, since another process may be a round ahead.
    pub(super) reports: BTreeMap<u64, Vec<Report>>,
    /// Whether its ranks are about to run out.
    pub(super) is_worn: bool,
}

/// What waits for one time.
struct Step {
    /// For packets, records and notices.
    capabilities: [Capability<Time>; 3],
    packets: Vec<Packet>,
}

/// Builds the loop. Once `probe` has passed a phase, `outcome` has all its reports.
pub(super) fn build(
    context: &Context,
    input: Addressed<'_, Packet>,
    probe: &ProbeHandle<Time>,
    outcome: Rc<RefCell<Outcome>>,
) {
    let Context { program, placement, failure, costs, lexicon } = context.clone();
    let scope = input.scope();
    let (worker, workers) = (scope.index(), scope.peers());
    let ((from_modules, own), (from_join, concluded)) = (scope.feedback(1), scope.feedback(1));
    let mut builder = OperatorBuilder::new("Modules".into(), scope);
    let mut inputs = [input, own, concluded]
        .map(|stream| builder.new_input(stream, Exchange::new(|it: &(usize, Packet)| it.0 as u64)));
    (0..3).for_each(|input| builder.set_notify_for(input, FrontierInterest::IfCapability));
    let (mut to_peers, packets) = builder.new_output();
    let (mut to_index, records) = builder.new_output::<Vec<Record>>();
    let (mut to_join, notices) = builder.new_output();

    let mut modules = Modules::new(
        program.clone(),
        placement,
        lexicon.clone(),
        [worker, workers],
        Ledger::new(costs.clone()),
    );
    // The step at which the modules resume comes after all others of its time.
    let mut steps = BTreeMap::<(Time, bool), Step>::new();
    builder.build(|_| {
        move |frontiers| {
            let started = Instant::now();
            for input in &mut inputs {
                input.for_each(|capability, packets| {
                    let Some(&time) = capability.least() else { return };
                    let capabilities = || [0, 1, 2].map(|port| capability.delayed(&time, port));
                    let step = || Step { capabilities: capabilities(), packets: Vec::new() };
                    steps
                        .entry((time, false))
                        .or_insert_with(step)
                        .packets
                        .extend(packets.drain(..).map(|it| it.1));
                });
            }
            let frontier = frontiers.iter().map(least).min().unwrap_or(Time::MAX);
            let is_ready = |&(time, resumes): &(Time, bool)| {
                if resumes { time < frontier } else { time::phase(time) <= time::phase(frontier) }
            };
            while let Some((key @ (time, resumes), Step { capabilities, mut packets })) =
                steps.keys().copied().find(is_ready).and_then(|key| steps.remove_entry(&key))
            {
                modules.time = time;
                if resumes {
                    modules.resume();
                }
                // What the modules say to themselves takes no step.
                let mut is_busy = true;
                while (is_busy || !packets.is_empty()) && !failure.is_raised() {
                    if let Some(mut packet) = packets.pop() {
                        let report = packet.report.take().map(|report| *report);
                        outcome
                            .borrow_mut()
                            .reports
                            .entry(time::phase(time))
                            .or_default()
                            .extend(report);
                        modules.receive(packet);
                    }
                    is_busy = modules.carry();
                    let mut others = modules.outbox.drain().collect_vec();
                    packets.extend(others.extract_if(.., |it| it.0 == worker).map(|it| it.1));
                    to_peers.activate().give(&capabilities[0], &mut others);
                    to_index.activate().give(&capabilities[1], &mut modules.records);
                    modules.records.clear();
                }
                if let Some(notice) = modules.notice() {
                    let mut copies = (0..workers).map(|to| (to, notice.clone())).collect_vec();
                    to_join.activate().give(&capabilities[2], &mut copies);
                }
                if std::mem::take(&mut modules.is_waiting) && !steps.keys().any(|it| it.1) {
                    let next = if time::is_retracting(time) {
                        time::start(time::phase(time) + 1)
                    } else {
                        key.0 + 1
                    };
                    let capabilities = capabilities.map(|it| it.delayed(&next));
                    steps.insert((next, true), Step { capabilities, packets });
                }
            }
            modules.ledger.close(started);
            outcome.borrow_mut().is_worn = modules.clock.is_worn();
        }
    });
    packets.probe_with(probe).connect_loop(from_modules);

    let by_term = Exchange::new(move |&((_, (term, ..)), ..): &Record| owner(term, workers) as u64);
    let arranged = arrange_core(records, by_term, "Triples", |_, _| ListBatcher::default());
    join(program, lexicon, Ledger::new(costs), arranged, notices).connect_loop(from_join);
}
