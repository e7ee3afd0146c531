//! Works out which terms denote the same thing, and what triple terms are made of.

use hashbrown::HashMap;
use thence_loader::spelling::{self, Parts};
use thence_rules::Datatype;

use super::inquiry::Meaning;
use crate::maintain::Assumptions;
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
    pub(super) fn new(assumptions: &mut Assumptions<'_>) -> Result<Self, Error> {
        let mut denotations = Self::default();
        let triple_terms = take_apart(assumptions.dictionary())?;
        let view = assumptions.view();
        let recognised = view.program.semantics.recognised();
        // Among these datatypes, each value has one spelling.
        let plain = [Datatype::STRING, Datatype::LANG_STRING, Datatype::DIR_LANG_STRING];
        if recognised.iter().any(|datatype| !plain.contains(&datatype)) {
            // The first of each value is taken. That is a rule's constant, if any rule has one.
            let mut firsts = HashMap::new();
            for (id, _) in view.dictionary.terms() {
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
