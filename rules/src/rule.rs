//! Rules as data, over any representation of terms.

use oxrdf::Term;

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

/// A positive Datalog rule over triples. A premise binds every variable.
#[derive(Clone, Debug)]
pub struct Rule<T = Term> {
    /// From the comment above the rule, else its file and line.
    pub name: String,
    /// The name of each variable, by its number. That of a blank node is empty.
    pub variables: Vec<String>,
    /// Never empty.
    pub premises: Vec<Pattern<T>>,
    /// Further conditions.
    pub guards: Vec<Guard<T>>,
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

impl<T> Rule<T> {
    /// The same rule with each constant encoded.
    ///
    /// # Errors
    /// The first that `encode` gives.
    pub fn try_map<U, E>(&self, mut encode: impl FnMut(&T) -> Result<U, E>) -> Result<Rule<U>, E> {
        let mut slot = |slot: &Slot<T>| match slot {
            Slot::Variable(number) => Ok(Slot::Variable(*number)),
            Slot::Term(term) => encode(term).map(Slot::Term),
        };
        let mut pattern = |[s, p, o]: &Pattern<T>| Ok([slot(s)?, slot(p)?, slot(o)?]);
        let premises = self.premises.iter().map(&mut pattern).collect::<Result<_, E>>()?;
        let conclusions = self.conclusions.iter().map(&mut pattern).collect::<Result<_, E>>()?;
        let guard = |Guard { sides: [left, right], is_equal }: &Guard<T>| {
            Ok(Guard { sides: [slot(left)?, slot(right)?], is_equal: *is_equal })
        };
        let guards = self.guards.iter().map(guard).collect::<Result<_, E>>()?;
        Ok(Rule {
            name: self.name.clone(),
            variables: self.variables.clone(),
            premises,
            guards,
            conclusions,
            is_constraint: self.is_constraint,
        })
    }
}
