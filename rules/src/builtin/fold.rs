//! The functions of a list whose result does not depend on its order, kept as members come and go.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use bigdecimal::BigDecimal;
use oxrdf::Term;
use thence_loader::spelling;

use super::order::{Point, Scale, place};
use super::value::{is_string, literal, number, spell};
use crate::number::{Number, NumberType};

/// One such function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    /// `list:length`
    Count,
    /// `math:sum`
    Sum,
    /// `math:min`
    Min,
    /// `math:max`
    Max,
}

/// What a fold needs to know of the members, beside how many they are.
#[derive(Default)]
pub(super) struct Tally {
    /// How many are of the wrong type.
    unfit: i64,
    /// The exact sum of the finite ones. It is rounded only when read, and so owes nothing to their order.
    total: BigDecimal,
    decimals: i64,
    doubles: i64,
    /// How many are -INF, and INF. NaN counts as both.
    infinities: [i64; 2],
    /// How often each is there. Equal values are in the order of their spellings.
    sorted: BTreeMap<((Scale, Point), String), i64>,
}

impl Fold {
    pub(super) fn of(self, members: &[Term]) -> Option<Term> {
        let mut tally = Tally::default();
        members.iter().for_each(|member| tally.add(self, member, 1));
        tally.result(self, members.len() as i64)
    }
}

impl Tally {
    pub(super) fn add(&mut self, fold: Fold, member: &Term, diff: i64) {
        let fit = match fold {
            Fold::Count => Some(()),
            Fold::Sum => number(member).map(|number| self.sum(number, diff)),
            Fold::Min | Fold::Max => self.sort(member, diff),
        };
        self.unfit += if fit.is_some() { 0 } else { diff };
    }

    fn sum(&mut self, number: Number, diff: i64) {
        match number {
            Number::Integer(_) => {}
            Number::Decimal(_) => self.decimals += diff,
            Number::Float(_) | Number::Double(_) => self.doubles += diff,
        }
        match Point::of(number) {
            Some(Point::At(value)) => self.total += value * diff,
            Some(Point::Lowest) => self.infinities[0] += diff,
            Some(Point::Highest) => self.infinities[1] += diff,
            None => self.infinities = self.infinities.map(|count| count + diff),
        }
    }

    fn sort(&mut self, member: &Term, diff: i64) -> Option<()> {
        let spelled = literal(member).filter(|&it| is_string(it)).and_then(|_| number(member));
        let spelling = spelling::spell(spelled.map(spell).as_ref().unwrap_or(member)).ok()?;
        match self.sorted.entry((place(member)?, spelling)) {
            Entry::Occupied(entry) if *entry.get() == -diff => _ = entry.remove(),
            entry => *entry.or_default() += diff,
        }
        Some(())
    }

    pub(super) fn result(&self, fold: Fold, members: i64) -> Option<Term> {
        (self.unfit == 0).then_some(())?;
        let total = || self.total.clone();
        Some(spell(match (fold, self.infinities) {
            (Fold::Count, _) => Number::Integer(members.into()),
            (Fold::Sum, [0, 0]) if self.doubles > 0 => {
                Number::Decimal(total()).cast(NumberType::Double)?
            }
            (Fold::Sum, [0, 0]) if self.decimals > 0 => Number::Decimal(total()),
            (Fold::Sum, [0, 0]) => Number::Integer(total()),
            (Fold::Sum, [_, 0]) => Number::Double(f64::NEG_INFINITY),
            (Fold::Sum, [0, _]) => Number::Double(f64::INFINITY),
            (Fold::Sum, _) => Number::Double(f64::NAN),
            (Fold::Min | Fold::Max, _) => {
                let (least, most) = (self.sorted.keys().next()?, self.sorted.keys().next_back()?);
                let (_, extreme) = if fold == Fold::Min { least } else { most };
                return (least.0.0 == most.0.0).then(|| spelling::parse(extreme));
            }
        }))
    }
}
