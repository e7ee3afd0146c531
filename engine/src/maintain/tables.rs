//! Gives the stages of rules their rows: the results of built-ins, negations and aggregates.
//!
//! The dataflow says which keys have a match, and what each group has gained and lost. Once it is at its
//! fixpoint, the keys that the [`Agenda`] picks get their rows for the next round. The row of a function is
//! true whoever asks for it, so it keeps no cycle alive.

use std::time::Instant;

use hashbrown::HashMap;
use itertools::Itertools;
use oxrdf::Term;
use smallvec::SmallVec;
use thence_loader::{Batch, spelling};
use thence_rules::{Accumulator, Function, Slot};

use super::agenda::{Agenda, Urgency};
use super::strata::Strata;
use crate::dataflow::{Cost, Keyed, NearbyMap, Operand};
use crate::model::{Diff, Id};
use crate::program::{Definition, Limits, PlanId, Program, Terms};
use crate::runtime::{Cancellation, Error, ErrorKind, parallel};
use crate::store::Store;
use crate::view::View;

/// How many keys a thread takes at a time.
const CHUNK: usize = 1024;

/// How often one reduction may change its rows in a commit, beyond once for each table. One that counts what the
/// profile declares may do so after each round that makes terms.
const REVISIONS: usize = 32;

#[derive(Default)]
struct Entry {
    matches: Diff,
    members: Accumulator,
    /// What the dataflow has been given, if anything.
    rows: Option<SmallVec<[Terms; 1]>>,
    is_queued: bool,
}

#[derive(Default)]
pub(super) struct Tables {
    entries: HashMap<PlanId, NearbyMap<Terms, Entry>>,
    pub(super) agenda: Agenda,
    /// In how many rounds of this commit each reduction has changed a row.
    revisions: HashMap<PlanId, usize>,
    /// Whether it is only working out again what some commits have made, each within the limits.
    pub(super) is_replay: bool,
}

/// The rows of some keys.
struct Spelled {
    /// A line for each term.
    text: String,
    /// For each key, how many rows it has, or `None` if no match has it any more.
    counts: Vec<Option<usize>>,
}

impl Tables {
    /// Notes what a worker has reported.
    pub(super) fn note(&mut self, view: View<'_>, strata: &Strata, keys: Vec<Vec<Keyed>>) {
        for ((plan, operand, key, values), diff) in keys.into_iter().flatten() {
            let Some((_, table)) = view.program.table(plan) else { continue };
            if view.is_assuming() && matches!(table.definition, Definition::Reduction(..)) {
                continue;
            }
            let entries = self.entries.entry(plan).or_default();
            let entry = entries.entry(key.clone()).or_default();
            if let (Operand::Member, Definition::Reduction(reduction, _)) =
                (operand, table.definition)
            {
                entry.members.add(
                    reduction,
                    &values.iter().map(|&id| view.term(id)).collect_vec(),
                    diff,
                );
            } else {
                entry.matches += diff;
            }
            let is_due = match entry.rows {
                Some(_) => entry.matches == 0 || operand == Operand::Member,
                None => entry.matches > 0,
            };
            if is_due && !std::mem::replace(&mut entry.is_queued, true) {
                self.agenda.push(view.program, strata, plan, key);
            } else if entry.is_idle() {
                entries.remove(&key);
            }
        }
    }

    /// Has all blank nodes made again, since their labels or those that they come from have changed.
    pub(super) fn relabel(&mut self, program: &Program, strata: &Strata) {
        let makes_nodes = |plan| {
            program.table(plan).is_some_and(|it| {
                matches!(it.1.definition, Definition::Function(Function::Nodes { .. }))
            })
        };
        let mut due = Vec::new();
        for (&plan, entries) in self.entries.iter_mut().filter(|it| makes_nodes(*it.0)) {
            for (key, entry) in entries {
                due.extend(
                    (!std::mem::replace(&mut entry.is_queued, true)).then(|| (plan, key.clone())),
                );
            }
        }
        due.into_iter().for_each(|(plan, key)| self.agenda.push(program, strata, plan, key));
    }

    /// The rows that are to go and to come in the next round, or `None` if no key waits.
    pub(super) fn answer(
        &mut self,
        program: &Program,
        store: &mut Store,
        costs: &[Cost],
        cancellation: &Cancellation,
    ) -> Result<Option<Vec<Keyed>>, Error> {
        let due = self.agenda.take();
        if due.is_empty() {
            (self.agenda, self.revisions, self.is_replay) = Default::default();
            return Ok(None);
        }
        let view = View::new(program, store);
        let chunks =
            due.chunk_by(|a, b| a.0.plan == b.0.plan).flat_map(|it| it.chunks(CHUNK)).collect_vec();
        let work = |done: &mut Vec<_>, (number, keys): (usize, &&[(Urgency, Terms)])| {
            let (plan, started, mut text) = (keys[0].0.plan, Instant::now(), String::new());
            let count = |(urgency, key): &(_, Terms)| {
                cancellation.check().and_then(|()| self.evaluate(view, *urgency, key, &mut text))
            };
            let counts = keys.iter().map(count).try_collect();
            done.push((number, counts.map(|counts| Spelled { text, counts })));
            costs[program.plans.all[plan as usize].rule as usize].add(started.elapsed());
        };
        let threads = if due.len() > CHUNK { store.threads } else { 1 };
        let done = parallel::fold(threads, chunks.iter().enumerate(), work);
        let done = done.into_iter().flatten().sorted_by_key(|it| it.0).map(|it| it.1);
        let (mut changes, mut revised) = (Vec::with_capacity(due.len()), Vec::new());
        for (keys, spelled) in chunks.into_iter().zip(done) {
            cancellation.check()?;
            let Spelled { text, counts } = spelled?;
            let mut batch = Batch::default();
            let numbers =
                text.split_terminator('\n').map(|it| batch.term(it) as usize).collect_vec();
            let ids = store.dictionary.intern_all(&batch)?;
            let width = program.table(keys[0].0.plan).map_or(0, |(stage, _)| stage.outputs.len());
            let mut terms = numbers.into_iter().map(|number| ids[number]);
            for (&(urgency, ref key), count) in keys.iter().zip(counts) {
                let rows = count.map(|count| {
                    let rows = (0..count).map(|_| terms.by_ref().take(width).collect());
                    rows.sorted_unstable().dedup().collect::<SmallVec<[Terms; 1]>>()
                });
                self.agenda.note_results(urgency, key, rows.iter().flatten().flatten());
                let is_revised = self.replace(store, (urgency.plan, key), rows, &mut changes);
                revised.extend((is_revised && !urgency.makes_terms()).then_some(urgency.plan));
            }
        }
        for plan in revised.into_iter().dedup().unique() {
            // The strata ignore what only declares a term. Through that alone can a row go to and fro.
            let count = self.revisions.entry(plan).or_default();
            *count += 1;
            if *count > self.entries.len() + REVISIONS {
                let cause = "a negation or an aggregate depends on itself, through what the profile declares";
                return Err(fault(program, plan, ErrorKind::Rules, cause));
            }
        }
        Ok(Some(changes))
    }

