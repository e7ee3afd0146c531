//! Figures and tables, as people read them.

use itertools::Itertools;

use crate::measure::Spread;
use crate::target::Target;

/// Three significant digits, or all those before the point.
pub(crate) fn figure(value: f64) -> String {
    let decimals = if value > 0.0 { (2.0 - value.log10().floor()).clamp(0.0, 4.0) } else { 0.0 };
    format!("{value:.*}", decimals as usize)
}

/// With commas between the thousands.
pub(crate) fn count(value: usize) -> String {
    let digits = value.to_string();
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).join(",")
}

pub(crate) fn megabytes(bytes: u64) -> String {
    count((bytes as f64 / 1e6).round() as usize)
}

pub(crate) fn range(spread: Spread) -> String {
    format!("{}–{}", figure(spread.min), figure(spread.max))
}

/// A Markdown table. A heading that ends in a colon is aligned to the right, without the colon.
pub(crate) fn table<const N: usize>(
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let rule =
        headings.map(|heading| if heading.ends_with(':') { "--:" } else { "---" }.to_owned());
    let headings = headings.map(|heading| heading.trim_end_matches(':').to_owned());
    let line = |cells: [String; N]| {
        format!("| {} |\n", cells.map(|cell| cell.replace('|', "\\|")).join(" | "))
    };
    [headings, rule].into_iter().chain(rows).map(line).collect()
}

pub(crate) fn targets(targets: &[Target]) -> String {
    let row = |Target { measure, bound, unit, reached, is_met }: &Target| {
        let verdict = match is_met {
            Some(true) => "met",
            Some(false) => "**missed**",
            None => "not measured",
        };
        let reached = reached.map(|reached| figure(reached) + unit).unwrap_or_default();
        [(*measure).to_owned(), format!("{bound}{unit}"), reached, verdict.to_owned()]
    };
    table(["Measure", "Target", "Reached:", "Verdict"], targets.iter().map(row))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_three_digits_and_counts_keep_all() {
        assert_eq!(
            [0.01234, 1.0, 12.34, 1234.5678].map(figure),
            ["0.0123", "1.00", "12.3", "1235"]
        );
        assert_eq!([0, 999, 1000, 16_826_023].map(count), ["0", "999", "1,000", "16,826,023"]);
    }
}
