//! What `check` found.

use std::collections::BTreeMap;
use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;
use thence::oxrdf::Term;
use thence::{Clash, ClashKind, Consistency};

use super::names::Names;
use super::spelling::{Spelled, count};

/// The verdict and the clashes. `all` is the option that would list those that are only counted.
pub fn report(
    out: &mut dyn Write,
    names: &Names,
    found: &Consistency,
    all: &str,
) -> io::Result<()> {
    if found.is_consistent() {
        return writeln!(out, "consistent");
    }
    writeln!(out, "inconsistent: {}", count(found.total, "clash"))?;
    found
        .clashes
        .iter()
        .try_for_each(|clash| writeln!(out).and_then(|()| text(out, names, clash)))?;
    match found.total - found.clashes.len() as u64 {
        0 => Ok(()),
        rest => {
            writeln!(out, "\nand {}; {all} lists all", count(rest, "more clash"))
        }
    }
}

/// One clash, and what causes it.
pub fn text(out: &mut dyn Write, names: &Names, clash: &Clash) -> io::Result<()> {
    if let Some(rule) = &clash.rule {
        write!(out, "{}: ", super::spelling::printable(rule))?;
    }
    if clash.kind == ClashKind::Rule {
        writeln!(
            out,
            "{}",
            if clash.premises.len() + clash.conditions.len() == 1 {
                "this cannot hold"
            } else {
                "these cannot all hold"
            }
        )?;
        for premise in &clash.premises {
            writeln!(out, "    {} .", names.terms(premise.each_ref().map(Term::as_ref)))?;
        }
        for condition in &clash.conditions {
            writeln!(out, "    {} .", names.statement(condition))?;
        }
        // Only a built-in or an aggregate binds a variable that no premise shows.
        let shown = || clash.premises.iter().flatten();
        for (name, term) in clash.bindings.iter().filter(|it| !shown().contains(&it.1)) {
            writeln!(
                out,
                "  where ?{} is {}",
                super::spelling::printable(name),
                names.term(term.as_ref())
            )?;
        }
        let is_premise = |cause| {
            clash
                .premises
                .iter()
                .any(|it| it.each_ref().map(Term::as_ref) == super::spelling::terms(cause))
        };
        if clash.causes.len() == clash.premises.len() && clash.causes.iter().all(is_premise) {
            return Ok(());
        } else if !clash.causes.is_empty() {
            writeln!(out, "  because the input says")?;
        }
        return super::names::triples(out, names, &clash.causes);
    }
    let datatypes =
        clash.datatypes.iter().map(|datatype| names.term(datatype.into())).join(" and ");
    let fault = match clash.kind {
        _ if let Some(other) = &clash.equal_to => {
            format!("must be the same as {}, and is another value", names.term(other.as_ref()))
        }
        ClashKind::IllTyped => format!("is ill-typed: its text is not a valid {datatypes}"),
        ClashKind::OutsideDatatype => format!("must be a value of {datatypes}, and is not"),
        _ => format!("must be a value of {datatypes}, which have none in common"),
    };
    writeln!(out, "{} {fault}", names.term(clash.term.as_ref()))?;
    super::names::triples(out, names, &clash.causes)
}

/// The name of a clash's kind, as programs read it.
pub fn kind(clash: &Clash) -> &'static str {
    match clash.kind {
        ClashKind::IllTyped => "ill-typed",
        ClashKind::OutsideDatatype => "outside-datatype",
        ClashKind::DifferentValues => "different-values",
        ClashKind::Rule => "rule",
        _ => "disjoint-datatypes",
    }
}

pub(crate) fn json(out: &mut dyn Write, found: &Consistency) -> io::Result<()> {
    #[derive(Serialize)]
    struct Report<'a> {
        consistent: bool,
        total: u64,
        clashes: Vec<Entry<'a>>,
    }

    #[derive(Serialize)]
    struct Entry<'a> {
        kind: &'static str,
        #[serde(skip_serializing_if = "Option::is_none")]
        rule: Option<&'a str>,
        term: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        equal_to: Option<String>,
        datatypes: Vec<&'a str>,
        #[serde(skip_serializing_if = "BTreeMap::is_empty")]
        bindings: BTreeMap<&'a str, String>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        premises: Vec<Spelled>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        conditions: Vec<String>,
        causes: Vec<Spelled>,
    }

    let clashes = found.clashes.iter().map(|clash| Entry {
        kind: kind(clash),
        rule: clash.rule.as_deref(),
        bindings: clash.bindings.iter().map(|(name, term)| (&name[..], term.to_string())).collect(),
        premises: clash
            .premises
            .iter()
            .map(|it| Spelled::new(it.each_ref().map(Term::as_ref)))
            .collect(),
        conditions: clash.conditions.iter().map(|it| it.iter().join(" ")).collect(),
        term: clash.term.to_string(),
        equal_to: clash.equal_to.as_ref().map(ToString::to_string),
        datatypes: clash.datatypes.iter().map(|datatype| datatype.as_str()).collect(),
        causes: clash
            .causes
            .iter()
            .map(|triple| Spelled::new(super::spelling::terms(triple)))
            .collect(),
    });
    super::spelling::json(
        out,
        &Report {
            consistent: found.is_consistent(),
            total: found.total,
            clashes: clashes.collect(),
        },
    )
}
