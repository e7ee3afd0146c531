//! `thence closure`: all that the input entails.

mod cluster;
mod job;
mod stats;

use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use clap::Args;
use thence::oxrdf::NamedNode;
use thence::{Format, WriteOptions, Written};

use self::job::Job;
use self::stats::Stats;
use super::Verdict;
use crate::input::{self, Others, Reading};
use crate::options::Reasoning;
use crate::output::{Output, write_options};
use crate::progress;

/// Write everything that the input entails, each triple once
#[derive(Args)]
#[command(after_help = "\
Examples:
  thence closure schema.ttl data.nt.gz -o closed.nt
  thence closure dump/ --profile core --inferred-only --skip-invalid -o inferred.nt.zst
  thence closure onto.owl data.ttl --profile owl-rl --imports --instances-only --direct-types
  thence closure data.ttl --rules family.n3 --sort --output-format turtle
  thence closure dump.nt --hosts hosts.txt --process 0 -o part-0.nt")]
pub(crate) struct Arguments {
    /// Files or folders of RDF, compressed or not; none, or -, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write to this file, in the format and compression of its extension [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// ntriples, nquads, turtle, trig, n3, rdfxml or jsonld [default: by extension, else ntriples]
    #[arg(long, value_name = "FORMAT", value_parser = crate::values::format)]
    output_format: Option<Format>,
    /// Leave out the asserted triples
    #[arg(long)]
    inferred_only: bool,
    /// Leave out the triples about classes, properties, axioms and the built-in vocabularies
    #[arg(long)]
    instances_only: bool,
    /// Keep only the most specific named classes among each term's types
    #[arg(long)]
    direct_types: bool,
    /// Put the inferred triples in this graph, in a format that has graphs
    #[arg(long, value_name = "IRI", value_parser = |iri: &str| NamedNode::new(iri))]
    inferred_graph: Option<NamedNode>,
    /// Write the same bytes on every run
    #[arg(long)]
    sort: bool,
    /// Write counts, times, peak memory and the cost of each rule to this file, as JSON
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,
    #[command(flatten)]
    reasoning: Reasoning,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    cluster: cluster::Arguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Verdict> {
    let Arguments { files, output, stats, reasoning, reading, cluster, .. } = arguments;
    let (started, options) = (Instant::now(), arguments.write_options()?);
    let others = Others::reading(reasoning.rules.iter().chain(&cluster.hosts));
    let others = Others { output: output.as_deref(), stats: stats.as_deref(), ..others };
    let input = reading.open(&input::or_stdin(files), others)?;
    let builder = reasoning.start(&input, None)?;
    let stats_output = stats.as_deref().map(|path| Output::create(Some(path))).transpose()?;
    let job = Job {
        builder,
        input,
        options,
        output: Output::create(output.as_deref())?,
        has_stats: stats.is_some(),
    };

    let (mut stats, written) = match cluster.settings()? {
        Some(cluster) => cluster::close(job, cluster)?,
        None => close(job)?,
    };
    progress::clear();
    if stats.has_clash {
        progress::warn(
            "the input is inconsistent; `thence check` with the same profile and rules says why",
        );
    }
    if written.dropped_graph_names {
        progress::note("note: graph names were dropped; --output-format nquads or trig keeps them");
    }
    stats.finish(written, started.elapsed());
    if std::io::stderr().is_terminal() {
        progress::note(&stats.summary());
    }
    if let Some(mut output) = stats_output {
        output.fill(|out| stats.write(out))?;
        output.commit()?;
    }
    Ok(Verdict::Yes)
}

fn close(Job { builder, input, options, mut output, has_stats }: Job) -> Result<(Stats, Written)> {
    let (started, loaded) = (Instant::now(), input.load(builder)?);
    let (reasoner, closed) = (&loaded.reasoner, started.elapsed());
    let mut stats = Stats::new(reasoner.asserted_len(), reasoner.term_count(), reasoner.threads());
    stats.count_input(&loaded.read, input.skipped_lines());
    progress::phase("writing");
    let options =
        loaded.read.prefixes.iter().fold(options, |options, (name, iri)| options.prefix(name, iri));
    let written = output.fill(|out| reasoner.write(out, &options))?;
    output.commit()?;
    stats.time(loaded.read_time, closed, started.elapsed());
    stats.has_clash = reasoner.has_clash();
    if has_stats {
        stats.count_rules(reasoner.rule_costs());
    }
    Ok((stats, written))
}

impl Arguments {
    fn write_options(&self) -> Result<WriteOptions> {
        let (format, options) = write_options(self.output.as_deref(), self.output_format)?;
        let options = options
            .inferred_only(self.inferred_only)
            .instances_only(self.instances_only)
            .direct_types(self.direct_types)
            .sort(self.sort);
        let Some(graph) = self.inferred_graph.clone() else { return Ok(options) };
        let options = format.has_graphs().then(|| options.inferred_graph(graph));
        options.with_context(|| {
            format!(
                "--inferred-graph needs an --output-format that has graphs, and {format} has none"
            )
        })
    }
}
