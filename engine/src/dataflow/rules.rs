//! Builds the chain of joins for the plan of any positive Datalog rule.
//!
//! Before each join, the bindings so far say which triples the next premise could match. As with magic
//! sets, only that [`Demand`] is met, so `{ ?p a owl:SymmetricProperty . ?x ?p ?y }` draws the triples
//! of symmetric properties into the loop, and no others.

use std::rc::Rc;

use hashbrown::HashMap;

use super::bag::{Arrangement, Bag, Inner};
use super::failure::Failure;
use super::packed::{Packed, pack_as};
use crate::model::{Id, Pattern, TYPE, Triple};
use crate::program::{Bindings, Plan, Stage};

/// A part of the closure that a rule reads.
#[derive(Clone, Copy)]
pub(super) enum Demand {
    Everything,
    /// The triples with this predicate.
    Property(Id),
    /// The `rdf:type` triples with this object.
    Class(Id),
}

pack_as!(
    Demand,
    (u32, Id),
    |demand| match demand {
        Demand::Everything => (0, Id::NONE),
        Demand::Property(p) => (1, p),
        Demand::Class(c) => (2, c),
    },
    |(tag, id)| [Demand::Everything, Demand::Property(id), Demand::Class(id)][tag as usize]
);

impl Demand {
    fn of(pattern: Pattern) -> Self {
        match pattern {
            [_, Some(TYPE), Some(class)] => Self::Class(class),
            [_, Some(p), _] => Self::Property(p),
            [_, None, _] => Self::Everything,
        }
    }
}

/// Returns what the rules conclude from `known`, and their demand on it.
pub(super) fn build<'scope>(
    plans: &[Plan],
    failure: &Failure,
    start: &Bag<'scope, ()>,
    known: &Bag<'scope, Triple>,
) -> (Bag<'scope, Triple>, Bag<'scope, Demand>) {
    // Premises with the same constants, that are joined on the same positions, share an arrangement.
    let mut indexes: HashMap<_, Arrangement<'scope, Triple, Triple>> = HashMap::new();
    let (mut concluded, mut demands) = (start.flat_map(|()| None), start.flat_map(|()| None));
    for plan in plans {
        let mut stages = plan.stages.iter().cloned();
        let Some(first) = stages.next() else { continue };
        let (demand, unbound) = (Demand::of(first.constants()), Bindings::new(plan.variables));
        demands = demands.concat(&start.map(move |()| demand));
        let firsts = known
            .filter(fits(first.constants()))
            .flat_map(move |triple| first.extend(&unbound, triple));
        let conclusions = Rc::<[_]>::from(&plan.conclusions[..]);
        let conclude = move |bindings: Bindings| {
            let conclusions = conclusions.clone();
            (0..conclusions.len()).map(move |at| bindings.triple(conclusions[at]))
        };
        if stages.len() == 0 {
            concluded = concluded.concat(&firsts.flat_map(conclude));
            continue;
        }
        let mut matches = firsts.collect();
        for stage in stages {
            let (constants, premise, joined) = (stage.constants(), stage.premise, stage.joined);
            let index = indexes.entry((constants, joined)).or_insert_with(|| {
                let keyed = known.filter(fits(constants)).map(move |it| (key(joined, it), it));
                keyed.collect().arrange_by_key()
            });
            demands = demands.concat(&demand_of(&stage, start, &matches));
            let keyed = matches.map(move |it| (key(joined, it.triple(premise)), it));
            // A join finishes a key before it yields, and one key may have no end of pairs.
            let failure = failure.clone();
            matches = keyed.join_core(index.clone(), move |_, bindings, &triple| {
                if failure.interrupts() { None } else { stage.extend(bindings, triple) }
            });
        }
        let triples = matches.flat_map(move |bindings| conclude(bindings).map(Triple::pack));
        concluded = concluded.concat(&Bag::new(triples));
    }
    (concluded, demands)
}

/// The part of the closure that a stage reads, given the matches of those before it.
fn demand_of<'scope>(
    stage @ &Stage { premise, .. }: &Stage,
    start: &Bag<'scope, ()>,
    matches: &Inner<'scope, Bindings>,
) -> Bag<'scope, Demand> {
    match Demand::of(stage.constants()) {
        // Bindings may narrow these two, and as long as there are none, nothing is demanded at all.
        Demand::Everything | Demand::Property(TYPE) => {
            Bag::new(matches.clone().map(move |it| Demand::of(it.pattern(premise)).pack()))
        }
        demand => start.map(move |()| demand),
    }
}

fn fits(constants: Pattern) -> impl Fn(&Triple) -> bool {
    move |triple| (0..3).all(|at| constants[at].is_none_or(|id| id == triple[at]))
}

fn key(joined: [bool; 3], triple: Triple) -> Triple {
    std::array::from_fn(|at| if joined[at] { triple[at] } else { Id::NONE })
}
