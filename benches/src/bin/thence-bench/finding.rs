//! What came of running one tool on one workload.

use std::fmt;

use serde::Serialize;

use crate::case::Case;
use crate::digest::{Digest, Scope};
use crate::measure::Measurement;
use crate::roster::Tool;

/// One tool on one workload.
#[derive(Debug, Serialize)]
pub(crate) struct Finding {
    pub(crate) workload: &'static str,
    pub(crate) profile: &'static str,
    /// See [`Case::closure`].
    #[serde(skip)]
    pub(crate) closure: &'static str,
    pub(crate) tool: Tool,
    /// See [`Tool::scope`].
    #[serde(skip)]
    pub(crate) scope: Option<Scope>,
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

/// The measurement of `tool` on `workload`, if there is one to report.
pub(crate) fn find<'a>(rows: &'a [Finding], workload: &str, tool: Tool) -> Option<&'a Measurement> {
    rows.iter().find(|row| row.workload == workload && row.tool == tool)?.measurement()
}

impl Finding {
    pub(crate) fn new(case: &Case, tool: Tool, outcome: Outcome) -> Self {
        let (workload, profile, closure) = (case.name, case.profile.name(), case.closure);
        Self {
            workload,
            profile,
            closure,
            tool,
            scope: tool.scope(case),
            outcome,
            confirmed_by: Vec::new(),
        }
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
            counted: None,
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
