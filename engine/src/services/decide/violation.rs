//! The matches of the rules that conclude false.
//!
//! The dataflow keeps only two terms of each, in a hidden triple. The rest are searched for from those.

use hashbrown::HashSet;
use itertools::Itertools;
use oxrdf::Literal;
use thence_rules::{Rule, Slot};

use super::clash::{Clash, ClashKind};
use super::inquiry::Inquiry;
use crate::model::{Id, Partition, Triple};
use crate::program::{Atom, Bindings, variables};
use crate::runtime::Error;
use crate::services::proof::{Prover, conditions};
use crate::services::search::{Clause, Search};
use crate::services::solve::{complete, counted};
use crate::view::{Guide, View};

pub(super) struct Violation<'a> {
    view: View<'a>,
    number: usize,
    rule: &'a Rule<Id>,
    bindings: Bindings,
}

/// Each constraint, with its number and its hidden property.
fn constraints(view: View<'_>) -> impl Iterator<Item = (usize, &Rule<Id>, Id)> {
    let rules = view.program.rules.all.iter().enumerate().filter(|(_, rule)| rule.is_constraint);
    rules.filter_map(|(number, rule)| Some((number, rule, *rule.conclusions.first()?[1].term()?)))
}

pub(super) fn exists(view: View<'_>) -> bool {
    constraints(view).any(|(.., p)| view.derived().count(Partition::Property(p)) > 0)
}

/// One of each set of matches that differ only in equal terms, or in the order of their premises.
pub(super) fn all<'a>(inquiry: &'a Inquiry<'_>) -> Result<Vec<Violation<'a>>, Error> {
    let (view, cancellation) = (inquiry.view(), inquiry.assumptions.cancellation);
    let (book, guide, mut violations) = (&view.program.rules, Guide::new(view), Vec::new());
    for (number, rule, p) in constraints(view) {
        let premises = rule.body.premises.iter().filter(|&&atom| !book.equates(rule, atom));
        let clauses =
            premises.map(|&it| Clause { atom: book.merged(rule, it), within: None }).collect_vec();
        let seeds = view.derived().matching([None, Some(p), None], view.threads);
        let mut seen = HashSet::new();
        for seed in seeds.sorted_by_key(|&seed| view.spell(seed)) {
            let mut bindings = Bindings::new(rule.variables.len());
            bindings.unify(book.merged(rule, rule.conclusions[0]), seed);
            let mut search = Search::new(view, &clauses, bindings);
            while let Ok(Some(found)) = search.next(|| cancellation.is_cancelled()) {
                for bindings in complete(view, &rule.body, found) {
                    let violation = Violation { view, number, rule, bindings };
                    if seen.insert(violation.identity()) {
                        violations.push(violation.renamed(&guide));
                    }
                }
            }
            cancellation.check()?;
        }
    }
    violations
        .sort_by_cached_key(|it| (it.number, it.premises().map(|it| view.spell(it)).collect_vec()));
    // One about a witness is shown only for want of another of its rule.
    let is_real =
        |it: &Violation<'_>| !it.premises().flatten().any(|id| inquiry.witnesses.contains(&id));
    let mut shown: HashSet<_> =
        violations.iter().filter(|it| is_real(it)).map(|it| it.number).collect();
    violations.retain(|it| is_real(it) || shown.insert(it.number));
    Ok(violations)
}

impl Violation<'_> {
    /// The premises that a reader would look for: none that is hidden, or is about the cells of a list.
    fn shown(&self) -> impl Iterator<Item = Atom> {
        let program = self.view.program;
        let has_cell = |atom| variables(atom).any(|it| self.rule.variables[it].is_empty());
        self.rule.body.premises.iter().copied().filter(move |&atom| {
            !(atom[1].term().is_some_and(|&p| program.is_hidden(p))
                || program.rules.walks_list(self.number) && has_cell(atom))
        })
    }

    fn premises(&self) -> impl Iterator<Item = Triple> {
        self.shown().map(|atom| self.bindings.triple(atom))
    }

    fn identity(&self) -> Vec<Triple> {
        let book = &self.view.program.rules;
        let triples = self.shown().map(|atom| self.bindings.triple(book.merged(self.rule, atom)));
        let mut triples = triples.map(|it| it.map(|id| self.view.representative(id))).collect_vec();
        // An axiom of disjointness is often stated both ways round.
        if let Some([s, _, o]) = triples.first_mut().filter(|_| !book.is_own(self.number)) {
            (*s, *o) = ((*s).min(*o), (*s).max(*o));
        }
        triples.sort_unstable();
        triples
    }

    /// The same under the names that the input gives its equal terms, unless a guard or a condition tells those apart.
    fn renamed(self, guide: &Guide<'_>) -> Self {
        if !self.rule.body.conditions.is_empty() {
            return self;
        }
        let (book, mut bindings) =
            (&self.view.program.rules, Bindings::new(self.rule.variables.len()));
        for &atom in self.rule.body.premises.iter().filter(|&&atom| !book.equates(self.rule, atom))
        {
            let triple = self.bindings.triple(book.merged(self.rule, atom));
            let [s, o] = guide.names(triple);
            for (slot, term) in atom.into_iter().zip([s, triple[1], o]) {
                bindings.unify([slot; 3], [term; 3]);
            }
        }
        if bindings.satisfy(&self.rule.body.guards) { Self { bindings, ..self } } else { self }
    }

    pub(super) fn describe(&self, inquiry: &Inquiry<'_>, prover: &mut Prover<'_>) -> Clash {
        let Self { view, rule, ref bindings, .. } = *self;
        let is_trivial = |atom: Atom| {
            view.program.rules.equates(rule, atom)
                && bindings.term(atom[0]) == bindings.term(atom[2])
        };
        let premises = rule.body.premises.iter().filter(|&&atom| !is_trivial(atom));
        let premises = premises.map(|&atom| bindings.triple(atom));
        let causes = prover.causes(premises.chain(counted(view, &rule.body, bindings)));
        let id = |at| bindings.term(Slot::Variable(at));
        let named = rule.variables.iter().enumerate();
        let named = named.filter(|&(at, name)| !name.is_empty() && id(at) != Id::NONE);
        let last =
            self.premises().last().or(rule.body.premises.first().map(|&it| bindings.triple(it)));
        Clash {
            kind: ClashKind::Rule,
            term: last.map_or(Literal::from(false).into(), |[s, ..]| view.term(s)),
            equal_to: None,
            datatypes: Vec::new(),
            causes: inquiry.blame(causes),
            rule: Some(rule.name.clone()),
            premises: self.premises().unique().map(|it| it.map(|id| view.term(id))).collect(),
            bindings: named.map(|(at, name)| (name.clone(), view.term(id(at)))).collect(),
            conditions: conditions(view, rule, bindings),
        }
    }
}
