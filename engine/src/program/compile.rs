//! Turns rules into plans.
//!
//! A rule whose premises have variables as predicates or classes is a rule *about* rules: each match of
//! its schema premises stands for a rule over the data. So it becomes two plans, of which the first
//! concludes instances of the second. Where the second has a [`Shape`], the first concludes what
//! that shape needs instead. No rule is known by its name, so a user's rules run as the profiles' do.

use hashbrown::HashMap;
use itertools::Itertools;
use thence_loader::Batch;
use thence_rules::{Guard, Slot};

use super::bindings::{Atom, NOTHING, variables};
use super::clause::{Clause, Division, selector, used};
use super::laws::Laws;
use super::plan::{Consumer, Head, Plan, PlanId, Premise, Relation, Source, meta};
use super::rulebook;
use super::shape::Shape;
use crate::model::{Id, RuleId, TYPE};

/// The plans of a program.
#[derive(Default)]
pub(crate) struct Plans {
    pub(crate) all: Vec<Plan>,
    pub(crate) has_tests: bool,
    /// Those that run from the start.
    pub(crate) roots: Vec<PlanId>,
    /// For a consumer, the plan that demands each class in use.
    pub(crate) every_class: Vec<(Consumer, PlanId)>,
    /// For a transitive property, the hidden one that has those of its triples that lie on a cycle.
    pub(crate) cycles: HashMap<Id, (Id, RuleId)>,
    /// For a hidden property, two whose triples are its own too, but are not demanded with it.
    pub(crate) exempt: HashMap<Id, [Id; 2]>,
}

pub(super) struct Compiler<'a> {
    pub(super) laws: Laws,
    /// It gains the hidden properties.
    terms: &'a mut Batch,
    /// How many of them are not hidden.
    pub(super) visible: usize,
    pub(super) plans: Plans,
    /// Whether a plan demands everything and keeps [`meta::HAS_ROLE`], and whether one does for all equals.
    has_roles: [bool; 2],
}

impl<'a> Compiler<'a> {
    pub(super) fn new(laws: Laws, terms: &'a mut Batch, visible: usize) -> Self {
        let mut compiler =
            Self { laws, terms, visible, plans: Plans::default(), has_roles: [false; 2] };
        for consumer in [Consumer::Join(Source::Closure), Consumer::Spelling] {
            let class = [NOTHING, Slot::Term(TYPE), Slot::Variable(0)];
            let (premises, heads) =
                (vec![used(class)], vec![Head::Fact(Relation::Demand(consumer), class)]);
            let plan = compiler.add(Plan {
                rule: RuleId::MAX,
                variables: 1,
                premises,
                heads,
                ..Plan::default()
            });
            compiler.plans.every_class.push((consumer, plan));
        }
        compiler
    }

    pub(super) fn finish(self) -> Plans {
        self.plans
    }

    /// Adds a plan, which demands what its premises read.
    pub(super) fn add(&mut self, mut plan: Plan) -> PlanId {
        let is_known = |p: Slot<Id>| p.variable().is_none_or(|it| plan.parameters.contains(&it));
        for premise in plan
            .premises
            .iter()
            .filter(|it| !plan.is_passive && it.source.is_demanded() && is_known(it.atom[1]))
        {
            plan.demands.push((Consumer::Join(premise.source), premise.atom));
            let is_spelled = premise.is_spelled && self.laws.equality.is_some();
            plan.demands.extend(is_spelled.then_some((Consumer::Spelling, premise.atom)));
        }
        self.plans.has_tests |= !plan.tests.is_empty();
        self.plans.all.push(plan);
        self.plans.all.len() as PlanId - 1
    }

    pub(super) fn add_root(&mut self, plan: Plan) {
        let plan = self.add(plan);
        self.plans.roots.push(plan);
    }

    /// Adds a plan that has no parameters, to run from the start or, for a lazy clause, once it could match.
    fn start(&mut self, clause: &Clause, plan: Plan) {
        let read = plan.premises.iter().filter(|it| it.source.is_demanded()).map(|it| it.atom);
        let read = read.chain(plan.demands.iter().map(|it| it.1));
        let gates = read.filter(|&atom| selector(atom).is_none()).map(|atom| match atom[1] {
            Slot::Term(p) if p.index() >= self.visible => {
                Premise::meta(atom[1], meta::USED_HIDDEN, NOTHING)
            }
            _ => used(atom),
        });
        let premises = gates.unique_by(|gate| gate.atom).collect_vec();
        if !clause.is_lazy || premises.len() < 2 {
            return self.add_root(plan);
        }
        let (rule, variables, heads) =
            (plan.rule, plan.variables, vec![Head::Instance(self.add(plan))]);
        self.add_root(Plan { rule, variables, premises, heads, ..Plan::default() });
    }

    /// One more property that no input can name and no output shows.
    pub(super) fn hidden(&mut self) -> Id {
        let name = self.terms.terms().len().to_string();
        rulebook::hidden(self.terms, &name)
    }

