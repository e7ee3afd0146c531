//! Compiles any positive Datalog rule to a chain of joins.
//!
//! Before each join, the bindings so far say which triples the next premise could match. Only those
//! [`Want`]s are met, so `{ ?p a owl:SymmetricProperty . ?x ?p ?y }` draws the triples of symmetric
//! properties into the loop, and no others.

use std::rc::Rc;

use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};
use thence_loader::Id;
use thence_rules::{Guard, Pattern, Rule, Slot};

use super::bag::Bag;
use super::packed::{Packed, pack_as};
use super::{Arrangement, Failure, Inner};
use crate::model::{self, Triple};
use crate::vocabulary::TYPE;

/// A part of the closure that a rule reads.
#[derive(Clone, Copy)]
pub(super) enum Want {
    Everything,
    /// The triples with this predicate.
    Property(Id),
    /// The `rdf:type` triples with this object.
    Class(Id),
}

pack_as!(
    Want,
    (u32, Id),
    |want| match want {
        Want::Everything => (0, Id::MIN),
        Want::Property(p) => (1, p),
        Want::Class(c) => (2, c),
    },
    |(tag, id)| [Want::Everything, Want::Property(id), Want::Class(id)][tag as usize]
);

impl Want {
    fn of(pattern: model::Pattern) -> Self {
        match pattern {
            [_, Some(TYPE), Some(class)] => Self::Class(class),
            [_, Some(p), _] => Self::Property(p),
            [_, None, _] => Self::Everything,
        }
    }
}

/// A term for each variable of a rule; [`Id::MIN`] for one that is not bound, or no longer needed.
type Bindings = SmallVec<[Id; 4]>;

/// A premise's constants, and the positions by which it is looked up. Premises that agree in these
/// share an arrangement.
type Access = (model::Pattern, [bool; 3]);

/// Returns what the rules conclude from `known`, and what they want it to hold.
pub(super) fn compile<'scope>(
    rules: &[Rule<Id>],
    failure: &Failure,
    start: &Bag<'scope, ()>,
    known: &Bag<'scope, Triple>,
) -> (Bag<'scope, Triple>, Bag<'scope, Want>) {
    let mut indexes: HashMap<Access, Arrangement<'scope, Triple, Triple>> = HashMap::new();
    let (mut concluded, mut wants) = (start.flat_map(|()| None), start.flat_map(|()| None));
    for rule in rules {
        let mut stages = plan(rule).into_iter();
        let Some(first) = stages.next() else { continue };
        let want = Want::of(first.constants());
        wants = wants.concat(&start.map(move |()| want));
        let unbound: Bindings = smallvec![Id::MIN; rule.variables];
        let firsts = known
            .filter(fits(first.constants()))
            .flat_map(move |triple| first.extend(&unbound, triple));
        let conclusions = Rc::<[_]>::from(&rule.conclusions[..]);
        let conclude = move |row: Bindings| {
            let conclusions = conclusions.clone();
            (0..conclusions.len()).map(move |at| conclusions[at].map(|slot| value(slot, &row)))
        };
        if stages.len() == 0 {
            concluded = concluded.concat(&firsts.flat_map(conclude));
            continue;
        }
        let mut bindings = firsts.collect();
        for stage in stages {
            let (constants, premise, joined) = (stage.constants(), stage.premise, stage.joined);
            let index = indexes.entry((constants, joined)).or_insert_with(|| {
                known
                    .filter(fits(constants))
                    .map(move |triple| (key(joined, |at| triple[at]), triple))
                    .collect()
                    .arrange_by_key()
            });
            wants = wants.concat(&stage.wants(start, &bindings));
            let keyed = bindings.map(move |row| (key(joined, |at| value(premise[at], &row)), row));
            // A join finishes a key before it yields, and one key may have more pairs than fit in memory.
            let failure = failure.clone();
            bindings = keyed.join_core(index.clone(), move |_, row, &triple| {
                if failure.is_raised() { None } else { stage.extend(row, triple) }
            });
        }
        concluded = concluded
            .concat(&Bag::new(bindings.flat_map(move |row| conclude(row).map(Triple::pack))));
    }
    (concluded, wants)
}

fn fits(constants: model::Pattern) -> impl Fn(&Triple) -> bool {
    move |triple| (0..3).all(|at| constants[at].is_none_or(|id| id == triple[at]))
}

