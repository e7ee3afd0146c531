//! Our rules as Datalog, in the syntax that Nemo and Souffle share.
//!
//! With one table, each rule stands as it is written, over `triple(s, p, o)`.
//!
//! With split tables, each predicate that a premise names has a binary table of its own, and a
//! transitive rule is linear: it extends a path by one edge, rather than joining two paths. Triples
//! that are read, or whose predicate a rule does not name, go to `loose` and are sorted from there.
//! Every table flows into `triple`, which premises with a variable predicate read, so the result is
//! the same for any input.

use itertools::Itertools;
use oxrdf::Term;
use thence_rules::{Pattern, Rule, RuleSet, Slot};

use super::job::Encoding;

/// The table that holds the closure.
pub(super) const CLOSURE: &str = "triple";
const LOOSE: &str = "loose";

/// How a language writes variables and constants.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub(super) variable_prefix: &'static str,
    pub(super) constant: fn(&Term) -> String,
}

pub(super) struct Program {
    /// The table to read the triples into.
    pub(super) input: &'static str,
    /// The name and the number of columns of each table.
    pub(super) tables: Vec<(String, usize)>,
    pub(super) clauses: Vec<String>,
}

/// A predicate with a table of its own.
struct Split<'a> {
    predicate: &'a Term,
    table: String,
    /// Where its triples go first. This is `table`, unless the predicate is transitive.
    edges: String,
}

struct Translator<'a> {
    dialect: Dialect,
    input: &'static str,
    splits: Vec<Split<'a>>,
}

pub(super) fn translate(rules: &RuleSet, encoding: Encoding, dialect: Dialect) -> Program {
    let (input, splits) = match encoding {
        Encoding::SplitTables => (LOOSE, splits(&rules.rules)),
        _ => (CLOSURE, Vec::new()),
    };
    let translator = Translator { dialect, input, splits };

    let facts = rules.facts.iter().map(|fact| fact.clone().map(Slot::Term));
    let mut clauses: Vec<_> = facts.map(|fact| format!("{} .", translator.head(&fact))).collect();
    clauses.extend(translator.sorting());
    clauses.extend(rules.rules.iter().flat_map(|rule| translator.rule(rule)));
    clauses.extend(translator.gathering());

    let binary = translator.splits.iter().flat_map(|split| [&split.table, &split.edges]);
    let ternary = [CLOSURE, input].map(|name| (name.to_owned(), 3));
    let tables = binary.map(|name| (name.clone(), 2)).chain(ternary).dedup().collect();
    Program { input, tables, clauses }
}

fn splits(rules: &[Rule]) -> Vec<Split<'_>> {
    let named = rules.iter().flat_map(|rule| &rule.body.premises).filter_map(predicate).unique();
    let split = |(number, predicate)| {
        let table = format!("p{number}");
        let is_transitive = rules.iter().any(|rule| transitive(rule) == Some(predicate));
        let edges = if is_transitive { format!("{table}_edge") } else { table.clone() };
        Split { predicate, table, edges }
    };
    named.enumerate().map(split).collect()
}

fn predicate(pattern: &Pattern) -> Option<&Term> {
    match &pattern[1] {
        Slot::Term(term) => Some(term),
        Slot::Variable(_) => None,
    }
}

/// The predicate `p`, if the rule is `{ ?x p ?y . ?y p ?z } => { ?x p ?z }`.
fn transitive(rule: &Rule) -> Option<&Term> {
    let ([[x, p, y], second], [conclusion]) = (&rule.body.premises[..], &rule.conclusions[..])
    else {
        return None;
    };
    let z = &second[2];
    let is_transitive = rule.body.guards.is_empty()
        && [x, y, z].iter().all(|slot| slot.variable().is_some())
        && [x, y, z].iter().all_unique()
        && second.each_ref() == [y, p, z]
        && conclusion.each_ref() == [x, p, z];
    predicate(conclusion).filter(|_| is_transitive)
}

