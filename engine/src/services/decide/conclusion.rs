//! A conclusion, encoded. A triple term is a variable, tied to its parts by three more patterns.

use hashbrown::HashMap;
use oxrdf::{BlankNodeRef, TermRef, TripleRef};
use thence_rules::Slot;

use super::denotation::PARTS;
use super::inquiry::Inquiry;
use crate::model::Id;
use crate::program::Atom;
use crate::runtime::Error;

#[derive(Default)]
pub(super) struct Conclusion<'t> {
    pub(super) goals: Vec<Goal>,
    blank_nodes: HashMap<BlankNodeRef<'t>, usize>,
    pub(super) variables: usize,
    pub(super) constants: Vec<Id>,
}

pub(super) struct Goal {
    pub(super) atom: Atom,
    pub(super) is_about_parts: bool,
    /// The triple that it comes from.
    pub(super) origin: usize,
}

impl<'t> Conclusion<'t> {
    pub(super) fn new(triples: &[TripleRef<'t>], inquiry: &mut Inquiry<'_>) -> Result<Self, Error> {
        let mut conclusion = Self::default();
        for (origin, &triple) in triples.iter().enumerate() {
            let (mut next, mut whole) = (Some(triple), None);
            while let Some(TripleRef { subject, predicate, object }) = next {
                let mut slot = |term| conclusion.slot(term, inquiry);
                let slots = [slot(subject.into())?, slot(predicate.into())?, slot(object)?];
                let part = |whole, (p, part)| [whole, Slot::Term(p), part];
                let atoms = match whole {
                    None => vec![slots],
                    Some(whole) => PARTS.into_iter().zip(slots).map(|it| part(whole, it)).collect(),
                };
                let goal = |atom| Goal { atom, is_about_parts: whole.is_some(), origin };
                conclusion.goals.extend(atoms.into_iter().map(goal));
                next =
                    if let TermRef::Triple(inner) = object { Some(inner.as_ref()) } else { None };
                whole = Some(slots[2]);
            }
        }
        Ok(conclusion)
    }

    fn slot(&mut self, term: TermRef<'t>, inquiry: &mut Inquiry<'_>) -> Result<Slot<Id>, Error> {
        let number = match term {
            TermRef::BlankNode(node) => *self.blank_nodes.entry(node).or_insert(self.variables),
            TermRef::Triple(_) => self.variables,
            TermRef::NamedNode(_) | TermRef::Literal(_) => {
                let id = inquiry.intern(term)?;
                self.constants.push(id);
                return Ok(Slot::Term(id));
            }
        };
        self.variables = self.variables.max(number + 1);
        Ok(Slot::Variable(number))
    }
}
