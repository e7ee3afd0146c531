//! The single steps by which one triple follows from others of the closure.

use std::cell::OnceCell;

use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};
use thence_rules::Rule;

use crate::model::{Id, Kind, Triple};
use crate::program::{Bindings, Typing};
use crate::services::search::{Clause, Search};
use crate::view::View;

/// On what ground a triple holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ground<'a> {
    Asserted,
    Axiom,
    Rule(&'a str),
}

/// A ground, and the premises that it needs.
pub(super) type Inference<'a> = (Ground<'a>, SmallVec<[Triple; 2]>);
type Inferences<'a> = Box<dyn Iterator<Item = Inference<'a>> + 'a>;

pub(super) struct Finder<'a> {
    view: View<'a>,
    /// What holds because of a triple term: the rule, unless it is an axiom, and the term.
    of_triple_terms: OnceCell<HashMap<Triple, (Option<&'static str>, Id)>>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(view: View<'a>) -> Self {
        Self { view, of_triple_terms: OnceCell::new() }
    }

    /// An inference that rests on asserted triples at most, and needs no search.
    pub(super) fn immediate(&self, goal @ [s, ..]: Triple) -> Option<Inference<'a>> {
        let (view, asserted) = (self.view, self.view.asserted());
        if asserted.contains(goal) {
            return Some((Ground::Asserted, smallvec![]));
        } else if !view.derived().contains(goal) {
            return None;
        }
        let is_used = |id, kind| view.dictionary.kind(id) == kind && asserted.mentions(id);
        if view.program.axioms.contains(&goal)
            || is_used(s, Kind::Membership) && self.facts_of(s).any(|(fact, _)| fact == goal)
        {
            return Some((Ground::Axiom, smallvec![]));
        }
        let facts = self.of_triple_terms.get_or_init(|| {
            let terms = view.dictionary.terms().filter(|&(id, _)| is_used(id, Kind::Triple));
            terms.flat_map(|(id, _)| self.facts_of(id)).collect()
        });
        let &(Some(rule), term) = facts.get(&goal)? else {
            return Some((Ground::Axiom, smallvec![]));
        };
        let mention = asserted.matching([None, None, Some(term)], view.threads).take(1);
        Some((Ground::Rule(rule), mention.collect()))
    }

    fn facts_of(&self, id: Id) -> impl Iterator<Item = (Triple, (Option<&'static str>, Id))> {
        let facts = self.view.program.facts_of(self.view.dictionary.spelling(id));
        facts.into_iter().filter_map(move |fact| {
            let [s, p, o] = fact.triple.each_ref().map(|term| self.view.id(term));
            Some(([s?, p?, o?], (fact.rule, id)))
        })
    }

    /// For each rule that may conclude `goal`, its inferences. They come in the same order every time,
    /// and those from asserted triples tend to come first.
    pub(super) fn by_rule(&self, goal: Triple) -> impl Iterator<Item = Inferences<'a>> + use<'a> {
        let view = self.view;
        let is_typing = view.program.typing.of(view.dictionary, goal[0]) == Some(goal);
        let typing = is_typing.then(|| -> Inferences<'a> {
            let mentions = view.matching([None, None, Some(goal[0])]);
            Box::new(mentions.map(|mention| (Ground::Rule(Typing::NAME), smallvec![mention])))
        });
        let rules = view.program.rules.iter();
        let conclusions = rules.flat_map(|rule| rule.conclusions.iter().map(move |&it| (rule, it)));
        typing.into_iter().chain(conclusions.filter_map(move |(rule, conclusion)| {
            let mut bindings = Bindings::new(rule.variables);
            bindings.unify(conclusion, goal).then(|| instances(view, rule, bindings))
        }))
    }
}

fn instances<'a>(view: View<'a>, rule: &'a Rule<Id>, bindings: Bindings) -> Inferences<'a> {
    let clauses = Vec::from_iter(rule.premises.iter().map(|&atom| Clause { atom, within: None }));
    let mut search = Search::new(view, &clauses, bindings);
    let next = move || {
        let bindings = search.next(|| false).ok()??;
        let premises = rule.premises.iter().map(|&atom| bindings.triple(atom));
        Some(bindings.satisfy(&rule.guards).then(|| (Ground::Rule(&rule.name), premises.collect())))
    };
    Box::new(std::iter::from_fn(next).flatten())
}
