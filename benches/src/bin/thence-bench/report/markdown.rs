//! The report as Markdown.

use itertools::Itertools;

use super::format::{self, count, figure, megabytes, range};
use super::{Report, ToolNote};
use crate::finding::Finding;
use crate::study::{Study, Timing};

const HEADINGS: [&str; 9] = [
    "Workload",
    "Tool",
    "Median s:",
    "Range:",
    "Runs:",
    "Peak MB:",
    "Time ÷ thence:",
    "Triples checked:",
    "Result",
];

impl Report {
    pub(crate) fn markdown(&self) -> String {
        let rows = self.workloads().flat_map(|rows| {
            rows.iter().enumerate().map(|(index, row)| self.cells(row, index == 0))
        });
        let mut sections = vec![format!("{} Times are from file to file.\n", self.setting)];
        if !self.rows.is_empty() {
            sections.push(format!(
                "## Results\n\n{}\n\
                 ## Targets\n\n{}\n\
                 ## Tools\n\nWhere a peer has two encodings, the faster is shown.\n\n{}\n",
                format::table(HEADINGS, rows),
                format::targets(&self.targets),
                self.tools.iter().map(ToolNote::item).join("\n"),
            ));
        }
        sections.extend(self.studies.values().map(section));
        sections.join("\n")
    }

    fn cells(&self, row: &Finding, is_first: bool) -> [String; 9] {
        let workload =
            if is_first { format!("{}, `{}`", row.workload, row.profile) } else { String::new() };
        let Some(measurement) = row.measurement() else {
            let mut cells = [const { String::new() }; 9];
            (cells[0], cells[1], cells[8]) =
                (workload, row.tool.to_string(), row.outcome.to_string());
            return cells;
        };

        let mut tool = vec![row.tool.to_string()];
        tool.extend(measurement.encoding.name().map(str::to_owned));
        let ratio = self.ratio(row).map(figure).unwrap_or_default();
        let digest = row.scope.and_then(|scope| row.digest(scope));
        let result = match (digest, &row.confirmed_by[..]) {
            (None, _) => measurement
                .counted
                .map(|it| format!("has {} triples", count(it)))
                .unwrap_or_default(),
            (Some(_), []) => "no other tool ran".to_owned(),
            (Some(_), tools) => format!("agrees with {}", tools.iter().join(", ")),
        };
        [
            workload,
            tool.join(", "),
            figure(measurement.seconds.median),
            range(measurement.seconds),
            measurement.seconds.runs.to_string(),
            megabytes(measurement.peak_bytes),
            ratio,
            digest.map(|digest| count(digest.triples)).unwrap_or_default(),
            result,
        ]
    }
}

fn section(Study { title, timings, targets }: &Study) -> String {
    let cells = |Timing { name, seconds, peak_bytes }: &Timing| {
        let runs = seconds.runs.to_string();
        [name.clone(), figure(seconds.median), range(*seconds), runs, megabytes(*peak_bytes)]
    };
    let timings = format::table(
        ["Run", "Median s:", "Range:", "Runs:", "Peak MB:"],
        timings.iter().map(cells),
    );
    format!("## {title}\n\n{}\n{timings}", format::targets(targets))
}

impl ToolNote {
    fn item(&self) -> String {
        let name = format!("{} {}", self.tool, self.version.as_deref().unwrap_or("(missing)"));
        format!("- **{}**: {}", name.trim_end(), self.description)
    }
}
