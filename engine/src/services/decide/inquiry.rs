//! A question in progress.
//!
//! The closure lacks some truths, because there is no end of them: that each value has its datatypes,
//! that each term is a resource, that equal values may stand for each other. Those that bear on a
//! question are assumed while it is decided, so that the rules apply to them, and retracted after.

use std::time::{Duration, Instant};

use hashbrown::HashSet;
use itertools::Itertools;
use oxrdf::{Term, TermRef};
use thence_loader::spelling;
use thence_rules::{Datatypes, RdfVersion, Value};

use crate::maintain::Assumptions;
use crate::model::vocabulary::{self, PROPOSITION, SOME_PROPOSITION};
use crate::model::{Id, TYPE, Triple};
use crate::runtime::{Error, ErrorKind};
use crate::view::View;

pub(super) struct Inquiry<'a> {
    pub(super) assumptions: Assumptions<'a>,
    /// The literals that are there only to stand for the values of a datatype.
    pub(super) witnesses: HashSet<Id>,
    /// When its search must end, and how long that gave it.
    pub(super) deadline: Option<(Instant, Duration)>,
}

impl<'a> Inquiry<'a> {
    pub(super) fn run<T>(
        assumptions: Assumptions<'a>,
        decide: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut inquiry = Self { assumptions, witnesses: HashSet::new(), deadline: None };
        let answer = inquiry.assume_witnesses().and_then(|()| decide(&mut inquiry));
        inquiry.assumptions.retract().and(answer)
    }

    pub(super) fn view(&self) -> View<'_> {
        self.assumptions.view()
    }

    pub(super) fn intern<'t>(&mut self, term: impl Into<TermRef<'t>>) -> Result<Id, Error> {
        Ok(self.assumptions.dictionary().intern(&spelling::spell(term)?)?)
    }

    /// An error once it is cancelled, or out of time.
    pub(super) fn check_time(&self) -> Result<(), Error> {
        self.assumptions.cancellation.check()?;
        let Some((_, timeout)) = self.deadline.filter(|&(end, _)| Instant::now() >= end) else {
            return Ok(());
        };
        let message =
            format!("the search for a match was stopped after {timeout:?}, with no answer");
        Err(Error::new(ErrorKind::Timeout, message))
    }

    /// Those of some asserted triples that are the user's, in order.
    pub(super) fn blame(&self, causes: Vec<Triple>) -> Vec<oxrdf::Triple> {
        let (view, causes) =
            (self.view(), causes.into_iter().filter(|&it| !self.assumptions.contains(it)));
        causes
            .sorted_by_cached_key(|&it| view.spell(it))
            .dedup()
            .map(|it| view.triple(it))
            .collect()
    }

    /// Assumes that values of every recognised kind exist, and propositions.
    fn assume_witnesses(&mut self) -> Result<(), Error> {
        let (semantics, mut truths) = (self.view().program.semantics, Vec::new());
        for witness in semantics.typing().witnesses() {
            let id = self.intern(&witness)?;
            if !self.view().mentions(id) {
                self.witnesses.insert(id);
            }
            truths.extend(types_by_value(self.view(), id));
        }
        if semantics.has_rdfs() && semantics.version == RdfVersion::V1_2 {
            truths.push([SOME_PROPOSITION, TYPE, PROPOSITION]);
        }
        self.assumptions.assume(truths).map(drop)
    }
}

/// That a literal has each datatype that holds its value.
pub(super) fn types_by_value(view: View<'_>, id: Id) -> impl Iterator<Item = Triple> + use<> {
    let typing = view.program.semantics.typing();
    let datatypes = match Meaning::of(view, id, typing) {
        Meaning::Value(value) => typing.containing(&value),
        _ => Datatypes::NONE,
    };
    datatypes.iter().map(move |datatype| [id, TYPE, vocabulary::id_of(datatype)])
}

/// What a term denotes, as far as its spelling says.
pub(super) enum Meaning {
    /// It is not a literal of a recognised datatype.
    Open,
    Value(Value),
    IllTyped,
}

impl Meaning {
    pub(super) fn value(&self) -> Option<&Value> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }

    pub(super) fn of(view: View<'_>, id: Id, recognised: Datatypes) -> Self {
        match vocabulary::datatype_of(view.dictionary.kind(id), recognised) {
            Some(_) => Self::of_term(&view.term(id), recognised),
            None => Self::Open,
        }
    }

    pub(super) fn of_term(term: &Term, recognised: Datatypes) -> Self {
        let Term::Literal(literal) = term else { return Self::Open };
        let value =
            recognised.get(literal.datatype()).map(|datatype| datatype.value(literal.as_ref()));
        value.map_or(Self::Open, |value| value.map_or(Self::IllTyped, Self::Value))
    }
}
