//! Takes updates back without the dataflow, which by then may have failed or been stopped halfway.

use hashbrown::HashMap;
use thence_loader::{Batch, Id};

use crate::Reasoner;
use crate::journal::Journal;
use crate::model::{Head, Key, Quad, Triple};
use crate::store::{Graphs, Triples};

/// What some updates did, in order. A flag says that its item came, rather than went.
#[derive(Default)]
pub(crate) struct Undo {
    pub(crate) asserted: Vec<(Quad, bool)>,
    /// Whether all asserted triples came at once, and are not listed.
    pub(crate) is_bulk: bool,
    pub(crate) derived: Vec<(Triple, bool)>,
    pub(crate) needed: Vec<(Key, bool)>,
    /// The rows that were replaced, as they were.
    pub(crate) rows: Vec<(Head, Box<[Id]>)>,
    /// These two as they were at first, if they have changed.
    pub(crate) literals: Option<HashMap<Id, u64>>,
    pub(crate) pinned: Option<Batch>,
    /// Whether the dataflow has heard of any of it.
    pub(crate) has_run: bool,
}

impl Undo {
    /// Leaves the store as it was, and no dataflow running that disagrees with it.
    pub(crate) fn apply(self, reasoner: &mut Reasoner) {
        if self.has_run {
            reasoner.workers.halt();
        }
        let Reasoner { store, needed, literals, dictionary, journal, len, .. } = reasoner;
        (*journal, *len) = (Journal::default(), Default::default());
        if self.is_bulk {
            (store.asserted, store.graphs) = (Triples::default(), Graphs::default());
            journal.note_orphans(dictionary.terms().map(|(id, _)| id).collect());
        }
        for ((triple, graph), came) in self.asserted.into_iter().rev() {
            if !came {
                store.graphs.insert(triple, graph, store.asserted.contains(triple));
                store.asserted.set(triple, true);
            } else if store.graphs.remove(triple, graph) == Some(false) {
                store.asserted.set(triple, false);
            }
        }
        for (triple, came) in self.derived.into_iter().rev() {
            store.derived.set(triple, !came);
        }
        for (key, came) in self.needed.into_iter().rev() {
            _ = if came { needed.remove(&key) } else { needed.insert(key) };
        }
        for (head, row) in self.rows.into_iter().rev() {
            store.schema.replace(head, row);
        }
        self.literals.into_iter().for_each(|old| *literals = old);
        self.pinned.into_iter().for_each(|old| _ = dictionary.repin(old));
        reasoner.tidy();
    }
}

#[cfg(test)]
mod tests {
    use oxrdf::{NamedNode, Triple};
    use thence_loader::{ReadOptions, Source};
    use thence_rules::Slot;

    use crate::dataflow::Fabric;
    use crate::{Error, ErrorKind, Reasoner};

    const PREFIXES: &str =
        "@prefix : <a:> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .";

    /// A reasoner whose workers panic when this premise has a match.
    fn doomed(premise: &str) -> Reasoner {
        let builder = Reasoner::builder()
            .rules("a.n3", format!("{PREFIXES} {{ {premise} }} => {{ :x a :y }} ."));
        let mut rulebook = builder.rulebook().unwrap();
        rulebook.rules.last_mut().unwrap().conclusions[0][0] = Slot::Variable(7);
        Reasoner::start(rulebook, Fabric::local(2).unwrap()).unwrap()
    }

    fn change(reasoner: &mut Reasoner, load: &str, unload: &str) -> Result<(), Error> {
        let mut transaction = reasoner.transaction();
        let source =
            |text| Source::reader("a.trig", std::io::Cursor::new(format!("{PREFIXES}{text}")));
        transaction.load(source(load), &ReadOptions::new())?;
        if !unload.is_empty() {
            transaction.unload(source(unload), &ReadOptions::new())?;
        }
        transaction.commit().map(drop)
    }

    fn state(reasoner: &Reasoner) -> (String, u64, u64, usize) {
        let (mut text, len) = (Vec::new(), reasoner.len());
        let options = crate::WriteOptions::new().format(crate::Format::NQuads).sort(true);
        reasoner.write(&mut text, &options).unwrap();
        let typed =
            reasoner.matching(None, None, Some(oxrdf::vocab::rdfs::RESOURCE.into())).count();
        (String::from_utf8(text).unwrap(), len, reasoner.term_count(), typed)
    }

    #[test]
    fn after_a_worker_fails_look_ups_answer_from_the_last_whole_commit() {
        let old = ":A rdfs:subClassOf :B . :x a :A ; :p 'old' . :g { :x :p 'old', 'named' }";
        // The fatal triple is needed only once a round has been stored.
        let fatal = ":B rdfs:subClassOf :C . :q rdfs:subPropertyOf :fatal . :h { :x a :A ; :q :ly, 'new'@en }";
        for start in ["", old] {
            let mut reasoner = doomed("?x :fatal :ly");
            change(&mut reasoner, start, "").unwrap();
            let before = state(&reasoner);
            assert_eq!(change(&mut reasoner, fatal, start).unwrap_err().kind(), ErrorKind::Worker);
            assert_eq!(state(&reasoner), before);
            assert_eq!(change(&mut reasoner, old, "").unwrap_err().kind(), ErrorKind::Worker);
            assert_eq!(state(&reasoner), before);
        }
    }

    #[test]
    fn a_worker_that_fails_during_a_question_leaves_no_assumption_behind() {
        // The terms of a conclusion are assumed to be resources.
        let mut reasoner = doomed(":new a rdfs:Resource");
        let (before, new) = (state(&reasoner), || NamedNode::new_unchecked("a:new"));
        let error = reasoner.entails([&Triple::new(new(), new(), new())], None).unwrap_err();
        assert_eq!((error.kind(), state(&reasoner)), (ErrorKind::Worker, before));
    }
}
