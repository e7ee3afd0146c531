//! The single steps by which one triple follows from others of the closure.

use std::cell::{OnceCell, RefCell};

use hashbrown::HashMap;
use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use crate::model::{Id, Kind, Triple};
use crate::program::{Bindings, Source};
use crate::services::search::{Clause, Search};
use crate::services::solve::{complete, counted};
use crate::view::{Guide, Hint, View};

/// On what ground a triple holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ground<'a> {
    Asserted,
    Axiom,
    Rule(&'a str),
    /// By the rule with this number, which has conditions to show.
    Match(usize, Box<Bindings>),
}

/// A triple of the closure, or a partial match of a list. The second kind is not stored, so it may be false.
pub(super) type Claim = (Source, Triple);

/// A ground, and the premises that it needs.
pub(super) type Inference<'a> = (Ground<'a>, SmallVec<[Claim; 2]>);
type Inferences<'a> = Box<dyn Iterator<Item = Inference<'a>> + 'a>;

pub(super) struct Finder<'a> {
    view: View<'a>,
    guide: Guide<'a>,
    /// Whether each stored equation has a [`direct`] inference.
    direct: RefCell<HashMap<Triple, bool>>,
    /// What holds because of a triple term: the rule, unless it is an axiom, and the term.
    of_triple_terms: OnceCell<HashMap<Triple, (Option<&'static str>, Id)>>,
}

impl<'a> Finder<'a> {
    pub(super) fn new(view: View<'a>) -> Self {
        Self {
            view,
            guide: Guide::new(view),
            direct: RefCell::default(),
            of_triple_terms: OnceCell::new(),
        }
    }

    /// An inference that rests on asserted triples at most, and needs no search.
    pub(super) fn immediate(&self, (source, goal @ [s, p, _]): Claim) -> Option<Inference<'a>> {
        let (view, asserted) = (self.view, self.view.asserted());
        if source != Source::Closure {
            return None;
        } else if asserted.contains(goal) {
            return Some((Ground::Asserted, smallvec![]));
        } else if view.program.typing.of(view.dictionary, s).contains(&goal)
            && let Some(mention) = asserted.matching([None, None, Some(s)], view.threads).next()
        {
            return Some((Ground::Rule(view.program.typing.name()), smallvec![(source, mention)]));
        } else if !view.derived().contains(goal) {
            return None;
        }
        let is_used = |id, kind| view.dictionary.kind(id) == kind && asserted.mentions(id);
        if view.program.axioms.contains(&goal)
            || view.program.rules.is_hint(p)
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
        Some((Ground::Rule(rule), mention.map(|it| (Source::Closure, it)).collect()))
    }

    fn facts_of(&self, id: Id) -> impl Iterator<Item = (Triple, (Option<&'static str>, Id))> {
        let facts = self.view.program.facts_of(self.view.dictionary.spelling(id));
        facts.into_iter().filter_map(move |fact| {
            let [s, p, o] = fact.triple.each_ref().map(|term| self.view.id(term));
            Some(([s?, p?, o?], (fact.rule, id)))
        })
    }

    /// An inference that leads straight towards stored triples, if the view knows of one.
    pub(super) fn guided(&mut self, goal: Claim) -> Option<Inference<'a>> {
        let view = self.view;
        (goal.0 == Source::Closure).then_some(())?;
        let is_direct = |equation| {
            *self
                .direct
                .borrow_mut()
                .entry(equation)
                .or_insert_with(|| direct(view, equation).is_some())
        };
        let hints = self.guide.hints(goal.1, is_direct);
        if hints.is_empty() && view.program.equality.is_some_and(|it| it.predicate == goal.1[1]) {
            return direct(view, goal.1);
        }
        hints.into_iter().find_map(|hint: Hint| {
            concluding(view, goal).find_map(|(number, bindings)| {
                let premises = &view.program.rules.all[number].body.premises;
                let is_plain = |&at: &usize| {
                    view.program.rules.source(number, premises[at]) == Source::Closure
                };
                (0..premises.len()).filter(is_plain).permutations(hint.len()).find_map(|known| {
                    let mut bindings = bindings.clone();
                    let fits =
                        known.iter().zip(&hint).all(|(&at, &it)| bindings.unify(premises[at], it));
                    fits.then(|| instances(view, number, bindings, &known).next())?
                })
            })
        })
    }

    /// For each rule that may conclude `goal`, its inferences. They come in the same order every time,
    /// and those from asserted triples tend to come first.
    pub(super) fn by_rule(&self, goal: Claim) -> impl Iterator<Item = Inferences<'a>> + use<'a> {
        let (view, typing, term) = (self.view, self.view.program.typing, goal.1[0]);
        let is_typing =
            goal.0 == Source::Closure && typing.of(view.dictionary, term).contains(&goal.1);
        let typing = is_typing.then(|| -> Inferences<'a> {
            let mentions = view.matching([None, None, Some(term)]);
            Box::new(
                mentions
                    .map(move |it| (Ground::Rule(typing.name()), smallvec![(Source::Closure, it)])),
            )
        });
        let by_rule = concluding(view, goal)
            .map(move |(number, bindings)| instances(view, number, bindings, &[]));
        typing.into_iter().chain(by_rule)
    }
}

