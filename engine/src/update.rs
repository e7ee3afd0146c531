//! Changes the asserted triples, and brings the rest of the store in line through the dataflow.

use differential_dataflow::consolidation::consolidate;
use hashbrown::{HashMap, HashSet};
use itertools::Itertools;
use oxrdf::{Term, TermRef};
use smallvec::SmallVec;
use thence_loader::{Batch, Id, Kind, spelling};
use thence_rules::{Fact, RdfVersion};

use crate::dataflow::{Fabric, Input, Output, Workers};
use crate::journal::Journal;
use crate::model::{Diff, Head, Key, Quad, Triple};
use crate::store::{Chunk, Graphs, Survey, Triples, count};
use crate::undo::Undo;
use crate::vocabulary::{self, TYPE};
use crate::{Cancellation, Error, ErrorKind, Reasoner};

/// How often a bulk load looks for needed triples by a scan. An index costs about as much as this
/// many scans, and only a schema that bends the vocabulary takes more rounds.
const SCANS: usize = 8;

/// One commit in progress. The store is consistent again once it has been settled or given up.
pub(crate) struct Update<'a> {
    pub(crate) reasoner: &'a mut Reasoner,
    inputs: Vec<(Input, Diff)>,
    /// The terms with axioms of their own that have come to be asserted, or ceased to be.
    occurrences: Vec<(Id, Diff)>,
    scans: usize,
    cancellation: &'a Cancellation,
    undo: Undo,
}

impl<'a> Update<'a> {
    pub(crate) fn new(reasoner: &'a mut Reasoner, cancellation: &'a Cancellation) -> Self {
        Self::after(Undo::default(), reasoner, cancellation)
    }

    /// An update that takes earlier ones back with it, if it fails.
    pub(crate) fn after(
        undo: Undo,
        reasoner: &'a mut Reasoner,
        cancellation: &'a Cancellation,
    ) -> Self {
        reasoner.journal = Journal::new(reasoner.len.take());
        Self { reasoner, inputs: Vec::new(), occurrences: Vec::new(), scans: 0, cancellation, undo }
    }

    pub(crate) fn give(&mut self, input: Input, diff: Diff) {
        self.inputs.push((input, diff));
    }

    pub(crate) fn insert(&mut self, (triple, graph): Quad) {
        let store = &mut self.reasoner.store;
        let was_asserted = store.asserted.contains(triple);
        if store.graphs.insert(triple, graph, was_asserted) {
            self.undo.asserted.push(((triple, graph), true));
        }
        if !was_asserted {
            self.note_unmentioned(triple, 1);
            self.set(triple, true);
        }
    }

    /// Returns whether the quad was asserted.
    pub(crate) fn remove(&mut self, (triple, graph): Quad) -> bool {
        let store = &mut self.reasoner.store;
        let remains = store.asserted.contains(triple).then(|| store.graphs.remove(triple, graph));
        let Some(remains) = remains.flatten() else { return false };
        self.undo.asserted.push(((triple, graph), false));
        self.reasoner.journal.note_graph(graph);
        if !remains {
            self.set(triple, false);
            self.note_unmentioned(triple, -1);
        }
        true
    }

    fn set(&mut self, triple: Triple, is_in: bool) {
        let Reasoner { store, needed, journal, .. } = &mut *self.reasoner;
        let (key, diff) = (Key::of(triple), if is_in { 1 } else { -1 });
        store.asserted.set(triple, is_in);
        journal.note_triple(triple, diff);
        if store.asserted.count(key) == u64::from(is_in) {
            self.inputs.push((Input::Used(key), diff));
        }
        if needed.contains(&key) {
            self.inputs.push((Input::Fed(triple), diff));
        }
    }

