//! `closure`, as one process of several.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Args;
use thence::{Cluster, Written};

use super::job::Job;
use super::stats::Stats;
use crate::files::is_standard;
use crate::values::duration;

const TOKEN: &str = "THENCE_CLUSTER_TOKEN";

#[derive(Args)]
#[group(id = "cluster")]
#[command(next_help_heading = "Cluster")]
pub(super) struct Arguments {
    /// Run as one of the processes that this file lists, one host:port to a line. All must have the
    /// same secret in THENCE_CLUSTER_TOKEN
    #[arg(long, value_name = "FILE", requires = "process")]
    pub(super) hosts: Option<PathBuf>,
    /// Which of the hosts this is, counted from 0
    #[arg(long, value_name = "I", requires = "hosts")]
    process: Option<usize>,
    /// Listen here, while the others still dial this process's line [default: that line]
    #[arg(long, value_name = "HOST:PORT", requires = "hosts")]
    bind: Option<String>,
    /// How long to wait for the others to start [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = duration, requires = "hosts")]
    connect_timeout: Option<Duration>,
    /// How long a process may be silent or stuck [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = duration, requires = "hosts")]
    stall_timeout: Option<Duration>,
}

impl Arguments {
    pub(super) fn settings(&self) -> Result<Option<Cluster>> {
        let (Some(path), Some(process)) = (&self.hosts, self.process) else { return Ok(None) };
        let text = std::fs::read_to_string(path)
            .with_context(|| format!("cannot read the hosts file {}", path.display()))?;
        let lines = text.trim_start_matches('\u{FEFF}').lines().map(str::trim);
        let hosts = lines
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
            .map(str::to_owned)
            .collect();
        let token = std::env::var_os(TOKEN).filter(|token| !token.is_empty());
        let token =
            token.with_context(|| format!("set {TOKEN} to a secret that all processes share"))?;
        let mut cluster = Cluster::new(hosts, process, token.into_encoded_bytes());
        if let Some(address) = &self.bind {
            cluster = cluster.bind(address);
        }
        if let Some(timeout) = self.connect_timeout {
            cluster = cluster.connect_timeout(timeout);
        }
        if let Some(timeout) = self.stall_timeout {
            cluster = cluster.stall_timeout(timeout);
        }
        Ok(Some(cluster.on_failure(|error| crate::abort::with_error(&error.to_string(), None))))
    }
}

pub(super) fn close(
    Job { builder, input, options, mut output, has_stats }: Job,
    cluster: Cluster,
) -> Result<(Stats, Written)> {
    ensure!(
        !input.paths.iter().any(|path| is_standard(path)),
        "a cluster reads files, and cannot share standard input"
    );
    ensure!(
        !output.has_rival(),
        "another process is writing the same output; give each part a name of its own"
    );
    crate::memory::prefer_small_pages();
    let started = Instant::now();
    let part = cluster.close(&builder, input.sources(), &input.options, &options)?;
    let closed = started.elapsed();
    let mut stats = Stats::new(part.asserted_len(), part.term_count(), part.threads());
    stats.count_input(part.loaded(), input.skipped_lines());
    input.warn_of_imports(part.loaded_by_all());
    // Every process comes to the same verdict, so none need hear it from another.
    if let Err(error) = input.conclude(part.loaded_by_all()) {
        _ = part.finish();
        return Err(error);
    }
    // Here a closed pipe is an error like any other, since it fails the whole cluster.
    let written =
        output.fill(|out| part.write(out)).map_err(|error| anyhow::anyhow!("{error:#}"))?;
    (stats.bytes_sent, stats.has_clash) = (Some(part.bytes_sent()), part.has_clash());
    stats.time(part.read_time(), closed, started.elapsed());
    if has_stats {
        stats.count_rules(part.rule_costs());
    }
    part.finish()?;
    output.commit()?;
    Ok((stats, written))
}
