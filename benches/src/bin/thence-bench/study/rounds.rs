//! Times commands in turn, round after round, so that a machine whose speed drifts slows them all alike.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::{forms, results::Timing};
use crate::bench::Bench;
use crate::digest::{Digest, Scope};
use crate::measure::Spread;
use crate::process::{Running, Usage};

/// A command to time.
pub(super) struct Entry {
    name: String,
    command: Command,
    output: Option<PathBuf>,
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

    /// Runs the command once, and leaves its output.
    pub(super) fn run(&mut self, bench: &Bench) -> Result<Usage> {
        let dir = bench.scratch()?;
        let running = Running::start(self.command.stdout(Stdio::null()), &dir.path().join("log"));
        running?.finish(bench.timeout).with_context(|| self.name.clone())
    }
}

/// Runs each entry once in each of so many rounds.
pub(super) fn time(bench: &Bench, entries: &mut [Entry], rounds: usize) -> Result<Vec<Timing>> {
    let mut usages = vec![Vec::new(); entries.len()];
    for _ in 0..rounds {
        for (entry, usages) in entries.iter_mut().zip(&mut usages) {
            usages.push(entry.run(bench)?);
            // Otherwise the kernel would be writing it out while the next entries run.
            entry.output.iter().try_for_each(fs::remove_file)?;
        }
    }
    let timings = entries.iter().zip(usages).map(|(entry, usages)| {
        let seconds = Spread::of(usages.iter().map(|usage| usage.time.as_secs_f64()))?;
        let peak_bytes = usages.iter().map(|usage| usage.peak_bytes).max()?;
        Some(Timing { name: entry.name.clone(), seconds, peak_bytes })
    });
    timings.collect::<Option<_>>().context("no run")
}

/// Runs the entries that write a graph, checks that it is the same one, and returns its number of triples.
pub(super) fn check(bench: &Bench, entries: &mut [Entry]) -> Result<usize> {
    let (dir, mut first) = (bench.scratch()?, None);
    for entry in entries {
        let Some(output) = entry.output.clone() else { continue };
        entry.run(bench)?;
        let (name, mut lines) = (&entry.name, output.clone());
        if output.extension() != Some("nt".as_ref()) {
            lines = dir.path().join("back.nt");
            forms::convert(bench, &[&output], &lines)?;
        }
        let digest = Digest::of(&[lines], Scope::Whole)?;
        fs::remove_file(output)?;
        ensure!(digest.surplus_lines == 0, "{name}: wrote repeated or illegal triples");
        let (other, expected) = *first.get_or_insert((name, digest));
        ensure!(digest.agrees_with(&expected), "{name}: the closure is not that of {other}");
    }
    Ok(first.map_or(0, |(_, digest)| digest.triples))
}
