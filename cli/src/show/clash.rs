//! What `check` found.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;
use thence::{Clash, ClashKind, Consistency};

use super::names::Names;
use super::spelling::{Spelled, count};

pub(crate) fn report(out: &mut dyn Write, names: &Names, found: &Consistency) -> io::Result<()> {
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
            writeln!(out, "\nand {}; --output-format json lists all", count(rest, "more clash"))
        }
    }
}

pub(crate) fn text(out: &mut dyn Write, names: &Names, clash: &Clash) -> io::Result<()> {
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
        term: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        equal_to: Option<String>,
        datatypes: Vec<&'a str>,
        causes: Vec<Spelled>,
    }

    let clashes = found.clashes.iter().map(|clash| Entry {
        kind: match clash.kind {
            ClashKind::IllTyped => "ill-typed",
            ClashKind::OutsideDatatype => "outside-datatype",
            ClashKind::DifferentValues => "different-values",
            _ => "disjoint-datatypes",
        },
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
