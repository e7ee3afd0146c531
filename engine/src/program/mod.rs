//! The rules and axioms of one reasoner, encoded and planned. It knows no dataflow.

mod bindings;
mod clause;
mod compile;
mod equality;
mod laws;
mod pipeline;
mod plan;
mod recursion;
mod rulebook;
mod shape;
mod specialise;
mod stages;
mod typing;

use std::collections::BTreeSet;
use std::ops::Range;

use oxrdf::vocab::rdfs;
use oxrdf::{Term, TermRef};
use thence_loader::spelling;
use thence_rules::{Fact, RdfVersion, RuleSet, Semantics};

pub(crate) use self::bindings::{Atom, Bindings, Terms, variables};
use self::clause::Clause;
use self::compile::{Compiler, Plans};
use self::laws::{Equality, Laws};
pub(crate) use self::plan::{
    Cargo, Consumer, Definition, Direction, Head, Plan, PlanId, Relation, Source, Test, meta,
};
use self::plan::{Stage, Table};
pub(crate) use self::recursion::Node;
pub(crate) use self::rulebook::Rulebook;
pub(crate) use self::typing::Typing;
use crate::model::{Dictionary, Id, Kind, RuleId, Triple, vocabulary};
use crate::runtime::{Error, ErrorKind};

/// The bounds on the terms that rules compute.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// On the number of terms in one commit that each come from the one before, by one rule each.
    pub(crate) chain: u32,
    /// On the size of one term.
    pub(crate) bytes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { chain: 1200, bytes: 256 << 10 }
    }
}

pub(crate) struct Program {
    pub(crate) limits: Limits,
    pub(crate) semantics: Semantics,
    pub(crate) typing: Typing,
    pub(crate) rules: Rulebook,
    pub(crate) plans: Plans,
    pub(crate) equality: Option<Equality>,
    /// The profile's axioms, and the user's facts.
    pub(crate) axioms: BTreeSet<Triple>,
    /// The predicates and objects of the axioms of each `rdf:_n` that is in use.
    pub(crate) membership: Vec<(Id, Id)>,
    /// The vocabulary and every constant of the above, all pinned.
    pub(crate) terms: Dictionary,
    /// The properties that the rulebook and the plans have made up. Their triples are no part of the closure.
    hidden: Range<usize>,
}

impl Program {
    pub(crate) fn new(semantics: Semantics, own: Vec<RuleSet>) -> Result<Self, Error> {
        let profile =
            semantics.rules().map_err(|error| Error::new(ErrorKind::Rules, error.message))?;
        let mut terms = vocabulary::pinned();
        let mut encode = |term: &Term| spelling::spell(term).map(|it| Id(terms.term(&it)));
        let mut axioms = BTreeSet::new();
        for [s, p, o] in [&profile].into_iter().chain(&own).flat_map(|set| &set.facts) {
            axioms.insert([encode(s)?, encode(p)?, encode(o)?]);
        }
        let mut membership = Vec::new();
        for [_, p, o] in semantics.membership_axioms() {
            membership.push((encode(p)?, encode(o)?));
        }
        let literal = semantics.has_owl().then(|| encode(&rdfs::LITERAL.into())).transpose()?;
        let typing = Typing { datatypes: semantics.typing(), literal };
        let rules = Rulebook::new(semantics, &profile, &own, &mut terms)?;
        let typed =
            typing.extend(&Dictionary::new(terms.clone(), 0..0), rules.all.clone(), &axioms);
        let (plain, staged): (Vec<_>, Vec<_>) =
            typed.iter().enumerate().partition(|(_, rule)| rule.body.conditions.is_empty());
        let mut clauses = Vec::from_iter(plain.iter().map(|&(at, it)| Clause::new(&rules, at, it)));
        let laws = Laws::extract(&mut clauses);
        let (equality, mut compiler) =
            (laws.equality, Compiler::new(laws, &mut terms, rules.visible));
        equality.into_iter().for_each(|equality| equality::compile(&mut compiler, equality));
        clauses.into_iter().for_each(|clause| compiler.compile(clause));
        let recursive = recursion::recursive_rules(&rules);
        for (at, rule) in staged {
            stages::compile(&mut compiler, rules.number(at), rule, typing, recursive.contains(&at));
        }
        let (plans, hidden) = (compiler.finish(), rules.visible..terms.terms().len());
        let terms = Dictionary::new(terms, 0..0);
        let limits = Limits::default();
        Ok(Self {
            limits,
            semantics,
            typing,
            rules,
            plans,
            equality,
            axioms,
            membership,
            terms,
            hidden,
        })
    }

    /// What each [`RuleId`] stands for: the rules, the typing of literals, and the axioms.
    pub(crate) fn rule_names(&self) -> impl Iterator<Item = &str> {
        self.rules.all.iter().map(|rule| &rule.name[..]).chain([self.typing.name(), "axioms"])
    }

    /// The stage of a plan and its table, if it has those.
    pub(crate) fn table(&self, plan: PlanId) -> Option<(&Stage, &Table)> {
        let stage = self.plans.all[plan as usize].stage.as_ref()?;
        Some((stage, stage.table.as_ref()?))
    }

    pub(crate) fn axiom_rule(&self) -> RuleId {
        self.rules.all.len() as RuleId + 1
    }

    #[inline]
    pub(crate) fn is_hidden(&self, id: Id) -> bool {
        self.hidden.contains(&id.index())
    }

    /// What holds whatever is asserted.
    pub(crate) fn initial_triples(&self) -> impl Iterator<Item = Triple> {
        let typings = self.axioms.iter().flat_map(|&[.., o]| self.typing.of(&self.terms, o));
        let concluded = self.rules.all.iter().flat_map(|rule| rule.conclusions.iter().flatten());
        let constants =
            concluded.filter_map(|slot| slot.term()).chain(self.axioms.iter().flatten());
        let cardinalities = constants.filter_map(|&id| self.rules.cardinality(&self.terms, id));
        self.axioms.iter().copied().chain(typings).chain(cardinalities)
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
