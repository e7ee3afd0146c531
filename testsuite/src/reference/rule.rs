//! Rules over names, and how their patterns match.

use crate::names::{self, Fact, Name};

/// A term for each of some variables.
pub type Bindings = Vec<(Name, Name)>;

/// A rule over [`Name`]s.
#[derive(Clone, Debug)]
pub struct Rule {
    /// What proofs call it.
    pub name: Name,
    /// Patterns that must match.
    pub premises: Vec<Fact>,
    /// Patterns whose predicate is `log:equalTo` or `log:notEqualTo`.
    pub guards: Vec<Fact>,
    /// What follows. If nothing does, the rule concludes false.
    pub conclusions: Vec<Fact>,
}

impl Rule {
    /// Whether the guards hold.
    pub fn admits(&self, bindings: &Bindings) -> bool {
        self.guards
            .iter()
            .map(|&guard| substitute(guard, bindings))
            .all(|[a, test, b]| (a == b) == (test == "log:equalTo"))
    }

    /// The rule in N3, under its name.
    pub fn text(&self) -> String {
        let (body, head) = (
            names::statements(self.premises.iter().chain(&self.guards)),
            names::statements(&self.conclusions),
        );
        let head = if head.is_empty() { "false".into() } else { format!("{{ {head} }}") };
        format!("\n# {}\n{{ {body} }} => {head} .\n", self.name)
    }
}

/// `bindings`, extended so that `pattern` becomes `fact`, if that is possible.
pub fn unify(pattern: Fact, fact: Fact, bindings: &Bindings) -> Option<Bindings> {
    let mut bindings = bindings.clone();
    for (slot, term) in pattern.into_iter().zip(fact) {
        match substitute([slot; 3], &bindings)[0] {
            variable if variable.starts_with('?') => bindings.push((variable, term)),
            constant if constant != term => return None,
            _ => {}
        }
    }
    Some(bindings)
}

/// `pattern`, with each bound variable replaced.
pub fn substitute(pattern: Fact, bindings: &Bindings) -> Fact {
    pattern.map(|slot| {
        bindings.iter().find(|&&(variable, _)| variable == slot).map_or(slot, |&(_, term)| term)
    })
}
