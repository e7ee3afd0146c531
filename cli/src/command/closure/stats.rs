//! The figures of a run. Their JSON is an output format: fields may be added, and none removed.

use std::io::{self, Write};
use std::time::Duration;

use bytesize::ByteSize;
use serde::Serialize;
use thence::{Loaded, RuleCost, Written};

use crate::show::count;

#[derive(Default, Serialize)]
pub(super) struct Stats {
    triples: Triples,
    skipped_lines: u64,
    terms: u64,
    threads: usize,
    seconds: Seconds,
    peak_memory_bytes: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) bytes_sent: Option<u64>,
    rules: Vec<Rule>,
    #[serde(skip)]
    pub(super) has_clash: bool,
}

#[derive(Default, Serialize)]
struct Triples {
    read: u64,
    skipped: u64,
    asserted: u64,
    inferred: u64,
    closure: u64,
    written: u64,
}

#[derive(Default, Serialize)]
struct Seconds {
    read: f64,
    reason: f64,
    write: f64,
    total: f64,
}

#[derive(Serialize)]
struct Rule {
    name: String,
    seconds: f64,
    matches: u64,
    triples: u64,
}

impl Stats {
    pub(super) fn new(asserted: u64, terms: u64, threads: usize) -> Self {
        Self {
            triples: Triples { asserted, ..Triples::default() },
            terms,
            threads,
            ..Self::default()
        }
    }

    pub(super) fn count_input(&mut self, read: &Loaded, skipped_lines: u64) {
        (self.triples.read, self.triples.skipped) = (read.statements, read.skipped);
        self.skipped_lines = skipped_lines;
    }

    /// Notes what the rules have cost, the slowest first.
    pub(super) fn count_rules(&mut self, mut costs: Vec<RuleCost>) {
        costs.sort_by_key(|cost| std::cmp::Reverse(cost.time));
        let rule = |RuleCost { name, time, matches, triples, .. }| Rule {
            name,
            seconds: time.as_secs_f64(),
            matches,
            triples,
        };
        self.rules = costs.into_iter().map(rule).collect();
    }

    /// Notes how long after the start each phase had ended.
    pub(super) fn time(&mut self, read: Duration, closed: Duration, written: Duration) {
        self.seconds.read = read.as_secs_f64();
        self.seconds.reason = closed.saturating_sub(read).as_secs_f64();
        self.seconds.write = written.saturating_sub(closed).as_secs_f64();
    }

    pub(super) fn finish(&mut self, written: Written, total: Duration) {
        (self.triples.closure, self.triples.written) = (written.triples, written.statements);
        self.triples.inferred = written.triples - self.triples.asserted;
        (self.seconds.total, self.peak_memory_bytes) = (total.as_secs_f64(), crate::memory::peak());
    }

    pub(super) fn summary(&self) -> String {
        let Triples { asserted, inferred, written, .. } = self.triples;
        let memory =
            self.peak_memory_bytes.map(|peak| format!(", {}", ByteSize(peak))).unwrap_or_default();
        let [asserted, inferred, written] =
            [(asserted, "asserted triple"), (inferred, "inferred triple"), (written, "statement")]
                .map(|(number, noun)| count(number, noun));
        format!("{asserted} and {inferred}; wrote {written} ({:.2} s{memory})", self.seconds.total)
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", serde_json::to_string_pretty(self)?)
    }
}
