//! The rules and axioms of one reasoner, encoded and planned. It knows no dataflow.

mod bindings;
mod clause;
mod compile;
mod equality;
mod laws;
mod plan;
mod shape;
mod specialise;
mod typing;

use std::collections::BTreeSet;
use std::ops::Range;

use oxrdf::{Term, TermRef};
use thence_loader::spelling;
use thence_rules::{Fact, RdfVersion, Rule, RuleSet, Semantics};

pub(crate) use self::bindings::{Atom, Bindings, variables};
use self::clause::Clause;
use self::compile::{Compiler, Plans};
use self::laws::{Equality, Laws};
pub(crate) use self::plan::{
    Cargo, Consumer, Direction, Head, Plan, PlanId, Relation, Source, meta,
};
pub(crate) use self::typing::Typing;
use crate::model::{Dictionary, Id, Kind, RuleId, Triple, vocabulary};
use crate::runtime::{Error, ErrorKind};

pub(crate) struct Program {
    pub(crate) semantics: Semantics,
    pub(crate) typing: Typing,
    /// The profile's rules, then the user's, as they were written.
    pub(crate) rules: Vec<Rule<Id>>,
    pub(crate) has_own_rules: bool,
    pub(crate) plans: Plans,
    pub(crate) equality: Option<Equality>,
    /// The profile's axioms, and the user's facts.
    pub(crate) axioms: BTreeSet<Triple>,
    /// The predicates and objects of the axioms of each `rdf:_n` that is in use.
    pub(crate) membership: Vec<(Id, Id)>,
    /// The vocabulary and every constant of the above, all pinned.
    pub(crate) terms: Dictionary,
    /// The properties that the plans have made up. Their triples are no part of the closure.
    hidden: Range<usize>,
}

impl Program {
    pub(crate) fn new(semantics: Semantics, own: Vec<RuleSet>) -> Result<Self, Error> {
        let profile =
            semantics.rules().map_err(|error| Error::new(ErrorKind::Rules, error.message))?;
        let mut terms = vocabulary::pinned();
        let mut encode = |term: &Term| spelling::spell(term).map(|it| Id(terms.term(&it)));
        let (mut rules, mut axioms) = (Vec::new(), BTreeSet::new());
        for set in [&profile].into_iter().chain(&own) {
            for rule in &set.rules {
                rules.push(rule.try_map(&mut encode)?);
            }
            for [s, p, o] in &set.facts {
                axioms.insert([encode(s)?, encode(p)?, encode(o)?]);
            }
        }
        let mut membership = Vec::new();
        for [_, p, o] in semantics.membership_axioms() {
            membership.push((encode(p)?, encode(o)?));
        }
        let (typing, visible) = (Typing(semantics.typing()), terms.terms().len());
        let typed = typing.extend(&Dictionary::new(terms.clone(), 0..0), rules.clone(), &axioms);
        // What follows the rules as written is all GrdfD1, which has the number after theirs.
        let number = |at: usize| at.min(rules.len()) as RuleId;
        let clauses = typed.iter().enumerate().map(|(at, rule)| Clause::new(number(at), rule));
        let mut clauses = Vec::from_iter(clauses);
        let laws = Laws::extract(&mut clauses);
        let (equality, mut compiler) = (laws.equality, Compiler::new(laws, &mut terms));
        equality.into_iter().for_each(|equality| equality::compile(&mut compiler, equality));
        clauses.into_iter().for_each(|clause| compiler.compile(clause));
        let (plans, hidden) = (compiler.finish(), visible..terms.terms().len());
        let (terms, has_own_rules) =
            (Dictionary::new(terms, 0..0), rules.len() > profile.rules.len());
        Ok(Self {
            semantics,
            typing,
            rules,
            has_own_rules,
            plans,
            equality,
            axioms,
            membership,
            terms,
            hidden,
        })
    }

    /// What each [`RuleId`] stands for: the rules as written, GrdfD1, and the axioms.
    pub(crate) fn rule_names(&self) -> impl Iterator<Item = &str> {
        self.rules.iter().map(|rule| &rule.name[..]).chain([Typing::NAME, "axioms"])
    }

    pub(crate) fn axiom_rule(&self) -> RuleId {
        self.rules.len() as RuleId + 1
    }

    #[inline]
    pub(crate) fn is_hidden(&self, id: Id) -> bool {
        self.hidden.contains(&id.index())
    }

    /// What holds whatever is asserted.
    pub(crate) fn initial_triples(&self) -> impl Iterator<Item = Triple> {
        let typings = self.axioms.iter().filter_map(|&[.., o]| self.typing.of(&self.terms, o));
        self.axioms.iter().copied().chain(typings)
    }

    /// Whether [`Program::facts_of`] has anything to say of such a term.
    pub(crate) fn has_facts(&self, kind: Kind) -> bool {
        let is_1_2 = self.semantics.version == RdfVersion::V1_2;
        self.semantics.has_rdf() && (kind == Kind::Membership || kind == Kind::Triple && is_1_2)
    }

    /// What holds because an `rdf:_n` or a triple term occurs in an asserted triple.
    pub(crate) fn facts_of(&self, spelling: &str) -> Vec<Fact> {
        let is_membership = |term: TermRef<'_>| matches!(term, TermRef::NamedNode(iri) if Kind::is_membership(iri.as_str()));
        self.semantics.facts_of(spelling::parse(spelling).as_ref(), is_membership)
    }
}
