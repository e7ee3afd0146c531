//! What a tool is given to work on.

use std::path::{Path, PathBuf};
use std::process::Command;

use clap::Args;
use serde::Serialize;

use crate::bench::Bench;
use crate::case::Case;

/// A way to put the task to a tool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Encoding {
    /// The tool offers no choice.
    Native,
    OneTable,
    SplitTables,
    Serial,
    Parallel,
}

/// Where the peers that are not linked in are installed.
#[derive(Args)]
pub(crate) struct Installed {
    /// A Python that has Nemo, sparq, owlrl and reasonable
    #[arg(long, value_name = "PATH", default_value = "python3")]
    python: PathBuf,
    /// The folder with the jars of Jena and its dependencies
    #[arg(long, value_name = "DIR", default_value = "/usr/share/java")]
    pub(super) jena: PathBuf,
    /// The command of EYE, by its name or its absolute path
    #[arg(long, value_name = "PATH", default_value = "eyereasoner")]
    pub(super) eye: PathBuf,
}

/// A case, as one tool is to run it.
pub(crate) struct Job<'a> {
    pub(crate) case: &'a Case,
    pub(crate) bench: &'a Bench,
    pub(crate) installed: &'a Installed,
    pub(crate) encoding: Encoding,
    pub(crate) input: &'a Path,
    /// An empty folder, for the tool to write [`Job::output`] and whatever else it needs.
    pub(crate) dir: &'a Path,
}

impl Encoding {
    pub(crate) fn name(self) -> Option<&'static str> {
        match self {
            Self::Native => None,
            Self::OneTable => Some("one table"),
            Self::SplitTables => Some("split tables"),
            Self::Serial => Some("serial"),
            Self::Parallel => Some("parallel"),
        }
    }
}

impl Installed {
    pub(crate) fn python(&self, script: &str) -> Command {
        let mut command = Command::new(&self.python);
        command.args(["-c", script]);
        command
    }
}

impl Job<'_> {
    pub(crate) fn output(&self) -> PathBuf {
        output_in(self.dir)
    }
}

/// Where a tool that works in `dir` leaves the closure.
pub(crate) fn output_in(dir: &Path) -> PathBuf {
    dir.join(OUTPUT)
}

/// How many triples a tool that only counts them has ended with.
pub(crate) fn count_in(dir: &Path) -> anyhow::Result<usize> {
    Ok(std::fs::read_to_string(output_in(dir))?.trim().parse()?)
}

pub(super) const OUTPUT: &str = "closure.nt";
