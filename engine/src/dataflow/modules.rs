//! What one worker does with each update that comes round the loop: it counts it, hands it to a
//! specialised operator, puts it in the arrangement, or reports it to the store.
//!
//! Within a phase all updates have one sign, so their order does not matter, and each is dealt with at
//! once. What is better done for many together, or only once nothing more is retracted, waits for
//! [`Modules::resume`].

use std::mem::take;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use thence_rules::Slot;

use super::carrier::Carrier;
use super::equality::{Equality, TreeEdge};
use super::hierarchy::Hierarchy;
use super::index::{Order, Record};
use super::join::Notice;
use super::keys::Keys;
use super::ledger::Ledger;
use super::lexicon::Lexicon;
use super::links::Links;
use super::placement::Placement;
use super::protocol::Report;
use super::query::{FUEL, Sizes};
use super::stages::Stages;
use super::supply::{Effect, Facts, Supply};
use super::support::{Clock, REVIVAL, Support};
use super::time::Time;
use super::update::{Change, Fact, NO_RULE, Outbox, Packet, Rank, Tuple, about, flag};
use crate::model::{
    CHILD, Diff, Id, Inclusion, Layer, PARENT, Partition, RuleId, Side, TYPE, Triple,
};
use crate::program::{
    Bindings, Cargo, Consumer, Direction, PlanId, Program, Relation, Source, meta,
};

pub(super) struct Modules {
    program: Arc<Program>,
    placement: Placement,
    lexicon: Lexicon,
    worker: usize,
    pub(super) ledger: Ledger,
    pub(super) clock: Clock,
    facts: Facts,
    instances: Support<PlanId, Bindings>,
    supply: Supply,
    hierarchy: Hierarchy,
    carriers: HashMap<(Cargo, Id), Carrier<Id, Id>>,
    links: HashMap<Id, Links>,
    equality: Equality,
    has_equals: bool,
    keys: Keys,
    stages: Stages,
    /// The carriers that have work to do.
    busy: Vec<(Cargo, Id)>,
    /// The carriers and links that wait for [`Modules::resume`].
    waiting: (HashSet<(Cargo, Id)>, HashSet<Id>),
    /// Whether anything does.
    pub(super) is_waiting: bool,
    /// How many triples have come into the store or gone from it, and are not announced yet.
    stored: HashMap<((Layer, Partition), Rank, RuleId), Diff>,
    sizes: Sizes,
    /// For the other workers, and for the join.
    pub(super) outbox: Outbox,
    pub(super) records: Vec<Record>,
    notice: Notice,
    pub(super) time: Time,
}

impl Modules {
    pub(super) fn new(
        program: Arc<Program>,
        placement: Placement,
        lexicon: Lexicon,
        [worker, workers]: [usize; 2],
        ledger: Ledger,
    ) -> Self {
        let (clock, facts, instances, supply, hierarchy, carriers, links, equality, keys) =
            Default::default();
        let (busy, waiting, stored, sizes, records, notice, has_equals, is_waiting, time) =
            Default::default();
        let outbox = Outbox::new(workers);
        Self {
            program,
            placement,
            lexicon,
            worker,
            ledger,
            clock,
            facts,
            instances,
            supply,
            hierarchy,
            carriers,
            links,
            equality,
            has_equals,
            keys,
            stages: Stages::default(),
            busy,
            waiting,
            is_waiting,
            stored,
            sizes,
            outbox,
            records,
            notice,
            time,
        }
    }

    pub(super) fn receive(&mut self, Packet { facts, tuples, .. }: Packet) {
        facts.into_iter().for_each(|(fact, change)| self.fact(fact, change));
        tuples.into_iter().for_each(|(tuple, change)| self.tuple(tuple, change));
    }

    #[inline]
    fn fact(&mut self, fact @ (relation, triple @ [s, p, o]): Fact, change: Change) {
        self.ledger.charge(change.rule);
        self.is_waiting |= change.diff < 0;
        match relation {
            Relation::Asserted => self.supply.assert(triple, change, &mut self.outbox),
            Relation::Indexed(source) => self.index(source, triple, change),
            Relation::Occupied => self.hierarchy.occupy(Partition::of(triple), change),
            Relation::Step(direction, from, to) => {
                self.hierarchy.include(direction, (from, s), (to, o), change)
            }
            Relation::Effect(side, consumer) => {
                let effect = Effect { side, target: Partition::of(triple), consumer };
                let source = Partition::giving((side, s));
                self.supply.effect(source, effect, change, &self.facts, &mut self.outbox);
            }
            Relation::Edge(cargo) => self.carrier(cargo, p, change).edge(s, o, change),
            Relation::Supplied(Consumer::Carrier(cargo)) => {
                let (node, label) = cargo.side().order(s, o);
                self.carrier(cargo, Partition::of(triple).term(), change).seed(node, label, change);
            }
            // A loop leads nowhere new, and matters only as a cycle.
            Relation::Supplied(Consumer::Join(Source::Links))
                if s == o && !self.program.plans.cycles.contains_key(&p) => {}
            Relation::Supplied(Consumer::Join(Source::Links)) => {
                let twin = || self.program.plans.cycles.get(&p).copied();
                let links =
                    self.links.entry(p).or_insert_with(|| Links::new(p, change.rule, twin()));
                links.update((s, o), change.diff, &mut self.outbox);
                self.waiting.1.insert(p);
                self.wait(change);
            }
            Relation::Supplied(Consumer::Equality) => {
                self.equality
                    .update(s, o, change.diff)
                    .into_iter()
                    .for_each(|it| self.equate(it, -1));
                self.wait(change);
            }
            Relation::Inclusion(from, to) if (from, s) == (to, o) => {}
            _ => {
                if let Some(event) = self.facts.update(
                    (relation, Partition::of(triple)),
                    (s, o),
                    change,
                    &mut self.clock,
                ) {
                    self.distinct(fact, event);
                }
            }
        }
    }