impl Translator<'_> {
    fn rule(&self, rule: &Rule) -> Vec<String> {
        if transitive(rule).is_some() && !self.splits.is_empty() {
            let (edge, path) =
                (self.head(&rule.body.premises[0]), self.premise(&rule.body.premises[1]));
            return vec![
                clause(&self.premise(&rule.body.premises[0]), &edge),
                clause(&self.premise(&rule.conclusions[0]), &format!("{edge}, {path}")),
            ];
        }
        let guards = rule.body.guards.iter().map(|guard| {
            let operator = if guard.is_equal { " = " } else { " != " };
            guard.sides.iter().map(|side| self.slot(side)).join(operator)
        });
        let body =
            rule.body.premises.iter().map(|premise| self.premise(premise)).chain(guards).join(", ");
        rule.conclusions.iter().map(|conclusion| clause(&self.head(conclusion), &body)).collect()
    }

    /// The clauses that fill the split tables from `loose`.
    fn sorting(&self) -> impl Iterator<Item = String> {
        self.split_patterns()
            .map(|pattern| clause(&self.head(&pattern), &self.atom(LOOSE, &pattern)))
    }

    /// The clauses that fill `triple` from all other tables.
    fn gathering(&self) -> impl Iterator<Item = String> {
        let any = [0, 1, 2].map(Slot::Variable);
        let loose = clause(&self.atom(CLOSURE, &any), &self.atom(LOOSE, &any));
        self.split_patterns()
            .map(|pattern| clause(&self.atom(CLOSURE, &pattern), &self.premise(&pattern)))
            .chain((self.input == LOOSE).then_some(loose))
    }

    fn split_patterns(&self) -> impl Iterator<Item = Pattern> {
        let predicates = self.splits.iter().map(|split| Slot::Term(split.predicate.clone()));
        predicates.map(|predicate| [Slot::Variable(0), predicate, Slot::Variable(1)])
    }

    fn premise(&self, pattern @ [s, _, o]: &Pattern) -> String {
        match self.split_of(pattern) {
            Some(split) => self.atom(&split.table, [s, o]),
            None => self.atom(CLOSURE, pattern),
        }
    }

    fn head(&self, pattern @ [s, _, o]: &Pattern) -> String {
        match self.split_of(pattern) {
            Some(split) => self.atom(&split.edges, [s, o]),
            None => self.atom(self.input, pattern),
        }
    }

    fn split_of(&self, pattern: &Pattern) -> Option<&Split<'_>> {
        self.splits.iter().find(|split| Some(split.predicate) == predicate(pattern))
    }

    fn atom<'s>(&self, table: &str, slots: impl IntoIterator<Item = &'s Slot>) -> String {
        format!("{table}({})", slots.into_iter().map(|slot| self.slot(slot)).join(", "))
    }

    fn slot(&self, slot: &Slot) -> String {
        match slot {
            Slot::Variable(number) => format!("{}{number}", self.dialect.variable_prefix),
            Slot::Term(term) => (self.dialect.constant)(term),
        }
    }
}

fn clause(head: &str, body: &str) -> String {
    format!("{head} :- {body} .")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clauses(n3: &str, encoding: Encoding) -> Vec<String> {
        let rules = RuleSet::parse("test", &format!("@prefix : <x:> . {n3}"), None, "").unwrap();
        let dialect = Dialect { variable_prefix: "v", constant: Term::to_string };
        translate(&rules, encoding, dialect).clauses
    }

    #[test]
    fn one_table_keeps_a_rule_as_it_is_written() {
        assert_eq!(
            clauses("{ ?x :p ?y . ?y :p ?z } => { ?x :p ?z } .", Encoding::OneTable),
            ["triple(v0, <x:p>, v2) :- triple(v0, <x:p>, v1), triple(v1, <x:p>, v2) ."]
        );
    }

    #[test]
    fn split_tables_make_a_transitive_rule_linear() {
        assert_eq!(
            clauses("{ ?x :p ?y . ?y :p ?z } => { ?x :p ?z } .", Encoding::SplitTables),
            [
                "p0_edge(v0, v1) :- loose(v0, <x:p>, v1) .",
                "p0(v0, v1) :- p0_edge(v0, v1) .",
                "p0(v0, v2) :- p0_edge(v0, v1), p0(v1, v2) .",
                "triple(v0, <x:p>, v1) :- p0(v0, v1) .",
                "triple(v0, v1, v2) :- loose(v0, v1, v2) .",
            ]
        );
    }

    #[test]
    fn a_rule_that_only_looks_transitive_is_left_alone() {
        let clauses = clauses("{ ?x :p ?y . ?y :p ?z } => { ?z :p ?x } .", Encoding::SplitTables);
        assert_eq!(clauses[1], "p0(v2, v0) :- p0(v0, v1), p0(v1, v2) .");
    }
}
