//! What a run needs, on one machine or on several.

use thence::{Builder, WriteOptions};

use crate::input::Input;
use crate::output::Output;

pub(super) struct Job {
    pub(super) builder: Builder,
    pub(super) input: Input,
    pub(super) options: WriteOptions,
    pub(super) output: Output,
    /// Whether the cost of each rule is asked for, which takes one more pass over the closure.
    pub(super) has_stats: bool,
}
