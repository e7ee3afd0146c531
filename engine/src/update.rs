//! Changes the asserted triples, and brings the rest of the store in line through the dataflow.

use differential_dataflow::consolidation::consolidate;
use hashbrown::{HashMap, HashSet};
use itertools::Itertools;
use oxrdf::{Term, TermRef};
use smallvec::SmallVec;
use thence_loader::{Id, Kind, spelling};
use thence_rules::{Fact, RdfVersion};

use crate::dataflow::{Input, Output};
use crate::journal::Journal;
use crate::model::{Diff, Key, Quad, Triple};
use crate::store::{Chunk, Graphs, Survey, Triples, count};
use crate::vocabulary::{self, TYPE};
use crate::{Error, Reasoner};

/// How often a bulk load looks for needed triples by a scan. An index costs about as much as this
/// many scans, and only a schema that bends the vocabulary takes more rounds.
const SCANS: usize = 8;

/// One commit in progress. The store is consistent again once it has been settled.
pub(crate) struct Update<'a> {
    pub(crate) reasoner: &'a mut Reasoner,
    inputs: Vec<(Input, Diff)>,
    /// The terms with axioms of their own that have come to be asserted, or ceased to be.
    occurrences: Vec<(Id, Diff)>,
    inserted: Vec<Triple>,
    scans: usize,
}

impl<'a> Update<'a> {
    pub(crate) fn new(reasoner: &'a mut Reasoner) -> Self {
        reasoner.journal = Journal::new(reasoner.len.take());
        Self {
            reasoner,
            inputs: Vec::new(),
            occurrences: Vec::new(),
            inserted: Vec::new(),
            scans: 0,
        }
    }

    pub(crate) fn give(&mut self, input: Input, diff: Diff) {
        self.inputs.push((input, diff));
    }

    pub(crate) fn insert(&mut self, (triple, graph): Quad) {
        let store = &mut self.reasoner.store;
        let was_asserted = store.asserted.contains(triple);
        store.graphs.insert(triple, graph, was_asserted);
        if !was_asserted {
            self.note_unmentioned(triple, 1);
            self.set(triple, true);
            self.inserted.push(triple);
        }
    }

    /// Returns whether the quad was asserted.
    pub(crate) fn remove(&mut self, (triple, graph): Quad) -> bool {
        let store = &mut self.reasoner.store;
        let remains = store.asserted.contains(triple).then(|| store.graphs.remove(triple, graph));
        let Some(remains) = remains.flatten() else { return false };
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
        if self.reasoner.placement.processes == 1 {
            self.reasoner.journal = Journal::from_scratch(self.reasoner.closure().all().collect());
        }
        self.inputs.extend(asserted.keys().map(|key| (Input::Used(key), 1)));
        (self.reasoner.store.asserted, self.reasoner.store.graphs) = (asserted, graphs);
        self.scans = SCANS;
        // The keys that the axioms made needed are fed like any others, after the first round.
        let needed = std::mem::take(&mut self.reasoner.needed);
        self.reasoner.dictionary.take_fresh();
        let (closure, mut unused) = (self.reasoner.closure(), Vec::new());
        let mut occurring = Vec::new();
        for (id, kind) in closure.dictionary.terms() {
            if !closure.store.asserted.mentions(id) {
                unused.push(id);
            } else if self.has_consequences(kind) {
                occurring.push((id, kind));
            }
        }
        occurring.into_iter().for_each(|(id, kind)| self.note_occurrence(id, kind, 1));
        self.reasoner.journal.note_orphans(unused);
        self.feed(needed.into_iter().map(|key| (key, 1)).collect());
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

    /// Runs the dataflow until it has been fed all that it needs.
    pub(crate) fn settle(mut self) -> Result<(), Error> {
        for (terms, diff) in self.take_axioms() {
            let mut triple = [Id::MIN; 3];
            for (id, term) in triple.iter_mut().zip(&terms) {
                let interned = spelling::spell(term)
                    .and_then(|spelling| self.reasoner.dictionary.intern(&spelling));
                *id = interned
                    .map_err(|error| self.reasoner.workers.failure().raise(error.to_string()))?;
            }
            self.give(Input::Given(triple), diff);
        }
        // The processes of a cluster must all run the same rounds, so they go by what all can see.
        let is_shared = self.reasoner.placement.processes > 1;
        let mut is_due = is_shared;
        loop {
            consolidate(&mut self.inputs);
            if !is_due && self.inputs.is_empty() {
                return Ok(());
            }
            let outputs = self.reasoner.workers.run(std::mem::take(&mut self.inputs))?;
            let needs = self.apply(outputs);
            is_due = is_shared && !needs.is_empty();
            self.feed(needs);
        }
    }

    /// Stores what the dataflow has reported, and returns the changes in what it needs.
    fn apply(&mut self, outputs: Vec<(Output, Diff)>) -> Vec<(Key, Diff)> {
        let Reasoner { store, journal, .. } = &mut *self.reasoner;
        let (mut needs, mut types) = (Vec::new(), Vec::new());
        for (output, diff) in outputs {
            match output {
                Output::Needed(key) => needs.push((key, diff)),
                Output::Derived(triple) => {
                    store.derived.set(triple, diff > 0);
                    journal.note_triple(triple, diff);
                }
                Output::Type(role, class) => types.push((role, class)),
                Output::Ancestors(head, row) => {
                    journal.note_row(head, store.schema.replace(head, row.into()))
                }
            }
        }
        for changes in types.chunk_by(|a, b| a.0 == b.0) {
            // Each change flips one class: it is new to the row, or leaves it.
            let (role, flipped) = (changes[0].0, changes.iter().map(|&(_, class)| class));
            let merged = store.schema.row(role).iter().copied().merge(flipped).dedup_with_count();
            let row = merged.filter(|&(count, _)| count == 1).map(|(_, class)| class).collect();
            journal.note_row(role, store.schema.replace(role, row));
        }
        needs
    }

    /// Puts the asserted triples of some keys into the dataflow, or takes them out.
    fn feed(&mut self, needs: Vec<(Key, Diff)>) {
        for &(key, diff) in &needs {
            _ = if diff > 0 {
                self.reasoner.needed.insert(key)
            } else {
                self.reasoner.needed.remove(&key)
            };
        }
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
        let recent: HashSet<Triple> = self.inserted.iter().copied().filter(is_recent).collect();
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
