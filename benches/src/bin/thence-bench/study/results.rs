//! What a study finds.

use serde::Serialize;

use crate::measure::Spread;
use crate::target::Target;

#[derive(Serialize)]
pub(crate) struct Study {
    pub(crate) title: &'static str,
    pub(crate) timings: Vec<Timing>,
    pub(crate) targets: Vec<Target>,
}

#[derive(Serialize)]
pub(crate) struct Timing {
    pub(crate) name: String,
    pub(crate) seconds: Spread,
    /// The highest of any run.
    pub(crate) peak_bytes: u64,
}
