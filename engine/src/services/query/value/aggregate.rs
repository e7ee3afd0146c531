//! The set functions that look at values.

use std::cmp::Ordering;

use hashbrown::HashSet;
use oxrdf::{Literal, Term};
use spareval::AggregateFunctionAccumulator;
use thence_rules::{Arithmetic, Number};

use super::{
    order,
    spelling::{self, error},
};

/// A set function, with what it has seen so far. `None` in a sum or a text is an error.
#[derive(Clone)]
pub(crate) enum Fold {
    Sum(Option<Number>),
    Average(Option<Number>),
    /// The term that compares so to all others, with its key.
    Extreme(Ordering, Option<(String, Term)>),
    Concatenation {
        separator: String,
        text: Option<String>,
    },
}

#[derive(Clone)]
pub(crate) struct Accumulator {
    fold: Fold,
    count: u64,
    /// Under DISTINCT. spareval's own would merge two spellings of one moment.
    seen: Option<HashSet<Term>>,
}

impl Accumulator {
    pub(crate) fn new(fold: Fold, is_distinct: bool) -> Self {
        let is_distinct = is_distinct && !matches!(fold, Fold::Extreme(..));
        Self { fold, count: 0, seen: is_distinct.then(HashSet::new) }
    }
}

impl AggregateFunctionAccumulator for Accumulator {
    fn accumulate(&mut self, term: Term) {
        let term = spelling::unseal(term);
        if self.seen.as_mut().is_some_and(|seen| !seen.insert(term.clone())) {
            return;
        }
        match &mut self.fold {
            Fold::Sum(sum) | Fold::Average(sum) => {
                *sum = sum.take().and_then(|sum| sum.apply(Arithmetic::Add, Number::of(&term)?));
            }
            Fold::Extreme(wanted, best) => {
                let key = order::key(&term);
                if best.as_ref().is_none_or(|(best, _)| key.cmp(best) == *wanted) {
                    *best = Some((key, term));
                }
            }
            Fold::Concatenation { separator, text } => {
                let separator = if self.count == 0 { "" } else { separator };
                *text = text.take().and_then(|text| match &term {
                    Term::NamedNode(iri) => Some(text + separator + iri.as_str()),
                    Term::Literal(literal) => Some(text + separator + literal.value()),
                    Term::BlankNode(_) | Term::Triple(_) => None,
                });
            }
        }
        self.count += 1;
    }

    fn finish(&mut self) -> Option<Term> {
        match &mut self.fold {
            Fold::Average(sum) if self.count > 0 => {
                sum.take()?.apply(Arithmetic::Divide, self.count.into()).map(Term::from)
            }
            Fold::Sum(sum) | Fold::Average(sum) => sum.take().map(Term::from),
            Fold::Extreme(_, best) => {
                let (_, term) = best.take()?;
                (term.as_ref() != error().into()).then(|| spelling::seal(term))
            }
            Fold::Concatenation { text, .. } => Some(Literal::from(text.take()?).into()),
        }
    }
}
