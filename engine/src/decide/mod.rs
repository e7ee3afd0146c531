//! Decides consistency and entailment.
//!
//! The closure lacks some truths, because there is no end of them: that each value has its datatypes,
//! that each term is a resource, that equal values may stand for each other. Those that bear on a
//! question are asserted while it is decided, so that the rules apply to them, and retracted after.

mod check;
mod denotation;
mod entail;
mod unapplied;

use std::sync::OnceLock;

use hashbrown::HashSet;
use oxrdf::{Term, TermRef};
use thence_loader::{Id, spelling};
use thence_rules::{RdfVersion, Value};

pub use self::check::{Clash, ClashKind, Consistency};
pub use self::entail::Entailment;
use crate::closure::Closure;
use crate::model::Triple;
use crate::undo::Undo;
use crate::update::Update;
use crate::vocabulary::{self, DEFAULT_GRAPH, PROPOSITION, SOME_PROPOSITION, TYPE};
use crate::{Cancellation, Error, Reasoner};

/// A reasoner in which some truths are asserted for the time being.
struct Inquiry<'a> {
    reasoner: &'a mut Reasoner,
    assumed: HashSet<Triple>,
    /// The literals that are there only to stand for the values of a datatype.
    witnesses: HashSet<Id>,
    cancellation: &'a Cancellation,
    /// How to take back all that was assumed, if the dataflow cannot.
    undo: Undo,
}

impl Reasoner {
    /// Decides a question, and leaves the reasoner as it was.
    fn inquire<T>(
        &mut self,
        cancellation: &Cancellation,
        decide: impl FnOnce(&mut Inquiry<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.tidy();
        self.resume(cancellation)?;
        let len = self.len.take();
        let (assumed, witnesses, undo) = Default::default();
        let mut inquiry = Inquiry { reasoner: self, assumed, witnesses, cancellation, undo };
        let answer = inquiry.assume_witnesses().and_then(|()| decide(&mut inquiry));
        let Inquiry { assumed, undo, .. } = inquiry;
        let mut update = Update::after(undo, self, cancellation);
        assumed.into_iter().for_each(|triple| _ = update.remove((triple, DEFAULT_GRAPH)));
        let retracted = update.settle();
        self.tidy();
        self.len = len.map_or_else(OnceLock::new, OnceLock::from);
        retracted.and(answer)
    }
}

impl Inquiry<'_> {
    fn intern<'t>(&mut self, term: impl Into<TermRef<'t>>) -> Result<Id, Error> {
        Ok(self.reasoner.dictionary.intern(&spelling::spell(term)?)?)
    }

    /// Asserts triples, and returns whether any was new.
    fn assume(&mut self, mut triples: Vec<Triple>) -> Result<bool, Error> {
        triples.retain(|&triple| !self.reasoner.store.asserted.contains(triple));
        let mut update =
            Update::after(std::mem::take(&mut self.undo), self.reasoner, self.cancellation);
        triples.iter().for_each(|&triple| update.insert((triple, DEFAULT_GRAPH)));
        self.undo = update.settle().inspect_err(|_| self.assumed.clear())?;
        self.assumed.extend(&triples);
        Ok(!triples.is_empty())
    }

    /// Assumes that values of every recognised kind exist, and propositions.
    fn assume_witnesses(&mut self) -> Result<(), Error> {
        let (semantics, mut truths) = (self.reasoner.rulebook.semantics, Vec::new());
        for witness in self.reasoner.rulebook.typing().witnesses() {
            let id = self.intern(&witness)?;
            if !self.reasoner.store.mentions(id) {
                self.witnesses.insert(id);
            }
            truths.extend(self.typings(id));
        }
        if semantics.has_rdfs() && semantics.version == RdfVersion::V1_2 {
            truths.push([SOME_PROPOSITION, TYPE, PROPOSITION]);
        }
        self.assume(truths).map(drop)
    }

    /// That a literal has each datatype that holds its value.
    fn typings(&self, id: Id) -> impl Iterator<Item = Triple> + use<> {
        let typing = self.reasoner.rulebook.typing();
        let datatypes = match Meaning::of(self.reasoner.closure(), id, typing) {
            Meaning::Value(value) => typing.containing(&value),
            _ => thence_rules::Datatypes::NONE,
        };
        datatypes.iter().map(move |datatype| [id, TYPE, vocabulary::id_of(datatype)])
    }
}

/// What a term denotes, as far as its spelling says.
enum Meaning {
    /// It is not a literal of a recognised datatype.
    Open,
    Value(Value),
    IllTyped,
}

impl Meaning {
    fn of(closure: Closure<'_>, id: Id, recognised: thence_rules::Datatypes) -> Self {
        match vocabulary::datatype_of(closure.dictionary.kind(id), recognised) {
            Some(_) => Self::of_term(&closure.term(id), recognised),
            None => Self::Open,
        }
    }

    fn of_term(term: &Term, recognised: thence_rules::Datatypes) -> Self {
        let Term::Literal(literal) = term else { return Self::Open };
        let value =
            recognised.get(literal.datatype()).map(|datatype| datatype.value(literal.as_ref()));
        value.map_or(Self::Open, |value| value.map_or(Self::IllTyped, Self::Value))
    }
}
