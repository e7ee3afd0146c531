//! Tells the dataflow what is asserted: which partitions are in use, and the triples of those that it
//! demands. Once the pending inputs have run, it has heard of exactly what the store asserts.

use std::collections::BTreeMap;
use std::mem::take;
use std::sync::Arc;

use differential_dataflow::consolidation::consolidate;
use hashbrown::{HashMap, HashSet};
use itertools::Itertools;
use thence_loader::{Batch, spelling};
use thence_rules::Datatypes;

use super::{strata::Strata, tables::Tables};
use crate::dataflow::{Cost, Input, Inputs, Report, Workers};
use crate::model::{Diff, Id, Kind, Layer, Partition, RuleId, Triple};
use crate::program::Program;
use crate::runtime::{Cancellation, Error, ErrorKind, parallel};
use crate::store::{Site, Store, Triples, count};
use crate::view::View;

/// How often a bulk load looks for demanded triples by a scan. An index costs about as much as this
/// many scans, and only a schema that bends the vocabulary takes more rounds.
const SCANS: usize = 8;

/// For the triples of a layer and partition, how often each rule was the first to conclude one.
pub(crate) type Origins = HashMap<(Layer, Partition), BTreeMap<RuleId, u64>>;

pub(super) struct Driver {
    workers: Arc<Workers>,
    /// The partitions whose asserted triples are all in the dataflow.
    demanded: HashSet<Partition>,
    /// How many asserted literals have their typings in each partition.
    typings: HashMap<Partition, u64>,
    inputs: Inputs,
    /// The terms that have come to be asserted or ceased to be, where something follows from that.
    occurrences: Vec<(Id, Diff)>,
    scans: usize,
    strata: Strata,
    tables: Tables,
    origins: Origins,
    /// Whether it knows of a change since the store's last checkpoint, which it cannot take back.
    is_ahead: bool,
    /// Whether the dataflow is to be replaced at the next checkpoint.
    is_worn: bool,
}

impl Driver {
    pub(super) fn new(program: &Program, workers: Arc<Workers>) -> Self {
        let (demanded, typings, occurrences, origins) = Default::default();
        let inputs = Inputs { changes: vec![(Input::Start, 1)], ..Inputs::default() };
        Self {
            workers,
            demanded,
            typings,
            inputs,
            occurrences,
            scans: 0,
            strata: Strata::new(program),
            tables: Tables::default(),
            origins,
            is_ahead: false,
            is_worn: false,
        }
    }

    pub(super) fn costs(&self) -> (&[Cost], &Origins) {
        (self.workers.costs(), &self.origins)
    }

    /// Whether the dataflow was dropped for a rollback. It is an error if that was for a failure.
    pub(super) fn is_halted(&self) -> Result<bool, Error> {
        match self.workers.failure().check() {
            Err(error) if error.kind() == ErrorKind::Cancelled => Ok(true),
            other => other.map(|()| false),
        }
    }

    pub(super) fn checkpoint(&mut self) {
        self.is_ahead = false;
        if take(&mut self.is_worn) {
            self.workers.halt();
        }
    }

    /// Leaves no dataflow running that disagrees with the last checkpoint.
    pub(super) fn roll_back(&mut self) {
        (self.inputs, self.occurrences) = Default::default();
        if take(&mut self.is_ahead) {
            self.workers.halt();
        }
    }

    /// Notes that a triple has come or gone, and whether its partition did so with it.
    pub(super) fn note_triple(&mut self, triple: Triple, diff: Diff, is_alone: bool) {
        let partition = Partition::of(triple);
        if diff > 0 {
            self.strata.note(Some(partition));
        }
        self.inputs.changes.extend(is_alone.then_some((Input::Occupied(partition), diff)));
        if self.demanded.contains(&partition) {
            self.inputs.changes.push((Input::Asserted(triple), diff));
        }
    }

    /// Notes that each term of `triple` that no asserted triple has is about to come, or has gone.
    pub(super) fn note_terms(&mut self, view: View<'_>, triple: Triple, diff: Diff) {
        for (at, id) in triple.into_iter().enumerate() {
            if !triple[..at].contains(&id) && is_missed(view, id) {
                self.occurrences.push((id, diff));
            }
        }
    }

