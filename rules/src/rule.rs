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
#[derive(Clone, Debug)]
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
    /// How many variables it has.
    pub variables: usize,
    /// Never empty.
    pub premises: Vec<Pattern<T>>,
    /// Further conditions.
    pub guards: Vec<Guard<T>>,
    /// What follows.
    pub conclusions: Vec<Pattern<T>>,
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

    fn map<U>(&self, encode: &mut impl FnMut(&T) -> U) -> Slot<U> {
        match self {
            Self::Variable(number) => Slot::Variable(*number),
            Self::Term(term) => Slot::Term(encode(term)),
        }
    }
}

impl<T> Rule<T> {
    /// The same rule with each constant encoded.
    pub fn map<U>(&self, mut encode: impl FnMut(&T) -> U) -> Rule<U> {
        let mut patterns = |patterns: &[Pattern<T>]| -> Vec<Pattern<U>> {
            patterns
                .iter()
                .map(|pattern| pattern.each_ref().map(|slot| slot.map(&mut encode)))
                .collect()
        };
        let (premises, conclusions) = (patterns(&self.premises), patterns(&self.conclusions));
        let guard = |guard: &Guard<T>| Guard {
            sides: guard.sides.each_ref().map(|slot| slot.map(&mut encode)),
            is_equal: guard.is_equal,
        };
        let guards = self.guards.iter().map(guard).collect();
        Rule { name: self.name.clone(), variables: self.variables, premises, guards, conclusions }
    }
}
