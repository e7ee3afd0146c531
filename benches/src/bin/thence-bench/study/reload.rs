//! Loads half of a file through the library, and then the other half into the same reasoner.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Args;
use serde::{Deserialize, Serialize};
use thence::{Profile, ReadOptions, Reasoner, Source};

use super::results::Timing;
use crate::bench::Bench;
use crate::measure::Spread;
use crate::process::{self, Running};

#[derive(Args)]
pub(crate) struct Options {
    /// N-Triples without blank nodes
    file: PathBuf,
}

#[derive(Serialize, Deserialize)]
struct Loads {
    seconds: [f64; 2],
    triples: usize,
}

pub(crate) fn run(Options { file }: &Options) -> Result<()> {
    let mut second = BufReader::new(File::open(file)?);
    second.seek(SeekFrom::Start(file.metadata()?.len() / 2))?;
    second.skip_until(b'\n')?;
    let first = File::open(file)?.take(second.stream_position()?);

    let mut reasoner = Reasoner::builder().profile(Profile::Core).build()?;
    let mut load = |source| -> Result<f64> {
        let (start, mut transaction) = (Instant::now(), reasoner.transaction());
        transaction.load(source, &ReadOptions::new())?;
        transaction.commit()?;
        Ok(start.elapsed().as_secs_f64())
    };
    let seconds = [load(Source::reader("1.nt", first))?, load(Source::reader("2.nt", second))?];
    Ok(serde_json::to_writer(io::stdout(), &Loads { seconds, triples: reasoner.len() as usize })?)
}

/// Times both loads in processes of their own, which must end with so many `triples`.
pub(super) fn time(bench: &Bench, input: &Path, triples: usize) -> Result<Vec<Timing>> {
    let (dir, mut runs, mut peak_bytes) = (bench.scratch()?, Vec::new(), 0);
    let (report, mut command) = (dir.path().join("loads.json"), process::this_program("reload")?);
    command.arg(input);
    for _ in 0..bench.runs.get() {
        let running =
            Running::start(command.stdout(File::create(&report)?), &dir.path().join("log"));
        peak_bytes = running?.finish(bench.timeout)?.peak_bytes.max(peak_bytes);
        let loads: Loads = serde_json::from_reader(File::open(&report)?)?;
        ensure!(
            loads.triples == triples,
            "two loads gave {} triples, not {triples}",
            loads.triples
        );
        runs.push(loads.seconds);
    }
    let names = ["The library loads one half", "and then the other"].into_iter().enumerate();
    let timings = names.map(|(half, name)| {
        let seconds = Spread::of(runs.iter().map(|run| run[half])).context("no run")?;
        Ok(Timing { name: name.to_owned(), seconds, peak_bytes })
    });
    timings.collect()
}
