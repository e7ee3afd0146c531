//! GrdfD1 and dt-type2: a literal that occurs is an instance of its datatype, or of all that have its
//! value. That looks inside a term, which no rule of N3 can.
//!
//! The *typings* of an asserted literal are never stored: all layers ask here, and treat them as asserted.
//! That of a literal inside a triple term is among the term's stored facts, which `thence_rules` lists.

use std::collections::BTreeSet;

use itertools::Itertools;
use oxrdf::Term;
use thence_loader::spelling;
use thence_rules::{Datatypes, Rule, Slot};

use crate::model::{Dictionary, Id, Kind, TYPE, Triple, vocabulary};

/// One of the two rules.
#[derive(Clone, Copy, Default)]
pub(crate) struct Typing {
    pub(super) datatypes: Datatypes,
    /// `rdfs:Literal`, if the rule is dt-type2.
    pub(super) literal: Option<Id>,
}

impl Typing {
    pub(crate) fn name(self) -> &'static str {
        if self.literal.is_some() { "dt-type2" } else { "GrdfD1" }
    }

    /// Whether it concludes anything of such a term.
    #[inline]
    pub(crate) fn applies(self, kind: Kind) -> bool {
        match self.literal {
            Some(_) => matches!(kind, Kind::Literal(_) | Kind::OtherLiteral),
            None => vocabulary::datatype_of(kind, self.datatypes).is_some(),
        }
    }

    /// The datatypes that it puts a term in.
    pub(crate) fn datatypes(self, dictionary: &Dictionary, id: Id) -> Datatypes {
        let own = vocabulary::datatype_of(dictionary.kind(id), self.datatypes);
        let (Some(own), Some(_)) = (own, self.literal) else { return own.into_iter().collect() };
        let Term::Literal(literal) = spelling::parse(dictionary.spelling(id)) else {
            return Datatypes::NONE;
        };
        own.value(literal.as_ref()).map_or(Datatypes::NONE, |it| self.datatypes.containing(&it))
    }

    /// All classes that it puts a literal in, given the datatypes.
    pub(crate) fn classes(self, datatypes: Datatypes) -> impl Iterator<Item = Id> + Send {
        datatypes.iter().map(vocabulary::id_of).chain(self.literal)
    }

    /// What it concludes of a term.
    #[inline]
    pub(crate) fn of(
        self,
        dictionary: &Dictionary,
        id: Id,
    ) -> impl Iterator<Item = Triple> + Send + use<> {
        let applies = self.applies(dictionary.kind(id));
        let classes = applies.then(|| self.classes(self.datatypes(dictionary, id)));
        classes.into_iter().flatten().map(move |class| [id, TYPE, class])
    }

    /// Whether it can conclude that a term is in this class.
    pub(crate) fn reaches(self, class: Id) -> bool {
        self.literal == Some(class)
            || vocabulary::datatype(class).is_some_and(|datatype| self.datatypes.has(datatype))
    }

    /// `rules`, made to conclude the typings of the literals that only they and `facts` mention.
    pub(super) fn extend(
        self,
        dictionary: &Dictionary,
        mut rules: Vec<Rule<Id>>,
        facts: &BTreeSet<Triple>,
    ) -> Vec<Rule<Id>> {
        let typings = |slot: Slot<Id>| {
            let typings = slot.term().map(|&id| self.of(dictionary, id));
            typings.into_iter().flatten().map(|typing| typing.map(Slot::Term))
        };
        // A literal that starts as a subject or a predicate may yet become an object.
        let stated = rules.iter().flat_map(|rule| rule.conclusions.iter().copied());
        let stated = stated.chain(facts.iter().map(|fact| fact.map(Slot::Term)));
        let elsewhere = stated.flat_map(|[s, p, _]| [s, p]).flat_map(typings).unique();
        let instances = elsewhere.map(|typing| Rule {
            name: self.name().into(),
            variables: vec![String::new(); 2],
            body: vec![[Slot::Variable(0), Slot::Variable(1), typing[0]]].into(),
            written: Vec::new(),
            conclusions: vec![typing],
            is_constraint: false,
        });
        let instances = instances.collect_vec();
        for Rule { conclusions, .. } in rules.iter_mut().filter(|rule| !rule.is_constraint) {
            conclusions.extend(conclusions.iter().flat_map(|&[.., o]| typings(o)).collect_vec());
        }
        rules.extend(instances);
        rules
    }
}
