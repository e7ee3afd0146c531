//! The `cluster` command.

use std::fs;
use std::net::{Ipv4Addr, TcpListener};
use std::num::NonZeroUsize;
use std::path::Path;
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use clap::Args;
use itertools::Itertools;
use serde::Serialize;

use crate::bench::Bench;
use crate::case::{self, Case};
use crate::digest::{Digest, Scope};
use crate::measure::Spread;
use crate::process::{Running, Usage};
use crate::report::{Setting, format};
use crate::target::{Bound, Target};
use crate::tool::{self, thence};

/// Runs thence as 1, 2 and 4 processes on loopback, on 13 million triples
///
/// Checks that the parts together are the closure that one process writes, with no triple twice.
/// Prints Markdown, and saves cluster.md and cluster.json.
#[derive(Args)]
pub(crate) struct Options {
    /// Threads in each process
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
    #[command(flatten)]
    bench: Bench,
}

#[derive(Serialize)]
struct Report {
    setting: Setting,
    threads_per_process: usize,
    /// The single process comes first.
    clusters: Vec<Cluster>,
    target: Target,
}

#[derive(Serialize)]
struct Cluster {
    processes: usize,
    seconds: Spread,
    /// For each process, the highest of any run.
    peak_bytes: Vec<u64>,
    /// By all processes together, in the last run.
    bytes_sent: u64,
    /// Of the parts together, in the last run.
    digest: Digest,
}

pub(crate) fn run(Options { threads, bench }: &Options) -> Result<()> {
    // A process of a cluster does without huge pages, which hold memory that it never uses. The single
    // one inherits the same from here, so that the peaks compare.
    #[cfg(target_os = "linux")]
    rustix::thread::disable_transparent_huge_pages(true)?;
    let case = Case { threads: Some(threads.get()), ..case::large() };
    let input = case.input.file(bench)?;
    let mut clusters: Vec<Cluster> = Vec::new();
    for processes in [1, 2, 4] {
        eprintln!("running a cluster of {processes}");
        let cluster = Cluster::measure(bench, &case, &input, processes)
            .with_context(|| format!("in a cluster of {processes}"))?;
        let (parts, whole) = (cluster.digest, clusters.first().unwrap_or(&cluster).digest);
        ensure!(
            parts.agrees_with(&whole),
            "the {} triples of {processes} processes are not the {} of one",
            parts.triples,
            whole.triples
        );
        clusters.push(cluster);
    }

    let measure = "Highest peak of 4 processes, as a share of a single one's";
    let share = clusters[2].share_of(&clusters[0]);
    let report = Report {
        setting: Setting::new(bench),
        threads_per_process: threads.get(),
        clusters,
        target: Target::new(measure, Bound::Under(45.0), "%", Some(share)),
    };
    let markdown = report.markdown();
    bench.save("cluster.md", &markdown)?;
    bench.save("cluster.json", &serde_json::to_string_pretty(&report)?)?;
    print!("{markdown}");
    Ok(())
}

impl Cluster {
    fn measure(bench: &Bench, case: &Case, input: &Path, processes: usize) -> Result<Self> {
        let (mut seconds, mut peak_bytes, mut dirs) = (Vec::new(), vec![0; processes], Vec::new());
        for _ in 0..bench.runs.get() {
            dirs = (0..processes).map(|_| bench.scratch()).try_collect()?;
            let usages = run_once(bench, case, input, &dirs)?;
            seconds.extend(usages.iter().map(|usage| usage.time).max());
            for (peak, usage) in peak_bytes.iter_mut().zip(usages) {
                *peak = usage.peak_bytes.max(*peak);
            }
        }

        let mut bytes_sent = 0;
        for dir in dirs.iter().filter(|_| processes > 1) {
            let stats = thence::Stats::read(dir.path())?;
            bytes_sent += stats.bytes_sent.context("the statistics lack `bytes_sent`")?;
        }
        let parts = dirs.iter().map(|dir| tool::output_in(dir.path())).collect_vec();
        let digest = Digest::of(&parts, Scope::Whole)?;
        ensure!(digest.surplus_lines == 0, "{} repeated or illegal triples", digest.surplus_lines);
        let seconds =
            Spread::of(seconds.iter().map(|time| time.as_secs_f64())).context("no run")?;
        Ok(Self { processes, seconds, peak_bytes, bytes_sent, digest })
    }

    /// The highest peak here, in per cent of the highest in `other`.
    fn share_of(&self, other: &Self) -> f64 {
        let highest = |cluster: &Self| cluster.peak_bytes.iter().copied().fold(0, u64::max) as f64;
        100.0 * highest(self) / highest(other)
    }
}

/// Runs one process in each of `dirs`.
fn run_once(
    bench: &Bench,
    case: &Case,
    input: &Path,
    dirs: &[impl AsRef<Path>],
) -> Result<Vec<Usage>> {
    let hosts = free_addresses(dirs.len())?;
    let token = format!("{:016x}{:016x}", getrandom::u64()?, getrandom::u64()?);
    let mut running = Vec::new();
    for (index, dir) in dirs.iter().map(AsRef::as_ref).enumerate() {
        let mut command = thence::command(bench, case, input, dir)?;
        if dirs.len() > 1 {
            let hosts_file = dir.join("hosts.txt");
            fs::write(&hosts_file, &hosts)?;
            command.arg("--hosts").arg(hosts_file).args(["--process", &index.to_string()]);
            command.env("THENCE_CLUSTER_TOKEN", &token);
            thence::Stats::ask(&mut command, dir);
        }
        running.push(Running::start(command.stdout(Stdio::null()), &dir.join("log"))?);
    }
    running.into_iter().map(|process| process.finish(bench.timeout)).collect()
}

/// Lines of `host:port` on loopback that nothing listens on.
fn free_addresses(count: usize) -> Result<String> {
    // All are held until the last is chosen, so that they differ.
    let listeners: Vec<_> =
        (0..count).map(|_| TcpListener::bind((Ipv4Addr::LOCALHOST, 0))).try_collect()?;
    listeners.iter().map(|listener| Ok(format!("{}\n", listener.local_addr()?))).collect()
}

impl Report {
    fn markdown(&self) -> String {
        let single = &self.clusters[0];
        let headings = [
            "Processes:",
            "Median s:",
            "Range:",
            "Peak MB of each",
            "Highest, % of single:",
            "MB exchanged:",
        ];
        let rows = self.clusters.iter().map(|cluster| {
            [
                cluster.processes.to_string(),
                format::figure(cluster.seconds.median),
                format::range(cluster.seconds),
                cluster.peak_bytes.iter().copied().map(format::megabytes).join(" / "),
                format::figure(cluster.share_of(single)),
                format::megabytes(cluster.bytes_sent),
            ]
        });
        format!(
            "## Cluster\n\n{} Threads in each process: {}. Every cluster wrote the same {} triples.\
             \n\n{}\n{}",
            self.setting,
            self.threads_per_process,
            format::count(single.digest.triples),
            format::table(headings, rows),
            format::targets(std::slice::from_ref(&self.target)),
        )
    }
}
