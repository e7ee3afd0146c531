//! Finds the bindings under which some patterns all match, through the indexes and without recursion.
//!
//! The patterns are tried in a fixed order, the most selective first. At a dead end the search jumps
//! back to the latest pattern that bound a variable involved, past those that cannot be to blame.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::ops::Range;

use hashbrown::HashMap;

use crate::program::{Atom, Bindings, variables};
use crate::store::Triples;
use crate::view::{Matches, View};

/// To tell which pattern is the most selective, matches are counted up to here.
const MANY: usize = 32;

/// An atom, and where it must match.
#[derive(Clone, Copy)]
pub(super) struct Clause<'a> {
    pub(super) atom: Atom,
    /// The triples to search, if not the generalised closure.
    pub(super) within: Option<&'a Triples>,
}

impl<'a> Clause<'a> {
    fn matches(self, view: View<'a>, bindings: &Bindings) -> Matches<'a> {
        match self.within {
            Some(triples) => triples.matching(bindings.pattern(self.atom), view.threads),
            None => view.matching(bindings.pattern(self.atom)),
        }
    }
}

/// One clause, in its place in the order.
struct Level<'a> {
    clause: Clause<'a>,
    /// Its place among the clauses as they were given.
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
pub(super) struct Stopped;

pub(super) struct Search<'a> {
    view: View<'a>,
    levels: Vec<Level<'a>>,
    frames: Vec<Frame<'a>>,
    bindings: Bindings,
    /// The levels of the last connected part entered, up to the deepest. `None` before the start.
    reached: Option<Range<usize>>,
}

impl<'a> Search<'a> {
    pub(super) fn new(view: View<'a>, clauses: &[Clause<'a>], bindings: Bindings) -> Self {
        let is_given = bindings.bound();
        let mut binder = vec![None; is_given.len()];
        let level = |(at, number): (usize, usize)| {
            let (clause, mut binds, mut parents) = (clauses[number], Vec::new(), BTreeSet::new());
            for variable in variables(clause.atom).filter(|&variable| !is_given[variable]) {
                match *binder[variable].get_or_insert(at) {
                    earlier if earlier < at => _ = parents.insert(earlier),
                    _ => binds.push(variable),
                }
            }
            Level { clause, number, binds, parents }
        };
        let levels = order(view, clauses, &bindings).into_iter().enumerate().map(level).collect();
        Self { view, levels, frames: Vec::new(), bindings, reached: None }
    }

    /// The next bindings of all variables. `must_stop` is asked now and then.
    pub(super) fn next(
        &mut self,
        must_stop: impl Fn() -> bool,
    ) -> Result<Option<&Bindings>, Stopped> {
        let mut has_matched = self.reached.is_none();
        self.reached.get_or_insert(0..0);
        // After a solution, any level may have another to offer.
        if let Some((last, earlier)) = self.frames.split_last_mut() {
            last.suspects.extend(0..earlier.len());
        }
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
                Some(triple) => self.bindings.unify(self.levels[at].clause.atom, triple),
                None => {
                    self.jump_back();
                    false
                }
            };
        }
        Ok(None)
    }

    /// After a search that found nothing: connected clauses that have no match together.
    pub(super) fn unmatched(&self) -> impl Iterator<Item = usize> {
        self.levels[self.reached.clone().unwrap_or_default()].iter().map(|level| level.number)
    }

    /// Enters the next level, if there is one.
    fn descend(&mut self) -> bool {
        let at = self.frames.len();
        let Some(level) = self.levels.get(at) else { return false };
        if let Some(reached) = self.reached.as_mut().filter(|reached| reached.end == at) {
            *reached = if level.parents.is_empty() { at } else { reached.start }..at + 1;
        }
        let untried = level.clause.matches(self.view, &self.bindings);
        self.frames.push(Frame { untried, suspects: level.parents.clone() });
        true
    }

    fn jump_back(&mut self) {
        let mut suspects = self.frames.pop().map(|frame| frame.suspects).unwrap_or_default();
        let kept = suspects.pop_last().map_or(0, |latest| latest + 1);
        (kept..self.frames.len()).for_each(|at| self.unbind(at));
        self.frames.truncate(kept);
        if let Some(frame) = self.frames.last_mut() {
            frame.suspects.extend(&suspects);
        }
    }

    fn unbind(&mut self, at: usize) {
        self.bindings.unbind(&self.levels[at].binds);
    }
}

/// Each connected part starts at the clause with the fewest matches, and goes on through those that
/// leave the fewest variables open.
fn order<'a>(view: View<'a>, clauses: &[Clause<'a>], bindings: &Bindings) -> Vec<usize> {
    if clauses.len() == 1 {
        return vec![0];
    }
    let mut counts = HashMap::new();
    let count = |clause: &Clause<'a>| match bindings.pattern(clause.atom) {
        [None, None, None] => MANY + 1,
        pattern => *counts
            .entry((pattern, clause.within.is_some()))
            .or_insert_with(|| clause.matches(view, bindings).take(MANY).count()),
    };
    let counts = Vec::from_iter(clauses.iter().map(count));
    let atoms = Vec::from_iter(clauses.iter().map(|clause| clause.atom));
    join_order(&atoms, bindings.bound(), |number, is_connected, known| {
        (known.iter().filter(|&&is_known| is_connected && !is_known).count(), counts[number])
    })
}

/// Orders atoms greedily. One that shares a variable with those before it beats a cross product, and
/// then the lowest `cost` wins. That is given an atom's number, whether it is so connected, and which
/// of its terms are known; it must not rise as more become known.
fn join_order<C: Ord>(
    atoms: &[Atom],
    mut is_bound: Vec<bool>,
    cost: impl Fn(usize, bool, [bool; 3]) -> C,
) -> Vec<usize> {
    let mut users = vec![Vec::new(); is_bound.len()];
    for (number, &atom) in atoms.iter().enumerate() {
        variables(atom).filter(|&it| !is_bound[it]).for_each(|it| users[it].push(number));
    }
    let candidate = |number: usize, is_connected: bool, is_bound: &[bool]| {
        let known = atoms[number].map(|slot| slot.variable().is_none_or(|it| is_bound[it]));
        Reverse((!is_connected, cost(number, is_connected, known), number))
    };
    let mut candidates: BinaryHeap<_> =
        (0..atoms.len()).map(|number| candidate(number, false, &is_bound)).collect();
    let (mut is_placed, mut order) = (vec![false; atoms.len()], Vec::new());
    while let Some(Reverse((.., number))) = candidates.pop() {
        if !std::mem::replace(&mut is_placed[number], true) {
            order.push(number);
            variables(atoms[number]).for_each(|it| is_bound[it] = true);
            let users = variables(atoms[number]).flat_map(|it| std::mem::take(&mut users[it]));
            candidates.extend(users.map(|user| candidate(user, true, &is_bound)));
        }
    }
    order
}
