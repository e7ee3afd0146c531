//! Proofs, which are searched for backwards and on demand, so that reasoning records nothing.

mod expression;
mod inferences;
mod prover;

use oxrdf::Term;

pub use self::expression::Expression;
pub(super) use self::expression::conditions;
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
        /// The triples that an aggregate has counted come last.
        premises: Vec<usize>,
        /// The statements of the rule that have a built-in, a negation or an aggregate, with the terms of
        /// this match in place of its variables. There are none if it only has guards.
        conditions: Vec<[Expression; 3]>,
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
            Ground::Rule(name) => Reason::Rule {
                name: name.to_owned(),
                premises: line.premises,
                conditions: Vec::new(),
            },
            Ground::Match(number, found) => {
                let rule = &view.program.rules.all[number];
                let conditions = conditions(view, rule, &found);
                Reason::Rule { name: rule.name.clone(), premises: line.premises, conditions }
            }
        },
    });
    Some(Proof { steps: steps.collect() })
}
