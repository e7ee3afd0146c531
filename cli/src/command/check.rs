//! `thence check`: whether the input is consistent.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use itertools::Itertools;
use thence::Datatypes;

use super::Verdict;
use crate::input::{self, Others, Reading};
use crate::options::Reasoning;
use crate::progress;
use crate::show::{Names, clash};

/// The clashes that are listed as text.
const SHOWN: usize = 20;

/// Look for contradictions: of datatypes and values, and of rules that conclude false
#[derive(Args)]
#[command(after_help = "\
Examples:
  thence check schema.ttl data.nt
  thence check ontology.owl --profile owl-rl --imports
  thence check dump.nt.gz --datatypes xsd:date,xsd:integer --output-format json

Exits with 0 if the input is consistent, 1 if not, and 2 for an error.")]
pub(crate) struct Arguments {
    /// Files or folders of RDF; none, or -, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Text lists the first clashes and counts the rest; JSON lists all
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    output_format: Style,
    #[command(flatten)]
    reasoning: Reasoning,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Style {
    Text,
    Json,
}

pub(crate) fn run(
    Arguments { files, output_format, reasoning, reading }: &Arguments,
) -> Result<Verdict> {
    let input = reading.open(&input::or_stdin(files), Others::reading(&reasoning.rules))?;
    let mut loaded = input.load(reasoning.start(&input, Some(Datatypes::ALL))?)?;
    let found =
        loaded.reasoner.check(if *output_format == Style::Text { SHOWN } else { usize::MAX })?;
    if !found.unapplied.is_empty() {
        let (names, terms) = (Names::new(BTreeMap::new()), found.unapplied.iter());
        progress::warn(&format!(
            "no rule of this profile applies {}, so a clash that needs such OWL is not found",
            terms.map(|term| names.term(term.into())).join(", ")
        ));
    }
    Verdict::of(found.is_consistent()).print(|out| match output_format {
        Style::Text => {
            clash::report(out, &Names::new(loaded.read.prefixes), &found, "--output-format json")
        }
        Style::Json => clash::json(out, &found),
    })
}
