//! `sophia_reasoner`, through the program in `peers/sophia`.

use std::process::Command;

use anyhow::Result;

use super::job::Job;
use crate::process;

const PACKAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/peers/sophia");

pub(super) const DESCRIPTION: &str = "Its own full RDFS, on all cores. It adds the axioms of \
    RDF 1.2 and `rdf:_1`, so triples about the RDF, RDFS and XSD vocabularies are left out of the \
    check.";

/// Builds the program, and returns the version of Sophia.
pub(super) fn build() -> Result<String> {
    let mut cargo = Command::new("cargo");
    cargo.args(["build", "--release", "--locked", "--target-dir", "target"]).current_dir(PACKAGE);
    process::output(&mut cargo).map(|_| "0.10".to_owned())
}

pub(super) fn command(job: &Job<'_>) -> Command {
    let mut command = Command::new(format!("{PACKAGE}/target/release/sophia-closure"));
    command.arg(job.input).arg(job.output());
    command
}
