//! The results of a comparison. Serialised, they are the JSON report.

mod chart;
pub(crate) mod format;
mod markdown;

use std::{fmt, fs, thread};

use serde::Serialize;

use crate::bench::Bench;
use crate::case::Case;
use crate::digest::{Digest, Scope};
use crate::measure::Measurement;
use crate::target::{self, Target};
use crate::tool::Tool;

#[derive(Serialize)]
pub(crate) struct Report {
    setting: Setting,
    tools: Vec<ToolNote>,
    pub(crate) rows: Vec<Row>,
    targets: Vec<Target>,
}

/// What figures were taken on.
#[derive(Serialize)]
pub(crate) struct Setting {
    processor: Option<String>,
    cores: usize,
    shrink: usize,
}

#[derive(Serialize)]
struct ToolNote {
    tool: Tool,
    version: Option<String>,
    description: &'static str,
}

/// One tool on one workload.
#[derive(Debug, Serialize)]
pub(crate) struct Row {
    pub(crate) workload: &'static str,
    profile: &'static str,
    /// See [`Case::closure`].
    #[serde(skip)]
    pub(crate) closure: &'static str,
    pub(crate) tool: Tool,
    #[serde(flatten)]
    pub(crate) outcome: Outcome,
    /// The other tools that wrote the same closure, as far as both compute it.
    pub(crate) confirmed_by: Vec<Tool>,
}

#[derive(Debug, Serialize)]
#[serde(tag = "outcome", rename_all = "kebab-case")]
pub(crate) enum Outcome {
    Finished(Measurement),
    Missing { reason: String },
    TimedOut { seconds: f64 },
    Failed { reason: String },
    Disagrees { reason: String },
}

impl Report {
    pub(crate) fn new(
        bench: &Bench,
        versions: impl Iterator<Item = (Tool, Option<String>)>,
        rows: Vec<Row>,
    ) -> Self {
        let tools = versions
            .filter(|(tool, _)| rows.iter().any(|row| row.tool == *tool))
            .map(|(tool, version)| ToolNote { tool, version, description: tool.description() })
            .collect();
        Self { setting: Setting::new(bench), tools, targets: target::judge(&rows), rows }
    }

    /// The rows of each workload.
    fn workloads(&self) -> impl Iterator<Item = &[Row]> {
        self.rows.chunk_by(|a, b| a.workload == b.workload)
    }

    /// The time of `row` over that of thence for the same work.
    fn ratio(&self, row: &Row) -> Option<f64> {
        let ours = find(&self.rows, row.workload, Tool::Thence)?;
        Some(row.measurement()?.seconds.median / ours.seconds.median)
    }
}

/// The measurement of `tool` on `workload`, if there is one to report.
pub(crate) fn find<'a>(rows: &'a [Row], workload: &str, tool: Tool) -> Option<&'a Measurement> {
    rows.iter().find(|row| row.workload == workload && row.tool == tool)?.measurement()
}

impl Setting {
    pub(crate) fn new(bench: &Bench) -> Self {
        let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model =
            cpuinfo.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
        Self {
            processor: model.map(|(_, name)| name.trim().to_owned()),
            cores: thread::available_parallelism().map_or(1, usize::from),
            shrink: bench.shrink.get(),
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let processor = self.processor.as_deref().unwrap_or("an unknown processor");
        write!(f, "On {} cores of {processor}.", self.cores)?;
        if self.shrink > 1 {
            write!(f, " A trial only: generated inputs are 1/{} of their size.", self.shrink)?;
        }
        Ok(())
    }
}

impl Row {
    pub(crate) fn new(case: &Case, tool: Tool, outcome: Outcome) -> Self {
        let (workload, profile, closure) = (case.name, case.profile.name(), case.closure);
        Self { workload, profile, closure, tool, outcome, confirmed_by: Vec::new() }
    }

    pub(crate) fn measurement(&self) -> Option<&Measurement> {
        match &self.outcome {
            Outcome::Finished(measurement) => Some(measurement),
            _ => None,
        }
    }

    pub(crate) fn digest(&self, scope: Scope) -> Option<&Digest> {
        self.measurement()?.digests.get(&scope)
    }

    /// Whether this should fail the comparison.
    pub(crate) fn is_fault(&self) -> bool {
        match self.outcome {
            Outcome::Finished(_) => false,
            Outcome::Disagrees { .. } => true,
            _ => self.tool == Tool::Thence,
        }
    }

    /// A finished run, with this hash in each of these scopes.
    #[cfg(test)]
    pub(crate) fn example(
        workload: &str,
        tool: Tool,
        seconds: f64,
        hashes: &[(Scope, u64)],
    ) -> Self {
        let digest = |&(scope, hash)| (scope, Digest { triples: 1, hash, surplus_lines: 0 });
        let measurement = Measurement {
            encoding: crate::tool::Encoding::Native,
            seconds: crate::measure::Spread::of([seconds]).unwrap(),
            peak_bytes: 1,
            digests: hashes.iter().map(digest).collect(),
        };
        let case = crate::case::all().into_iter().find(|case| case.name == workload).unwrap();
        Self::new(&case, tool, Outcome::Finished(measurement))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finished(_) => f.write_str("finished"),
            Self::Missing { .. } => f.write_str("missing"),
            Self::TimedOut { seconds } => write!(f, "timed out after {seconds} s"),
            Self::Failed { reason } => write!(f, "failed: {reason}"),
            Self::Disagrees { reason } => write!(f, "disagrees: {reason}"),
        }
    }
}
