//! Closes a file of N-Triples under Sophia's RDFS, with its own parser and serialiser.

use std::fs::File;
use std::io::{BufReader, BufWriter, Write};

use anyhow::{Context, Result};
use sophia_api::prelude::{Graph, Term, TripleSerializer, TripleSource};
use sophia_reasoner::ReasonableGraph;
use sophia_reasoner::d_entailment::Nothing;
use sophia_reasoner::ruleset::Rdfs;
use sophia_turtle::parser::nt;
use sophia_turtle::serializer::nt::NTriplesSerializer;

fn main() -> Result<()> {
    let argument = |at| std::env::args_os().nth(at).context("usage: sophia-closure INPUT OUTPUT");
    let input = BufReader::with_capacity(1 << 16, File::open(argument(1)?)?);
    let graph: ReasonableGraph<Nothing, Rdfs> = nt::parse_bufread(input).collect_triples()?;

    let legal =
        graph.triples().filter_triples(|[s, p, _]| (s.is_iri() || s.is_blank_node()) && p.is_iri());
    let mut out = BufWriter::with_capacity(1 << 16, File::create(argument(2)?)?);
    NTriplesSerializer::new(&mut out).serialize_triples(legal)?;
    Ok(out.flush()?)
}
