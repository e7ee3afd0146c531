//! The rules of a program, encoded: the profile's, those that it has built in, and the user's.
//!
//! What plain Datalog lacks is put in terms of *hidden* properties, which no input can name and no output
//! shows. A constraint concludes a triple of its own such property, from the two ends of its last premise.
//! A cardinality is asked for with one more premise, since it has many spellings.

use std::ops::Range;

use oxrdf::{LiteralRef, Term};
use thence_loader::{Batch, spelling};
use thence_rules::{Body, Rule, RuleSet, Semantics, Slot};

use super::bindings::Atom;
use super::plan::Source;
use crate::model::{Dictionary, Id, RuleId, Triple, vocabulary};
use crate::runtime::{Error, ErrorKind};

/// The namespaces of hidden properties in the rules that walk lists.
const HIDDEN: &str = "hidden:";
const HINT: &str = "hidden:hint:";

pub(crate) struct Rulebook {
    pub(crate) all: Vec<Rule<Id>>,
    /// Those that walk lists. The profile's other rules come before them, and the user's after.
    lists: Range<usize>,
    /// The number of terms that are not hidden.
    pub(super) visible: usize,
    /// The hidden properties whose stored triples need no proof.
    hints: Vec<Id>,
    /// Those that relate each spelling of 0, and of 1, to itself.
    cardinalities: Vec<Id>,
    /// `owl:sameAs`, if each term is the same as itself.
    reflexive: Option<Id>,
}

/// Adds a hidden property to `terms`, unless it has one of this name.
pub(super) fn hidden(terms: &mut Batch, name: &str) -> Id {
    Id(terms.term(&format!("_:hidden {name}")))
}

impl Rulebook {
    /// `terms` gains their constants, and then the hidden properties.
    pub(super) fn new(
        semantics: Semantics,
        profile: &RuleSet,
        own: &[RuleSet],
        terms: &mut Batch,
    ) -> Result<Self, Error> {
        let lists =
            semantics.list_rules().map_err(|it| Error::new(ErrorKind::Rules, it.message))?;
        let written = [profile, &lists].into_iter().chain(own).flat_map(|set| &set.rules);
        let lists = profile.rules.len()..profile.rules.len() + lists.rules.len();
        let hidden_name = |at: usize, term: &Term| match term {
            Term::NamedNode(iri) if lists.contains(&at) && iri.as_str().starts_with(HIDDEN) => {
                Some(iri.as_str().to_owned())
            }
            Term::BlankNode(node) => Some(node.as_str().to_owned()),
            _ => None,
        };
        for (at, rule) in written.clone().enumerate() {
            rule.try_map(|term| match hidden_name(at, term) {
                Some(_) => Ok(0),
                None => spelling::spell(term).map(|it| terms.term(&it)),
            })?;
        }
        let (visible, mut hints, mut all) = (terms.terms().len(), Vec::new(), Vec::new());
        for (at, rule) in written.enumerate() {
            all.push(rule.try_map(|term| {
                let Some(name) = hidden_name(at, term) else {
                    return spelling::spell(term).map(|it| Id(terms.term(&it)));
                };
                let id = hidden(terms, &name);
                hints.extend(name.starts_with(HINT).then_some(id));
                Ok(id)
            })?);
        }
        let reflexive = terms.number("<http://www.w3.org/2002/07/owl#sameAs>").map(Id);
        let reflexive = reflexive.filter(|_| semantics.has_owl());
        let mut book = Self { all, lists, visible, hints, cardinalities: Vec::new(), reflexive };
        if semantics.has_owl() {
            book.match_cardinalities(terms);
        }
        for (at, rule) in book.all.iter_mut().enumerate().filter(|(_, rule)| rule.is_constraint) {
            let clash = Slot::Term(hidden(terms, &format!("clash {at}")));
            let [s, _, o] = rule.body.premises.last().copied().unwrap_or([clash; 3]);
            rule.conclusions.push([s, clash, o]);
        }
        Ok(book)
    }

    /// Lets the profile's rules match a 0 or a 1 by its value.
    fn match_cardinalities(&mut self, terms: &mut Batch) {
        self.cardinalities = ["zero", "one"].map(|name| hidden(terms, name)).into();
        self.hints.extend(&self.cardinalities);
        let constants = Dictionary::new(terms.clone(), 0..0);
        for at in 0..self.lists.start {
            let Slot::Term(id) = self.all[at].body.premises[0][2] else { continue };
            let Some([_, is_value, _]) = self.cardinality(&constants, id) else { continue };
            let Rule { variables, body: Body { premises, .. }, .. } = &mut self.all[at];
            let number = Slot::Variable(variables.len());
            variables.push(String::new());
            premises[0][2] = number;
            premises.insert(1, [number, Slot::Term(is_value), number]);
        }
    }

