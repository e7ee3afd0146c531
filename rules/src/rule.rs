//! Rules as data, over any representation of terms.

use oxrdf::Term;

use crate::builtin::{Function, Reduction};

/// A position in a pattern. Terms are `T`: oxrdf's here, ids once an engine has encoded them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot<T = Term> {
    /// The variable with this number in its rule.
    Variable(usize),
    /// A constant.
    Term(T),
}

/// Subject, predicate and object.
pub type Pattern<T = Term> = [Slot<T>; 3];

/// `log:equalTo` or `log:notEqualTo`, which compare terms and not values.
#[derive(Clone, Debug, Hash)]
pub struct Guard<T = Term> {
    /// What is compared.
    pub sides: [Slot<T>; 2],
    /// Whether they must be the same.
    pub is_equal: bool,
}

/// What a built-in, a negation or an aggregate asks of a match.
#[derive(Clone, Debug)]
pub struct Condition<T = Term> {
    /// What gives its rows.
    pub operation: Operation<T>,
    /// What those depend on. The premises and the earlier conditions bind them.
    pub inputs: Vec<Slot<T>>,
    /// What must match a row, term for term. A test has none, and an empty row if it holds.
    pub outputs: Vec<Slot<T>>,
}

/// Where the rows of a [`Condition`] come from.
#[derive(Clone, Debug)]
pub enum Operation<T = Term> {
    /// From the inputs alone.
    Apply(Function),
    /// From all matches of a formula, given the inputs.
    Reduce(Box<Group<T>>),
}

/// The distinct matches of a formula, and what they are reduced to.
#[derive(Clone, Debug)]
pub struct Group<T = Term> {
    /// The formula. Its variables are its own, but for the inputs of its condition.
    pub body: Body<T>,
    /// What the reduction reads of each match.
    pub values: Vec<Slot<T>>,
    /// What it makes of them.
    pub reduction: Reduction,
    /// For `log:collectAllIn`, the variable that stands for the list, and what each match puts in that.
    pub collected: Option<(usize, Expression)>,
}

/// A conjunction.
#[derive(Clone, Debug)]
pub struct Body<T = Term> {
    /// The triples that it looks for.
    pub premises: Vec<Pattern<T>>,
    /// Comparisons of the terms that those bind.
    pub guards: Vec<Guard<T>>,
    /// The rest, in an order in which each has its inputs.
    pub conditions: Vec<Condition<T>>,
}

/// A term of N3, as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expression {
    /// A variable or a constant.
    Slot(Slot),
    /// A list that is given to a built-in.
    List(Vec<Expression>),
    /// A formula that is given to one.
    Formula(Vec<Statement>),
}

/// Subject, predicate and object, as they were written.
pub type Statement = [Expression; 3];

/// A rule over triples. Its body binds every variable of its conclusions.
///
/// A constant that is a blank node stands for a property that the parser has made up, to walk a list.
#[derive(Clone, Debug)]
pub struct Rule<T = Term> {
    /// From the comment above the rule, else its file and line.
    pub name: String,
    /// The name of each variable, by its number. That of a blank node is empty.
    pub variables: Vec<String>,
    /// What must hold. It has a premise or a condition.
    pub body: Body<T>,
    /// The statements that its conditions were made from, for proofs to show.
    pub written: Vec<Statement>,
    /// What follows.
    pub conclusions: Vec<Pattern<T>>,
    /// Whether it concludes `false`, so that a match is a clash.
    pub is_constraint: bool,
}

/// What an N3 document says.
#[derive(Clone, Debug, Default)]
pub struct RuleSet {
    /// Its rules.
    pub rules: Vec<Rule>,
    /// Its plain facts, which hold like axioms.
    pub facts: Vec<[Term; 3]>,
}

impl<T> Slot<T> {
    /// The number, if this is a variable.
    pub fn variable(&self) -> Option<usize> {
        match self {
            Self::Variable(number) => Some(*number),
            Self::Term(_) => None,
        }
    }

    /// The term, if this is a constant.
    pub fn term(&self) -> Option<&T> {
        match self {
            Self::Variable(_) => None,
            Self::Term(term) => Some(term),
        }
    }
}

