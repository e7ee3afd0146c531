//! The report as an SVG bar chart.
//!
//! An image cannot know the colour of the page it is on. So the background is transparent, and
//! every colour is a middle tone that stands out from white and from near-black alike.

use super::Report;
use super::format::figure;
use crate::finding::Finding;
use crate::roster::Tool;
use crate::study;

/// The workloads that are drawn, with their titles. The table has the rest.
const PANELS: [(&str, &str); 7] = [
    ("lubm-large", "LUBM-style, 13 M triples"),
    ("lubm-small", "LUBM-style, 1.3 M triples"),
    ("lubm-small-rdfs", "LUBM-style, 1.3 M triples"),
    ("lubm-small-rdfs-plus", "LUBM-style, 1.3 M triples"),
    ("museum", "Museum"),
    ("kbpedia", "KBpedia"),
    ("chain", "Chain of 2,500 classes"),
];

const WIDTH: f64 = 720.0;
const BARS_START: f64 = 150.0;
const LONGEST_BAR: f64 = 450.0;
const LINE: f64 = 20.0;

const INK: &str = "#737d8a";
const OURS: &str = "#2f81f7";
const THEIRS: &str = "#8c959f";

/// Elements so far, and the baseline of the last.
#[derive(Default)]
struct Canvas {
    elements: Vec<String>,
    y: f64,
}

impl Report {
    pub(crate) fn chart(&self) -> String {
        let mut canvas = Canvas::default();
        canvas.line(
            "Median seconds from file to file: shorter is better. Each group has its own scale.",
        );
        canvas.line(&self.setting.to_string());
        for (workload, title) in PANELS {
            let bars: Vec<(&Finding, f64)> = self
                .rows
                .iter()
                .filter(|row| row.workload == workload)
                .filter_map(|row| Some((row, row.measurement()?.seconds.median)))
                .collect();
            let Some((first, _)) = bars.first() else { continue };
            canvas.heading(&format!("{title} ({})", first.profile));

            let slowest = bars.iter().map(|&(_, seconds)| seconds).fold(0.0, f64::max);
            for (row, seconds) in bars {
                let is_peer = ![Tool::Thence, Tool::Copy].contains(&row.tool);
                let label = match self.ratio(row).filter(|_| is_peer) {
                    Some(ratio) => format!("{} s ({}×)", figure(seconds), figure(ratio)),
                    None => format!("{} s", figure(seconds)),
                };
                canvas.bar(
                    &row.tool.to_string(),
                    row.tool == Tool::Thence,
                    seconds / slowest,
                    &label,
                );
            }
        }
        if let Some(study) = self.studies.get(study::FORMATS) {
            canvas.heading("thence on LUBM-10, by format (core)");
            let slowest = study.timings.iter().map(|it| it.seconds.median).fold(0.0, f64::max);
            for study::Timing { name, seconds, .. } in &study.timings {
                // Only another program is named by its command.
                let (is_ours, label) =
                    (!name.contains('`'), format!("{} s", figure(seconds.median)));
                canvas.bar(&name.replace('`', ""), is_ours, seconds.median / slowest, &label);
            }
        }
        canvas.finish()
    }
}

impl Canvas {
    fn line(&mut self, text: &str) {
        self.y += LINE;
        self.text(0.0, "", text);
    }

    fn heading(&mut self, text: &str) {
        self.y += 1.6 * LINE;
        self.text(0.0, r#" font-weight="bold" font-size="14""#, text);
    }

    fn bar(&mut self, name: &str, is_ours: bool, share: f64, label: &str) {
        self.y += LINE;
        let (top, length) = (self.y - 12.0, (share * LONGEST_BAR).max(1.0));
        let colour = if is_ours { OURS } else { THEIRS };
        self.text(BARS_START - 8.0, r#" text-anchor="end""#, name);
        self.elements.push(format!(
            r#"<rect x="{BARS_START}" y="{top}" width="{length:.1}" height="14" fill="{colour}"/>"#
        ));
        self.text(BARS_START + length + 6.0, "", label);
    }

    fn text(&mut self, x: f64, attributes: &str, text: &str) {
        let (y, text) = (self.y, text.replace('&', "&amp;").replace('<', "&lt;"));
        self.elements.push(format!(r#"<text x="{x:.1}" y="{y}"{attributes}>{text}</text>"#));
    }

    fn finish(self) -> String {
        let (height, elements) = (self.y + LINE / 2.0, self.elements.join("\n"));
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="system-ui, sans-serif" font-size="13" fill="{INK}">
<title>thence and its peers, in seconds from file to file</title>
{elements}
</svg>
"#
        )
    }
}
