//! Chooses, among all inferences towards a triple, some that rest on no circle.
//!
//! The search goes backwards from the goal, and notes each inference that it meets. A goal counts as
//! proved only once all premises of one of those are, so proofs grow forwards from the leaves, and the
//! order of the search decides only how short they are. It is breadth first for a while, which finds a
//! shallow proof if there is one, and then depth first, which follows a long chain in linear time.
//! Where the view can guide it, a goal gets other inferences only if that one fails.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::inferences::{Claim, Finder, Ground, Inference};
use crate::model::{Triple, once_each};
use crate::program::Source;
use crate::view::View;

/// The inferences of each rule that a goal gets at first. Each time that more are needed, this doubles.
const FIRST_TAKEN: usize = 8;

/// The goals that are expanded breadth first.
const BREADTH_FIRST: usize = 512;

/// A line of a proof. Its premises are the numbers of earlier lines.
pub(super) struct Line<'a> {
    pub(super) triple: Triple,
    pub(super) ground: Ground<'a>,
    pub(super) premises: Vec<usize>,
}

struct Goal {
    claim: Claim,
    /// The edge that proves it.
    proof: Option<usize>,
    /// The edges that wait for it to be proved.
    waiting: Vec<usize>,
    /// The premises of its edges that the depth-first search has yet to visit, the best last.
    leads: Vec<usize>,
    /// How many inferences of each rule have become edges, or `None` once all have.
    taken: Option<usize>,
    is_visited: bool,
    is_guided: bool,
}

/// An inference from some goals to another.
struct Edge<'a> {
    ground: Ground<'a>,
    premises: SmallVec<[usize; 2]>,
    conclusion: usize,
    unproved: usize,
}

