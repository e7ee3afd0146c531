//! The command under test.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use serde::Deserialize;

use super::job::output_in;
use crate::bench::Bench;
use crate::case::Case;

const STATS: &str = "stats.json";

/// What is needed of the file that `--stats` writes.
#[derive(Deserialize)]
pub(crate) struct Stats {
    pub(crate) bytes_sent: Option<u64>,
}

impl Stats {
    /// Has a run in `dir` write them, which takes it one more pass over the closure.
    pub(crate) fn ask(command: &mut Command, dir: &Path) {
        command.arg("--stats").arg(dir.join(STATS));
    }

    /// Those of the run in `dir`.
    pub(crate) fn read(dir: &Path) -> Result<Self> {
        let json = fs::read(dir.join(STATS)).context("reading the statistics")?;
        serde_json::from_slice(&json).context("parsing the statistics")
    }
}

pub(crate) fn command(bench: &Bench, case: &Case, input: &Path, dir: &Path) -> Result<Command> {
    let mut command = Command::new(bench.thence()?);
    command.arg("closure").arg(input).arg("-o").arg(output_in(dir));
    command.args(["--profile", case.profile.name()]);
    if let Some(text) = case.own_rules {
        let rules = dir.join("rules.n3");
        fs::write(&rules, text)?;
        command.arg("--rules").arg(rules);
    }
    if let Some(threads) = case.threads {
        command.args(["--threads", &threads.to_string()]);
    }
    Ok(command)
}