    pub(super) fn compile(&mut self, mut clause: Clause) {
        self.name_cycles(&mut clause);
        let mut joined = Vec::new();
        for &head in clause.heads.iter().unique() {
            let one = clause.concluding(vec![head]).simplified(self.visible);
            let division = one.divide();
            match Shape::of(&one, &division, &self.laws.equivalences) {
                Some(shape) => self.specialise(one, division, shape),
                None => joined.extend(one.heads),
            }
        }
        if !joined.is_empty() {
            let mut clause = clause.concluding(joined).simplified(self.visible);
            self.narrow_paths(&mut clause);
            let Division { schema, data, .. } = clause.divide();
            let supplied = clause.target.map(|source| Relation::Supplied(Consumer::Join(source)));
            let heads = clause
                .heads
                .iter()
                .map(|&it| Head::Fact(supplied.unwrap_or(Relation::Derived), it));
            self.stage(
                &clause,
                schema,
                Plan { premises: data, heads: heads.collect(), ..Plan::default() },
            );
        }
    }

    /// Adds `plan`, with the guards of `clause`, to run for each match of `schema`.
    pub(super) fn stage(&mut self, clause: &Clause, mut schema: Vec<Premise>, mut plan: Plan) {
        let in_schema =
            |schema: &[Premise], it| schema.iter().any(|of| variables(of.atom).contains(&it));
        let read = plan.premises.iter().filter(|it| it.source.is_demanded()).map(|it| it.atom);
        let read = read.chain(plan.demands.iter().map(|it| it.1)).collect_vec();
        // What no schema binds, but a plan must be given: a predicate, or a class that names a graph.
        let named = plan.demands.iter().filter_map(|it| selector(it.1));
        let has_key = plan.heads.iter().any(|head| matches!(head, Head::Member { .. }));
        let keys = read.iter().filter(|_| has_key).filter_map(|&atom| selector(atom));
        let given = named.chain(keys).collect_vec();
        let open = read.iter().filter_map(|it| it[1].variable()).chain(given.iter().copied());
        let mut open = open.filter(|&it| !in_schema(&schema, it)).unique().collect_vec();
        // An instance for each combination of predicates would be too many.
        if open.len() > 1 {
            open.retain(|it| given.contains(it) || !self.find_predicate(clause, &mut plan, *it));
        }
        let is_fixed = |it: &usize| open.contains(it) || in_schema(&schema, *it);

        let untyped = clause.untyped.iter().map(|&it| [Slot::Variable(it), Slot::Term(TYPE)]);
        let guards = clause
            .guards
            .iter()
            .cloned()
            .chain(untyped.map(|sides| Guard { sides, is_equal: false }));
        let is_staged = !schema.is_empty() || !open.is_empty();
        let (early, late) = guards.partition(|guard: &Guard<Id>| {
            is_staged && guard.sides.iter().filter_map(Slot::variable).all(|it| is_fixed(&it))
        });
        (plan.rule, plan.variables, plan.guards) = (clause.rule, clause.variables, late);
        if !is_staged {
            return self.start(clause, plan);
        }
        let inner = plan.premises.iter().map(|it| it.atom).chain(read.iter().copied());
        let inner = inner.flat_map(variables).chain(plan.outputs(&self.plans.all));
        plan.parameters = inner.filter(is_fixed).unique().collect();

        // An instance that could match nothing is better not made, unless there are few to make.
        let is_selective = matches!(schema[..], [one] if variables(one.atom).count() <= 1);
        if !is_selective || !open.is_empty() {
            let is_fixed =
                |atom: &&Atom| selector(**atom).is_none_or(|it| plan.parameters.contains(&it));
            let gates = read.iter().filter(is_fixed).map(|&atom| used(atom));
            let is_gate = |it: &Premise| match it.atom[0] {
                Slot::Term(id) => !open.is_empty() && id.index() < self.visible,
                Slot::Variable(_) => true,
            };
            schema.extend(gates.filter(is_gate));
        }
        let is_parameter = |it| plan.parameters.contains(&it);
        let narrows =
            |it: &&Premise| selector(it.atom).is_none() && variables(it.atom).any(is_parameter);
        schema.extend(plan.premises.iter().filter(narrows));
        let heads = vec![Head::Instance(self.add(plan))];
        let premises = schema.into_iter().unique_by(|it| (it.source, it.atom)).collect();
        let (rule, variables) = (clause.rule, clause.variables);
        self.start(
            clause,
            Plan { rule, variables, premises, guards: early, heads, ..Plan::default() },
        );
    }

    /// Lets a plan bind a variable predicate by itself, from the roles of the terms that it has. Returns
    /// whether it can.
    fn find_predicate(&mut self, clause: &Clause, plan: &mut Plan, variable: usize) -> bool {
        let wild = plan.premises.iter().filter(|it| it.atom[1] == Slot::Variable(variable));
        let wild = wild.copied().collect_vec();
        if wild.iter().any(|it| it.source != Source::Closure) {
            return false;
        }
        let roles = |[s, p, o]: Atom| {
            [(s, meta::HAS_ROLE[0]), (o, meta::HAS_ROLE[1])]
                .map(|(end, side)| Premise::meta(end, side, p))
        };
        plan.premises.extend(wild.iter().flat_map(|it| roles(it.atom)));
        let is_spelled = wild.iter().any(|it| it.is_spelled) && self.laws.equality.is_some();
        if !std::mem::replace(&mut self.has_roles[usize::from(is_spelled)], true) {
            let atom = [0, 1, 2].map(Slot::Variable);
            let known = Relation::Supplied(Consumer::Join(Source::Meta));
            let heads = roles(atom).map(|it| Head::Fact(known, it.atom)).into();
            let premises = vec![Premise { source: Source::Closure, atom, is_spelled }];
            self.stage(&clause.bare(3), Vec::new(), Plan { premises, heads, ..Plan::default() });
        }
        true
    }
}
