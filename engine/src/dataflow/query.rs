//! Evaluates delta queries, one premise at a time and in no fixed order.
//!
//! A partial match visits the worker that has the key of its next premise. Where several premises could
//! extend it, it asks each how many terms it would propose, and takes the fewest; those that it then binds
//! fully only check. So neither the order of the premises nor a skewed key costs more than it must, and
//! nothing but the triples themselves is ever indexed.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};
use thence_rules::Slot;

use super::index::{Key, Reader, Version};
use super::ledger::Ledger;
use super::lexicon::Tester;
use super::time::Time;
use super::update::{Change, Outbox, owner, too_many};
use crate::model::{Diff, Id, Partition, TYPE, Triple};
use crate::program::{Bindings, Plan, PlanId, Source, variables};

/// How many matches are made before the operator yields, and so about how many wait at each depth.
pub(super) const FUEL: usize = 1 << 13;

/// A premise that proposes this few is taken without asking the others.
const FEW: usize = 2;

/// How many triples each partition has, on all workers. That of `rdf:type` has those of all classes.
pub(super) type Sizes = HashMap<(Source, Partition), Diff>;

/// The partition that a premise reads, given the parameters.
pub(super) fn partition(pattern @ [_, p, o]: Triple) -> Partition {
    if p == TYPE && o == Id::NONE { Partition::Property(p) } else { Partition::of(pattern) }
}

/// A partial match.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Prefix {
    /// What it is to look up next, for the premise `at`.
    key: Key,
    plan: PlanId,
    bindings: Bindings,
    /// A bit for each premise that has matched.
    done: Bits,
    at: u32,
    /// The premise that has changed. Those before it are read as they are now, and those after it as they were.
    delta: u32,
    /// The fewest terms that a premise has offered, and which. If it is `at`, that is to propose them.
    best: (u32, u32),
    /// Whether the keys after `key` are to be read too.
    is_scan: bool,
    /// The first term of `key` that it has not been extended by.
    resume: Id,
    rank: u32,
    diff: Diff,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Bits(SmallVec<[u64; 1]>);

impl Bits {
    #[inline]
    fn has(&self, at: usize) -> bool {
        self.0[at / 64] >> (at % 64) & 1 == 1
    }
}

/// What a plan's variables are needed for.
pub(super) struct Uses {
    /// Those that the heads or guards read.
    is_output: Vec<bool>,
    is_parameter: Vec<bool>,
    /// The premises that have each.
    premises: Vec<Vec<usize>>,
}

impl Uses {
    pub(super) fn new(plan: &Plan, plans: &[Plan]) -> Self {
        let mut uses = Self {
            is_output: vec![false; plan.variables],
            is_parameter: vec![false; plan.variables],
            premises: vec![Vec::new(); plan.variables],
        };
        plan.outputs(plans).into_iter().for_each(|it| uses.is_output[it] = true);
        plan.parameters.iter().for_each(|&it| uses.is_parameter[it] = true);
        for (at, premise) in plan.premises.iter().enumerate() {
            variables(premise.atom).for_each(|it| uses.premises[it].push(at));
        }
        uses
    }
}

/// Everything that a query reads and writes on one worker.
pub(super) struct Evaluator<'a> {
    pub(super) plans: &'a [Plan],
    pub(super) uses: &'a [Uses],
    pub(super) tester: &'a Tester<'a>,
    pub(super) sizes: &'a Sizes,
    pub(super) reader: &'a mut Reader,
    pub(super) ledger: &'a mut Ledger,
    pub(super) conclusions: &'a mut Outbox,
    /// For each worker.
    pub(super) prefixes: &'a mut [Vec<Prefix>],
    pub(super) worker: usize,
    pub(super) time: Time,
    pub(super) fuel: isize,
}

