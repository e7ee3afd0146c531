//! The ways in which one triple follows from others of the closure, in a single step.

use std::cell::OnceCell;

use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};
use thence_loader::{Id, Kind};
use thence_rules::{Guard, Rule};

use crate::Reasoner;
use crate::model::Triple;
use crate::search::{Atom, Search, resolve, unify};
use crate::vocabulary::{self, TYPE};

/// On what ground a triple holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ground<'a> {
    Asserted,
    Axiom,
    Rule(&'a str),
}

pub(super) type Premises = SmallVec<[Triple; 2]>;
pub(super) type Way<'a> = (Ground<'a>, Premises);
type Ways<'a> = Box<dyn Iterator<Item = Way<'a>> + 'a>;

pub(super) struct Finder<'a> {
    reasoner: &'a Reasoner,
    /// What holds because of a triple term: the rule, unless it is an axiom, and the term.
    of_triple_terms: OnceCell<HashMap<Triple, (Option<&'static str>, Id)>>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(reasoner: &'a Reasoner) -> Self {
        Self { reasoner, of_triple_terms: OnceCell::new() }
    }

    /// A way that rests on asserted triples at most, and needs no search.
    pub(super) fn immediate(&self, goal @ [s, ..]: Triple) -> Option<Way<'a>> {
        let (closure, store) = (self.reasoner.closure(), &self.reasoner.store);
        if store.asserted.contains(goal) {
            return Some((Ground::Asserted, smallvec![]));
        }
        if !store.derived.contains(goal) {
            return None;
        }
        let is_membership =
            closure.dictionary.kind(s) == Kind::Membership && store.asserted.mentions(s);
        if self.reasoner.rulebook.axioms.contains(&goal)
            || is_membership && self.facts_of(s).any(|(fact, _)| fact == goal)
        {
            return Some((Ground::Axiom, smallvec![]));
        }
        let facts = self.of_triple_terms.get_or_init(|| {
            let terms = closure
                .dictionary
                .terms()
                .filter(|&(id, kind)| kind == Kind::Triple && store.asserted.mentions(id));
            terms
                .flat_map(|(id, _)| self.facts_of(id).map(move |(fact, rule)| (fact, (rule, id))))
                .collect()
        });
        Some(match *facts.get(&goal)? {
            (None, _) => (Ground::Axiom, smallvec![]),
            (Some(rule), term) => {
                let mention =
                    store.asserted.matching([None, None, Some(term)], closure.threads).take(1);
                (Ground::Rule(rule), mention.collect())
            }
        })
    }

    fn facts_of(&self, id: Id) -> impl Iterator<Item = (Triple, Option<&'static str>)> + use<'a> {
        let closure = self.reasoner.closure();
        self.reasoner.facts_of(id).into_iter().filter_map(move |fact| {
            let [s, p, o] = fact.triple.each_ref().map(|term| closure.id(term));
            Some(([s?, p?, o?], fact.rule))
        })
    }

    /// For each rule that may conclude `goal`, its ways. They come in the same order every time, and
    /// those through asserted triples tend to come first.
    pub(super) fn by_rule(
        &self,
        goal @ [s, p, o]: Triple,
    ) -> impl Iterator<Item = Ways<'a>> + use<'a> {
        let (closure, rulebook) = (self.reasoner.closure(), &self.reasoner.rulebook);
        let datatype = vocabulary::datatype_of(closure.dictionary.kind(s), closure.typing);
        let typing =
            (p == TYPE && datatype.map(vocabulary::id_of) == Some(o)).then(|| -> Ways<'a> {
                Box::new(
                    closure
                        .matching([None, None, Some(s)])
                        .map(|mention| (Ground::Rule("GrdfD1"), smallvec![mention])),
                )
            });
        let conclusions = rulebook
            .rules
            .iter()
            .flat_map(|rule| rule.conclusions.iter().map(move |&slots| (rule, slots)));
        typing.into_iter().chain(conclusions.filter_map(move |(rule, conclusion)| {
            let mut bindings = vec![None; rule.variables];
            unify(conclusion, goal, &mut bindings).then(|| {
                let atoms: Vec<_> =
                    rule.premises.iter().map(|&slots| Atom { slots, within: None }).collect();
                instances(rule, Search::new(closure, &atoms, bindings))
            })
        }))
    }
}

fn instances<'a>(rule: &'a Rule<Id>, mut search: Search<'a>) -> Ways<'a> {
    let next = move || {
        let bindings = search.next(|| false).ok()??;
        let term = |slot| resolve(slot, bindings).unwrap_or(Id::MIN);
        let passes =
            |guard: &Guard<Id>| (term(guard.sides[0]) == term(guard.sides[1])) == guard.is_equal;
        let premises = rule.premises.iter().map(|slots| slots.map(term));
        Some(rule.guards.iter().all(passes).then(|| (Ground::Rule(&rule.name), premises.collect())))
    };
    Box::new(std::iter::from_fn(next).flatten())
}
