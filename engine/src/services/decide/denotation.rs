//! Works out which terms denote the same thing, and what triple terms are made of.

use hashbrown::{HashMap, HashSet};
use thence_loader::spelling::{self, Parts};
use thence_rules::Datatype;

use super::inquiry::{Inquiry, Meaning};
use crate::model::{Dictionary, Id, Kind, Triple};
use crate::runtime::Error;
use crate::store::Triples;
use crate::view::View;

/// The predicates that lead from a triple term to its three parts, in [`Denotations::parts`].
pub(super) const PARTS: [Id; 3] = [Id(1), Id(2), Id(3)];

#[derive(Default)]
pub(super) struct Denotations {
    /// From a term to the one that stands for all that denote the same, if that is another.
    twins: HashMap<Id, Id>,
    /// From each triple term that stands for itself to the terms that stand for its parts.
    pub(super) parts: Triples,
}

impl Denotations {
    /// Those of all terms of the dictionary, which gains the parts of its triple terms.
    /// `asked` are the constants of the question.
    pub(super) fn new(inquiry: &mut Inquiry<'_>, asked: &[Id]) -> Result<Self, Error> {
        let mut denotations = Self::default();
        let triple_terms = take_apart(inquiry.assumptions.dictionary())?;
        let view = inquiry.view();
        // Under OWL, twins become equal and so may clash. Those that nobody wrote are left out.
        let parts = triple_terms.iter().map(|(_, parts)| &parts[2]);
        let rules =
            view.program.rules.all.iter().enumerate().filter(|it| view.program.rules.is_own(it.0));
        let premises = rules
            .flat_map(|(_, rule)| rule.body.premises.iter().flatten())
            .filter_map(|it| it.term());
        let named: HashSet<Id> = asked.iter().chain(parts).chain(premises).copied().collect();
        let is_written = |id| {
            !view.program.semantics.has_owl()
                || view.mentions(id) && !inquiry.witnesses.contains(&id)
                || named.contains(&id)
        };
        let recognised = view.program.semantics.recognised();
        // Among these datatypes, each value has one spelling.
        let plain = [Datatype::STRING, Datatype::LANG_STRING, Datatype::DIR_LANG_STRING];
        if recognised.iter().any(|datatype| !plain.contains(&datatype)) {
            // The first of each value is taken. That is a rule's constant, if any rule has one.
            let mut firsts = HashMap::new();
            for (id, _) in view.dictionary.terms().filter(|&(id, _)| is_written(id)) {
                if let Meaning::Value(value) = Meaning::of(view, id, recognised) {
                    denotations.merge(id, *firsts.entry(value).or_insert(id));
                }
            }
        }
        let mut firsts = HashMap::new();
        for (id, parts) in triple_terms {
            let parts = parts.map(|part| denotations.of(part));
            if !denotations.merge(id, *firsts.entry(parts).or_insert(id)) {
                PARTS
                    .into_iter()
                    .zip(parts)
                    .for_each(|(p, part)| _ = denotations.parts.set([id, p, part], true));
            }
        }
        Ok(denotations)
    }

    /// Returns whether the two differ.
    fn merge(&mut self, id: Id, first: Id) -> bool {
        self.twins.extend((id != first).then_some((id, first)));
        id != first
    }

    /// The term that stands for this one.
    pub(super) fn of(&self, id: Id) -> Id {
        self.twins.get(&id).copied().unwrap_or(id)
    }

    /// The stored triples that have a term for which another stands, with that other instead.
    pub(super) fn restated(&self, view: View<'_>) -> Vec<Triple> {
        let layers =
            [view.asserted(), view.derived()].into_iter().filter(|_| !self.twins.is_empty());
        let has_twin = |triple: Triple| triple.iter().any(|id| self.twins.contains_key(id));
        let stored = layers.flat_map(|layer| layer.scan(view.threads, has_twin));
        stored.flatten().map(|triple| triple.map(|id| self.of(id))).collect()
    }
}

impl Inquiry<'_> {
    /// What dt-eq and eq-ref say of the terms that are `asked` about. The second is said of all terms if
    /// the question `is_open` to any, or if an axiom or a user's rule may read it.
    pub(super) fn identities(
        &self,
        denotations: &Denotations,
        asked: &[Id],
        is_open: bool,
    ) -> Vec<Triple> {
        let view = self.view();
        let Some(same) = view.program.equality.map(|it| it.predicate) else { return Vec::new() };
        let is_read = is_open || view.program.rules.has_own() || view.roles(same).next().is_some();
        let terms = view.dictionary.terms().take_while(|_| is_read).map(|(id, _)| id);
        let terms = terms.filter(|&id| view.mentions(id) && !view.program.is_hidden(id));
        let reflexive = terms.chain(asked.iter().copied()).map(|id| [id, same, id]);
        denotations.twins.iter().map(|(&id, &first)| [id, same, first]).chain(reflexive).collect()
    }
}

/// Every triple term with its parts, inner ones before those that hold them.
fn take_apart(dictionary: &mut Dictionary) -> Result<Vec<(Id, Triple)>, Error> {
    let mut open: Vec<Id> =
        dictionary.terms().filter(|&(_, kind)| kind == Kind::Triple).map(|(id, _)| id).collect();
    let mut found = HashMap::new();
    while let Some(id) = open.pop() {
        let spelling = dictionary.spelling(id).to_owned();
        if let Parts::Triple([s, p, o]) = spelling::parts(&spelling)
            && !found.contains_key(&id)
        {
            let parts = [dictionary.intern(s)?, dictionary.intern(p)?, dictionary.intern(o)?];
            found.insert(id, parts);
            open.push(parts[2]);
        }
    }
    let depth = |&(id, _): &(Id, Triple)| {
        std::iter::successors(Some(id), |id| Some(found.get(id)?[2])).count()
    };
    let mut terms: Vec<_> = found.iter().map(|(&id, &parts)| (id, parts)).collect();
    terms.sort_by_cached_key(|term| (depth(term), term.0));
    Ok(terms)
}