impl Evaluator<'_> {
    /// Starts this worker's share of a query, with the premise `first`.
    pub(super) fn start(
        &mut self,
        plan: PlanId,
        bindings: Bindings,
        [delta, first]: [usize; 2],
        change: Change,
    ) {
        let premises = &self.plans[plan as usize].premises;
        let (done, at) = (Bits(smallvec![0; premises.len().div_ceil(64)]), first as u32);
        let (key, is_scan) = key(premises[first].source, bindings.triple(premises[first].atom));
        let (delta, best, resume, Change { rank, diff, .. }) =
            (delta as u32, (0, at), Id::MIN, change);
        if is_scan || owner(key.term, self.prefixes.len()) == self.worker {
            let prefix =
                Prefix { key, plan, bindings, done, at, delta, best, is_scan, resume, rank, diff };
            self.prefixes[self.worker].push(prefix);
        }
    }

    /// Puts prefixes in the order in which [`Evaluator::run`] wants them, and merges those that are alike.
    pub(super) fn prepare(prefixes: &mut Vec<Prefix>) {
        prefixes.sort_unstable_by(|a, b| b.key.cmp(&a.key).then_with(|| b.cmp(a)));
        prefixes.dedup_by(|next, kept| {
            let diff = std::mem::replace(&mut next.diff, kept.diff);
            let is_alike = next == kept;
            if is_alike {
                kept.diff = kept.diff.checked_add(diff).unwrap_or_else(|| too_many());
            }
            next.diff = diff;
            is_alike
        });
    }

    /// Works on prefixes from the last, until none is left or the fuel is spent.
    pub(super) fn run(&mut self, prefixes: &mut Vec<Prefix>) {
        while let Some(mut prefix) = prefixes.pop_if(|_| self.fuel > 0) {
            self.fuel -= 1;
            self.ledger.charge(self.plans[prefix.plan as usize].rule);
            if prefix.best.1 != prefix.at {
                let count = self.reader.count(prefix.key, self.version(&prefix));
                if count == 0 {
                    continue;
                }
                prefix.best = prefix.best.min((count.min(u32::MAX as usize - 1) as u32, prefix.at));
                let next = self.connected(&prefix, prefix.at as usize + 1).filter(|_| count > FEW);
                let next = next.unwrap_or(prefix.best.1 as usize);
                if next != prefix.at as usize {
                    self.forward(prefix, next);
                    continue;
                }
            }
            prefixes.extend(self.propose(prefix));
        }
    }

    fn version(&self, prefix: &Prefix) -> Version {
        match prefix.at.cmp(&prefix.delta) {
            std::cmp::Ordering::Less => Version::Through(self.time),
            std::cmp::Ordering::Equal => Version::At(self.time),
            std::cmp::Ordering::Greater => Version::Before(self.time),
        }
    }

    /// Extends a prefix by each match of its premise. If the fuel runs out, returns what is left to do.
    fn propose(&mut self, mut prefix: Prefix) -> Option<Prefix> {
        let (plan, version) = (&self.plans[prefix.plan as usize], self.version(&prefix));
        let [s, _, o] = prefix.bindings.triple(plan.premises[prefix.at as usize].atom);
        loop {
            if prefix.is_scan {
                prefix.key = self.reader.next_key(prefix.key, version)?;
            }
            let terms =
                if s != Id::NONE && o != Id::NONE { [o; 2] } else { [prefix.resume, Id::MAX] };
            let rest = self.reader.read(prefix.key, version, terms, FUEL);
            for at in 0..self.reader.found.len() {
                let ((other, rank), count) = self.reader.found[at];
                let change = Change { rank: prefix.rank, rule: plan.rule, diff: prefix.diff };
                self.extend(&prefix, prefix.key.triple(other), change.and(rank, count.into()));
            }
            self.fuel -= self.reader.found.len().max(1) as isize;
            prefix.resume = rest.unwrap_or(Id::MIN);
            if rest.is_none() {
                prefix.key.term =
                    Id(prefix.key.term.0.checked_add(1).filter(|_| prefix.is_scan)?);
            }
            if self.fuel <= 0 {
                return Some(prefix);
            }
        }
    }

    #[inline]
    fn extend(&mut self, prefix: &Prefix, triple: Triple, change: Change) {
        let (plan, uses) = (&self.plans[prefix.plan as usize], &self.uses[prefix.plan as usize]);
        let (at, mut bindings) = (prefix.at as usize, prefix.bindings.clone());
        let entry = self.ledger.charge(plan.rule);
        let atom = plan.premises[at].atom;
        let tests = plan.tests.iter().filter(|it| it.1.iter().any(|input| atom.contains(input)));
        if !bindings.unify(atom, triple)
            || !bindings.satisfy(&plan.guards)
            || !self.tester.passes(tests, &bindings)
        {
            return;
        }
        let open = (0..plan.premises.len()).filter(|&it| it != at && !prefix.done.has(it));
        if open.clone().next().is_none() {
            entry.matches += 1;
            return self.conclusions.conclude(self.plans, prefix.plan, &bindings, change);
        }
        let mut done = prefix.done.clone();
        done.0[at / 64] |= 1 << (at % 64);
        // To forget what nothing reads any more lets prefixes merge.
        for variable in variables(plan.premises[at].atom) {
            if !uses.is_output[variable] && uses.premises[variable].iter().all(|&it| done.has(it)) {
                bindings.unbind(&[variable]);
            }
        }
        let pattern = |at: usize| bindings.triple(plan.premises[at].atom);
        let is_bound = |id: Id, slot: Slot<Id>| id != Id::NONE || slot.term().is_some();
        let check = open.clone().find(|&at| {
            pattern(at).into_iter().zip(plan.premises[at].atom).all(|(id, slot)| is_bound(id, slot))
        });
        let (rank, diff, resume, best) = (change.rank, change.diff, Id::MIN, (u32::MAX, u32::MAX));
        let mut next = Prefix { bindings, done, rank, diff, resume, best, ..*prefix };
        let chosen = match check {
            Some(at) => at,
            None => match self.connected(&next, 0) {
                Some(first) if self.connected(&next, first + 1).is_some() => {
                    return self.forward(next, first);
                }
                Some(only) => only,
                None => {
                    let size = |at: usize| {
                        let pattern = next.bindings.triple(plan.premises[at].atom);
                        let size = self.sizes.get(&(plan.premises[at].source, partition(pattern)));
                        (pattern[1] == Id::NONE, size, at)
                    };
                    open.map(size).min().map_or(0, |(.., at)| at)
                }
            },
        };
        next.best = (0, chosen as u32);
        self.forward(next, chosen);
    }

    /// The first premise from `start` on that has not matched, and has its predicate and a term from one that has.
    #[inline]
    fn connected(&self, prefix: &Prefix, start: usize) -> Option<usize> {
        let (plan, uses) = (&self.plans[prefix.plan as usize], &self.uses[prefix.plan as usize]);
        let is_found = |it: usize| {
            !uses.is_parameter[it] && prefix.bindings.term(Slot::Variable(it)) != Id::NONE
        };
        (start..plan.premises.len()).filter(|&at| !prefix.done.has(at)).find(|&at| {
            let [s, p, o] = plan.premises[at].atom;
            prefix.bindings.term(p) != Id::NONE
                && [s, o].iter().filter_map(Slot::variable).any(is_found)
        })
    }

    /// Sends a prefix to the workers that have the matches of a premise.
    #[inline]
    fn forward(&mut self, mut prefix: Prefix, at: usize) {
        let premise = &self.plans[prefix.plan as usize].premises[at];
        (prefix.key, prefix.is_scan) = key(premise.source, prefix.bindings.triple(premise.atom));
        prefix.at = at as u32;
        if prefix.is_scan {
            self.prefixes.iter_mut().for_each(|prefixes| prefixes.push(prefix.clone()));
        } else {
            self.prefixes[owner(prefix.key.term, self.prefixes.len())].push(prefix);
        }
    }
}

/// Where the matches of a pattern are, and whether they are under all the keys from there on.
#[inline]
fn key(source: Source, [s, p, o]: Triple) -> (Key, bool) {
    match (s, o) {
        (Id::NONE, Id::NONE) => (Key::new(source, false, p, Id::MIN), true),
        (Id::NONE, o) => (Key::new(source, true, p, o), false),
        (s, _) => (Key::new(source, false, p, s), false),
    }
}
