//! The built-ins in the direction in which a rule uses them, and the functions that serve them.

use oxrdf::{Literal, Term};
use thence_loader::spelling;

use super::context::Context;
use super::definition::{BuiltIn, Meaning, Row, holds};
use super::fold::Fold;
use super::{list, log, math, node, order, string, time};

/// The built-in with this prefixed name.
pub(crate) fn named(name: &str) -> Option<&'static BuiltIn> {
    let families = [math::ALL, string::ALL, time::ALL, list::ALL, log::ALL];
    families.into_iter().flatten().find(|it| it.name == name)
}

/// A relation that can be worked out from some of its terms.
#[derive(Clone, Copy, Debug)]
pub enum Function {
    /// From the subject or its members to the object. A test takes both.
    Forward(&'static BuiltIn),
    /// From the object to the subject or its members.
    Backward(&'static BuiltIn),
    /// Whether the result of a built-in has the value that was given for it.
    Same,
    /// A term that all with one value share, to join by. Others may share it too.
    Key,
    /// The blank nodes of a conclusion, given the terms of its variables.
    Nodes {
        /// A digest of the rule.
        rule: u128,
        /// How many it has.
        count: usize,
    },
    /// Its one input, for `log:equalTo` to bind a variable.
    Identity,
    /// Each input with its place, so that equal members of a list count apart.
    Numbered,
    /// It has no rows, as for an argument of the wrong form.
    Never,
}

/// What the outputs of a condition are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yield {
    /// Numbers.
    Number,
    /// Literals of `xsd:string`.
    Text,
    /// Blank nodes.
    Node,
    /// Any terms.
    Term,
}

impl Yield {
    pub(super) fn of(fold: Fold) -> Self {
        if matches!(fold, Fold::Count | Fold::Sum) { Self::Number } else { Self::Term }
    }
}

impl Function {
    /// `log:equalTo` or `log:notEqualTo`.
    pub fn guard(is_equal: bool) -> Self {
        Self::Forward(&log::ALL[usize::from(!is_equal)])
    }

    /// Whether it is a test that only terms with one [`Function::Key`] pass.
    pub fn is_equality(self) -> bool {
        match self {
            Self::Forward(it) => matches!(it.name, "math:equalTo" | "log:equalTo"),
            other => matches!(other, Self::Same),
        }
    }

    /// What its outputs are.
    pub fn yields(self) -> Yield {
        match self {
            Self::Forward(BuiltIn { meaning: Meaning::Number(_), .. }) => Yield::Number,
            Self::Forward(BuiltIn { meaning: Meaning::Text(_), .. }) => Yield::Text,
            Self::Forward(BuiltIn { meaning: Meaning::Fold(it), .. }) => Yield::of(*it),
            Self::Nodes { .. } => Yield::Node,
            _ => Yield::Term,
        }
    }

    /// Whether it is `log:equalTo` rather than `log:notEqualTo`, if it is either.
    pub fn as_guard(self) -> Option<bool> {
        let Self::Forward(built_in) = self else { return None };
        log::ALL[..2].iter().position(|it| it.name == built_in.name).map(|at| at == 0)
    }

    /// Whether a test holds of the terms with these spellings.
    #[inline]
    pub fn holds(self, inputs: [&str; 2]) -> bool {
        if let Self::Forward(BuiltIn { meaning: Meaning::Comparison(test), .. }) = self
            && let [Some(a), Some(b)] = inputs.map(order::billionths)
        {
            return test(Some(a.cmp(&b)));
        }
        !self.apply(&inputs.map(spelling::parse), &Context::new(0, 0)).is_empty()
    }

    /// Its rows for some inputs. Some may be repeated.
    pub fn apply(self, inputs: &[Term], context: &Context) -> Vec<Row> {
        match self {
            Self::Forward(built_in) => built_in.apply(inputs, context),
            Self::Backward(built_in) => {
                Vec::from_iter(built_in.inverse.and_then(|inverse| inverse(&inputs[0])))
            }
            Self::Same => holds(order::is_same(&inputs[0], &inputs[1])),
            Self::Key => vec![vec![Literal::from(order::key(&inputs[0])).into()]],
            Self::Nodes { rule, count } => vec![node::make(rule, count, inputs, context.variant)],
            Self::Identity => vec![inputs.to_vec()],
            Self::Numbered => inputs
                .iter()
                .zip(0_i64..)
                .map(|(it, at)| vec![it.clone(), Literal::from(at).into()])
                .collect(),
            Self::Never => Vec::new(),
        }
    }
}
