//! Parses the values of options.

use std::time::Duration;

use itertools::Itertools;
use thence::Format;

/// The format of this name, or a list of all.
pub fn format(name: &str) -> Result<Format, String> {
    let known =
        || format!("the formats are {}", Format::ALL.iter().map(|format| format.name()).join(", "));
    Format::from_name(name).ok_or_else(known)
}

/// Seconds, or a number with `ms`, `s`, `m` or `h`.
pub(crate) fn duration(text: &str) -> Result<Duration, &'static str> {
    let units = [("ms", 0.001), ("s", 1.0), ("m", 60.0), ("h", 3600.0), ("", 1.0)];
    let seconds = units
        .iter()
        .find_map(|(unit, seconds)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * seconds));
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected seconds, or a time such as 500ms or 5m")
}
