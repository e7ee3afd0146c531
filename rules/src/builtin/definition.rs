//! What the tables of built-ins are made of.

use std::cmp::Ordering;
use std::fmt;
use std::ops::RangeInclusive;

use oxrdf::{Literal, Term};

use super::{context::Context, fold::Fold, order::compare, value};
use crate::number::Number;

/// The terms for the outputs of a condition.
pub type Row = Vec<Term>;

/// What a built-in gives for its subject. `None` fails the premise.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// Whether it holds of the object.
    Test(fn(&Term, &Term) -> Option<bool>),
    /// Whether it holds of two values that are in this order, or in none.
    Comparison(fn(Option<Ordering>) -> bool),
    Number(fn(&[Term], &Context) -> Option<Number>),
    Text(fn(&[Term], &Context) -> Option<String>),
    /// A term that a given object must be, and not only equal in value.
    Term(fn(&[Term]) -> Option<Term>),
    /// What a fold makes of the members.
    Fold(Fold),
    /// Each of the members.
    Members,
}

/// One predicate.
pub struct BuiltIn {
    /// With its usual prefix.
    pub(crate) name: &'static str,
    /// How many members its subject has, if that is a list.
    pub(crate) members: Option<RangeInclusive<usize>>,
    pub(super) meaning: Meaning,
    /// Gives the subject, or its members, for an object.
    pub(super) inverse: Option<fn(&Term) -> Option<Row>>,
}

/// Any number of members.
pub(super) const ANY: RangeInclusive<usize> = 0..=usize::MAX;

impl BuiltIn {
    pub(super) const fn of_term(name: &'static str, meaning: Meaning) -> Self {
        Self { name, members: None, meaning, inverse: None }
    }

    pub(super) const fn of_list(
        name: &'static str,
        members: RangeInclusive<usize>,
        meaning: Meaning,
    ) -> Self {
        Self { name, members: Some(members), meaning, inverse: None }
    }

    pub(super) const fn test(name: &'static str, test: fn(&Term, &Term) -> Option<bool>) -> Self {
        Self::of_term(name, Meaning::Test(test))
    }

    pub(super) const fn with_inverse(self, inverse: fn(&Term) -> Option<Row>) -> Self {
        Self { inverse: Some(inverse), ..self }
    }

    pub(crate) fn is_test(&self) -> bool {
        matches!(self.meaning, Meaning::Test(_) | Meaning::Comparison(_))
    }

    pub(crate) fn has_inverse(&self) -> bool {
        self.inverse.is_some()
    }

    /// Whether an object that is given is compared with the result by value.
    pub(crate) fn is_by_value(&self) -> bool {
        matches!(self.meaning, Meaning::Number(_) | Meaning::Text(_) | Meaning::Fold(_))
    }

    /// What it comes to, if the order of its members does not matter.
    pub(crate) fn fold(&self) -> Option<Fold> {
        if let Meaning::Fold(fold) = self.meaning { Some(fold) } else { None }
    }

    pub(super) fn apply(&self, inputs: &[Term], context: &Context) -> Vec<Row> {
        if self.members.as_ref().is_some_and(|members| !members.contains(&inputs.len())) {
            return Vec::new();
        }
        let result = match self.meaning {
            Meaning::Test(test) => return holds(test(&inputs[0], &inputs[1]) == Some(true)),
            Meaning::Comparison(test) => {
                return holds(compare(&inputs[0], &inputs[1]).is_some_and(test));
            }
            Meaning::Members => return inputs.iter().map(|it| vec![it.clone()]).collect(),
            Meaning::Fold(fold) => fold.of(inputs),
            Meaning::Number(function) => function(inputs, context).map(value::spell),
            Meaning::Text(function) => function(inputs, context).map(|it| Literal::from(it).into()),
            Meaning::Term(function) => function(inputs),
        };
        Vec::from_iter(result.map(|term| vec![term]))
    }
}

impl fmt::Debug for BuiltIn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

pub(super) fn holds(is_true: bool) -> Vec<Row> {
    Vec::from_iter(is_true.then(Vec::new))
}
