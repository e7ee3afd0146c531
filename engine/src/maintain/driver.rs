//! Tells the dataflow what is asserted: which partitions are in use, and the triples of those that it
//! demands. Once the pending inputs have run, it has heard of exactly what the store asserts.

use std::mem::take;
use std::sync::Arc;

use differential_dataflow::consolidation::consolidate;
use hashbrown::{HashMap, HashSet};
use itertools::Itertools;
use thence_loader::{Batch, spelling};

use crate::dataflow::{Input, Output, Workers};
use crate::model::{Diff, Id, Kind, Partition, Triple};
use crate::program::Program;
use crate::runtime::{Cancellation, Error, ErrorKind};
use crate::store::{Site, Store, count};
use crate::view::View;

/// How often a bulk load looks for demanded triples by a scan. An index costs about as much as this
/// many scans, and only a schema that bends the vocabulary takes more rounds.
const SCANS: usize = 8;

pub(super) struct Driver {
    workers: Arc<Workers>,
    /// The partitions whose asserted triples are all in the dataflow.
    demanded: HashSet<Partition>,
    /// How many asserted literals have their typings in each partition.
    typings: HashMap<Partition, u64>,
    inputs: Vec<(Input, Diff)>,
    /// The terms that have come to be asserted or ceased to be, where something follows from that.
    occurrences: Vec<(Id, Diff)>,
    scans: usize,
    /// Whether it knows of a change since the store's last checkpoint, which it cannot take back.
    is_ahead: bool,
}

impl Driver {
    pub(super) fn new(workers: Arc<Workers>) -> Self {
        let (demanded, typings, occurrences) = Default::default();
        let inputs = vec![(Input::Start, 1)];
        Self { workers, demanded, typings, inputs, occurrences, scans: 0, is_ahead: false }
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
        self.inputs.extend(is_alone.then_some((Input::Used(partition), diff)));
        if self.demanded.contains(&partition) {
            self.inputs.push((Input::Asserted(triple), diff));
        }
    }

    /// Notes that each term of `triple` that no asserted triple has is about to come, or has gone.
    pub(super) fn note_terms(&mut self, view: View<'_>, triple: Triple, diff: Diff) {
        for (at, id) in triple.into_iter().enumerate() {
            let matters = view.program.has_facts(view.dictionary.kind(id))
                || view.program.typing.of(view.dictionary, id).is_some();
            if matters && !triple[..at].contains(&id) && !view.asserted().mentions(id) {
                self.occurrences.push((id, diff));
            }
        }
    }

    /// Notes all that is asserted, for a dataflow that has heard of none of it.
    pub(super) fn note_all(&mut self, program: &Program, store: &Store) {
        let view = View::new(program, store);
        (self.scans, self.is_ahead) = (SCANS, true);
        let terms = view.dictionary.terms().take_while(|_| program.semantics.has_rdf());
        for (id, kind) in terms.filter(|&(_, kind)| kind != Kind::Iri) {
            if let Some(typing) = view.typing(id) {
                count(&mut self.typings, Partition::of(typing), true);
            } else if view.program.has_facts(kind) && view.asserted().mentions(id) {
                self.occurrences.push((id, 1));
            }
        }
        let used = view.asserted().partitions().chain(self.typings.keys().copied());
        self.inputs.extend(used.map(|partition| (Input::Used(partition), 1)));
        self.supply(
            program,
            store,
            self.demanded.iter().map(|&partition| (partition, 1)).collect(),
        );
    }

    /// Runs the dataflow until it has all that it demands, and hands its outputs to `apply`.
    pub(super) fn run(
        &mut self,
        program: &Program,
        store: &mut Store,
        site: &dyn Site,
        cancellation: &Cancellation,
        apply: fn(&mut Store, Vec<(Output, Diff)>),
    ) -> Result<(), Error> {
        cancellation.check()?;
        self.is_ahead |= !self.inputs.is_empty() || !self.occurrences.is_empty();
        self.note_occurrences(program, store, site)?;
        loop {
            consolidate(&mut self.inputs);
            let outputs = self.workers.run(take(&mut self.inputs), cancellation)?;
            let mut changes = HashMap::new();
            for (output, diff) in &outputs {
                let &Output::Demand(it) = output else { continue };
                _ = if *diff > 0 { self.demanded.insert(it) } else { self.demanded.remove(&it) };
                changes.insert(it, *diff);
            }
            apply(store, outputs);
            if changes.is_empty() {
                self.scans = 0;
                return Ok(());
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
            if let Some(typing) = program.typing.of(dictionary, id) {
                let is_alone = count(&mut self.typings, Partition::of(typing), diff > 0);
                self.note_triple(typing, diff, is_alone);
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
        self.inputs.extend(facts);
        Ok(())
    }

    /// Puts the asserted triples of some partitions into the dataflow, or takes them out.
    fn supply(&mut self, program: &Program, store: &Store, mut demand: HashMap<Partition, Diff>) {
        let (view, asserted, inputs) =
            (View::new(program, store), &store.asserted, &mut self.inputs);
        let mut send = |triple, diff| inputs.push((Input::Asserted(triple), diff));
        for (partition, &diff) in demand.iter().filter(|(it, _)| self.typings.contains_key(*it)) {
            view.typings(partition.term()).for_each(|typing| send(typing, diff));
        }
        demand.retain(|&partition, _| asserted.count(partition) > 0);
        let is_demanded = |triple| demand.contains_key(&Partition::of(triple));
        if demand.is_empty() {
            return;
        } else if self.scans > 0 {
            self.scans -= 1;
            let found = asserted.scan(view.threads, is_demanded).into_iter();
            return found.for_each(|triple| send(triple, demand[&Partition::of(triple)]));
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
