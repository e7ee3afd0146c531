//! Finds the ways in which some patterns all match, through the indexes and without recursion.
//!
//! The patterns are tried in a fixed order, the most selective first. At a dead end the search jumps
//! back to the latest pattern that bound a variable involved, past those that cannot be to blame.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::ops::Range;

use hashbrown::HashMap;
use thence_loader::Id;
use thence_rules::Slot;

use crate::closure::{Closure, Matches};
use crate::model::Pattern;
use crate::store::Triples;

/// To tell which pattern is the most selective, matches are counted up to here.
const MANY: usize = 32;

/// A term for each variable that has one.
pub(crate) type Bindings = Vec<Option<Id>>;

/// A pattern, and where it must match.
#[derive(Clone, Copy)]
pub(crate) struct Atom<'a> {
    pub(crate) slots: thence_rules::Pattern<Id>,
    /// The triples to search, if not the generalised closure.
    pub(crate) within: Option<&'a Triples>,
}

impl<'a> Atom<'a> {
    fn variables(self) -> impl Iterator<Item = usize> {
        self.slots.into_iter().filter_map(|slot| slot.variable())
    }

    fn pattern(self, bindings: &[Option<Id>]) -> Pattern {
        self.slots.map(|slot| resolve(slot, bindings))
    }

    fn matches(self, closure: Closure<'a>, bindings: &[Option<Id>]) -> Matches<'a> {
        match self.within {
            Some(triples) => triples.matching(self.pattern(bindings), closure.threads),
            None => closure.matching(self.pattern(bindings)),
        }
    }
}

pub(crate) fn resolve(slot: Slot<Id>, bindings: &[Option<Id>]) -> Option<Id> {
    match slot {
        Slot::Variable(number) => bindings[number],
        Slot::Term(id) => Some(id),
    }
}

/// Binds the free variables of `slots` to make `triple`, and returns whether that is possible.
pub(crate) fn unify(
    slots: thence_rules::Pattern<Id>,
    triple: [Id; 3],
    bindings: &mut [Option<Id>],
) -> bool {
    slots.into_iter().zip(triple).all(|(slot, term)| match slot {
        Slot::Variable(number) => *bindings[number].get_or_insert(term) == term,
        Slot::Term(id) => id == term,
    })
}

/// One atom, in its place in the order.
struct Level<'a> {
    atom: Atom<'a>,
    /// Its place among the atoms as they were given.
    number: usize,
    /// The variables that it is the first to bind.
    binds: Vec<usize>,
    /// The levels that bind its other variables.
    parents: BTreeSet<usize>,
}

/// A level that the search has entered.
struct Frame<'a> {
    untried: Matches<'a>,
    /// The earlier levels whose choices have had a part in the dead ends here and below.
    suspects: BTreeSet<usize>,
}

#[derive(Debug)]
pub(crate) struct Stopped;

