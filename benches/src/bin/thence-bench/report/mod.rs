//! The results of a comparison. Serialised, they are the JSON report.

mod chart;
pub(crate) mod format;
mod markdown;

use std::collections::BTreeMap;
use std::{fmt, fs, thread};

use serde::Serialize;

use crate::bench::Bench;
use crate::finding::{Finding, find};
use crate::roster::Tool;
use crate::study::Study;
use crate::target::{self, Target};

#[derive(Serialize)]
pub(crate) struct Report {
    setting: Setting,
    tools: Vec<ToolNote>,
    pub(crate) rows: Vec<Finding>,
    targets: Vec<Target>,
    studies: BTreeMap<&'static str, Study>,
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

impl Report {
    pub(crate) fn new(
        bench: &Bench,
        versions: impl Iterator<Item = (Tool, Option<String>)>,
        rows: Vec<Finding>,
        studies: BTreeMap<&'static str, Study>,
    ) -> Self {
        let tools = versions
            .filter(|(tool, _)| rows.iter().any(|row| row.tool == *tool))
            .map(|(tool, version)| ToolNote { tool, version, description: tool.description() })
            .collect();
        Self { setting: Setting::new(bench), tools, targets: target::judge(&rows), rows, studies }
    }

    /// The rows of each workload.
    fn workloads(&self) -> impl Iterator<Item = &[Finding]> {
        self.rows.chunk_by(|a, b| a.workload == b.workload)
    }

    /// The time of `row` over that of thence for the same work.
    fn ratio(&self, row: &Finding) -> Option<f64> {
        let ours = find(&self.rows, row.workload, Tool::Thence)?;
        Some(row.measurement()?.seconds.median / ours.seconds.median)
    }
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