    /// Notes that each term of `triple` that no asserted triple has is about to come, or has gone.
    fn note_unmentioned(&mut self, triple: Triple, diff: Diff) {
        for (at, id) in triple.into_iter().enumerate() {
            let kind = self.reasoner.dictionary.kind(id);
            if self.has_consequences(kind)
                && !triple[..at].contains(&id)
                && !self.reasoner.store.asserted.mentions(id)
            {
                self.note_occurrence(id, kind, diff);
            }
        }
    }

    /// Whether something follows from the mere occurrence of such a term.
    fn has_consequences(&self, kind: Kind) -> bool {
        let semantics = self.reasoner.rulebook.semantics;
        match kind {
            Kind::Membership | Kind::Literal(_) => semantics.has_rdf(),
            Kind::Triple => semantics.has_rdf() && semantics.version == RdfVersion::V1_2,
            _ => false,
        }
    }

    fn note_occurrence(&mut self, id: Id, kind: Kind, diff: Diff) {
        let Reasoner { rulebook, literals, needed, .. } = &mut *self.reasoner;
        if !matches!(kind, Kind::Literal(_)) {
            self.occurrences.push((id, diff));
        } else if let Some(datatype) =
            vocabulary::datatype_of(kind, rulebook.typing()).map(vocabulary::id_of)
        {
            self.undo.literals.get_or_insert_with(|| literals.clone());
            if count(literals, datatype, diff > 0) {
                self.inputs.push((Input::Used(Key::Class(datatype)), diff));
            }
            if needed.contains(&Key::Class(datatype)) {
                self.inputs.push((Input::Fed([id, TYPE, datatype]), diff));
            }
        }
    }

    /// Asserts `chunks` all at once, in a store where nothing is asserted.
    pub(crate) fn load(&mut self, chunks: Vec<Chunk>) {
        let threads = self.reasoner.threads;
        let graphs = Graphs::new(&chunks, threads);
        let rows = Chunk::into_rows(chunks, threads);
        let surveys = Survey::of(&rows, threads);
        self.adopt(Triples::new(rows, surveys, threads), graphs);
    }

    /// Takes these as the asserted triples, in a store where nothing is asserted.
    pub(crate) fn adopt(&mut self, asserted: Triples, graphs: Graphs) {
        if self.reasoner.placement.processes == 1 && !self.reasoner.journal.is_from_scratch() {
            self.reasoner.journal = Journal::from_scratch(self.reasoner.closure().all().collect());
        }
        (self.reasoner.store.asserted, self.reasoner.store.graphs) = (asserted, graphs);
        self.undo.is_bulk = true;
        self.reasoner.dictionary.take_fresh();
        let unused = self.announce();
        self.reasoner.journal.note_orphans(unused);
    }

    /// Tells a dataflow that has heard of no asserted triple about all of them. Returns the terms
    /// that none of them has.
    fn announce(&mut self) -> Vec<Id> {
        self.inputs.extend(self.reasoner.store.asserted.keys().map(|key| (Input::Used(key), 1)));
        self.scans = SCANS;
        let (closure, mut unused) = (self.reasoner.closure(), Vec::new());
        let mut occurring = Vec::new();
        for (id, kind) in closure.dictionary.terms() {
            if !closure.store.asserted.mentions(id) {
                unused.push(id);
            } else if self.has_consequences(kind) {
                occurring.push((id, kind));
            }
        }
        // The keys that are needed already are fed all together, after this.
        let needed = std::mem::take(&mut self.reasoner.needed);
        occurring.into_iter().for_each(|(id, kind)| self.note_occurrence(id, kind, 1));
        self.feed(needed.iter().map(|&key| (key, 1)).collect());
        self.reasoner.needed = needed;
        unused
    }

