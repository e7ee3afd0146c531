//! `thence stream`: RDF Patch in, and changes of the closure out.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;
use thence::PatchOptions;

use super::Verdict;
use crate::files::is_standard;
use crate::input::{Others, Reading};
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
    /// Write each blank node as <_:b>, as Jena does
    #[arg(long)]
    bracket_blank_nodes: bool,
    #[command(flatten)]
    reasoning: Reasoning,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(
    Arguments { files, changes_only, bracket_blank_nodes, reasoning, reading }: &Arguments,
) -> Result<Verdict> {
    ensure!(
        !files.iter().any(|path| is_standard(path)),
        "standard input holds the patch, so it cannot be one of the files"
    );
    let mut others = Others::reading(&reasoning.rules);
    others.inputs.push(Path::new("-"));
    let input = reading.open(files, others)?;
    let mut reasoner = input.load_to_start(reasoning.start(&input, None)?)?.reasoner;
    crate::progress::clear();
    let write = PatchOptions::new().bracket_blank_nodes(*bracket_blank_nodes);
    if !changes_only {
        reasoner.write_patch_with(io::stdout().lock(), &write)?;
    }
    let (patch, answers) = (io::stdin().lock(), io::stdout().lock());
    let followed = reasoner.follow_patch_with("<stdin>", patch, answers, &input.options, &write);
    input.report_skipped();
    Ok(followed.map(|()| Verdict::Yes)?)
}
