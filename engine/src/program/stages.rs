//! The plans of a rule that has conditions: a join for each part of its [`Pipeline`], and a [`Stage`] for
//! each step. They are made from the last to the first, since each concludes the matches of the next.

use std::collections::BTreeSet;

use itertools::Itertools;
use thence_rules::{
    Condition, Datatype, Guard, NumberType, Operation, Reduction, Rule, Slot, Yield,
};

use super::bindings::{Atom, NOTHING};
use super::clause::{Clause, Division};
use super::compile::Compiler;
use super::pipeline::{Pipeline, Step};
use super::plan::{Definition, Head, Plan, PlanId, Premise, Relation, Source, Stage, Table};
use super::typing::Typing;
use crate::model::{Id, RuleId, TYPE, vocabulary};

struct Stager<'a, 'b> {
    compiler: &'a mut Compiler<'b>,
    rule: RuleId,
    /// The number of variables so far.
    width: usize,
    /// Those that premises bind.
    matched: BTreeSet<usize>,
    is_recursive: bool,
}

pub(super) fn compile(
    compiler: &mut Compiler<'_>,
    number: RuleId,
    rule: &Rule<Id>,
    typing: Typing,
    is_recursive: bool,
) {
    let premises = rule.body.nested().into_iter().chain([&rule.body]).flat_map(|it| &it.premises);
    let matched = premises.flatten().filter_map(Slot::variable).collect();
    let mut stager =
        Stager { compiler, rule: number, width: rule.variables.len(), matched, is_recursive };
    let mut heads = rule.conclusions.iter().unique().map(|&it| derived(it)).collect_vec();
    let is_concluded = |slot: &&Slot<Id>| {
        let is_computed =
            slot.variable().is_some() && !rule.body.premises.iter().flatten().contains(slot);
        is_computed && !rule.is_constraint && rule.conclusions.iter().any(|it| it[2] == **slot)
    };
    for condition in &rule.body.conditions {
        for &literal in condition.outputs.iter().filter(is_concluded) {
            heads.extend(stager.typings(literal, condition, typing));
        }
    }
    let pipeline = Pipeline::new(&rule.body, &[], &mut stager.width);
    stager.pipeline(pipeline, heads, 0);
}

fn derived(atom: Atom) -> Head {
    Head::Fact(Relation::Derived, atom)
}

impl Stager<'_, '_> {
    /// What concludes the typings of a computed term, if it can have any.
    fn typings(&mut self, literal: Slot<Id>, by: &Condition<Id>, typing: Typing) -> Option<Head> {
        let yields = match &by.operation {
            Operation::Apply(function) => function.yields(),
            Operation::Reduce(group) => group.reduction.yields(),
        };
        let has_numbers = typing.datatypes.iter().any(|it| NumberType::named(it.iri()).is_some());
        typing.datatypes.iter().next()?;
        match (yields, typing.literal) {
            (Yield::Node, _) => return None,
            (Yield::Number, None) if !has_numbers => return None,
            (Yield::Text, None) => {
                let string = Slot::Term(vocabulary::id_of(Datatype::STRING));
                return Some(derived([literal, Slot::Term(TYPE), string]));
            }
            _ => self.width += 2,
        }
        let [p, o] = [1, 2].map(|back| Slot::Variable(self.width - back));
        let table = Table {
            definition: Definition::Typings,
            inputs: vec![literal],
            is_matched: vec![false],
            nesting: 0,
        };
        let stage = Stage {
            key: vec![literal.variable()?],
            rest: Vec::new(),
            outputs: vec![p, o],
            table: Some(table),
        };
        Some(Head::Match(self.add(stage, vec![derived([literal, p, o])])))
    }

    fn add(&mut self, stage: Stage, heads: Vec<Head>) -> PlanId {
        let (rule, variables) = (self.rule, self.width);
        self.compiler.add(Plan { rule, variables, heads, stage: Some(stage), ..Plan::default() })
    }

