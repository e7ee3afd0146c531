//! Makes premises and conditions of the statements of a formula.
//!
//! `log:includes` is a conjunction, and `log:forAllIn` a double negation.

use std::collections::{BTreeMap, HashMap, HashSet};

use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, Term};

use super::namespaces::{built_in, unsupported};
use super::schedule::{Call, schedule};
use super::walk::{Walk, Walks};
use crate::builtin::{BuiltIn, Fold, Function, Reduction, fault_in_pattern, named};
use crate::rule::{
    Body, Condition, Expression, Group, Guard, Operation, Pattern, Rule, Slot, Statement,
};

const COLLECTED: &str = "the list of log:collectAllIn has no order, and may be given only to list:length, \
    math:sum, math:min and math:max, in the same formula";

/// What all formulas of one rule share.
pub(super) struct Lowering {
    variables: Vec<String>,
    walks: Walks,
    /// The variables that stand for the closure, and for the lists of aggregates.
    scopes: HashSet<usize>,
    lists: HashSet<usize>,
}

/// What a formula knows of those around it.
#[derive(Clone, Default)]
struct Around {
    variables: HashSet<usize>,
    /// Those that only a built-in binds, to a number or a string. A premise matches them by value.
    computed: HashSet<usize>,
    premises: Vec<Pattern>,
    /// Whether the matches are counted.
    is_counted: bool,
}

/// A formula on its way to a body.
#[derive(Default)]
struct Draft {
    premises: Vec<Pattern>,
    calls: Vec<Call>,
    /// This formula and those around it.
    within: Around,
}

impl Lowering {
    pub(super) fn new(variables: Vec<String>, walks: Walks) -> Self {
        Self { variables, walks, scopes: HashSet::new(), lists: HashSet::new() }
    }

    /// The body of the rule, and its statements that are no premises.
    pub(super) fn rule(&mut self, formula: &[Statement]) -> Result<(Body, Vec<Statement>), String> {
        let (body, statements) = (self.body(formula, &Around::default())?, self.flatten(formula)?);
        let is_special = |it: &usize| self.scopes.contains(it) || self.lists.contains(it);
        let bound = body.nested().into_iter().chain([&body]).flat_map(Body::bound).find(is_special);
        if let Some(variable) = bound {
            self.refuse_list(variable)?;
            let scope = self.show(variable);
            return Err(format!(
                "{scope} is a scope, which stands for the closure, and may not be bound"
            ));
        }
        let is_shown = |it: &&Statement| name_of(it).is_some() && !body.conditions.is_empty();
        let written = statements.into_iter().filter(is_shown).cloned().collect();
        Ok((body, written))
    }

    /// The names of the variables, and the rules that walk lists.
    pub(super) fn finish(self) -> (Vec<String>, Vec<Rule>) {
        (self.variables, self.walks.rules)
    }

    /// An error unless `body` binds these.
    pub(super) fn require(&self, variables: &[usize], body: &Body) -> Result<(), String> {
        let bound: HashSet<_> = body.bound().collect();
        variables.iter().find(|it| !bound.contains(it)).map_or(Ok(()), |&it| Err(self.unbound(it)))
    }

    fn refuse_list(&self, variable: usize) -> Result<(), String> {
        if self.lists.contains(&variable) { Err(COLLECTED.into()) } else { Ok(()) }
    }

    fn unbound(&self, variable: usize) -> String {
        let unbound = || format!("no premise binds {}", self.show(variable));
        self.refuse_list(variable).err().unwrap_or_else(unbound)
    }

    fn show(&self, variable: usize) -> String {
        match &self.variables[variable][..] {
            "" => "a blank node that is given to a built-in".into(),
            name => format!("?{name}"),
        }
    }

    fn scope(&mut self, scope: &Expression) -> Result<(), String> {
        let Expression::Slot(Slot::Variable(variable)) = scope else {
            return Err(
                "a scope must be a variable or a blank node, which stands for the closure".into()
            );
        };
        self.scopes.insert(*variable);
        Ok(())
    }