pub(crate) struct Search<'a> {
    closure: Closure<'a>,
    levels: Vec<Level<'a>>,
    frames: Vec<Frame<'a>>,
    bindings: Bindings,
    /// The levels of the last connected part entered, up to the deepest. `None` before the start.
    reached: Option<Range<usize>>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(closure: Closure<'a>, atoms: &[Atom<'a>], bindings: Bindings) -> Self {
        let mut binder = vec![None; bindings.len()];
        let level = |(at, number): (usize, usize)| {
            let mut level =
                Level { atom: atoms[number], number, binds: Vec::new(), parents: BTreeSet::new() };
            for variable in level.atom.variables().filter(|&variable| bindings[variable].is_none())
            {
                match *binder[variable].get_or_insert(at) {
                    earlier if earlier < at => _ = level.parents.insert(earlier),
                    _ => level.binds.push(variable),
                }
            }
            level
        };
        let levels = order(closure, atoms, &bindings).into_iter().enumerate().map(level).collect();
        Self { closure, levels, frames: Vec::new(), bindings, reached: None }
    }

    /// The next way to bind all variables. `must_stop` is asked now and then.
    pub(crate) fn next(
        &mut self,
        must_stop: impl Fn() -> bool,
    ) -> Result<Option<&[Option<Id>]>, Stopped> {
        let mut has_matched = self.reached.is_none();
        self.reached.get_or_insert(0..0);
        // After a solution, any level may have another to offer.
        let depth = self.frames.len();
        self.frames.last_mut().into_iter().for_each(|frame| frame.suspects.extend(0..depth - 1));
        for step in 0_u64.. {
            if step % 256 == 0 && must_stop() {
                return Err(Stopped);
            }
            if has_matched && !self.descend() {
                return Ok(Some(&self.bindings));
            }
            let Some(at) = self.frames.len().checked_sub(1) else { break };
            self.unbind(at);
            has_matched = match self.frames[at].untried.next() {
                Some(triple) => unify(self.levels[at].atom.slots, triple, &mut self.bindings),
                None => {
                    self.jump_back();
                    false
                }
            };
        }
        Ok(None)
    }

    /// After a search that found nothing: connected atoms that have no match together.
    pub(crate) fn unmatched(&self) -> impl Iterator<Item = usize> {
        self.levels[self.reached.clone().unwrap_or_default()].iter().map(|level| level.number)
    }

    /// Enters the next level, if there is one.
    fn descend(&mut self) -> bool {
        let at = self.frames.len();
        let Some(level) = self.levels.get(at) else { return false };
        if let Some(reached) = self.reached.as_mut().filter(|reached| reached.end == at) {
            *reached = if level.parents.is_empty() { at } else { reached.start }..at + 1;
        }
        let untried = level.atom.matches(self.closure, &self.bindings);
        self.frames.push(Frame { untried, suspects: level.parents.clone() });
        true
    }

    fn jump_back(&mut self) {
        let mut suspects = self.frames.pop().map(|frame| frame.suspects).unwrap_or_default();
        let kept = suspects.pop_last().map_or(0, |latest| latest + 1);
        (kept..self.frames.len()).for_each(|at| self.unbind(at));
        self.frames.truncate(kept);
        self.frames.last_mut().into_iter().for_each(|frame| frame.suspects.extend(&suspects));
    }

    fn unbind(&mut self, at: usize) {
        self.levels[at].binds.iter().for_each(|&variable| self.bindings[variable] = None);
    }
}

/// Orders the atoms greedily. Each connected part starts at the atom with the fewest matches, and is
/// finished before the next, by way of the atoms that leave the fewest variables open.
fn order<'a>(closure: Closure<'a>, atoms: &[Atom<'a>], bindings: &[Option<Id>]) -> Vec<usize> {
    if atoms.len() == 1 {
        return vec![0];
    }
    let mut counts = HashMap::new();
    let mut count = |atom: &Atom<'a>| match atom.pattern(bindings) {
        [None, None, None] => MANY + 1,
        pattern => *counts
            .entry((pattern, atom.within.is_some()))
            .or_insert_with(|| atom.matches(closure, bindings).take(MANY).count()),
    };
    let counts: Vec<usize> = atoms.iter().map(&mut count).collect();
    let mut users = vec![Vec::new(); bindings.len()];
    for (number, atom) in atoms.iter().enumerate() {
        atom.variables().for_each(|variable| users[variable].push(number));
    }

    let mut is_bound: Vec<bool> = bindings.iter().map(Option::is_some).collect();
    let (mut is_placed, mut order) = (vec![false; atoms.len()], Vec::new());
    let unconnected = |number: usize| Reverse((usize::MAX, counts[number], number));
    let mut candidates: BinaryHeap<_> = (0..atoms.len()).map(unconnected).collect();
    while let Some(Reverse((.., number))) = candidates.pop() {
        if std::mem::replace(&mut is_placed[number], true) {
            continue;
        }
        order.push(number);
        atoms[number].variables().for_each(|variable| is_bound[variable] = true);
        let fresh = atoms[number].variables().filter(|&variable| bindings[variable].is_none());
        for user in fresh.flat_map(|variable| std::mem::take(&mut users[variable])) {
            let open = atoms[user].variables().filter(|&variable| !is_bound[variable]).count();
            candidates.push(Reverse((open, counts[user], user)));
        }
    }
    order
}