    /// Deals with a fact that was born or has died.
    #[inline]
    fn distinct(&mut self, (relation, triple @ [s, _, o]): Fact, change: Change) {
        match relation {
            Relation::Derived => {
                self.store(Layer::Derived, triple, change);
                self.supply.triple((relation, triple), change, &mut self.outbox);
            }
            Relation::Copied | Relation::Path => {
                self.supply.triple((relation, triple), change, &mut self.outbox)
            }
            Relation::Link => self.store(Layer::Links, triple, change),
            Relation::Inclusion(from, to) => {
                let (from, to, rule) = ((from, s), (to, o), change.rule.min(Inclusion::RULES - 1));
                self.report(Layer::Inclusions, Inclusion { from, to, rule }.pack());
                for direction in [Direction::Up, Direction::Down] {
                    self.outbox.send((Relation::Step(direction, from.0, to.0), triple), change);
                }
            }
            Relation::Wanted => {
                (0..self.placement.processes)
                    .for_each(|to| self.report_to(to).demand.push(Partition::of(triple)));
            }
            // What is demanded is true whoever asks for it, and so owes its rank to nobody.
            Relation::Demand(consumer) => {
                self.demand(consumer, triple, Change { rank: 0, ..change })
            }
            Relation::Supplied(Consumer::Join(source)) => self.index(source, triple, change),
            _ => {}
        }
    }

    fn demand(&mut self, consumer: Consumer, pattern @ [_, p, o]: Triple, change: Change) {
        let (partition, mut every_class) =
            (Partition::of(pattern), self.program.plans.every_class.iter());
        if p == TYPE && o == Id::NONE {
            if let Some(&(_, plan)) = every_class.find(|it| it.0 == consumer) {
                self.outbox.send_tuple(Tuple::Instance(plan, Bindings::new(1)), change);
            }
        } else if consumer == Consumer::Join(Source::Stored) {
            let (side, id) = partition.role();
            self.outbox.send((Relation::Effect(side, consumer), [id, p, o]), change);
        } else {
            self.hierarchy.demand(partition, consumer, change);
        }
    }

    fn tuple(&mut self, tuple: Tuple, change: Change) {
        self.ledger.charge(change.rule);
        self.is_waiting |= change.diff < 0;
        let plans = &self.program.plans.all;
        match tuple {
            Tuple::Member(plan, key, id) => {
                self.keys.update(plans, ((plan, key), id), change.diff, &mut self.outbox);
                self.wait(change);
            }
            Tuple::Staged(plan, operand, key, terms) => {
                let worker = (&mut self.clock, &mut self.ledger, &mut self.outbox, &self.lexicon);
                self.stages.update(plans, (plan, operand, key, terms), change, worker);
            }
            Tuple::Instance(id, ref bindings) => {
                let Some(event) =
                    self.instances.update(id, bindings.clone(), change, &mut self.clock)
                else {
                    return;
                };
                let plan = &plans[id as usize];
                let event = Change { rule: plan.rule, ..event };
                if !bindings.satisfy(&plan.guards)
                    || !self.lexicon.tester().passes(&plan.tests, bindings)
                {
                    return;
                }
                for &(consumer, [_, p, o]) in &plan.demands {
                    let [_, p, o] = bindings.triple([Slot::Term(Id::NONE), p, o]);
                    let demand = about(Relation::Demand(consumer), Partition::of([Id::NONE, p, o]));
                    self.outbox.send(demand, Change { rank: 0, ..event });
                }
                if plan.premises.is_empty() {
                    self.outbox.conclude(plans, id, bindings, event);
                } else {
                    self.notice.instances.push((id, bindings.clone(), event));
                }
            }
        }
    }

    fn wait(&mut self, change: Change) {
        self.clock.see(change.rank);
        self.is_waiting = true;
    }

    fn carrier(&mut self, cargo: Cargo, id: Id, change: Change) -> &mut Carrier<Id, Id> {
        self.busy.extend((self.busy.last() != Some(&(cargo, id))).then_some((cargo, id)));
        self.waiting.0.extend((change.diff < 0).then_some((cargo, id)));
        self.carriers.entry((cargo, id)).or_default()
    }

