use std::io;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use thence::Datatypes;

use super::Verdict;
use crate::input::{Reading, is_stdin};
use crate::options::Reasoning;

/// Read changes as RDF Patch, and answer each with the change in the closure
#[derive(Args)]
#[command(after_help = "\
Examples:
  thence stream schema.ttl data.nt < changes.rdfp
  tail -f changes.rdfp | thence stream schema.ttl --profile core --changes-only")]
pub(crate) struct Arguments {
    /// Files or folders of RDF to start from; the patch comes on standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Do not start by writing the closure of the files
    #[arg(long)]
    changes_only: bool,
    #[command(flatten)]
    reasoning: Reasoning,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(
    Arguments { files, changes_only, reasoning, reading }: &Arguments,
) -> Result<Verdict> {
    ensure!(
        !files.iter().any(|path| is_stdin(path)),
        "standard input holds the patch, so it cannot be one of the files"
    );
    let input = reading.open(files, &reasoning.rules)?;
    let mut reasoner = input.load(reasoning.start(&input, Datatypes::NONE)?)?.reasoner;
    crate::progress::clear();
    if !changes_only {
        reasoner.write_patch(io::stdout().lock())?;
    }
    let followed =
        reasoner.follow_patch("<stdin>", io::stdin().lock(), io::stdout().lock(), &input.options);
    input.report_skipped();
    Ok(followed.map(|()| Verdict::Yes)?)
}