fn key(joined: [bool; 3], term: impl Fn(usize) -> Id) -> Triple {
    std::array::from_fn(|at| if joined[at] { term(at) } else { Id::MIN })
}

fn value(slot: Slot<Id>, bindings: &[Id]) -> Id {
    match slot {
        Slot::Variable(number) => bindings[number],
        Slot::Term(id) => id,
    }
}

/// One premise, in its place in the order of joins.
struct Stage {
    premise: Pattern<Id>,
    /// The positions whose variables earlier stages have bound.
    joined: [bool; 3],
    /// The guards that can first be tested after this stage.
    guards: Vec<Guard<Id>>,
    /// The variables that nothing reads after this stage. Clearing them merges rows.
    spent: Vec<usize>,
}

impl Stage {
    fn constants(&self) -> model::Pattern {
        self.premise.map(|slot| if let Slot::Term(id) = slot { Some(id) } else { None })
    }

    /// The part of the closure that this stage reads, given the bindings before it.
    fn wants<'scope>(
        &self,
        start: &Bag<'scope, ()>,
        bindings: &Inner<'scope, Bindings>,
    ) -> Bag<'scope, Want> {
        let (constants, premise, joined) = (self.constants(), self.premise, self.joined);
        match Want::of(constants) {
            // Bindings may narrow these two, and as long as there are none, nothing is wanted at all.
            Want::Everything | Want::Property(TYPE) => Bag::new(bindings.clone().map(move |row| {
                Want::of(std::array::from_fn(|at| {
                    constants[at].or(joined[at].then(|| value(premise[at], &row)))
                }))
                .pack()
            })),
            want => start.map(move |()| want),
        }
    }

    fn extend(&self, bindings: &Bindings, triple: Triple) -> Option<Bindings> {
        let mut row = bindings.clone();
        for (slot, term) in self.premise.into_iter().zip(triple) {
            if let Slot::Variable(number) = slot {
                row[number] = term;
            }
        }
        // This fails for a wrong constant, and for a repeated variable that meets two terms.
        let matches = self.premise.map(|slot| value(slot, &row)) == triple;
        let passes = |guard: &Guard<Id>| {
            (value(guard.sides[0], &row) == value(guard.sides[1], &row)) == guard.is_equal
        };
        (matches && self.guards.iter().all(passes)).then(|| {
            self.spent.iter().for_each(|&number| row[number] = Id::MIN);
            row
        })
    }
}

/// Orders the premises greedily: one that shares a variable before a cross product, one whose
/// predicate is known before one that wants everything, then the one with most positions known.
fn plan(rule: &Rule<Id>) -> Vec<Stage> {
    let (mut premises, mut guards) = (rule.premises.clone(), rule.guards.clone());
    let (mut bound, mut stages) = (vec![false; rule.variables], Vec::new());
    loop {
        let is_joined = |slot: Slot<Id>| slot.variable().is_some_and(|number| bound[number]);
        let merit = |premise: &Pattern<Id>| {
            let known = premise.map(|slot| slot.variable().is_none() || is_joined(slot));
            let is_narrow = known[1] && (premise[1] != Slot::Term(TYPE) || known[2]);
            (
                premise.iter().any(|&slot| is_joined(slot)),
                known[1],
                is_narrow,
                known.iter().filter(|&&is| is).count(),
            )
        };
        let Some(best) = (0..premises.len()).rev().max_by_key(|&at| merit(&premises[at])) else {
            return stages;
        };
        let premise = premises.remove(best);
        let joined = premise.map(is_joined);
        premise.iter().filter_map(Slot::variable).for_each(|number| bound[number] = true);
        let is_ready = |guard: &mut Guard<Id>| {
            guard.sides.iter().filter_map(Slot::variable).all(|number| bound[number])
        };
        let ready = guards.extract_if(.., is_ready).collect();
        let later = premises
            .iter()
            .chain(&rule.conclusions)
            .flatten()
            .chain(guards.iter().flat_map(|guard| &guard.sides));
        let is_spent = |&number: &usize| {
            bound[number] && !later.clone().any(|&slot| slot == Slot::Variable(number))
        };
        stages.push(Stage {
            premise,
            joined,
            guards: ready,
            spent: (0..rule.variables).filter(is_spent).collect(),
        });
    }
}
