//! A proof in each of its formats. All number the steps from 1.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;
use thence::oxrdf::Term;
use thence::{Expression, Proof, Reason, Step};

use super::names::Names;
use super::spelling::{Spelled, printable};

/// Triples are padded to the longest, up to this many characters.
const WIDEST: usize = 72;

/// The kind of a step's reason, its rule, and the numbers of its premises.
pub fn grounds(step: &Step) -> (&'static str, Option<&str>, Vec<usize>) {
    match &step.reason {
        Reason::Rule { name, premises, .. } => {
            ("rule", Some(name), premises.iter().map(|index| index + 1).collect())
        }
        Reason::Asserted => ("asserted", None, Vec::new()),
        _ => ("axiom", None, Vec::new()),
    }
}

/// The built-ins, negations and aggregates of a step's rule.
pub fn conditions(step: &Step) -> &[[Expression; 3]] {
    if let Reason::Rule { conditions, .. } = &step.reason { conditions } else { &[] }
}

fn claim(names: &Names, step: &Step) -> String {
    names.terms(step.triple.each_ref().map(Term::as_ref))
}

/// A line for each step.
pub fn text(out: &mut dyn Write, names: &Names, proof: &Proof) -> io::Result<()> {
    let claims = proof.steps().iter().map(|step| claim(names, step)).collect_vec();
    let width = claims
        .iter()
        .map(|claim| claim.chars().count())
        .filter(|&width| width <= WIDEST)
        .max()
        .unwrap_or(0);
    let digits = claims.len().to_string().len();
    for (number, (claim, step)) in (1..).zip(claims.iter().zip(proof.steps())) {
        let reason = match grounds(step) {
            (_, Some(rule), premises) if premises.is_empty() => format!("by {}", printable(rule)),
            (_, Some(rule), premises) => {
                format!("by {} from {}", printable(rule), premises.iter().join(", "))
            }
            (kind, ..) => kind.to_owned(),
        };
        writeln!(out, "{number:>digits$}  {claim:width$}  {reason}")?;
        for condition in conditions(step) {
            writeln!(out, "{:digits$}    as {}", "", names.statement(condition))?;
        }
    }
    Ok(())
}

pub(crate) fn json(out: &mut dyn Write, proof: &Proof) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a> {
        steps: Vec<Entry<'a>>,
    }

    #[derive(Serialize)]
    struct Entry<'a> {
        step: usize,
        triple: Spelled,
        reason: &'static str,
        rule: Option<&'a str>,
        premises: Vec<usize>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        conditions: Vec<String>,
    }

    let steps = (1..).zip(proof.steps()).map(|(number, step)| {
        let (reason, rule, premises) = grounds(step);
        Entry {
            step: number,
            triple: Spelled::new(step.triple.each_ref().map(Term::as_ref)),
            reason,
            rule,
            premises,
            conditions: conditions(step).iter().map(|it| it.iter().join(" ")).collect(),
        }
    });
    super::spelling::json(out, &Document { steps: steps.collect() })
}

pub(crate) fn dot(out: &mut dyn Write, names: &Names, proof: &Proof) -> io::Result<()> {
    let escape = |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    writeln!(out, "digraph proof {{\n  node [shape=box];")?;
    for (number, step) in (1..).zip(proof.steps()) {
        let (kind, rule, premises) = grounds(step);
        let (claim, reason) =
            (escape(&claim(names, step)), escape(&printable(rule.unwrap_or(kind))));
        let conditions = conditions(step).iter().map(|it| escape(&names.statement(it)));
        let reason = [reason].into_iter().chain(conditions).join("\\n");
        let style = if rule.is_some() { "rounded" } else { "solid" };
        writeln!(out, "  {number} [label=\"{claim}\\n{reason}\", style={style}];")?;
        premises.iter().try_for_each(|premise| writeln!(out, "  {premise} -> {number};"))?;
    }
    writeln!(out, "}}")
}
