//! `thence rules`: a profile as N3.

use anyhow::Result;
use clap::Args;

use super::Verdict;
use crate::options::Semantics;

/// Print the rules and axioms of a profile, as N3
#[derive(Args)]
#[command(after_help = "Example:\n  thence rules --profile rdfs-plus")]
pub(crate) struct Arguments {
    #[command(flatten)]
    semantics: Semantics,
}

pub(crate) fn run(Arguments { semantics }: &Arguments) -> Result<Verdict> {
    Verdict::Yes.print(|out| out.write_all(semantics.builder(None).profile_text().as_bytes()))
}
