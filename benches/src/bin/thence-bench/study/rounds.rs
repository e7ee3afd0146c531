//! Times commands in turn, round after round, so that a machine whose speed drifts slows them all alike.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::forms;
use crate::bench::Bench;
use crate::digest::{Digest, Scope};
use crate::measure::Spread;
use crate::process::Running;

/// A command to time.
pub(super) struct Entry {
    name: String,
    command: Command,
    output: Option<PathBuf>,
}

#[derive(Serialize)]
pub(crate) struct Timing {
    pub(crate) name: String,
    pub(crate) seconds: Spread,
    /// The highest of any run.
    pub(crate) peak_bytes: u64,
}

impl Entry {
    /// A run of thence under `core`.
    pub(super) fn closure(
        bench: &Bench,
        name: &str,
        input: &Path,
        output: PathBuf,
    ) -> Result<Self> {
        let mut command = Command::new(bench.thence()?);
        command.arg("closure").arg(input).args(["--profile", "core", "-o"]).arg(&output);
        Ok(Self::new(name, command, Some(output)))
    }

    pub(super) fn new(name: &str, command: Command, output: Option<PathBuf>) -> Self {
        Self { name: name.to_owned(), command, output }
    }
}

/// Runs each entry once in each of so many rounds.
pub(super) fn time(bench: &Bench, entries: &mut [Entry], rounds: usize) -> Result<Vec<Timing>> {
    let (dir, mut usages) = (bench.scratch()?, vec![Vec::new(); entries.len()]);
    for _ in 0..rounds {
        for (Entry { name, command, output }, usages) in entries.iter_mut().zip(&mut usages) {
            // Freeing the last run's output must not be charged to this one.
            output.iter().filter(|path| path.exists()).try_for_each(fs::remove_file)?;
            let running = Running::start(command.stdout(Stdio::null()), &dir.path().join("log"));
            usages.push(running?.finish(bench.timeout).with_context(|| name.clone())?);
        }
    }
    let timings = entries.iter().zip(usages).map(|(entry, usages)| {
        let seconds = Spread::of(usages.iter().map(|usage| usage.time.as_secs_f64()))?;
        let peak_bytes = usages.iter().map(|usage| usage.peak_bytes).max()?;
        Some(Timing { name: entry.name.clone(), seconds, peak_bytes })
    });
    timings.collect::<Option<_>>().context("no run")
}

/// Checks that all entries that wrote a graph wrote the same one, and returns its number of triples.
pub(super) fn check(bench: &Bench, entries: &[Entry]) -> Result<usize> {
    let (dir, mut first) = (bench.scratch()?, None);
    for (name, output) in entries.iter().filter_map(|it| Some((&it.name, it.output.as_ref()?))) {
        let mut lines = output.clone();
        if output.extension() != Some("nt".as_ref()) {
            lines = dir.path().join("back.nt");
            forms::convert(bench, &[output], &lines)?;
        }
        let digest = Digest::of(&[lines], Scope::Whole)?;
        ensure!(digest.surplus_lines == 0, "{name}: wrote repeated or illegal triples");
        let (other, expected) = *first.get_or_insert((name, digest));
        ensure!(digest.agrees_with(&expected), "{name}: the closure is not that of {other}");
    }
    Ok(first.map_or(0, |(_, digest)| digest.triples))
}
