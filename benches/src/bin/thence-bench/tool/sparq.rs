//! sparq, through its Python module.

use std::process::Command;

use anyhow::Result;
use thence_rules::Profile;

use super::job::Job;

pub(super) const DESCRIPTION: &str = "Its own RDFS, its own OWL, or our N3 rules. It \
    does less: its module writes no RDF, so it only loads and reasons. Its rules differ from our \
    profiles, so its closure is counted and not checked.";

const DRIVER: &str = include_str!("../../../../peers/run_sparq.py");

pub(super) fn command(job: &Job<'_>) -> Result<Command> {
    let rules = match job.case.profile {
        Profile::Simple => job.case.own_rules.unwrap_or_default(),
        Profile::RdfsPlus | Profile::OwlRl => "owl",
        _ => "rdfs",
    };
    let mut command = job.installed.python(DRIVER);
    command.arg(job.input).arg(rules).arg(job.output());
    Ok(command)
}
