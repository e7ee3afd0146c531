//! owlrl, on an rdflib graph.

use std::process::Command;

use super::job::Job;

pub(super) const DESCRIPTION: &str = "Its own RDFS rules, with axioms. Its axioms differ from \
    ours, so triples about the RDF, RDFS and XSD vocabularies are left out of the check. Under \
    OWL 2 RL, so are those about OWL, those of eq-ref, and all but triples of three IRIs.";

const DRIVER: &str = include_str!("../../../../peers/run_owlrl.py");

pub(super) fn command(job: &Job<'_>) -> Command {
    let mut command = job.installed.python(DRIVER);
    command.arg(job.input).arg(job.case.profile.name()).arg(job.output());
    command
}
