//! What a negation or an aggregate makes of the matches of its formula, as those come and go.

use std::collections::HashMap;

use oxrdf::Term;
use oxrdf::vocab::rdf;

use super::context::Context;
use super::definition::{Row, holds};
use super::fold::{Fold, Tally};
use super::function::{Function, Yield};

/// A function of a group of matches.
#[derive(Clone, Copy, Debug)]
pub enum Reduction {
    /// A test that there is none.
    Absent,
    /// It reads one value of each, unless it counts them.
    Fold(Fold),
    /// A function of the members of the list in the data that is its first input. The values of a match are a
    /// cell, its member and the next cell.
    List(Function),
}

impl Reduction {
    /// What its outputs are.
    pub fn yields(self) -> Yield {
        match self {
            Self::Absent => Yield::Term,
            Self::Fold(fold) => Yield::of(fold),
            Self::List(function) => function.yields(),
        }
    }
}

/// The state of one group.
#[derive(Default)]
pub struct Accumulator {
    matches: i64,
    values: Option<Box<Values>>,
}

#[derive(Default)]
struct Values {
    tally: Tally,
    /// For each cell, its members and next cells.
    cells: HashMap<Term, Vec<[Term; 2]>>,
}

impl Accumulator {
    /// Notes that so many matches with these values have come, or gone.
    pub fn add(&mut self, reduction: Reduction, values: &[Term], diff: i64) {
        self.matches += diff;
        match (reduction, values) {
            (Reduction::Fold(fold), [value]) => {
                self.values.get_or_insert_default().tally.add(fold, value, diff);
            }
            (Reduction::List(_), [cell, member, next]) => {
                let cells = &mut self.values.get_or_insert_default().cells;
                let links = cells.entry(cell.clone()).or_default();
                let link = [member.clone(), next.clone()];
                links.retain(|it| *it != link);
                links.extend((diff > 0).then_some(link));
                if links.is_empty() {
                    cells.remove(cell);
                }
            }
            _ => {}
        }
    }

    /// Whether it has no match.
    pub fn is_empty(&self) -> bool {
        self.matches == 0
    }

    /// The rows of its condition, whose `inputs` it seldom needs.
    pub fn rows(
        &self,
        reduction: Reduction,
        inputs: impl Fn() -> Vec<Term>,
        context: &Context,
    ) -> Vec<Row> {
        let result = |tally: &Tally, fold| tally.result(fold, self.matches).map(|it| vec![it]);
        match (reduction, &self.values) {
            (Reduction::Absent, _) => holds(self.is_empty()),
            (Reduction::Fold(fold), Some(values)) => Vec::from_iter(result(&values.tally, fold)),
            (Reduction::Fold(fold), None) => Vec::from_iter(result(&Tally::default(), fold)),
            (Reduction::List(function), _) => {
                let counts =
                    matches!(function, Function::Forward(it) if it.fold() == Some(Fold::Count));
                self.members(&inputs()[0], counts)
                    .map_or(Vec::new(), |it| function.apply(&it, context))
            }
        }
    }

    /// `None` if the list forks, loops or breaks off. To one who only `counts`, a member may have several names.
    fn members<'a>(&'a self, mut cell: &'a Term, counts: bool) -> Option<Vec<Term>> {
        let mut members = Vec::new();
        while cell.as_ref() != rdf::NIL.into() {
            let cells = &self.values.as_ref().filter(|it| members.len() < it.cells.len())?.cells;
            let ([member, next], others) = cells.get(cell)?.split_first()?;
            others.iter().all(|other| counts && other[1] == *next).then_some(())?;
            members.push(member.clone());
            cell = next;
        }
        Some(members)
    }
}
