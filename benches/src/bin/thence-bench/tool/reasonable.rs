//! reasonable, through its Python module.

use std::process::Command;

use super::job::Job;

pub(super) const DESCRIPTION: &str = "Its own part of OWL 2 RL. It does less: it only loads, reasons \
    and lists the triples. It leaves rules out, so its closure is counted and not checked.";

const DRIVER: &str = include_str!("../../../../peers/run_reasonable.py");

pub(super) fn command(job: &Job<'_>) -> Command {
    let mut command = job.installed.python(DRIVER);
    command.arg(job.input).arg(job.output());
    command
}