    /// Goes on with the graphs that are being walked. Returns whether any has more to do.
    pub(super) fn carry(&mut self) -> bool {
        self.announce();
        self.hierarchy.run(&self.program, &mut self.clock, &mut self.outbox);
        for _ in 0..FUEL {
            let Some(&graph @ (cargo, id)) = self.busy.last() else { return false };
            let carrier = self.carriers.entry(graph).or_default();
            let Some((node, label, change)) = carrier.next(&mut self.clock, |_, _| true) else {
                if carrier.is_empty() {
                    self.carriers.remove(&graph);
                }
                self.busy.pop();
                continue;
            };
            let relation = if cargo == Cargo::Path { Relation::Path } else { Relation::Derived };
            let (s, o) = cargo.side().order(node, label);
            self.ledger.charge(change.rule).matches += 1;
            self.outbox
                .send((relation, Partition::giving((cargo.side(), id)).triple(s, o)), change);
        }
        true
    }

    /// Does what has waited. Nothing is being retracted.
    pub(super) fn resume(&mut self) {
        for ((relation, partition), (s, o)) in take(&mut self.facts.doubtful) {
            self.fact((relation, partition.triple(s, o)), REVIVAL);
        }
        for (plan, bindings) in take(&mut self.instances.doubtful) {
            self.tuple(Tuple::Instance(plan, bindings), REVIVAL);
        }
        self.stages.doubtful().into_iter().for_each(|tuple| self.tuple(tuple, REVIVAL));
        self.hierarchy.revive();
        let (carriers, links) = take(&mut self.waiting);
        carriers.into_iter().for_each(|(cargo, id)| self.carrier(cargo, id, REVIVAL).revive());
        for p in links {
            if let Some(mut links) = self.links.remove(&p) {
                links.reduce(&self.clock, &mut self.outbox);
                self.links.extend((!links.is_empty()).then_some((p, links)));
            }
        }
        self.equality.merge(&self.clock).into_iter().for_each(|edge| self.equate(edge, 1));
        self.keys.anchor(&self.program.plans.all, &self.clock, &mut self.outbox);
    }

    fn equate(&mut self, (child, parent, rank): TreeEdge, diff: Diff) {
        let rule = self.program.equality.map_or(NO_RULE, |it| it.transitivity);
        self.ledger.charge(rule);
        self.report(Layer::Equals, [child, PARENT, parent]);
        self.report(Layer::Equals, [parent, CHILD, child]);
        self.index(Source::Meta, [child, meta::PARENT, parent], Change { rank, rule, diff });
        if !std::mem::replace(&mut self.has_equals, true) {
            self.outbox.send(flag(Id::NONE, meta::HAS_EQUALS), Change { rank: 0, rule, diff });
        }
    }

    #[inline]
    fn index(
        &mut self,
        source: Source,
        triple @ [s, p, o]: Triple,
        Change { rank, diff, .. }: Change,
    ) {
        let record = |is_by_object, term, other| {
            let order = Order { source, is_by_object, predicate: p };
            ((order, (term, other, rank)), self.time, diff as i32)
        };
        self.records.push(record(false, s, o));
        self.records.extend((o != Id::NONE).then(|| record(true, o, s)));
        *self.sizes.entry((source, Partition::of(triple))).or_default() += diff;
    }

    /// What the joins have not been told yet.
    pub(super) fn notice(&mut self) -> Option<Notice> {
        let mut notice = take(&mut self.notice);
        for (read @ (source, partition), diff) in take(&mut self.sizes) {
            notice.sizes.push((read, diff));
            let is_class = partition.role().0 == Side::Instance;
            notice.sizes.extend(is_class.then_some(((source, Partition::Property(TYPE)), diff)));
        }
        (!notice.sizes.is_empty() || !notice.instances.is_empty()).then_some(notice)
    }

    #[inline]
    fn store(&mut self, layer: Layer, triple: Triple, Change { rank, rule, diff }: Change) {
        *self.stored.entry(((layer, Partition::of(triple)), rank, rule)).or_default() += diff;
        self.report(layer, triple);
    }

    /// Tells the hierarchy which partitions have derived triples, and the store which rules made them.
    /// Tells the tables of their keys.
    fn announce(&mut self) {
        if let Some(keys) = self.stages.news() {
            self.report_to(self.placement.process).keys.push(keys);
        }
        for ((place @ (layer, partition), rank, rule), diff) in take(&mut self.stored) {
            if layer == Layer::Derived {
                let change = Change { rank, rule: NO_RULE, diff };
                self.outbox.send(about(Relation::Occupied, partition), change);
            }
            for process in (0..self.placement.processes).filter(|_| diff > 0 && rule != NO_RULE) {
                self.report_to(process).origins.push((place, rule, diff.unsigned_abs()));
            }
        }
    }

    #[inline]
    fn report(&mut self, layer: Layer, triple: Triple) {
        self.placement.holders(layer, triple).for_each(|to| self.report_to(to).push(layer, triple));
    }

    /// The report that goes to a process, by way of a worker in it: this one, if it is.
    #[inline]
    fn report_to(&mut self, process: usize) -> &mut Report {
        let threads = self.outbox.packets.len() / self.placement.processes;
        self.outbox.packets[process * threads + self.worker % threads]
            .report
            .get_or_insert_default()
    }
}
