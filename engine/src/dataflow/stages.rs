//! Runs the stages of the rules that have conditions. Each is a symmetric hash join of matches and rows.
//!
//! Nothing here makes a term or notices an absence. The worker reports which keys have a match, and the
//! distinct members of each group, summed. The rows for those come in with a later round.

use hashbrown::HashMap;
use thence_rules::Reduction;

use super::ledger::Ledger;
use super::lexicon::Lexicon;
use super::protocol::{Keyed, Operand};
use super::support::{Clock, Support};
use super::update::{Change, Outbox, Tuple};
use crate::model::Diff;
use crate::program::{Bindings, Definition, Plan, PlanId, Terms};

#[derive(Default)]
pub(super) struct Stages {
    /// For each [`Operand`].
    all: HashMap<PlanId, [Support<Terms, Terms>; 3]>,
    /// What is still to be reported. Matches come by their keys, and members in any order.
    matches: Vec<Keyed>,
    members: HashMap<(PlanId, Operand, Terms, Terms), Diff>,
    has_doubts: Vec<PlanId>,
}

impl Stages {
    pub(super) fn update(
        &mut self,
        plans: &[Plan],
        (id, operand, key, mut terms): (PlanId, Operand, Terms, Terms),
        change: Change,
        (clock, ledger, outbox, lexicon): (&mut Clock, &mut Ledger, &mut Outbox, &Lexicon),
    ) {
        let plan = &plans[id as usize];
        let Some(stage) = &plan.stage else { return };
        let definition = stage.table.as_ref().map(|table| table.definition);
        // Whether a group is empty can be told from its derivations, alike or not.
        if let (Operand::Member, Some(Definition::Reduction(Reduction::Absent, _))) =
            (operand, definition)
        {
            return self.report(((id, operand, key, terms), change.diff));
        }
        let operands = self.all.entry(id).or_default();
        let support = &mut operands[operand as usize];
        let had_doubts = !support.doubtful.is_empty();
        let event = support.update(key.clone(), terms.clone(), change, clock);
        self.has_doubts.extend((!had_doubts && !support.doubtful.is_empty()).then_some(id));
        let Some(event) = event.map(|event| Change { rule: plan.rule, ..event }) else { return };
        if operand != Operand::Member {
            let other = if operand == Operand::Match { Operand::Row } else { Operand::Match };
            let tester = (!plan.tests.is_empty()).then(|| lexicon.tester());
            let (mut bindings, entry) = (Bindings::new(plan.variables), ledger.charge(plan.rule));
            for (others, rank) in operands[other as usize].alive(&key) {
                let (rest, row) =
                    if operand == Operand::Match { (&terms, others) } else { (others, &terms) };
                bindings.clear();
                bindings.unpack(&stage.key, &key);
                bindings.unpack(&stage.rest, rest);
                entry.work += 1;
                if bindings.unify_all(&stage.outputs, row)
                    && bindings.satisfy(&plan.guards)
                    && tester.as_ref().is_none_or(|it| it.passes(&plan.tests, &bindings))
                {
                    entry.matches += 1;
                    outbox.conclude(plans, id, &bindings, event.and(rank, 1));
                }
            }
        }
        match (operand, definition) {
            (Operand::Match, Some(_)) => terms.clear(),
            (Operand::Member, Some(Definition::Reduction(_, values))) => terms.truncate(values),
            _ => return,
        }
        self.report(((id, operand, key, terms), event.diff));
    }

    fn report(&mut self, (what, diff): Keyed) {
        match self.matches.last_mut() {
            _ if what.1 == Operand::Member => *self.members.entry(what).or_default() += diff,
            Some((last, sum)) if *last == what => *sum += diff,
            _ => self.matches.push((what, diff)),
        }
    }

    /// What the tables have not been told yet, if anything.
    pub(super) fn news(&mut self) -> Option<Vec<Keyed>> {
        let is_new = !self.matches.is_empty() || !self.members.is_empty();
        is_new.then(|| self.matches.drain(..).chain(std::mem::take(&mut self.members)).collect())
    }

    /// What has died with derivations left.
    pub(super) fn doubtful(&mut self) -> Vec<Tuple> {
        let mut tuples = Vec::new();
        for id in std::mem::take(&mut self.has_doubts) {
            let operands = self.all.entry(id).or_default();
            for (operand, support) in
                [Operand::Match, Operand::Row, Operand::Member].into_iter().zip(operands)
            {
                let doubtful = std::mem::take(&mut support.doubtful).into_iter();
                tuples.extend(doubtful.map(|(key, terms)| Tuple::Staged(id, operand, key, terms)));
            }
        }
        tuples
    }
}