    /// With what each `log:includes` looks for in its place.
    fn flatten<'s>(&mut self, formula: &'s [Statement]) -> Result<Vec<&'s Statement>, String> {
        let mut all = Vec::new();
        for statement in formula {
            match (name_of(statement).as_deref(), statement) {
                (Some("log:includes"), [scope, _, Expression::Formula(inner)]) => {
                    self.scope(scope)?;
                    all.extend(self.flatten(inner)?);
                }
                _ => all.push(statement),
            }
        }
        Ok(all)
    }

    fn body(&mut self, formula: &[Statement], around: &Around) -> Result<Body, String> {
        let statements = self.flatten(formula)?;
        let named = Vec::from_iter(statements.into_iter().map(|it| (name_of(it), it)));
        let mut draft = Draft { within: around.clone(), ..Draft::default() };
        let mut collected = HashMap::new();
        for (name, statement @ [subject, _, object]) in &named {
            match (name.as_deref(), subject) {
                (Some("log:notIncludes"), _) => self.scope(subject)?,
                (Some("log:forAllIn"), _) => self.scope(object)?,
                (Some("log:collectAllIn"), Expression::List(parts)) => {
                    self.scope(object)?;
                    if let Expression::Slot(Slot::Variable(list)) = parts[2] {
                        self.lists.insert(list);
                        collected.insert(list, parts).map_or(Ok(()), |_| Err(COLLECTED))?;
                    }
                }
                (name, _) => {
                    let slots = statement.iter().flat_map(Expression::slots);
                    draft.within.variables.extend(slots.clone().filter_map(Slot::variable));
                    let pattern = Vec::from_iter(slots.cloned()).try_into().ok();
                    draft.premises.extend(pattern.filter(|_| name.is_none()));
                }
            }
        }
        draft.within.premises.splice(..0, draft.premises.iter().cloned());
        let results = named.iter().filter_map(|(name, [.., object])| match object {
            Expression::Slot(Slot::Variable(it)) if is_by_value(name.as_deref()?) => Some(*it),
            _ => None,
        });
        let is_matched =
            |it: usize| draft.premises.iter().flatten().any(|slot| slot.variable() == Some(it));
        draft
            .within
            .computed
            .extend(results.filter(|&it| !is_matched(it) && !around.variables.contains(&it)));
        let mut guards = Vec::new();
        for (name, statement @ [subject, _, object]) in named {
            let list =
                if let Expression::Slot(Slot::Variable(it)) = subject { Some(*it) } else { None };
            match (name.as_deref(), list.and_then(|it| Some((it, collected.get(&it)?)))) {
                (None, _) => {}
                (Some(name @ ("log:equalTo" | "log:notEqualTo")), _) => {
                    let sides = [slot(subject)?, slot(object)?];
                    guards.push(Guard { sides, is_equal: name == "log:equalTo" });
                }
                (Some("log:notIncludes" | "log:forAllIn" | "log:collectAllIn"), _) => {
                    self.negation(statement, &mut draft)?;
                }
                (Some(name), Some((list, parts))) => {
                    let fold = named_fold(name).ok_or(COLLECTED)?;
                    self.aggregate(fold, (list, parts), slot(object)?, &mut draft)?;
                }
                (Some("list:in"), None) => self.call("list:member", object, subject, &mut draft)?,
                (Some(name), None) => self.call(name, subject, object, &mut draft)?,
            }
        }
        self.match_by_value(&mut draft, around);
        let Draft { premises, mut calls, .. } = draft;
        let mut bound: HashSet<_> = premises.iter().flatten().filter_map(Slot::variable).collect();
        let is_matched =
            |it: &Guard| it.sides.iter().filter_map(Slot::variable).all(|it| bound.contains(&it));
        calls.extend(guards.extract_if(.., |it| !is_matched(it)).map(|it| self.guard(it)));
        bound.extend(&around.variables);
        let conditions = schedule(calls, &mut bound, &mut self.variables);
        Ok(Body { premises, guards, conditions: conditions.map_err(|it| self.unbound(it))? })
    }

    /// Gives the premises a variable of their own for each that is computed around them.
    fn match_by_value(&mut self, draft: &mut Draft, around: &Around) {
        let mut own = BTreeMap::new();
        for slot in draft.premises.iter_mut().flatten() {
            if let Some(computed) = slot.variable().filter(|it| around.computed.contains(it)) {
                *slot = own.entry(computed).or_insert_with(|| self.fresh()).clone();
            }
        }
        for (computed, own) in own {
            let inputs = vec![Slot::Variable(computed), own];
            draft.calls.push(self.plain(Operation::Apply(Function::Same), inputs, Vec::new()));
        }
    }

    fn fresh(&mut self) -> Slot {
        self.variables.push(String::new());
        Slot::Variable(self.variables.len() - 1)
    }

    /// One that has a side which no premise binds.
    fn guard(&self, Guard { sides: [left, right], is_equal }: Guard) -> Call {
        if !is_equal {
            return self.plain(
                Operation::Apply(Function::guard(false)),
                vec![left, right],
                Vec::new(),
            );
        }
        let call = self.plain(Operation::Apply(Function::Identity), vec![left], vec![right]);
        Call { backward: Some(Function::Identity), ..call }
    }

    /// A call that has one direction, and whose outputs are matched term for term.
    fn plain(&self, operation: Operation, inputs: Vec<Slot>, outputs: Vec<Slot>) -> Call {
        let show = |slot: &Slot| match slot {
            Slot::Variable(number) => self.variables[*number].clone(),
            Slot::Term(term) => term.to_string(),
        };
        let function = match &operation {
            Operation::Apply(function) => format!("{function:?}"),
            Operation::Reduce(group) => format!("{:?}", group.reduction),
        };
        let label = function + &Vec::from_iter(inputs.iter().map(show)).join(" ");
        Call {
            forward: Condition { operation, inputs, outputs },
            backward: None,
            is_by_value: false,
            label,
        }
    }

    /// Those variables of some expressions that the formulas around them have too.
    fn shared<'e>(parts: impl IntoIterator<Item = &'e Expression>, draft: &Draft) -> Vec<Slot> {
        let used = parts.into_iter().flat_map(Expression::slots).filter_map(Slot::variable);
        let mut shared = Vec::from_iter(used.filter(|it| draft.within.variables.contains(it)));
        shared.sort_unstable();
        shared.dedup();
        shared.into_iter().map(Slot::Variable).collect()
    }

    /// Adds what a statement with a scope says is absent, if anything.
    fn negation(
        &mut self,
        [subject, _, object]: &Statement,
        draft: &mut Draft,
    ) -> Result<(), String> {
        let formula = match (subject, object) {
            (_, Expression::Formula(formula)) => formula.clone(),
            (Expression::List(parts), scope) => match &parts[..] {
                [Expression::Formula(all), then @ Expression::Formula(_)] => {
                    let not = Expression::Slot(term(NOT_INCLUDES));
                    all.iter().cloned().chain([[scope.clone(), not, then.clone()]]).collect()
                }
                [_, Expression::Formula(formula), Expression::Slot(list)]
                    if *list == term(rdf::NIL) =>
                {
                    formula.clone()
                }
                [.., Expression::Slot(Slot::Variable(_))] => return Ok(()),
                _ => return Err(COLLECTED.into()),
            },
            _ => return Ok(()),
        };
        let (body, inputs) =
            (self.body(&formula, &draft.within)?, Self::shared(formula.iter().flatten(), draft));
        let group =
            Group { body, values: Vec::new(), reduction: Reduction::Absent, collected: None };
        draft.calls.push(self.plain(Operation::Reduce(group.into()), inputs, Vec::new()));
        Ok(())
    }

    fn aggregate(
        &mut self,
        fold: Fold,
        (list, parts): (usize, &[Expression]),
        result: Slot,
        draft: &mut Draft,
    ) -> Result<(), String> {
        let [template, Expression::Formula(formula), _] = parts else { return Ok(()) };
        let (body, inputs) = (
            self.body(formula, &Around { is_counted: true, ..draft.within.clone() })?,
            Self::shared(&parts[..2], draft),
        );
        let values = Vec::from_iter((fold != Fold::Count).then(|| slot(template)).transpose()?);
        let own = values.iter().filter(|it| !inputs.contains(it)).filter_map(Slot::variable);
        self.require(&Vec::from_iter(own), &body)?;
        let (reduction, collected) = (Reduction::Fold(fold), Some((list, template.clone())));
        let operation = Operation::Reduce(Group { body, values, reduction, collected }.into());
        draft.calls.push(Call { is_by_value: true, ..self.plain(operation, inputs, vec![result]) });
        Ok(())
    }

    fn call(
        &mut self,
        name: &str,
        subject: &Expression,
        object: &Expression,
        draft: &mut Draft,
    ) -> Result<(), String> {
        let built_in = named(name).ok_or_else(|| unsupported(name))?;
        let nil = term(rdf::NIL);
        let inputs = match (subject, object, &built_in.members) {
            (Expression::Slot(list), Expression::Slot(object), Some(_)) if *list != nil => {
                self.walk(built_in, list, object, draft);
                return Ok(());
            }
            (Expression::Slot(_), Expression::Slot(_), Some(_)) => Some(Vec::new()),
            (Expression::Slot(subject), Expression::Slot(_), None) => Some(vec![subject.clone()]),
            (Expression::List(members), Expression::Slot(_), Some(_)) => {
                Some(members.iter().map(slot).collect::<Result<_, _>>()?)
            }
            (Expression::List(_), Expression::Slot(_), None) if name == "log:rawType" => {
                Some(vec![nil])
            }
            (_, Expression::List(_), Some(_)) if name.starts_with("list:") => {
                return slot(object).map(drop);
            }
            _ => None,
        };
        let mut outputs = Vec::from_iter(object.slots().into_iter().cloned());
        let Some(mut inputs) = inputs else {
            draft.calls.push(self.plain(Operation::Apply(Function::Never), Vec::new(), outputs));
            return Ok(());
        };
        if name == "list:member" && draft.within.is_counted {
            outputs.push(self.fresh());
            draft.calls.push(self.plain(Operation::Apply(Function::Numbered), inputs, outputs));
            return Ok(());
        } else if built_in.is_test() {
            inputs.append(&mut outputs);
        }
        let pattern = inputs.get(1).and_then(Slot::term);
        if let Some((pattern, fault)) =
            pattern.and_then(|it| Some((it, fault_in_pattern(built_in, it)?)))
        {
            return Err(format!("the regular expression {pattern} is refused: {fault}"));
        }
        let is_whole = built_in.members.as_ref().is_none_or(|it| it.contains(&inputs.len()));
        draft.calls.push(Call {
            backward: (built_in.has_inverse() && is_whole).then_some(Function::Backward(built_in)),
            is_by_value: built_in.is_by_value(),
            ..self.plain(Operation::Apply(Function::Forward(built_in)), inputs, outputs)
        });
        Ok(())
    }

    /// Adds a built-in whose subject is a list in the data.
    fn walk(&mut self, built_in: &'static BuiltIn, list: &Slot, object: &Slot, draft: &mut Draft) {
        let mut premises = draft.premises.iter().chain(&draft.within.premises);
        let start = premises.find(|it| list.variable().is_some() && it.contains(list));
        match self.walks.add(built_in, [list, object], start, &mut self.variables) {
            Walk::Premises(premises) => draft.premises.extend(premises),
            Walk::Whole(group) => {
                let operation = Operation::Reduce(group.into());
                let call = self.plain(operation, vec![list.clone()], vec![object.clone()]);
                draft.calls.push(Call { is_by_value: built_in.is_by_value(), ..call });
            }
        }
    }
}

const NOT_INCLUDES: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/2000/10/swap/log#notIncludes");

fn term(iri: NamedNodeRef<'_>) -> Slot {
    Slot::Term(iri.into())
}

fn slot(expression: &Expression) -> Result<Slot, String> {
    let Expression::Slot(slot) = expression else {
        return Err("a list within a list is not supported as the argument of a built-in".into());
    };
    Ok(slot.clone())
}

fn is_by_value(name: &str) -> bool {
    named(name).is_some_and(BuiltIn::is_by_value)
}

fn named_fold(name: &str) -> Option<Fold> {
    named(name)?.fold()
}

/// That of its predicate, if it is a built-in.
fn name_of([_, predicate, _]: &Statement) -> Option<String> {
    if let Expression::Slot(Slot::Term(Term::NamedNode(iri))) = predicate {
        built_in(iri)
    } else {
        None
    }
}
