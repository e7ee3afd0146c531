//! Rules that negate, compute and count, over integers. They are given in their strata, and each body is
//! evaluated from left to right.

use itertools::Itertools;

use super::rule::{Bindings, substitute, unify};
use super::{Index, Reference, index, matches};
use crate::names::{self, Fact, Facts, Name};

/// One statement of a body.
#[derive(Clone, Debug)]
pub enum Item {
    /// A premise.
    Triple(Fact),
    /// A comparison, of terms or of integers.
    Test(Fact),
    /// A `math:` function of two terms, and its result.
    Compute(Name, [Name; 2], Name),
    /// `log:notIncludes`
    Absent(Vec<Item>),
    /// `log:forAllIn`
    ForAll(Vec<Item>, Vec<Item>),
    /// A function of what a variable is in all matches of a formula, and its result.
    Collect(Name, Name, Vec<Item>, Name),
}

/// A rule whose head may have the blank node `_:new`.
#[derive(Clone, Debug)]
pub struct Clause {
    /// Each item has what it needs from those before it.
    pub body: Vec<Item>,
    /// What follows.
    pub head: Vec<Fact>,
}

fn integer(term: Name) -> Option<i64> {
    term.strip_prefix('"')?.strip_suffix("\"^^xsd:integer")?.parse().ok()
}

/// The name of an integer.
pub fn number(value: i64) -> Name {
    names::keep(&format!("\"{value}\"^^xsd:integer"))
}

fn apply(function: Name, terms: &[Name]) -> Option<i64> {
    let values = || terms.iter().map(|&it| integer(it)).collect::<Option<Vec<_>>>();
    match function {
        "list:length" => Some(terms.len() as i64),
        "math:sum" => Some(values()?.iter().sum()),
        "math:product" => Some(values()?.iter().product()),
        "math:difference" => values()?.into_iter().reduce(|a, b| a - b),
        "math:min" => values()?.into_iter().min(),
        "math:max" => values()?.into_iter().max(),
        other => panic!("{other} is unknown"),
    }
}

fn passes([a, test, b]: Fact) -> bool {
    match (test, integer(a).zip(integer(b))) {
        ("log:notEqualTo", _) => a != b,
        ("log:equalTo", _) => a == b,
        (_, None) => false,
        ("math:equalTo", Some((a, b))) => a == b,
        ("math:lessThan", Some((a, b))) => a < b,
        ("math:notLessThan", Some((a, b))) => a >= b,
        (other, _) => panic!("{other} is unknown"),
    }
}

/// Premises match in `now`, and what is negated or collected in `settled`.
fn solve(body: &[Item], start: &Bindings, [now, settled]: [&Index; 2]) -> Vec<Bindings> {
    let extend = |item: &Item, found: Bindings| {
        let inner = |body: &[Item], start: &Bindings| solve(body, start, [settled; 2]);
        let term = |name, found: &Bindings| substitute([name; 3], found)[0];
        let giving = |result: Name, value: Option<i64>| {
            Vec::from_iter(value.and_then(|it| unify([result; 3], [number(it); 3], &found)))
        };
        let holds = match item {
            Item::Triple(pattern) => return matches(*pattern, &found, now),
            Item::Compute(function, terms, result) => {
                return giving(result, apply(function, &terms.map(|it| term(it, &found))));
            }
            Item::Collect(function, value, body, result) => {
                let values = inner(body, &found).iter().map(|it| term(value, it)).collect_vec();
                return giving(result, apply(function, &values));
            }
            Item::Test(test) => passes(substitute(*test, &found)),
            Item::Absent(body) => inner(body, &found).is_empty(),
            Item::ForAll(all, then) => {
                inner(all, &found).iter().all(|it| !inner(then, it).is_empty())
            }
        };
        Vec::from_iter(holds.then_some(found))
    };
    let step = |all: Vec<Bindings>, item| all.into_iter().flat_map(|it| extend(item, it)).collect();
    body.iter().fold(vec![start.clone()], step)
}

/// The legal triples of the stratified model. The profile's rules apply in every stratum.
pub fn closure(profile: &Reference, strata: &[Vec<Clause>], asserted: &Facts) -> Facts {
    let (mut known, mut nodes) = (profile.generalised_closure(asserted), Vec::new());
    for (level, clauses) in strata.iter().enumerate() {
        let settled = index(&known);
        loop {
            let (now, size) = (index(&known), known.len());
            for (at, Clause { body, head }) in clauses.iter().enumerate() {
                for found in solve(body, &Bindings::new(), [&now, &settled]) {
                    let facts = head.iter().map(|&it| substitute(it, &found)).collect_vec();
                    let origin = (level, at, facts.clone());
                    let node = nodes.iter().position(|it| *it == origin).unwrap_or(nodes.len());
                    nodes.extend((node == nodes.len()).then_some(origin));
                    let node = names::keep(&format!("_:n{node}"));
                    let made = |term| if term == "_:new" { node } else { term };
                    known.extend(facts.into_iter().map(|fact| fact.map(made)));
                }
            }
            if known.len() == size {
                break;
            }
            known = profile.generalised_closure(&known);
        }
    }
    known.into_iter().filter(|&fact| names::is_legal(fact)).collect()
}