    /// Gives nodes of rule files other labels. Their old ones become terms like any other, so the
    /// closure as it was is spelled with those.
    pub(crate) fn repin(&mut self, pinned: Batch) -> Result<(), Error> {
        let before = self.reasoner.closure().all().collect_vec();
        let Reasoner { dictionary, journal, .. } = &mut *self.reasoner;
        let pinned = self.undo.pinned.insert(dictionary.repin(pinned));
        let ids = dictionary.intern_all(pinned)?;
        let old = |id: Id| ids.get(id.index()).copied().unwrap_or(id);
        *journal = Journal::from_scratch(before.into_iter().map(|it| it.map(old)).collect());
        journal.note_orphans(dictionary.terms().map(|(id, _)| id).collect());
        Ok(())
    }

    /// The triples that come or go with the terms that have come or gone.
    pub(crate) fn take_axioms(&mut self) -> Vec<([Term; 3], Diff)> {
        let mut occurrences = std::mem::take(&mut self.occurrences);
        consolidate(&mut occurrences);
        let facts = |(id, diff)| {
            self.reasoner.facts_of(id).into_iter().map(move |fact| (fact.triple, diff))
        };
        occurrences.into_iter().flat_map(facts).collect()
    }

    /// Finishes the update, and returns how to take it back. If that fails, it is taken back.
    pub(crate) fn settle(mut self) -> Result<Undo, Error> {
        match self.run() {
            Ok(()) => Ok(self.undo),
            Err(error) => Err(self.give_up(error)),
        }
    }

    /// Takes the update back, because of `error`.
    pub(crate) fn give_up(self, error: Error) -> Error {
        self.undo.apply(self.reasoner);
        error
    }

    fn give_axioms(&mut self) -> Result<(), Error> {
        for (terms, diff) in self.take_axioms() {
            let mut triple = [Id::MIN; 3];
            for (id, term) in triple.iter_mut().zip(&terms) {
                *id = self.reasoner.dictionary.intern(&spelling::spell(term)?)?;
            }
            self.give(Input::Given(triple), diff);
        }
        Ok(())
    }

    /// Runs the dataflow until it has been fed all that it needs.
    fn run(&mut self) -> Result<(), Error> {
        self.give_axioms()?;
        // The processes of a cluster must all run the same rounds, so they go by what all can see.
        let is_shared = self.reasoner.placement.processes > 1;
        let mut is_due = is_shared;
        loop {
            self.cancellation.check()?;
            consolidate(&mut self.inputs);
            if !is_due && self.inputs.is_empty() {
                return Ok(());
            }
            self.undo.has_run = true;
            let inputs = std::mem::take(&mut self.inputs);
            let needs = self.apply(self.reasoner.workers.run(inputs, self.cancellation)?);
            is_due = is_shared && !needs.is_empty();
            self.feed(needs);
        }
    }

    /// Stores what the dataflow has reported, and returns the changes in what it needs.
    fn apply(&mut self, outputs: Vec<(Output, Diff)>) -> Vec<(Key, Diff)> {
        let (mut needs, mut types) = (Vec::new(), Vec::new());
        for (output, diff) in outputs {
            let Reasoner { store, journal, needed, .. } = &mut *self.reasoner;
            match output {
                Output::Needed(key) => {
                    _ = if diff > 0 { needed.insert(key) } else { needed.remove(&key) };
                    self.undo.needed.push((key, diff > 0));
                    needs.push((key, diff));
                }
                Output::Derived(triple) => {
                    store.derived.set(triple, diff > 0);
                    journal.note_triple(triple, diff);
                    self.undo.derived.push((triple, diff > 0));
                }
                Output::Type(role, class) => types.push((role, class)),
                Output::Ancestors(head, row) => self.replace_row(head, row.into()),
            }
        }
        for changes in types.chunk_by(|a, b| a.0 == b.0) {
            // Each change flips one class: it is new to the row, or leaves it.
            let (role, flipped) = (changes[0].0, changes.iter().map(|&(_, class)| class));
            let old = self.reasoner.store.schema.row(role);
            let merged = old.iter().copied().merge(flipped).dedup_with_count();
            let row = merged.filter(|&(count, _)| count == 1).map(|(_, class)| class).collect();
            self.replace_row(role, row);
        }
        needs
    }

