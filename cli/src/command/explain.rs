//! `thence explain`: why a triple holds.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::{Args, ValueEnum};
use oxttl::TurtleParser;
use thence::oxrdf::Triple;

use super::Verdict;
use crate::input::{self, Others, Reading};
use crate::options::Reasoning;
use crate::progress;
use crate::show::{self, Names, proof};

/// Show why a triple is in the closure
#[derive(Args)]
#[command(after_help = "\
Examples:
  thence explain schema.ttl data.ttl --triple ':x a :B'
  thence explain data.ttl --rules family.n3 --triple ':ann :uncle :tom' --output-format dot | dot -Tsvg

Exits with 0 if the triple is in the closure, 1 if not, and 2 for an error.")]
pub(crate) struct Arguments {
    /// Files or folders of RDF; none, or -, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// One triple in Turtle, with the input's prefixes and rdf:, rdfs:, xsd: and owl:
    #[arg(long)]
    triple: String,
    /// How to print the proof
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    output_format: Style,
    #[command(flatten)]
    reasoning: Reasoning,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
enum Style {
    Text,
    Json,
    Dot,
}

pub(crate) fn run(
    Arguments { files, triple, output_format, reasoning, reading }: &Arguments,
) -> Result<Verdict> {
    let input = reading.open(&input::or_stdin(files), Others::reading(&reasoning.rules))?;
    let loaded = input.load(reasoning.start(&input, None)?)?;
    let names = Names::new(loaded.read.prefixes);
    let triple = parse(triple, &names, reading)
        .with_context(|| format!("cannot read --triple '{triple}'"))?;
    let Some(found) = loaded.reasoner.explain(&triple) else {
        progress::clear();
        progress::note(&format!("not in the closure: {}", show::printable(&triple.to_string())));
        return Ok(Verdict::No);
    };
    Verdict::Yes.print(|out| match output_format {
        Style::Text => proof::text(out, &names, &found),
        Style::Json => proof::json(out, &found),
        Style::Dot => proof::dot(out, &names, &found),
    })
}

fn parse(text: &str, names: &Names, reading: &Reading) -> Result<Triple> {
    let mut parser =
        if reading.lenient { TurtleParser::new().lenient() } else { TurtleParser::new() };
    if let Some(base) = &reading.base {
        parser = parser.with_base_iri(base)?;
    }
    // A prefix that only lenient reading let in is of no use here, and no reason to stop.
    let declare =
        |parser: TurtleParser, (name, iri)| parser.clone().with_prefix(name, iri).unwrap_or(parser);
    let parser = names.prefixes().fold(parser, declare);
    let text = if text.trim_end().ends_with('.') { text.to_owned() } else { format!("{text} .") };
    match <[Triple; 1]>::try_from(parser.for_slice(&text).collect::<Result<Vec<_>, _>>()?) {
        Ok([triple])
            if triple
                .to_string()
                .split(' ')
                .any(|term| term.starts_with("_:") && !text.contains(term)) =>
        {
            bail!(
                "a blank node needs the label that the closure gives it; `thence entails` asks whether any will do"
            )
        }
        Ok([triple]) => Ok(triple),
        Err(triples) => bail!("it has {} triples, not one", triples.len()),
    }
}
