//! GrdfD1: a literal that is some triple's object is an instance of its datatype. That looks inside a
//! term, which no rule of N3 can.
//!
//! The *typing* of an asserted literal is never stored: all layers ask here, and treat it as asserted.
//! That of a literal inside a triple term is among the term's stored facts, which `thence_rules` lists.

use std::collections::BTreeSet;

use itertools::Itertools;
use thence_rules::{Datatypes, Rule, Slot};

use crate::model::{Dictionary, Id, TYPE, Triple, vocabulary};

/// The rule, for these datatypes.
#[derive(Clone, Copy)]
pub(crate) struct Typing(pub(crate) Datatypes);

impl Typing {
    pub(crate) const NAME: &str = "GrdfD1";

    /// What the rule concludes of a term.
    #[inline]
    pub(crate) fn of(self, dictionary: &Dictionary, id: Id) -> Option<Triple> {
        Some([id, TYPE, vocabulary::id_of(vocabulary::datatype_of(dictionary.kind(id), self.0)?)])
    }

    /// Whether it can conclude that a term is in this class.
    pub(crate) fn reaches(self, class: Id) -> bool {
        vocabulary::datatype(class).is_some_and(|datatype| self.0.has(datatype))
    }

    /// `rules`, made to conclude the typings of the literals that only they and `facts` mention.
    pub(super) fn extend(
        self,
        dictionary: &Dictionary,
        mut rules: Vec<Rule<Id>>,
        facts: &BTreeSet<Triple>,
    ) -> Vec<Rule<Id>> {
        let typing = |slot: Slot<Id>| Some(self.of(dictionary, *slot.term()?)?.map(Slot::Term));
        // A literal that starts as a subject or a predicate may yet become an object.
        let stated = rules.iter().flat_map(|rule| rule.conclusions.iter().copied());
        let stated = stated.chain(facts.iter().map(|fact| fact.map(Slot::Term)));
        let elsewhere = stated.flat_map(|[s, p, _]| [s, p]).filter_map(typing).unique();
        let instances = elsewhere.map(|typing| Rule {
            name: Self::NAME.into(),
            variables: 2,
            premises: vec![[Slot::Variable(0), Slot::Variable(1), typing[0]]],
            guards: Vec::new(),
            conclusions: vec![typing],
        });
        let instances = instances.collect_vec();
        for Rule { conclusions, .. } in &mut rules {
            conclusions.extend(conclusions.iter().filter_map(|&[.., o]| typing(o)).collect_vec());
        }
        rules.extend(instances);
        rules
    }
}
