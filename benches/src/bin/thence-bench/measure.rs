//! Timing one tool on one case.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use serde::Serialize;
use tempfile::TempDir;

use crate::bench::Bench;
use crate::case::Case;
use crate::digest::{Digest, Scope};
use crate::process::{Running, TimedOut, Usage};
use crate::roster::Tool;
use crate::tool::{self, Encoding, Installed, Job, Launch};

/// What a tool took and what it wrote, before anyone has vouched for it.
#[derive(Debug, Serialize)]
pub(crate) struct Measurement {
    pub(crate) encoding: Encoding,
    /// From file to file.
    pub(crate) seconds: Spread,
    /// The highest of any run.
    pub(crate) peak_bytes: u64,
    /// Of the output of the last run.
    pub(crate) digests: BTreeMap<Scope, Digest>,
    /// The triples of a tool that only counts them.
    pub(crate) counted: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Spread {
    pub(crate) median: f64,
    pub(crate) min: f64,
    pub(crate) max: f64,
    pub(crate) runs: usize,
}

impl Spread {
    pub(crate) fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let values = values.into_iter().sorted_by(f64::total_cmp).collect_vec();
        let (min, max, runs) = (*values.first()?, *values.last()?, values.len());
        Some(Self { median: values[(runs - 1) / 2].midpoint(values[runs / 2]), min, max, runs })
    }
}

pub(crate) struct Trial<'a> {
    pub(crate) tool: Tool,
    pub(crate) case: &'a Case,
    pub(crate) input: &'a Path,
    pub(crate) bench: &'a Bench,
    pub(crate) installed: &'a Installed,
    /// No further run starts that would take the total past this.
    pub(crate) budget: Duration,
}

/// The runs of one encoding. There is at least one.
struct Series {
    encoding: Encoding,
    dir: TempDir,
    launch: Launch,
    runs: Vec<Usage>,
}

impl Trial<'_> {
    /// Measures the fastest of `encodings`, and digests its output in each of `scopes`.
    pub(crate) fn measure(&self, encodings: &[Encoding], scopes: &[Scope]) -> Result<Measurement> {
        let mut series = self.fastest(encodings)?;
        while self.wants_another(&series.runs) {
            series.runs.push(self.run(
                &mut series.launch,
                series.dir.path(),
                self.bench.timeout,
            )?);
        }

        let output = [tool::output_in(series.dir.path())];
        let mut digests = BTreeMap::new();
        for &scope in scopes {
            let digest = Digest::of(&output, scope)?;
            ensure!(
                self.tool != Tool::Thence || digest.surplus_lines == 0,
                "wrote {} repeated or illegal triples",
                digest.surplus_lines
            );
            digests.insert(scope, digest);
        }

        let runs = &series.runs;
        Ok(Measurement {
            encoding: series.encoding,
            seconds: Spread::of(runs.iter().map(|run| run.time.as_secs_f64())).context("no run")?,
            peak_bytes: runs.iter().map(|run| run.peak_bytes).fold(0, u64::max),
            digests,
            counted: matches!(self.tool, Tool::Sparq | Tool::Reasonable | Tool::Eye)
                .then(|| tool::count_in(series.dir.path()))
                .transpose()?,
        })
    }

    /// Runs each encoding once, and stops it as soon as it has lost to an earlier one. The first has
    /// met cold caches, so it gets a second try if it is beaten.
    fn fastest(&self, encodings: &[Encoding]) -> Result<Series> {
        let mut best: Option<Series> = None;
        for (turn, &encoding) in encodings.iter().chain(encodings.first()).enumerate() {
            if turn == encodings.len() && best.as_ref().is_none_or(|it| it.encoding == encoding) {
                break;
            }
            let dir = self.bench.scratch()?;
            let Self { case, bench, installed, input, .. } = *self;
            let job = Job { case, bench, installed, encoding, input, dir: dir.path() };
            let mut launch = self.tool.prepare(&job)?;
            let limit = best.as_ref().map_or(bench.timeout, |best| best.runs[0].time);
            match self.run(&mut launch, dir.path(), limit) {
                Ok(run) if best.as_ref().is_none_or(|best| run.time < best.runs[0].time) => {
                    best = Some(Series { encoding, dir, launch, runs: vec![run] });
                }
                Err(error) if !error.is::<TimedOut>() => return Err(error),
                _ => {}
            }
        }
        best.ok_or_else(|| TimedOut(self.bench.timeout).into())
    }

    fn run(&self, launch: &mut Launch, dir: &Path, limit: Duration) -> Result<Usage> {
        // Freeing the last run's gigabytes must not be charged to this one.
        let output = tool::output_in(dir);
        if output.exists() {
            fs::remove_file(&output)?;
        }
        let stdout =
            if launch.prints_closure { File::create(&output)?.into() } else { Stdio::null() };

        Running::start(launch.command.stdout(stdout), &dir.join("log"))?.finish(limit)
    }

    /// Short runs are the noisiest, so there are ten times as many, for up to a second.
    fn wants_another(&self, runs: &[Usage]) -> bool {
        let spent: Duration = runs.iter().map(|run| run.time).sum();
        let wanted = self.bench.runs.get() * if spent < Duration::from_secs(1) { 10 } else { 1 };
        runs.len() < wanted && spent + runs[0].time <= self.budget
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_of_an_even_number_lies_between_the_middle_two() {
        let spread = Spread::of([9.0, 1.0, 4.0, 2.0]);
        assert_eq!(spread, Some(Spread { median: 3.0, min: 1.0, max: 9.0, runs: 4 }));
        assert_eq!(Spread::of([9.0, 1.0, 4.0]).map(|spread| spread.median), Some(4.0));
    }
}
