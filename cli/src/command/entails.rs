//! `thence entails`: whether one graph entails another.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Args;
use thence::oxrdf::Triple;
use thence::{Profile, Reasoner};

use super::Verdict;
use crate::files::is_standard;
use crate::input::{self, Others, Reading, Strict};
use crate::options::Reasoning;
use crate::show::{self, Names};
use crate::values::duration;

/// Decide whether one graph entails another
#[derive(Args)]
#[command(after_help = "\
Examples:
  thence entails premise.ttl conclusion.ttl
  thence entails a.ttl b.ttl --profile simple --datatypes xsd:integer,xsd:decimal

Exits with 0 for yes, 1 for no, and 2 for an error or a timeout.")]
pub(crate) struct Arguments {
    /// A file or folder of RDF; - is standard input
    premise: PathBuf,
    /// A file of RDF, whose blank nodes stand for anything; no statement of it is ever skipped
    conclusion: PathBuf,
    /// Give up the search for a match after this long [default: never]
    #[arg(long, value_name = "SECONDS", value_parser = duration)]
    timeout: Option<Duration>,
    #[command(flatten)]
    reasoning: Reasoning,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(
    Arguments { premise, conclusion, timeout, reasoning, reading }: &Arguments,
) -> Result<Verdict> {
    ensure!(
        !is_standard(premise) || !is_standard(conclusion),
        "only one of the two graphs can come on standard input"
    );
    let input = reading.open(
        std::slice::from_ref(premise),
        Others::reading(reasoning.rules.iter().chain([conclusion])),
    )?;
    let (triples, prefixes) = read(conclusion, reading).context(Strict("in the conclusion"))?;
    let mut loaded = input.load(reasoning.start(&input, None)?)?;
    let entailment = loaded.reasoner.entails(&triples, *timeout)?;
    let names = [loaded.read.prefixes, prefixes].map(Names::new);
    Verdict::of(entailment.holds())
        .print(|out| show::entailment::text(out, names.each_ref(), &entailment))
}

/// The triples of a file, in a set order, and its prefixes.
fn read(path: &Path, reading: &Reading) -> Result<(Vec<Triple>, BTreeMap<String, String>)> {
    let mut graph = Reasoner::builder().profile(Profile::Simple).threads(1).build()?;
    let mut transaction = graph.transaction();
    let loaded = transaction
        .load(input::source(path).with_own_blank_labels(), &reading.strict_options()?)?;
    transaction.commit()?;
    let mut triples: Vec<Triple> = graph.iter().collect();
    triples.sort_by_cached_key(Triple::to_string);
    Ok((triples, loaded.prefixes))
}
