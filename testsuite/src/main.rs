//! Runs any W3C manifest against thence.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context as _, Result};
use clap::Parser;
use thence_testsuite::w3c::{self, Entry, Outcome};

/// Runs W3C test manifests, and all that they include, against thence.
///
/// Exits with 0 if every entry passes or is a known failure, 1 if not, and 2 on an error.
#[derive(Parser)]
#[command(name = "thence-suite", version)]
struct Arguments {
    /// Manifests in Turtle, or a .tsv of OWL 2 test cases with their export all.rdf.zst beside it
    #[arg(required = true)]
    manifests: Vec<PathBuf>,
    /// Also write an EARL report, in Turtle
    #[arg(long, value_name = "FILE")]
    earl: Option<PathBuf>,
}

fn main() -> ExitCode {
    run(&Arguments::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}

fn run(arguments: &Arguments) -> Result<ExitCode> {
    let (entries, others): (Vec<_>, Vec<_>) =
        w3c::entries(&arguments.manifests)?.into_iter().partition(w3c::applies);
    anyhow::ensure!(!entries.is_empty(), "the manifests have no tests for RDF, RDFS or D");
    if !others.is_empty() {
        eprintln!(
            "{} entries are for other regimes than RDF, RDFS and D, and are not run",
            others.len()
        );
    }
    let outcomes: Vec<_> = entries.iter().map(w3c::run).collect();
    let results: Vec<_> = entries.into_iter().zip(outcomes).collect();
    if let Some(path) = &arguments.earl {
        File::create(path)
            .and_then(|file| w3c::write_earl(BufWriter::new(file), &results))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    print(&mut io::stdout().lock(), &results)?;
    let has_failed = results.iter().any(|(_, outcome)| matches!(outcome, Outcome::Failed(_)));
    Ok(ExitCode::from(u8::from(has_failed)))
}

/// Each entry that did not pass, and then the counts of each manifest.
fn print(out: &mut impl Write, results: &[(Entry, Outcome)]) -> io::Result<()> {
    let (mut folders, mut total) = (BTreeMap::<_, [usize; 3]>::new(), [0; 3]);
    for (entry, outcome) in results {
        let name = entry.folder.join(&entry.name);
        let column = match outcome {
            Outcome::Passed => 0,
            Outcome::Known(cause) => {
                writeln!(out, "known  {}: {cause}", name.display())?;
                1
            }
            Outcome::Failed(error) => {
                writeln!(out, "FAILED {}: {error:#}", name.display())?;
                2
            }
        };
        folders.entry(entry.folder.display().to_string()).or_default()[column] += 1;
        total[column] += 1;
    }
    writeln!(out, "passed   known  failed  manifest")?;
    for (name, [passed, known, failed]) in folders.into_iter().chain([("total".into(), total)]) {
        writeln!(out, "{passed:>6}  {known:>6}  {failed:>6}  {name}")?;
    }
    Ok(())
}
