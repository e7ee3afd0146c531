//! The plans of a rule that has conditions: a join for each part of its [`Pipeline`], and a [`Stage`] for
//! each step but a test. They are made from the last to the first, since each concludes the matches of the next.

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
    let mut objects: BTreeSet<_> =
        rule.conclusions.iter().filter_map(|it| it[2].variable()).collect();
    objects.retain(|&it| {
        !rule.is_constraint && !rule.body.premises.iter().flatten().contains(&Slot::Variable(it))
    });
    for condition in &rule.body.conditions {
        for object in condition.outputs.iter().filter_map(|it| objects.take(&it.variable()?)) {
            heads.extend(stager.typings(object, condition, typing));
        }
    }
    let pipeline = Pipeline::new(&rule.body, &[], &mut stager.width);
    stager.pipeline(pipeline, heads, 0);
}

fn derived(atom: Atom) -> Head {
    Head::Fact(Relation::Derived, atom)
}

fn concluding(heads: Vec<Head>) -> Plan {
    Plan { heads, ..Plan::default() }
}

impl Stager<'_, '_> {
    /// What concludes the typings of a computed term, if it can have any.
    fn typings(&mut self, variable: usize, by: &Condition<Id>, typing: Typing) -> Option<Head> {
        let yields = match &by.operation {
            Operation::Apply(function) => function.yields(),
            Operation::Reduce(group) => group.reduction.yields(),
        };
        let has_numbers = typing.datatypes.iter().any(|it| NumberType::named(it.iri()).is_some());
        let literal = typing.datatypes.iter().next().map(|_| Slot::Variable(variable))?;
        match (yields, typing.literal) {
            (Yield::Node, _) => return None,
            (Yield::Number, None) if !has_numbers => return None,
            (Yield::Text, None) => {
                let string = Slot::Term(vocabulary::id_of(Datatype::STRING));
                return Some(derived([literal, Slot::Term(TYPE), string]));
            }
            _ => self.width += 2,
        }
        let ([p, o], key) = ([1, 2].map(|back| Slot::Variable(self.width - back)), vec![variable]);
        let table = Some(self.table(Definition::Typings, vec![literal], &key, 0));
        let stage = Stage { key, rest: Vec::new(), outputs: vec![p, o], table };
        Some(Head::Match(self.add(stage, concluding(vec![derived([literal, p, o])]))))
    }

    fn table(
        &self,
        definition: Definition,
        inputs: Vec<Slot<Id>>,
        key: &[usize],
        nesting: u8,
    ) -> Table {
        let is_matched = key.iter().map(|it| self.matched.contains(it)).collect();
        Table { definition, inputs, is_matched, nesting, is_recursive: self.is_recursive }
    }

    fn add(&mut self, stage: Stage, plan: Plan) -> PlanId {
        self.compiler.add(Plan {
            rule: self.rule,
            variables: self.width,
            stage: Some(stage),
            ..plan
        })
    }

    /// The variables that the tests and heads of a plan read.
    fn needs(&self, plan: &Plan) -> BTreeSet<usize> {
        plan.outputs(&self.compiler.plans.all).into_iter().collect()
    }

    /// Lets the matches of a pipeline conclude `heads`. If it is to be given its first, returns what takes those.
    fn pipeline(&mut self, pipeline: Pipeline, heads: Vec<Head>, nesting: u8) -> Vec<Head> {
        // It gains the tests that follow a join or a stage, and then becomes that.
        let mut plan = concluding(heads);
        for (at, (before, step)) in pipeline.steps.into_iter().enumerate().rev() {
            plan = concluding(match step {
                Step::Condition(Condition {
                    operation: Operation::Apply(test),
                    inputs,
                    outputs,
                }) if outputs.is_empty()
                    && inputs.len() == 2
                    && (at > 0 || pipeline.join.is_some()) =>
                {
                    let sides = [inputs[0], inputs[1]];
                    match test.as_guard() {
                        Some(is_equal) => plan.guards.push(Guard { sides, is_equal }),
                        None => plan.tests.insert(0, (test, sides)),
                    }
                    continue;
                }
                Step::Condition(condition) => self.condition(condition, &before, plan, nesting),
                Step::Join(part) => {
                    let key = part.bound.intersection(&before).copied().collect_vec();
                    let others = self.needs(&plan).into_iter().filter(|it| !key.contains(it));
                    let (rest, outputs): (Vec<_>, Vec<_>) =
                        others.partition(|it| before.contains(it));
                    let outputs = outputs.into_iter().map(Slot::Variable).collect_vec();
                    let id =
                        self.add(Stage { key, rest, outputs: outputs.clone(), table: None }, plan);
                    self.pipeline(part, vec![Head::Row(id, outputs)], nesting);
                    vec![Head::Match(id)]
                }
            });
        }
        let Some((premises, guards)) = pipeline.join else { return plan.heads };
        self.join(premises, guards, plan);
        Vec::new()
    }

    fn condition(
        &mut self,
        Condition { operation, inputs, outputs }: Condition<Id>,
        before: &BTreeSet<usize>,
        plan: Plan,
        nesting: u8,
    ) -> Vec<Head> {
        let mut key = inputs.iter().filter_map(Slot::variable).unique().collect_vec();
        let mut needs = self.needs(&plan);
        needs.extend(outputs.iter().filter_map(Slot::variable));
        let mut rest = needs.intersection(before).copied().filter(|it| !key.contains(it)).collect();
        // If matches shared their rows, all would follow a chain that never ends together, right up to its limit.
        if self.is_recursive && matches!(operation, Operation::Apply(_)) {
            key.append(&mut rest);
        }
        let definition = match &operation {
            Operation::Apply(function) => Definition::Function(*function),
            Operation::Reduce(group) => Definition::Reduction(group.reduction, group.values.len()),
        };
        let table = Some(self.table(definition, inputs, &key, nesting));
        let id = self.add(Stage { key: key.clone(), rest, outputs, table }, plan);
        let mut heads = vec![Head::Match(id)];
        if let Operation::Reduce(group) = operation {
            let inner = Pipeline::new(&group.body, &key, &mut self.width);
            // Members differ in any of their variables.
            let others = group.body.bound().unique().filter(|it| !key.contains(it));
            let others = others.map(Slot::Variable).filter(|it| !group.values.contains(it));
            let member = match group.reduction {
                Reduction::Absent => Head::Witness(id),
                _ => Head::Row(id, group.values.iter().copied().chain(others).collect()),
            };
            heads.extend(self.pipeline(inner, vec![member], nesting + 1));
        }
        heads
    }

    /// Conditions tell equal terms apart, so the premises match under all their names.
    fn join(&mut self, atoms: Vec<Atom>, mut guards: Vec<Guard<Id>>, mut plan: Plan) {
        guards.append(&mut plan.guards);
        let premise = |atom| Premise { source: Source::Closure, atom, is_spelled: true };
        let output = |variable| [Slot::Variable(variable), NOTHING, NOTHING];
        let clause = Clause {
            rule: self.rule,
            variables: self.width,
            premises: atoms.into_iter().map(premise).collect(),
            guards,
            heads: self.needs(&plan).into_iter().map(output).collect(),
            ..Clause::default()
        };
        let clause = clause.simplified(self.compiler.visible);
        let Division { schema, data, .. } = clause.divide();
        self.compiler.stage(&clause, schema, Plan { premises: data, ..plan });
    }
}