/// An inference of an equation from triples that are no equations, and hold under these very names.
fn direct(view: View<'_>, equation: Triple) -> Option<Inference<'_>> {
    let reads_none = |&(number, _): &(usize, _)| {
        view.program.rules.all[number]
            .body
            .premises
            .iter()
            .all(|it| it[1].term() != Some(&equation[1]))
    };
    let mut rules = concluding(view, (Source::Closure, equation)).filter(reads_none);
    rules.find_map(|(number, bindings)| {
        let mut inferences = instances(view.unequal(), number, bindings, &[]);
        inferences.find(|(_, premises)| premises.iter().all(|it| it.1[1] != equation[1]))
    })
}

/// The numbers of the rules that may conclude a goal, with the bindings under which.
fn concluding(view: View<'_>, (source, goal): Claim) -> impl Iterator<Item = (usize, Bindings)> {
    let (book, is_hidden) = (&view.program.rules, view.program.is_hidden(goal[1]));
    let rules = book.all.iter().enumerate();
    let conclusions = rules.flat_map(|(at, rule)| rule.conclusions.iter().map(move |&it| (at, it)));
    // No variable of a user's stands for a hidden property.
    let conclusions = conclusions
        .filter(move |(at, it)| !is_hidden || !book.is_own(*at) || it[1].term().is_some());
    conclusions.filter_map(move |(at, conclusion)| {
        let mut bindings = Bindings::new(book.all[at].variables.len());
        (bindings.unify(conclusion, goal) && book.source(at, conclusion) == source)
            .then_some((at, bindings))
    })
}

/// The premises with the numbers `known` are taken to hold. Partial matches are only proposed.
fn instances<'a>(
    view: View<'a>,
    number: usize,
    bindings: Bindings,
    known: &[usize],
) -> Inferences<'a> {
    let (book, rule) = (&view.program.rules, &view.program.rules.all[number]);
    let open = rule.body.premises.iter().enumerate();
    let open = open.filter(|&(at, &atom)| {
        !known.contains(&at) && book.source(number, atom) == Source::Closure
    });
    let clauses = Vec::from_iter(open.map(|(_, &atom)| Clause { atom, within: None }));
    let mut search = Search::new(view, &clauses, bindings);
    let inference = move |found: Bindings| {
        let premises =
            rule.body.premises.iter().map(|&it| (book.source(number, it), found.triple(it)));
        let counted = counted(view, &rule.body, &found).into_iter().map(|it| (Source::Closure, it));
        let premises = premises.chain(counted).collect();
        let is_plain = rule.written.is_empty();
        (
            if is_plain { Ground::Rule(&rule.name) } else { Ground::Match(number, found.into()) },
            premises,
        )
    };
    let next = move || Some(complete(view, &rule.body, search.next(|| false).ok()??));
    Box::new(std::iter::from_fn(next).flatten().map(inference))
}
