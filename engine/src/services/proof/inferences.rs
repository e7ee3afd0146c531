//! The single steps by which one triple follows from others of the closure.

use std::cell::OnceCell;

use hashbrown::HashMap;
use itertools::Itertools;
use smallvec::{SmallVec, smallvec};
use thence_rules::Rule;

use crate::model::{Id, Kind, Triple};
use crate::program::{Bindings, Typing};
use crate::services::search::{Clause, Search};
use crate::view::{Guide, Hint, View};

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
    guide: Guide<'a>,
    /// What holds because of a triple term: the rule, unless it is an axiom, and the term.
    of_triple_terms: OnceCell<HashMap<Triple, (Option<&'static str>, Id)>>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(view: View<'a>) -> Self {
        Self { view, guide: Guide::new(view), of_triple_terms: OnceCell::new() }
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

    /// An inference that leads straight towards stored triples, if the view knows of one.
    pub(super) fn guided(&mut self, goal: Triple) -> Option<Inference<'a>> {
        let view = self.view;
        self.guide.hints(goal).into_iter().find_map(|hint: Hint| {
            concluding(view, goal).find_map(|(rule, bindings)| {
                (0..rule.premises.len()).permutations(hint.len()).find_map(|known| {
                    let mut bindings = bindings.clone();
                    let fits = known
                        .iter()
                        .zip(&hint)
                        .all(|(&at, &it)| bindings.unify(rule.premises[at], it));
                    fits.then(|| instances(view, rule, bindings, &known).next())?
                })
            })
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
        let by_rule = concluding(view, goal)
            .map(move |(rule, bindings)| instances(view, rule, bindings, &[]));
        typing.into_iter().chain(by_rule)
    }
}

/// The rules that may conclude `goal`, with the bindings under which.
fn concluding(view: View<'_>, goal: Triple) -> impl Iterator<Item = (&Rule<Id>, Bindings)> {
    let rules = view.program.rules.iter();
    let conclusions = rules.flat_map(|rule| rule.conclusions.iter().map(move |&it| (rule, it)));
    conclusions.filter_map(move |(rule, conclusion)| {
        let mut bindings = Bindings::new(rule.variables);
        bindings.unify(conclusion, goal).then_some((rule, bindings))
    })
}

/// The premises with the numbers `known` are taken to hold.
fn instances<'a>(
    view: View<'a>,
    rule: &'a Rule<Id>,
    bindings: Bindings,
    known: &[usize],
) -> Inferences<'a> {
    let open = rule.premises.iter().enumerate().filter(|(at, _)| !known.contains(at));
    let clauses = Vec::from_iter(open.map(|(_, &atom)| Clause { atom, within: None }));
    let mut search = Search::new(view, &clauses, bindings);
    let next = move || {
        let bindings = search.next(|| false).ok()??;
        let premises = rule.premises.iter().map(|&atom| bindings.triple(atom));
        Some(bindings.satisfy(&rule.guards).then(|| (Ground::Rule(&rule.name), premises.collect())))
    };
    Box::new(std::iter::from_fn(next).flatten())
}
