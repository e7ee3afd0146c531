//! The rules and axioms of one reasoner, encoded.

use std::collections::BTreeSet;

use itertools::Itertools;
use oxrdf::Term;
use thence_loader::{Batch, Dictionary, Id, spelling};
use thence_rules::{Datatypes, Rule, RuleSet, Semantics, Slot};

use crate::dataflow::{HAND_JOINED, Input, Program};
use crate::model::Triple;
use crate::vocabulary::{self, TYPE};
use crate::{Error, ErrorKind};

#[derive(Debug)]
pub(crate) struct Rulebook {
    pub(crate) semantics: Semantics,
    /// The profile's rules, then the user's.
    pub(crate) rules: Vec<Rule<Id>>,
    built_in: usize,
    /// The profile's axioms, and the user's facts.
    pub(crate) axioms: BTreeSet<Triple>,
    /// The vocabulary and every constant of the above, numbered by their ids.
    pub(crate) terms: Batch,
}

impl Rulebook {
    pub(crate) fn new(semantics: Semantics, own: Vec<RuleSet>) -> Result<Self, Error> {
        let profile =
            semantics.rules().map_err(|error| Error::new(ErrorKind::Rules, error.message))?;
        let built_in = profile.rules.len();
        let (mut terms, mut fault) = (vocabulary::pinned(), None);
        let mut encode = |term: &Term| match spelling::spell(term) {
            Ok(spelling) => Id(terms.term(&spelling)),
            Err(error) => {
                fault = Some(error);
                Id::MIN
            }
        };
        let (mut rules, mut axioms) = (Vec::new(), BTreeSet::new());
        for set in [profile].iter().chain(&own) {
            rules.extend(set.rules.iter().map(|rule| rule.map(&mut encode)));
            axioms.extend(set.facts.iter().map(|fact| fact.each_ref().map(&mut encode)));
        }
        fault.map_or(Ok(Self { semantics, rules, built_in, axioms, terms }), |error| {
            Err(error.into())
        })
    }

    pub(crate) fn has_own_rules(&self) -> bool {
        self.rules.len() > self.built_in
    }

    /// The datatypes to which GrdfD1 applies.
    pub(crate) fn typing(&self) -> Datatypes {
        if self.semantics.has_rdf() { self.semantics.recognised() } else { Datatypes::NONE }
    }

    /// What the dataflow runs, and what it is given at the start.
    ///
    /// The store applies GrdfD1 to asserted literals. For the literals that only rules and facts
    /// mention, it is spelled out here.
    pub(crate) fn program(&self, dictionary: &Dictionary) -> (Program, Vec<Input>) {
        let typed = |id: Id| {
            let datatype = vocabulary::datatype_of(dictionary.kind(id), self.typing())?;
            Some([id, TYPE, vocabulary::id_of(datatype)])
        };
        let constant = |slot: Slot<Id>| if let Slot::Term(id) = slot { Some(id) } else { None };
        let (built_in, own) = self.rules.split_at(self.built_in);
        let built_in = built_in.iter().filter(|rule| !HAND_JOINED.contains(&rule.name.as_str()));
        let mut rules: Vec<_> = built_in.chain(own).cloned().collect();
        for rule in &mut rules {
            let objects =
                rule.conclusions.iter().filter_map(|&[.., o]| typed(constant(o)?)).collect_vec();
            rule.conclusions.extend(objects.into_iter().map(|triple| triple.map(Slot::Term)));
        }
        // A literal that starts as a subject or a predicate may yet become an object.
        let conclusions =
            own.iter().flat_map(|rule| &rule.conclusions).flat_map(|&[s, p, _]| [s, p]);
        let elsewhere = conclusions
            .filter_map(constant)
            .chain(self.axioms.iter().flat_map(|&[s, p, _]| [s, p]));
        rules.extend(elsewhere.filter_map(typed).unique().map(|typing| Rule {
            name: "GrdfD1".into(),
            variables: 2,
            premises: vec![[Slot::Variable(0), Slot::Variable(1), Slot::Term(typing[0])]],
            guards: Vec::new(),
            conclusions: vec![typing.map(Slot::Term)],
        }));
        let given =
            self.axioms.iter().copied().chain(self.axioms.iter().filter_map(|&[.., o]| typed(o)));
        (
            Program { semantics: self.semantics, rules },
            given.map(Input::Given).chain([Input::Start]).collect(),
        )
    }
}