impl<T> Guard<T> {
    /// Whether it holds, given what each side stands for.
    pub fn holds<'a, V: PartialEq>(&'a self, value: impl Fn(&'a Slot<T>) -> V) -> bool {
        (value(&self.sides[0]) == value(&self.sides[1])) == self.is_equal
    }
}

impl<T> Condition<T> {
    /// Whether it gives the blank nodes of a conclusion. That is the last of its rule.
    pub fn makes_nodes(&self) -> bool {
        matches!(self.operation, Operation::Apply(Function::Nodes { .. }))
    }

    /// What it reduces, if it is a negation or an aggregate.
    pub fn group(&self) -> Option<&Group<T>> {
        match &self.operation {
            Operation::Apply(_) => None,
            Operation::Reduce(group) => Some(group),
        }
    }
}

impl<T> Default for Body<T> {
    fn default() -> Self {
        Self { premises: Vec::new(), guards: Vec::new(), conditions: Vec::new() }
    }
}

impl<T> From<Vec<Pattern<T>>> for Body<T> {
    fn from(premises: Vec<Pattern<T>>) -> Self {
        Self { premises, ..Self::default() }
    }
}

impl<T> Body<T> {
    /// The bodies of its groups, and of theirs.
    pub fn nested(&self) -> Vec<&Self> {
        let bodies = self.conditions.iter().filter_map(|it| Some(&it.group()?.body));
        bodies.flat_map(|body| [body].into_iter().chain(body.nested())).collect()
    }

    /// The variables that a match gives terms to. Some may be repeated.
    pub fn bound(&self) -> impl Iterator<Item = usize> {
        let outputs = self.conditions.iter().flat_map(|it| &it.outputs);
        self.premises.iter().flatten().chain(outputs).filter_map(Slot::variable)
    }

    fn map<U>(&self, slot: &mut impl FnMut(&Slot<T>) -> Slot<U>) -> Body<U> {
        let premises = self.premises.iter().map(|it| it.each_ref().map(&mut *slot)).collect();
        let guard = |it: &Guard<T>| Guard {
            sides: it.sides.each_ref().map(&mut *slot),
            is_equal: it.is_equal,
        };
        let guards = self.guards.iter().map(guard).collect();
        let condition = |it: &Condition<T>| Condition {
            operation: match &it.operation {
                Operation::Apply(function) => Operation::Apply(*function),
                Operation::Reduce(group) => Operation::Reduce(Box::new(Group {
                    body: group.body.map(slot),
                    values: group.values.iter().map(&mut *slot).collect(),
                    reduction: group.reduction,
                    collected: group.collected.clone(),
                })),
            },
            inputs: it.inputs.iter().map(&mut *slot).collect(),
            outputs: it.outputs.iter().map(&mut *slot).collect(),
        };
        Body { premises, guards, conditions: self.conditions.iter().map(condition).collect() }
    }
}

impl<T> Rule<T> {
    /// The same rule with each constant encoded.
    ///
    /// # Errors
    /// The first that `encode` gives.
    pub fn try_map<U, E>(&self, mut encode: impl FnMut(&T) -> Result<U, E>) -> Result<Rule<U>, E> {
        let mut fault = None;
        let mut slot = |slot: &Slot<T>| match slot {
            Slot::Variable(number) => Slot::Variable(*number),
            Slot::Term(term) => encode(term).map(Slot::Term).unwrap_or_else(|error| {
                fault.get_or_insert(error);
                Slot::Variable(0)
            }),
        };
        let rule = Rule {
            name: self.name.clone(),
            variables: self.variables.clone(),
            body: self.body.map(&mut slot),
            written: self.written.clone(),
            conclusions: self.conclusions.iter().map(|it| it.each_ref().map(&mut slot)).collect(),
            is_constraint: self.is_constraint,
        };
        fault.map_or(Ok(rule), Err)
    }
}

impl Expression {
    /// Its variables and constants, however deep.
    pub fn slots(&self) -> Vec<&Slot> {
        match self {
            Self::Slot(slot) => vec![slot],
            Self::List(members) => members.iter().flat_map(Self::slots).collect(),
            Self::Formula(statements) => {
                statements.iter().flatten().flat_map(Self::slots).collect()
            }
        }
    }
}