    /// Appends the terms of the rows of a key, and returns how many rows those are.
    fn evaluate(
        &self,
        view: View<'_>,
        urgency @ Urgency { plan, .. }: Urgency,
        key: &Terms,
        text: &mut String,
    ) -> Result<Option<usize>, Error> {
        let entry = self.entries.get(&plan).and_then(|entries| entries.get(key));
        let Some((entry, (stage, table))) =
            entry.filter(|it| it.matches > 0).zip(view.program.table(plan))
        else {
            return Ok(None);
        };
        let term = |slot: &Slot<Id>| match *slot {
            Slot::Variable(number) => {
                stage.key.iter().position(|&it| it == number).map(|at| key[at])
            }
            Slot::Term(id) => Some(id),
        };
        let ids: Terms = table.inputs.iter().filter_map(term).collect();
        let inputs = || ids.iter().map(|&id| view.term(id)).collect_vec();
        let context =
            view.context(if let Definition::Function(_) = table.definition { &ids } else { &[] });
        let rows = match table.definition {
            Definition::Function(function) => function.apply(&inputs(), &context),
            Definition::Reduction(reduction, _) => entry.members.rows(reduction, inputs, &context),
            Definition::Typings => {
                let Program { typing, rules, .. } = view.program;
                let facts = typing.of(view.dictionary, ids[0]);
                let facts = facts.chain(rules.cardinality(view.dictionary, ids[0]));
                let rows = facts.map(|fact| view.spell(fact)).collect_vec();
                text.extend(rows.iter().flat_map(|&[_, p, o]| [p, "\n", o, "\n"]));
                return Ok(Some(rows.len()));
            }
        };
        let Limits { chain, bytes } = view.program.limits;
        for term in rows.iter().flatten() {
            let start = text.len();
            match term {
                // The engine's own have labels that no syntax could hold.
                Term::BlankNode(node) => text.extend(["_:", node.as_str()]),
                _ => spelling::push(text, term.as_ref())?,
            }
            context.admits((text.len() - start) as u64);
            if urgency.depth() > chain
                && !self.is_replay
                && view.dictionary.get(&text[start..]).is_none()
            {
                let cause =
                    "it may never stop: it makes terms from one another, in a chain of more than";
                let cause = format!("{cause} the limit of {chain}");
                return Err(fault(view.program, plan, ErrorKind::Limit, &cause));
            }
            text.push('\n');
        }
        if context.is_exceeded() {
            let cause = format!("it computes a term of more than the limit of {bytes} bytes");
            return Err(fault(view.program, plan, ErrorKind::Limit, &cause));
        }
        Ok(Some(rows.len()))
    }

    /// Gives a key other rows. Returns whether it had some that it is still asked for, and those differ.
    fn replace(
        &mut self,
        store: &mut Store,
        (plan, key): (PlanId, &Terms),
        rows: Option<SmallVec<[Terms; 1]>>,
        changes: &mut Vec<Keyed>,
    ) -> bool {
        let entries = self.entries.entry(plan).or_default();
        let Some(entry) = entries.get_mut(key) else { return false };
        let old = std::mem::replace(&mut entry.rows, rows);
        let is_changed = old != entry.rows;
        for (rows, diff) in [(&old, -1), (&entry.rows, 1)].into_iter().filter(|_| is_changed) {
            for row in rows.iter().flatten() {
                row.iter().for_each(|&id| store.hold(id, diff > 0));
                changes.push(((plan, Operand::Row, key.clone(), row.clone()), diff));
            }
        }
        let is_revised = is_changed && old.is_some() && entry.rows.is_some();
        entry.is_queued = false;
        if entry.is_idle() {
            entries.remove(key);
        }
        is_revised
    }
}

impl Entry {
    fn is_idle(&self) -> bool {
        self.matches == 0 && self.members.is_empty() && self.rows.is_none() && !self.is_queued
    }
}

fn fault(program: &Program, plan: PlanId, kind: ErrorKind, cause: &str) -> Error {
    let rule = &program.rules.all[program.plans.all[plan as usize].rule as usize];
    Error::new(kind, format!("rule {}: {cause}", rule.name))
}
