//! A rule on its way to becoming plans, and its division into schema and data.

use hashbrown::HashSet;
use itertools::Itertools;
use thence_rules::{Guard, Rule, Slot};

use super::bindings::{Atom, NOTHING, variables};
use super::plan::{Premise, Source, meta};
use super::rulebook::Rulebook;
use crate::model::{Id, RuleId, TYPE, walk};

#[derive(Clone, Default)]
pub(super) struct Clause {
    pub(super) rule: RuleId,
    pub(super) variables: usize,
    pub(super) premises: Vec<Premise>,
    pub(super) guards: Vec<Guard<Id>>,
    pub(super) heads: Vec<Atom>,
    /// The predicates that are not `rdf:type`, since another clause has that case.
    pub(super) untyped: Vec<usize>,
    /// Where the heads hold, if not in the closure.
    pub(super) target: Option<Source>,
    /// Whether it demands nothing until each premise has some triple. Most graphs use few of a profile's rules.
    pub(super) is_lazy: bool,
}

/// The premises of a clause, in two parts. Each match of the schema makes a rule over the data.
pub(super) struct Division {
    pub(super) schema: Vec<Premise>,
    pub(super) data: Vec<Premise>,
    /// The variables that the schema binds, and those that select a partition of the data.
    pub(super) fixed: HashSet<usize>,
}

/// The variable that decides which partition an atom is of.
pub(super) fn selector([_, p, o]: Atom) -> Option<usize> {
    if p == Slot::Term(TYPE) { o.variable() } else { p.variable() }
}

/// The premise that the partition of `atom` is not empty.
pub(super) fn used([_, p, o]: Atom) -> Premise {
    match p {
        Slot::Term(TYPE) => Premise::meta(o, meta::USED_CLASS, NOTHING),
        _ => Premise::meta(p, meta::USED_PROPERTY, NOTHING),
    }
}

impl Clause {
    /// That of the rule at this place in `book`.
    pub(super) fn new(book: &Rulebook, at: usize, rule: &Rule<Id>) -> Self {
        // Guards and constants tell equal terms apart. Equal classes have the same instances, and the
        // guards of the rules that walk lists only choose among them.
        let has_guards = !rule.body.guards.is_empty() && !book.walks_list(at);
        let premise = |atom @ [s, p, o]: Atom| {
            let has_constant = s.term().is_some() || o.term().is_some() && p != Slot::Term(TYPE);
            Premise { source: book.source(at, atom), atom, is_spelled: has_constant || has_guards }
        };
        let premises = rule.body.premises.iter().filter(|&&atom| !book.equates(rule, atom));
        let mut targets = rule.conclusions.iter().map(|&head| book.source(at, head));
        Self {
            rule: book.number(at),
            variables: rule.variables.len(),
            premises: premises.map(|&it| book.merged(rule, it)).unique().map(premise).collect(),
            guards: rule.body.guards.clone(),
            heads: rule.conclusions.iter().map(|&it| book.merged(rule, it)).collect(),
            untyped: Vec::new(),
            target: targets.find(|&source| source != Source::Closure),
            is_lazy: !book.is_own(at),
        }
    }

    /// A clause of the same rule with nothing in it, to stage a plan that serves it.
    pub(super) fn bare(&self, variables: usize) -> Self {
        Self { rule: self.rule, variables, ..Self::default() }
    }

    /// The same with other heads.
    pub(super) fn concluding(&self, heads: Vec<Atom>) -> Self {
        Self { heads, ..self.clone() }
    }

    /// The case in which `typed` are `rdf:type`, and `untyped` are not.
    pub(super) fn case(&self, typed: &[usize], untyped: &[usize]) -> Self {
        let mut case = self.clone();
        let atoms = case.premises.iter_mut().map(|it| &mut it.atom).chain(&mut case.heads);
        for slot in atoms.flatten().chain(case.guards.iter_mut().flat_map(|it| &mut it.sides)) {
            if slot.variable().is_some_and(|it| typed.contains(&it)) {
                *slot = Slot::Term(TYPE);
            }
        }
        case.untyped.extend(untyped);
        case
    }

    /// Drops the heads that are premises, and lets a premise that asks only whether a partition has a
    /// triple ask just that. Only the first `visible` terms can be asked about.
    pub(super) fn simplified(mut self, visible: usize) -> Self {
        let Self { premises, guards, heads, .. } = &mut self;
        heads.retain(|head| premises.iter().all(|it| !it.source.is_demanded() || it.atom != *head));
        let slots = premises.iter().map(|it| &it.atom).chain(&*heads).flatten();
        let uses = slots.chain(guards.iter().flat_map(|it| &it.sides)).copied().counts();
        let is_free = |slot: Slot<Id>| slot.variable().is_some() && uses[&slot] == 1;
        for premise in premises.iter_mut().filter(|it| it.source == Source::Closure) {
            let [s, p, o] = premise.atom;
            let is_visible = p.term().is_none_or(|p| p.index() < visible);
            if is_visible && is_free(s) && (is_free(o) || p == Slot::Term(TYPE)) {
                *premise = used(premise.atom);
            }
        }
        self
    }

    /// Whether an atom is a mere condition: no chain of variables ties it to a head or to a selector.
    fn is_detached(&self, atom: Atom) -> bool {
        let atoms = || self.premises.iter().map(|it| it.atom);
        let sharing = |atom| {
            atoms().filter(move |&other| variables(atom).any(|it| variables(other).contains(&it)))
        };
        let is_output =
            |variable| self.heads.iter().any(|&head| variables(head).contains(&variable));
        walk([atom], sharing).all(|it| selector(it).is_none() && !variables(it).any(is_output))
    }

    /// The schema is the premises that lead to a selector without touching the data, and the mere conditions.
    pub(super) fn divide(&self) -> Division {
        let open = self.premises.iter().map(|it| it.atom).filter(|&it| selector(it).is_some());
        let mut fixed: HashSet<usize> = open.clone().filter_map(selector).collect();
        let ends: HashSet<usize> =
            open.flat_map(variables).filter(|it| !fixed.contains(it)).collect();
        let mut reached = fixed.clone();
        if !fixed.is_empty() {
            reached.extend(self.heads.iter().filter_map(|&head| selector(head)));
        }
        let (mut schema, mut data) = (Vec::new(), self.premises.clone());
        while let Some(at) = data.iter().position(|&Premise { atom, .. }| {
            let is_apart =
                selector(atom).is_none() && variables(atom).all(|it| !ends.contains(&it));
            let is_reached = variables(atom).any(|it| reached.contains(&it));
            is_apart && (is_reached || !fixed.is_empty() && self.is_detached(atom))
        }) {
            reached.extend(variables(data[at].atom));
            fixed.extend(variables(data[at].atom));
            schema.push(data.remove(at));
        }
        Division { schema, data, fixed }
    }
}