pub(crate) struct Prover<'a> {
    view: View<'a>,
    finder: Finder<'a>,
    numbers: HashMap<Claim, usize>,
    goals: Vec<Goal>,
    edges: Vec<Edge<'a>>,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(view: View<'a>) -> Self {
        let (numbers, goals, edges) = Default::default();
        Self { view, finder: Finder::new(view), numbers, goals, edges }
    }

    /// A proof of a triple of the generalised closure.
    pub(super) fn prove(&mut self, triple: Triple) -> Option<Vec<Line<'a>>> {
        let root = self.search(triple);
        self.lines(root)
    }

    /// The asserted triples that one proof of each of some triples rests on. These may be hidden.
    pub(crate) fn causes(&mut self, triples: impl IntoIterator<Item = Triple>) -> Vec<Triple> {
        let lines = triples.into_iter().filter_map(|triple| self.prove(triple)).flatten();
        lines.filter(|line| line.ground == Ground::Asserted).map(|line| line.triple).collect()
    }

    fn search(&mut self, triple: Triple) -> usize {
        (self.numbers, self.goals, self.edges) = Default::default();
        let root = self.goal((Source::Closure, triple));
        // Goals are numbered as they are met, which is the order of a breadth-first search.
        for goal in 0..BREADTH_FIRST {
            if goal < self.goals.len() && !self.is_proved(root) && !self.is_proved(goal) {
                self.expand(goal);
            }
        }
        let mut stack = vec![root];
        while let Some(&goal) = stack.last().filter(|_| !self.is_proved(root)) {
            self.goals[goal].is_visited = true;
            if self.is_proved(goal) {
                stack.pop();
            } else if let Some(lead) = self.goals[goal].leads.pop() {
                stack.extend((!self.goals[lead].is_visited).then_some(lead));
            } else if !self.expand(goal) {
                stack.pop();
            }
        }
        root
    }

    fn is_proved(&self, goal: usize) -> bool {
        self.goals[goal].proof.is_some()
    }

    fn goal(&mut self, claim: Claim) -> usize {
        let fresh = self.goals.len();
        let number = *self.numbers.entry(claim).or_insert(fresh);
        if number == fresh {
            let (proof, waiting, leads, is_visited, is_guided) = Default::default();
            self.goals.push(Goal {
                claim,
                proof,
                waiting,
                leads,
                taken: Some(0),
                is_visited,
                is_guided,
            });
            if let Some(inference) = self.finder.immediate(claim) {
                self.link(number, inference);
            }
        }
        number
    }

    /// Turns more of a goal's inferences into edges, unless there are no more.
    fn expand(&mut self, goal: usize) -> bool {
        let Goal { claim, taken: Some(taken), .. } = self.goals[goal] else { return false };
        if !std::mem::replace(&mut self.goals[goal].is_guided, true)
            && let Some(inference) = self.finder.guided(claim)
        {
            let edge = self.link(goal, inference);
            self.goals[goal].leads = self.edges[edge].premises.to_vec();
            return true;
        }
        let (more, mut found) = (taken.max(FIRST_TAKEN), Vec::new());
        self.goals[goal].taken = None;
        for of_rule in self.finder.by_rule(claim) {
            let before = found.len();
            found.extend(of_rule.skip(taken).take(more));
            if found.len() - before == more {
                self.goals[goal].taken = Some(taken + more);
            }
        }
        found.retain(|(_, premises)| !premises.contains(&claim));
        let mut edges: Vec<_> = found.into_iter().map(|it| self.link(goal, it)).collect();
        // Best is the inference that leaves least to prove and, of those, has most already.
        edges.sort_by_key(|&edge| {
            (self.edges[edge].unproved, std::cmp::Reverse(self.edges[edge].premises.len()))
        });
        self.goals[goal].leads =
            edges.into_iter().flat_map(|edge| self.edges[edge].premises.clone()).rev().collect();
        true
    }

    /// Adds an edge, and proves whatever follows.
    fn link(&mut self, conclusion: usize, (ground, premises): Inference<'a>) -> usize {
        let premises: SmallVec<[usize; 2]> =
            premises.into_iter().map(|claim| self.goal(claim)).collect();
        let (edge, mut unproved) = (self.edges.len(), 0);
        for &premise in &premises {
            if !self.is_proved(premise) {
                self.goals[premise].waiting.push(edge);
                unproved += 1;
            }
        }
        self.edges.push(Edge { ground, premises, conclusion, unproved });
        let mut ready = VecDeque::from_iter((unproved == 0).then_some(edge));
        while let Some(edge) = ready.pop_front() {
            let goal = &mut self.goals[self.edges[edge].conclusion];
            goal.proof.get_or_insert(edge);
            for waiting in std::mem::take(&mut goal.waiting) {
                self.edges[waiting].unproved -= 1;
                ready.extend((self.edges[waiting].unproved == 0).then_some(waiting));
            }
        }
        edge
    }

    /// The premises by which a goal is proved, with theirs in place of those that are hidden.
    fn premises(&self, goal: usize) -> Option<Vec<usize>> {
        let of = |goal: usize| Some(&self.edges[self.goals[goal].proof?].premises);
        let is_hidden = |goal: usize| {
            let (source, [_, p, _]) = self.goals[goal].claim;
            source != Source::Closure || self.view.program.is_hidden(p)
        };
        let (mut shown, mut seen) = (Vec::new(), HashSet::new());
        let mut stack = Vec::from_iter(of(goal)?.iter().rev().copied());
        while let Some(premise) = stack.pop() {
            if !is_hidden(premise) {
                shown.push(premise);
            } else if seen.insert(premise) {
                stack.extend(of(premise)?.iter().rev());
            }
        }
        // The rules that walk a list meet its cells more than once.
        let has_repeats =
            seen.iter().any(|&it| of(it).is_some_and(|premises| !premises.is_empty()));
        Some(if has_repeats { once_each(shown.into_iter()).collect() } else { shown })
    }

    /// The goals that `root` rests on, each after its premises.
    fn lines(&self, root: usize) -> Option<Vec<Line<'a>>> {
        let (mut lines, mut line_of) = (Vec::new(), HashMap::new());
        let mut stack = vec![(root, self.premises(root)?, 0)];
        while let Some((goal, premises, done)) = stack.last_mut() {
            if let Some(&premise) = premises.get(*done) {
                *done += 1;
                if !line_of.contains_key(&premise) {
                    stack.push((premise, self.premises(premise)?, 0));
                }
                continue;
            }
            let Goal { claim: (_, triple), proof, .. } = self.goals[*goal];
            let premises = premises.iter().map(|premise| line_of[premise]).collect();
            line_of.insert(*goal, lines.len());
            lines.push(Line { triple, ground: self.edges[proof?].ground.clone(), premises });
            stack.pop();
        }
        Some(lines)
    }
}
