//! Proofs, which are searched for backwards and on demand, so that reasoning records nothing.

mod prover;
mod ways;

use oxrdf::{Term, TripleRef};

pub(crate) use self::prover::Prover;
use self::ways::Ground;
use crate::Reasoner;
use crate::closure::Snapshot;

/// A derivation of one triple.
#[derive(Clone, Debug)]
pub struct Proof {
    steps: Vec<Step>,
}

impl Proof {
    /// Each step rests on earlier ones only, and the last is the triple proved.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }
}

/// One line of a [`Proof`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// Subject, predicate and object. A proof may pass through a triple that is not legal, such as
    /// one with a literal subject.
    pub triple: [Term; 3],
    /// Why it holds.
    pub reason: Reason,
}

/// Why a [`Step`] holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It is asserted.
    Asserted,
    /// It is an axiom of the profile, or a fact of a rule file.
    Axiom,
    /// A rule concludes it.
    #[non_exhaustive]
    Rule {
        /// The rule's name, such as `rdfs9`.
        name: String,
        /// The steps that match the rule's premises, in the rule's order, as indexes into
        /// [`Proof::steps`].
        premises: Vec<usize>,
    },
}

impl Reasoner {
    /// A short derivation of a triple, or `None` if it is not in the closure.
    pub fn explain<'a>(&self, triple: impl Into<TripleRef<'a>>) -> Option<Proof> {
        let closure = self.closure();
        let goal = closure.ids(triple.into()).filter(|&goal| closure.contains(goal))?;
        let steps = Prover::new(self).prove(goal)?.into_iter().map(|line| Step {
            triple: line.triple.map(|id| closure.term(id)),
            reason: match line.ground {
                Ground::Asserted => Reason::Asserted,
                Ground::Axiom => Reason::Axiom,
                Ground::Rule(name) => {
                    Reason::Rule { name: name.to_owned(), premises: line.premises }
                }
            },
        });
        Some(Proof { steps: steps.collect() })
    }
}