    /// The variables that some heads read.
    fn needs(&self, heads: &[Head]) -> BTreeSet<usize> {
        let plan = Plan { heads: heads.to_vec(), ..Plan::default() };
        plan.outputs(&self.compiler.plans.all).into_iter().collect()
    }

    /// Lets the matches of a pipeline conclude `heads`. If it is to be given its first, returns what takes those.
    fn pipeline(&mut self, pipeline: Pipeline, mut heads: Vec<Head>, nesting: u8) -> Vec<Head> {
        for (before, step) in pipeline.steps.into_iter().rev() {
            heads = match step {
                Step::Condition(condition) => self.condition(condition, &before, heads, nesting),
                Step::Join(part) => {
                    let needs = self.needs(&heads);
                    let key = part.bound.intersection(&before).copied().collect_vec();
                    let (rest, outputs): (Vec<_>, Vec<_>) = (needs.into_iter())
                        .filter(|it| !key.contains(it))
                        .partition(|it| before.contains(it));
                    let outputs = outputs.into_iter().map(Slot::Variable).collect_vec();
                    let plan =
                        self.add(Stage { key, rest, outputs: outputs.clone(), table: None }, heads);
                    self.pipeline(part, vec![Head::Row(plan, outputs)], nesting);
                    vec![Head::Match(plan)]
                }
            };
        }
        let Some((premises, guards)) = pipeline.join else { return heads };
        self.join(premises, guards, heads);
        Vec::new()
    }

    fn condition(
        &mut self,
        Condition { operation, inputs, outputs }: Condition<Id>,
        before: &BTreeSet<usize>,
        heads: Vec<Head>,
        nesting: u8,
    ) -> Vec<Head> {
        let mut key = inputs.iter().filter_map(Slot::variable).unique().collect_vec();
        let mut needs = self.needs(&heads);
        needs.extend(outputs.iter().filter_map(Slot::variable));
        let mut rest = needs.intersection(before).copied().filter(|it| !key.contains(it)).collect();
        // If matches shared their rows, all would follow a chain that never ends together, right up to its limit.
        if self.is_recursive && matches!(operation, Operation::Apply(_)) && !outputs.is_empty() {
            key.append(&mut rest);
        }
        let definition = match &operation {
            Operation::Apply(function) => Definition::Function(*function),
            Operation::Reduce(group) => Definition::Reduction(group.reduction, group.values.len()),
        };
        let is_matched = key.iter().map(|it| self.matched.contains(it)).collect();
        let table = Some(Table { definition, inputs, is_matched, nesting });
        let plan = self.add(Stage { key: key.clone(), rest, outputs, table }, heads);
        let mut heads = vec![Head::Match(plan)];
        if let Operation::Reduce(group) = operation {
            let inner = Pipeline::new(&group.body, &key, &mut self.width);
            // Members differ in any of their variables. For a negation, one is as good as many.
            let is_counted = !matches!(group.reduction, Reduction::Absent);
            let others = group.body.bound().unique().filter(|it| is_counted && !key.contains(it));
            let others = others.map(Slot::Variable).filter(|it| !group.values.contains(it));
            let member = group.values.iter().copied().chain(others).collect();
            heads.extend(self.pipeline(inner, vec![Head::Row(plan, member)], nesting + 1));
        }
        heads
    }

    /// Conditions tell equal terms apart, so the premises match under all their names.
    fn join(&mut self, atoms: Vec<Atom>, guards: Vec<Guard<Id>>, heads: Vec<Head>) {
        let premise = |atom| Premise { source: Source::Closure, atom, is_spelled: true };
        let clause = Clause {
            rule: self.rule,
            variables: self.width,
            premises: atoms.into_iter().map(premise).collect(),
            guards,
            heads: self
                .needs(&heads)
                .into_iter()
                .map(|it| [Slot::Variable(it), NOTHING, NOTHING])
                .collect(),
            ..Clause::default()
        };
        let clause = clause.simplified(self.compiler.visible);
        let Division { schema, data, .. } = clause.divide();
        self.compiler.stage(&clause, schema, Plan { premises: data, heads, ..Plan::default() });
    }
}