    fn replace_row(&mut self, head: Head, row: Box<[Id]>) {
        let old = self.reasoner.store.schema.replace(head, row);
        self.undo.rows.push((head, old.clone()));
        self.reasoner.journal.note_row(head, old);
    }

    /// Puts the asserted triples of some keys into the dataflow, or takes them out.
    fn feed(&mut self, needs: Vec<(Key, Diff)>) {
        let closure = self.reasoner.closure();
        let asserted = &closure.store.asserted;
        for &(key, diff) in &needs {
            if let Key::Class(datatype) = key
                && self.reasoner.literals.contains_key(&datatype)
            {
                self.inputs.extend(
                    closure.literals(datatype).map(|id| (Input::Fed([id, TYPE, datatype]), diff)),
                );
            }
        }
        let mut needs: HashMap<_, _> =
            needs.into_iter().filter(|&(key, _)| asserted.count(key) > 0).collect();
        if needs.is_empty() {
            return;
        }
        if self.scans > 0 {
            self.scans -= 1;
            let found =
                asserted.scan(closure.threads, |triple| needs.contains_key(&Key::of(triple)));
            return self.inputs.extend(
                found.into_iter().map(|triple| (Input::Fed(triple), needs[&Key::of(triple)])),
            );
        }
        // A key that came with this commit needs no index.
        let is_recent =
            |triple: &Triple| needs.contains_key(&Key::of(*triple)) && asserted.contains(*triple);
        let changed = self.undo.asserted.iter().map(|&((triple, _), _)| triple);
        let recent: HashSet<Triple> = changed.filter(is_recent).collect();
        for (key, triples) in recent.into_iter().into_group_map_by(|&triple| Key::of(triple)) {
            if triples.len() as u64 == asserted.count(key)
                && let Some(diff) = needs.remove(&key)
            {
                self.inputs.extend(triples.into_iter().map(|triple| (Input::Fed(triple), diff)));
            }
        }
        for (key, diff) in needs {
            self.inputs.extend(
                asserted
                    .matching(key.pattern(), closure.threads)
                    .map(|triple| (Input::Fed(triple), diff)),
            );
        }
    }
}

impl Reasoner {
    /// Makes sure that a dataflow runs and agrees with the store. If the last was halted, a new one is
    /// given all that it had, and what it reports is what the store holds already.
    pub(crate) fn resume(&mut self, cancellation: &Cancellation) -> Result<(), Error> {
        match self.workers.failure().check() {
            Err(error) if error.kind() == ErrorKind::Cancelled => cancellation.check()?,
            other => return other,
        }
        let (program, inputs) = self.rulebook.program(&self.dictionary);
        self.workers = Workers::start(program, Fabric::local(self.threads)?)?;
        self.literals.clear();
        let mut update = Update::new(self, cancellation);
        update.inputs = inputs.into_iter().map(|input| (input, 1)).collect();
        update.announce();
        let given = update.give_axioms();
        let inputs = update.inputs;
        let ran = given.and_then(|()| self.workers.run(inputs, cancellation));
        ran.map(drop).inspect_err(|_| self.workers.halt())
    }

    /// What holds because a term occurs in an asserted triple, other than by GrdfD1.
    pub(crate) fn facts_of(&self, id: Id) -> SmallVec<[Fact; 4]> {
        let (semantics, term) = (self.rulebook.semantics, self.closure().term(id));
        let is_membership = |term: TermRef<'_>| matches!(term, TermRef::NamedNode(iri) if Kind::is_membership(iri.as_str()));
        if is_membership(term.as_ref()) {
            semantics
                .membership_axioms(term.as_ref())
                .map(|triple| Fact { rule: None, triple })
                .collect()
        } else {
            semantics.triple_term_facts(term.as_ref(), is_membership).into()
        }
    }
}
