//! The `compare` command.

use std::collections::HashMap;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValuesParser;
use clap::{Args, ValueEnum};
use itertools::Itertools;
use thence_rules::Profile;

use crate::bench::{self, Bench};
use crate::case::{self, Case};
use crate::digest::Scope;
use crate::finding::{Finding, Outcome};
use crate::measure::Trial;
use crate::process::TimedOut;
use crate::report::Report;
use crate::roster::Tool;
use crate::tool::{Encoding, Installed};
use crate::{agreement, study};

const PEERS: &str = "\
Peers:
  Nemo, sparq,    python3 -m venv peers, then
  owlrl,          peers/bin/pip install nemo-python sparq-rdf owlrl reasonable,
  reasonable      and pass --python peers/bin/python
  Jena            apt-get install libapache-jena-java default-jre-headless,
                  or pass --jena with the lib folder of a Jena release
  EYE             npm install -g eyereasoner
  Souffle         runs if `souffle` is on the PATH, and needs a C++ compiler
  Ascent          is built into this program
  Sophia          is built with cargo when it is first needed

The workloads formats and main-path measure thence against itself. The first also reads what \
Jena, rdflib and bzip2 write, where they are installed.

The museum, KBpedia and DBpedia workloads run where THENCE_TEST_DATA names the folder of real data, and \
those that start with owl- or n3-lubm where THENCE_TEST_OWL names that of the ontologies.

The exit status is 1 if results disagree or thence does not finish. A missed target, and a peer \
that is missing, fails or times out, are only reported.";

/// Runs thence and its peers, checks that they agree, and reports times, memory and targets
///
/// Prints Markdown, and saves compare.md, compare.json and compare.svg.
#[derive(Args)]
#[command(after_help = PEERS)]
pub(crate) struct Options {
    /// Run only these workloads
    #[arg(short, long, value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(workloads()))]
    workloads: Vec<String>,
    /// Run only these tools
    #[arg(short, long, value_delimiter = ',')]
    tools: Vec<Tool>,
    /// Run each peer on every workload that it can, however long that takes
    #[arg(long)]
    everywhere: bool,
    /// Run a peer fewer times, and at least once, to spend about this long on a workload
    #[arg(long, value_name = "SECONDS", default_value = "15", value_parser = bench::seconds)]
    budget: Duration,
    #[command(flatten)]
    bench: Bench,
    #[command(flatten)]
    installed: Installed,
}

fn workloads() -> impl Iterator<Item = &'static str> {
    case::all().into_iter().map(|case| case.name).chain(study::ALL.map(|(name, _)| name))
}

struct Comparison<'a> {
    options: &'a Options,
    /// The version of each chosen tool, or why it is missing.
    versions: Vec<(Tool, Result<String>)>,
    /// The encoding that won on the first input of a family, which the others then keep.
    winners: HashMap<(Tool, &'static str, Profile), Encoding>,
    rows: Vec<Finding>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let Options { bench, installed, .. } = options;
    let versions = Tool::value_variants()
        .iter()
        .filter(|tool| options.tools.is_empty() || options.tools.contains(tool))
        .map(|&tool| (tool, tool.version(bench, installed)))
        .collect();
    let mut comparison =
        Comparison { options, versions, winners: HashMap::new(), rows: Vec::new() };
    let is_chosen =
        |name| options.workloads.is_empty() || options.workloads.iter().any(|it| it == name);
    for case in case::all().iter().filter(|case| is_chosen(case.name)) {
        comparison.run(case)?;
    }

    let Comparison { versions, mut rows, .. } = comparison;
    agreement::settle(&mut rows);
    let versions = versions.into_iter().map(|(tool, version)| (tool, version.ok()));
    // What was found is reported, even if a study fails.
    let (studies, failures): (Vec<_>, Vec<_>) = study::ALL
        .into_iter()
        .filter(|(name, _)| is_chosen(name))
        .map(|(name, method)| method(bench, installed, &rows).context(name).map(|it| (name, it)))
        .partition_result();
    let report = Report::new(bench, versions, rows, studies.into_iter().collect());
    let markdown = report.markdown();
    bench.save("compare.md", &markdown)?;
    bench.save("compare.json", &serde_json::to_string_pretty(&report)?)?;
    bench.save("compare.svg", &report.chart())?;
    print!("{markdown}");

    let faults = report.rows.iter().filter(|row| row.is_fault());
    let faults = faults.map(|row| format!("{} on {}", row.tool, row.workload)).join(", ");
    ensure!(faults.is_empty(), "no sound result from {faults}");
    failures.into_iter().try_for_each(Err)
}

impl Comparison<'_> {
    fn run(&mut self, case: &Case) -> Result<()> {
        let Options { bench, installed, budget, everywhere, .. } = self.options;
        if !case.input.is_available() {
            eprintln!("{}: skipped, since the folder of its data is not given", case.name);
            return Ok(());
        }
        let takes_part = |tool: Tool| {
            tool == Tool::Thence
                || case.peers.contains(&tool)
                || (*everywhere && tool.can_run(case))
        };
        let tools = self.versions.iter().filter(|(tool, _)| takes_part(*tool)).collect_vec();
        let scopes = tools.iter().filter_map(|(tool, _)| tool.scope(case)).unique().collect_vec();

        for &(tool, ref version) in tools {
            let outcome = if let Err(error) = version {
                Outcome::Missing { reason: format!("{error:#}") }
            } else {
                let input = &case.input.file(bench)?;
                let budget = if tool == Tool::Thence { Duration::MAX } else { *budget };
                let key = (tool, case.input.family(), case.profile);
                let encodings =
                    self.winners.get(&key).map_or(tool.encodings(), std::slice::from_ref);
                // A whole closure is also digested in the parts that other tools are held to.
                let scopes = match tool.scope(case) {
                    Some(Scope::Whole) => scopes.clone(),
                    other => Vec::from_iter(other),
                };
                let trial = Trial { tool, case, input, bench, installed, budget };
                match trial.measure(encodings, &scopes) {
                    Ok(measurement) => {
                        self.winners.insert(key, measurement.encoding);
                        Outcome::Finished(measurement)
                    }
                    Err(error) if error.is::<TimedOut>() => {
                        Outcome::TimedOut { seconds: bench.timeout.as_secs_f64() }
                    }
                    Err(error) => Outcome::Failed { reason: format!("{error:#}") },
                }
            };
            eprintln!("{}: {tool} {outcome}", case.name);
            self.rows.push(Finding::new(case, tool, outcome));
        }
        Ok(())
    }
}