    /// The hidden triple that holds of a term if it spells a cardinality that the rules ask for.
    #[inline]
    pub(crate) fn cardinality(&self, dictionary: &Dictionary, id: Id) -> Option<Triple> {
        self.cardinalities.first()?;
        let datatype = vocabulary::datatype_of(dictionary.kind(id), thence_rules::Datatypes::ALL)?;
        let (text, _) = dictionary.spelling(id).strip_prefix('"')?.split_once('"')?;
        let value = datatype.integer(LiteralRef::new_simple_literal(text))?;
        Some([id, *self.cardinalities.get(usize::try_from(value).ok()?)?, id])
    }

    /// Whether a term is a cardinality of 1, which makes terms equal.
    pub(crate) fn is_one(&self, dictionary: &Dictionary, id: Id) -> bool {
        self.cardinality(dictionary, id).is_some_and(|[_, value, _]| value == self.cardinalities[1])
    }

    /// Whether some rule negates or aggregates, so that to assert more may entail less.
    pub(crate) fn has_groups(&self) -> bool {
        self.all.iter().flat_map(|rule| &rule.body.conditions).any(|it| it.group().is_some())
    }

    pub(crate) fn makes_nodes(&self) -> bool {
        let mut conditions = self.all.iter().flat_map(|rule| &rule.body.conditions);
        conditions.any(|it| it.makes_nodes())
    }

    pub(crate) fn has_own(&self) -> bool {
        self.all.len() > self.lists.end
    }

    pub(crate) fn is_own(&self, at: usize) -> bool {
        at >= self.lists.end
    }

    pub(crate) fn walks_list(&self, at: usize) -> bool {
        self.lists.contains(&at)
    }

    pub(crate) fn is_hint(&self, property: Id) -> bool {
        self.hints.contains(&property)
    }

    /// Rules that walk lists share the number of the first with their name. Any after the last is the typing.
    pub(super) fn number(&self, at: usize) -> RuleId {
        let is_alike = |&first: &usize| self.all[first].name == self.all[at].name;
        let first = self.walks_list(at).then(|| self.lists.clone().find(is_alike)).flatten();
        first.unwrap_or(at.min(self.all.len())) as RuleId
    }

    /// Where an atom of a rule holds: in the closure, or among the partial matches of a list.
    pub(crate) fn source(&self, at: usize, [_, p, _]: Atom) -> Source {
        let is_cell = |it: usize| matches!(&self.all[at].variables[it][..], "cell" | "next");
        if self.walks_list(at) && p.variable().is_some_and(is_cell) {
            Source::Partial((self.number(at) as usize - self.lists.start) as u8)
        } else {
            Source::Closure
        }
    }

    /// Whether a premise of a constraint says only that two variables are the same. They are then matched as
    /// one, which is what eq-ref comes to where equal terms share all their triples.
    pub(crate) fn equates(&self, rule: &Rule<Id>, [s, p, o]: Atom) -> bool {
        let is_bound = |slot: Slot<Id>| {
            let others = rule.body.premises.iter().filter(|it| it[1] != p);
            slot.variable().is_some() && others.flatten().any(|&it| it == slot)
        };
        rule.is_constraint
            && rule.body.guards.is_empty()
            && rule.body.conditions.is_empty()
            && self.reflexive.is_some_and(|same| p == Slot::Term(same))
            && is_bound(s)
            && is_bound(o)
    }

    /// An atom of a rule, with one variable for all that it [equates](Self::equates).
    pub(crate) fn merged(&self, rule: &Rule<Id>, atom: Atom) -> Atom {
        let mut equations =
            Vec::from_iter(rule.body.premises.iter().copied().filter(|&it| self.equates(rule, it)));
        equations.insert(0, atom);
        while let [_, .., [kept, _, gone]] = equations[..] {
            equations.pop();
            equations
                .iter_mut()
                .flatten()
                .filter(|slot| **slot == gone)
                .for_each(|slot| *slot = kept);
        }
        equations[0]
    }
}
