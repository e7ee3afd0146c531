//! The rules and axioms of one reasoner, encoded and planned. It knows no dataflow.

mod bindings;
mod plan;
mod typing;

use std::collections::BTreeSet;

use oxrdf::{Term, TermRef};
use thence_loader::spelling;
use thence_rules::{Fact, RdfVersion, Rule, RuleSet, Semantics};

pub(crate) use self::bindings::{Atom, Bindings, variables};
pub(crate) use self::plan::{Plan, Stage, join_order};
pub(crate) use self::typing::Typing;
use crate::model::{Dictionary, Id, Kind, Triple, vocabulary};
use crate::runtime::{Error, ErrorKind};

/// The rules of the profiles that get no plan, since the dataflow has a join written for each.
const HAND_JOINED: [&str; 9] =
    ["rdfD2", "rdfs2", "rdfs3", "rdfs4a", "rdfs4b", "rdfs5", "rdfs7", "rdfs9", "rdfs11"];

pub(crate) struct Program {
    pub(crate) semantics: Semantics,
    pub(crate) typing: Typing,
    /// The profile's rules, then the user's, as they were written.
    pub(crate) rules: Vec<Rule<Id>>,
    pub(crate) has_own_rules: bool,
    /// How the *general* rules run: those that are not hand-joined.
    pub(crate) plans: Vec<Plan>,
    /// The profile's axioms, and the user's facts.
    pub(crate) axioms: BTreeSet<Triple>,
    /// The vocabulary and every constant of the above, all pinned.
    pub(crate) terms: Dictionary,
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
        let (terms, typing) = (Dictionary::new(terms, 0..0), Typing(semantics.typing()));
        let (built_in, own) = rules.split_at(profile.rules.len());
        let general = built_in.iter().filter(|rule| !HAND_JOINED.contains(&rule.name.as_str()));
        let general = typing.extend(&terms, general.chain(own).cloned().collect(), &axioms);
        let (plans, has_own_rules) = (general.iter().map(Plan::new).collect(), !own.is_empty());
        Ok(Self { semantics, typing, rules, has_own_rules, plans, axioms, terms })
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