    /// Notes that some triples which are not asserted are about to be, and their terms.
    pub(super) fn note_fresh(&mut self, view: View<'_>, fresh: &Triples) {
        let terms = fresh.terms().filter(|&id| is_missed(view, id)).sorted_unstable().dedup();
        self.occurrences.extend(terms.map(|id| (id, 1)));
        for partition in fresh.partitions().sorted_unstable() {
            self.strata.note(Some(partition));
            let is_first = view.asserted().count(partition) == 0;
            self.inputs.changes.extend(is_first.then_some((Input::Occupied(partition), 1)));
        }
        if fresh.partitions().any(|partition| self.demanded.contains(&partition)) {
            let is_demanded = |triple| self.demanded.contains(&Partition::of(triple));
            self.inputs.bulk.extend(fresh.scan(view.threads, is_demanded));
        }
        if fresh.len() * SCANS as u64 >= view.asserted().len() {
            self.scans = SCANS;
        }
    }

    /// Notes all that is asserted, for a dataflow that has heard of none of it.
    pub(super) fn note_all(&mut self, program: &Program, store: &Store) {
        let view = View::new(program, store);
        (self.scans, self.is_ahead) = (SCANS, true);
        self.strata.note(None);
        self.note_all_terms(view);
        let used = view.asserted().partitions().chain(self.typings.keys().copied());
        self.inputs
            .changes
            .extend(used.sorted_unstable().map(|partition| (Input::Occupied(partition), 1)));
        self.supply(
            program,
            store,
            self.demanded.iter().map(|&partition| (partition, 1)).collect(),
        );
    }

    /// Notes that all this has been closed before, so that no limit on what rules make applies.
    pub(super) fn note_replay(&mut self) {
        self.tables.is_replay = true;
    }

    /// Notes that the blank nodes that rules have made are to have other labels.
    pub(super) fn note_labels(&mut self, program: &Program) {
        self.is_ahead = true;
        self.tables.relabel(program, &self.strata);
    }

    fn note_all_terms(&mut self, view: View<'_>) {
        let Program { typing, rules, semantics, .. } = view.program;
        let terms = view.dictionary.terms().take_while(|_| semantics.typing() != Datatypes::NONE);
        let terms = terms.filter(|&(_, kind)| kind != Kind::Iri).collect_vec();
        let note = |(counts, facts, others): &mut (HashMap<_, u64>, Vec<_>, Vec<_>),
                    terms: &[_]| {
            for &(id, kind) in terms.iter().filter(|&&(id, _)| view.asserted().mentions(id)) {
                if typing.applies(kind) {
                    *counts.entry(typing.datatypes(view.dictionary, id)).or_default() += 1;
                    facts.extend(rules.cardinality(view.dictionary, id));
                } else if view.program.has_facts(kind) {
                    others.push((id, 1));
                }
            }
        };
        for (counts, facts, others) in parallel::fold(view.threads, terms.chunks(4096), note) {
            for (datatypes, count) in counts {
                for class in typing.classes(datatypes) {
                    *self.typings.entry(Partition::Class(class)).or_default() += count;
                }
            }
            self.inputs.changes.extend(facts.into_iter().map(|fact| (Input::Fact(fact), 1)));
            self.occurrences.extend(others);
        }
    }

    /// Runs the dataflow until it has all the triples and rows that it asks for, and hands its outputs to `apply`.
    pub(super) fn run(
        &mut self,
        program: &Program,
        store: &mut Store,
        site: &dyn Site,
        cancellation: &Cancellation,
        mut apply: impl FnMut(&mut Store, [Vec<Report>; 2]),
    ) -> Result<(), Error> {
        cancellation.check()?;
        self.is_ahead |= !self.inputs.is_empty() || !self.occurrences.is_empty();
        self.note_occurrences(program, store, site)?;
        loop {
            self.inputs.consolidate();
            let mut round = || self.workers.run(take(&mut self.inputs), cancellation);
            let mut reply = match self.workers.lexicon() {
                Some(lexicon) => lexicon.lend(&mut store.dictionary, round)?,
                None => round()?,
            };
            self.is_worn |= reply.is_worn;
            let mut changes = HashMap::new();
            for (reports, diff) in reply.reports.iter().zip([-1, 1]) {
                for &it in reports.iter().flat_map(|report| &report.demand) {
                    _ = if diff > 0 { self.demanded.insert(it) } else { self.demanded.remove(&it) };
                    *changes.entry(it).or_default() += diff;
                }
            }
            changes.retain(|_, diff| *diff != 0);
            for &(place, rule, count) in reply.reports[1].iter().flat_map(|it| &it.origins) {
                *self.origins.entry(place).or_default().entry(rule).or_default() += count;
            }
            reply.reports[1].iter().for_each(|report| self.strata.note_report(report));
            for report in reply.reports.iter_mut().flatten() {
                self.tables.note(View::new(program, store), &self.strata, take(&mut report.keys));
            }
            apply(store, reply.reports);
            if changes.is_empty() {
                if self.strata.draw(View::new(program, store))? {
                    self.tables.agenda.reorder(program, &self.strata);
                }
                let Some(rows) =
                    self.tables.answer(program, store, self.workers.costs(), cancellation)?
                else {
                    self.scans = 0;
                    return Ok(());
                };
                self.inputs.rows = rows;
            }
            cancellation.check()?;
            self.supply(program, store, changes);
        }
    }

