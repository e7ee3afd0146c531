//! Proofs, which are searched for backwards and on demand, so that reasoning records nothing.

mod inferences;
mod prover;

use oxrdf::Term;

use self::inferences::Ground;
pub(super) use self::prover::Prover;
use crate::model::Triple;
use crate::view::View;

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
        /// [`Proof::steps`]. A rule that walks a list has all its cells among them, in no set order.
        premises: Vec<usize>,
    },
}

/// A short derivation of a triple, if that is in the closure.
pub(crate) fn explain(view: View<'_>, goal: Triple) -> Option<Proof> {
    let lines = view.contains(goal).then(|| Prover::new(view).prove(goal))??;
    let steps = lines.into_iter().map(|line| Step {
        triple: line.triple.map(|id| view.term(id)),
        reason: match line.ground {
            Ground::Asserted => Reason::Asserted,
            Ground::Axiom => Reason::Axiom,
            Ground::Rule(name) => Reason::Rule { name: name.to_owned(), premises: line.premises },
        },
    });
    Some(Proof { steps: steps.collect() })
}
