//! sparq, through its Python module.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use thence_rules::Profile;

use super::job::{Job, output_in};

pub(super) const DESCRIPTION: &str = "Its own RDFS, its own OWL for `rdfs-plus`, or our N3 rules. It \
    does less: its module writes no RDF, so it only loads and reasons. Its rules differ from our \
    profiles, so its closure is counted and not checked.";

const DRIVER: &str = include_str!("../../../../peers/run_sparq.py");

pub(super) fn command(job: &Job<'_>) -> Result<Command> {
    let rules = match job.case.profile {
        Profile::Simple => job.case.own_rules.unwrap_or_default(),
        Profile::RdfsPlus => "owl",
        _ => "rdfs",
    };
    let mut command = job.installed.python(DRIVER);
    command.arg(job.input).arg(rules).arg(job.output());
    Ok(command)
}

/// How many triples the run in `dir` ended with.
pub(crate) fn count(dir: &Path) -> Result<usize> {
    Ok(fs::read_to_string(output_in(dir))?.parse()?)
}