    /// Notes the triples that come or go with the terms that have come or gone.
    fn note_occurrences(
        &mut self,
        program: &Program,
        Store { dictionary, .. }: &mut Store,
        site: &dyn Site,
    ) -> Result<(), Error> {
        let (mut occurrences, mut facts) = (take(&mut self.occurrences), Vec::new());
        let mut terms = Batch::default();
        consolidate(&mut occurrences);
        for (id, diff) in occurrences {
            if program.typing.applies(dictionary.kind(id)) {
                for typing in program.typing.of(dictionary, id) {
                    let is_alone = count(&mut self.typings, Partition::of(typing), diff > 0);
                    self.note_triple(typing, diff, is_alone);
                }
                let fact = program.rules.cardinality(dictionary, id);
                self.inputs.changes.extend(fact.map(|fact| (Input::Fact(fact), diff)));
                continue;
            } else if dictionary.kind(id) == Kind::Membership {
                let axioms =
                    program.membership.iter().map(|&(p, o)| (Input::Fact([id, p, o]), diff));
                self.inputs.changes.extend(axioms);
                continue;
            }
            for fact in program.facts_of(dictionary.spelling(id)) {
                let [s, p, o] = fact.triple.each_ref().map(spelling::spell);
                facts.push(([s?, p?, o?].map(|term| terms.term(&term) as usize), diff));
            }
        }
        let ids = site.intern(dictionary, &terms)?;
        let facts =
            facts.into_iter().map(|(fact, diff)| (Input::Fact(fact.map(|it| ids[it])), diff));
        self.inputs.changes.extend(facts);
        Ok(())
    }

    /// Puts the asserted triples of some partitions into the dataflow, or takes them out.
    fn supply(&mut self, program: &Program, store: &Store, mut demand: HashMap<Partition, Diff>) {
        let (view, asserted) = (View::new(program, store), &store.asserted);
        let mut send = |triple, diff| self.inputs.changes.push((Input::Asserted(triple), diff));
        if self.typings.keys().any(|partition| demand.contains_key(partition)) {
            for typing in view.dictionary.terms().flat_map(|(id, _)| view.typings_of(id)) {
                let diff =
                    demand.get(&Partition::of(typing)).filter(|_| asserted.mentions(typing[0]));
                diff.into_iter().for_each(|&diff| send(typing, diff));
            }
        }
        demand.retain(|&partition, _| asserted.count(partition) > 0);
        let is_demanded = |triple| demand.contains_key(&Partition::of(triple));
        if demand.is_empty() {
            return;
        } else if self.scans > 0 && demand.values().all(|&diff| diff > 0) {
            self.scans -= 1;
            return self.inputs.bulk.extend(asserted.scan(view.threads, is_demanded));
        }
        // A partition that came with this commit needs no index.
        let recent = store.journal.asserted();
        let recent: HashSet<_> =
            recent.filter(|&it| is_demanded(it) && asserted.contains(it)).collect();
        let mut recent = recent.into_iter().into_group_map_by(|&triple| Partition::of(triple));
        for (partition, diff) in demand {
            match recent.remove(&partition) {
                Some(all) if all.len() as u64 == asserted.count(partition) => {
                    all.into_iter().for_each(|triple| send(triple, diff));
                }
                _ => asserted
                    .matching(partition.pattern(), view.threads)
                    .for_each(|it| send(it, diff)),
            }
        }
    }
}

/// Whether something follows from a term being asserted, and no asserted triple has it.
fn is_missed(view: View<'_>, id: Id) -> bool {
    let kind = view.dictionary.kind(id);
    (view.program.has_facts(kind) || view.program.typing.applies(kind))
        && !view.asserted().mentions(id)
}
