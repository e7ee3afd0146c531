//! `sophia_reasoner`, with Sophia's own parser and serialiser.

use std::fs::File;
use std::io::{BufReader, BufWriter, Write};
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use clap::Args;
use sophia_api::prelude::{Graph, Term, TripleSerializer, TripleSource};
use sophia_reasoner::ReasonableGraph;
use sophia_reasoner::d_entailment::Nothing;
use sophia_reasoner::ruleset::Rdfs;
use sophia_turtle::parser::nt;
use sophia_turtle::serializer::nt::NTriplesSerializer;

use super::Job;
use crate::process;

pub(super) const VERSION: &str = "0.10";
pub(super) const DESCRIPTION: &str = "Its own full RDFS, on all cores. It adds the axioms of \
    RDF 1.2 and `rdf:_1`, so triples about the RDF, RDFS and XSD vocabularies are left out of the \
    check.";

#[derive(Args)]
pub(crate) struct Options {
    input: PathBuf,
    output: PathBuf,
}

pub(super) fn command(job: &Job<'_>) -> Result<Command> {
    let mut command = process::this_program("peer")?;
    command.arg("sophia").arg(job.input).arg(job.output());
    Ok(command)
}

pub(super) fn run(options: &Options) -> Result<()> {
    let input = BufReader::with_capacity(1 << 16, File::open(&options.input)?);
    let graph: ReasonableGraph<Nothing, Rdfs> = nt::parse_bufread(input).collect_triples()?;

    let legal =
        graph.triples().filter_triples(|[s, p, _]| (s.is_iri() || s.is_blank_node()) && p.is_iri());
    let mut out = BufWriter::with_capacity(1 << 16, File::create(&options.output)?);
    NTriplesSerializer::new(&mut out).serialize_triples(legal)?;
    Ok(out.flush()?)
}
