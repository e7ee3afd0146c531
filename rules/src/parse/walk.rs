//! Built-ins whose subject is a list in the data. Two more rules relate each such list to each of its cells,
//! itself and `rdf:nil` among them, by a property of their own.

use oxrdf::BlankNode;
use oxrdf::vocab::rdf;

use crate::builtin::{BuiltIn, Function, Reduction};
use crate::rule::{Group, Pattern, Rule, Slot};

/// Those rules, for the built-ins of one rule.
pub(super) struct Walks {
    pub(super) rules: Vec<Rule>,
    name: String,
    /// What makes the names of their properties unique.
    label: String,
}

/// What such a built-in comes to.
pub(super) enum Walk {
    Premises(Vec<Pattern>),
    /// It is a function of all members.
    Whole(Group),
}

impl Walks {
    pub(super) fn new(name: &str, label: String) -> Self {
        Self { rules: Vec::new(), name: name.to_owned(), label }
    }

    /// `start` is a premise that binds `list`. It keeps the walk from starting at every cell.
    pub(super) fn add(
        &mut self,
        built_in: &'static BuiltIn,
        [list, object]: [&Slot; 2],
        start: Option<&Pattern>,
        variables: &mut Vec<String>,
    ) -> Walk {
        let [first, rest, nil] = &[rdf::FIRST, rdf::REST, rdf::NIL].map(|it| Slot::Term(it.into()));
        let [cell, member, next] = &[0, 1, 2].map(|at| Slot::Variable(variables.len() + at));
        variables.resize(variables.len() + 3, String::new());
        let label = format!("cells {} {}", self.label, self.rules.len());
        let reaches = &Slot::Term(BlankNode::new_unchecked(label).into());
        let patterns =
            |all: &[[&Slot; 3]]| Vec::from_iter(all.iter().map(|it| it.map(Slot::clone)));

        let seed = start.cloned().into_iter().chain(patterns(&[[list, rest, next]])).collect();
        let step = patterns(&[[list, reaches, cell], [cell, rest, next]]);
        for (premises, end) in [(seed, list), (step, next)] {
            self.rules.push(Rule {
                name: self.name.clone(),
                variables: variables.clone(),
                body: premises.into(),
                written: Vec::new(),
                conclusions: patterns(&[[list, reaches, end]]),
                is_constraint: false,
            });
        }
        let (has_cell, ends) = ([list, reaches, cell], [list, reaches, nil]);
        Walk::Premises(match built_in.name {
            "list:member" => patterns(&[has_cell, [cell, first, object], ends]),
            "list:first" => patterns(&[[list, first, object], ends]),
            "list:last" => patterns(&[has_cell, [cell, first, object], [cell, rest, nil]]),
            _ => {
                return Walk::Whole(Group {
                    body: patterns(&[has_cell, [cell, first, member], [cell, rest, next]]).into(),
                    values: [cell, member, next].map(Slot::clone).into(),
                    reduction: Reduction::List(Function::Forward(built_in)),
                    collected: None,
                });
            }
        })
    }
}
