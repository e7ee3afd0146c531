//! `thence query`: SPARQL over the closure.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::{ArgGroup, Args};
use sparesults::QueryResultsFormat;
use thence::oxrdf::Triple;
use thence::{Answer, Compression, Format, Profile, Query, Reasoner, Rows, WriteOptions};

use super::Verdict;
use crate::input::{self, Others, Reading};
use crate::options::Reasoning;
use crate::output::Output;
use crate::show::{Names, results};

/// Evaluate a SPARQL query over the closure
#[derive(Args)]
#[command(group(ArgGroup::new("text").required(true)), after_help = "\
Examples:
  thence query data.ttl --query 'SELECT ?type { <http://example.org/x> a ?type }'
  thence query schema.ttl data.nt --query-file report.rq --output-format csv")]
pub(crate) struct Arguments {
    /// Files or folders of RDF; none, or -, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A SELECT, ASK, CONSTRUCT or DESCRIBE
    #[arg(long, value_name = "TEXT", group = "text")]
    query: Option<String>,
    /// A file that holds the query
    #[arg(long, value_name = "FILE", group = "text")]
    query_file: Option<PathBuf>,
    /// Write to this file, in the format of its extension [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// json, xml, csv, tsv or table [default: table on a terminal, else tsv]; for CONSTRUCT and
    /// DESCRIBE, an RDF format [default: ntriples]
    #[arg(long, value_name = "FORMAT", value_parser = style)]
    output_format: Option<Style>,
    #[command(flatten)]
    reasoning: Reasoning,
    #[command(flatten)]
    reading: Reading,
}

/// What a format's name means for each kind of answer. `json` and `xml` have a meaning for both.
#[derive(Clone, Copy, Default)]
struct Style {
    is_table: bool,
    of_results: Option<QueryResultsFormat>,
    of_graph: Option<Format>,
}

fn style(name: &str) -> Result<Style, &'static str> {
    let of_results = QueryResultsFormat::from_extension(name).filter(|_| name != "txt");
    match (name == "table", of_results, Format::from_name(name)) {
        (false, None, None) => {
            Err("expected json, xml, csv, tsv, table, or an RDF format such as turtle")
        }
        (is_table, of_results, of_graph) => Ok(Style { is_table, of_results, of_graph }),
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<Verdict> {
    let Arguments { files, query_file, output: path, reasoning, reading, .. } = arguments;
    let text = arguments.read_query()?;
    // A syntax error should not have to wait for the data, whose prefixes are not known yet.
    arguments.parse_query(&text, possible_prefixes(&text).map(|name| (name, "urn:prefix:")))?;
    let others = Others::reading(reasoning.rules.iter().chain(query_file));
    let input =
        reading.open(&input::or_stdin(files), Others { output: path.as_deref(), ..others })?;
    let mut output = Output::create(path.as_deref())?;
    let loaded = input.load(reasoning.start(&input, None)?)?;
    let names = Names::new(loaded.read.prefixes.clone());
    let query = arguments.parse_query(&text, names.prefixes())?;

    let compression = path.as_deref().and_then(Compression::from_path);
    let by_extension = || {
        let of_graph = Format::from_path(path.as_ref()?).map(Format::name);
        style(path.as_ref()?.extension()?.to_str()?).ok().or_else(|| style(of_graph?).ok())
    };
    let style = arguments.output_format.or_else(by_extension);
    match loaded.reasoner.query(&query)? {
        Answer::Graph(triples) => {
            let format = style.map_or(Some(Format::NTriples), |style| style.of_graph);
            let format = format.context(
                "CONSTRUCT and DESCRIBE give a graph, so the output needs an RDF format",
            )?;
            let mut options = WriteOptions::new().format(format).sort(true);
            if let Some(compression) = compression {
                options = options.compression(compression);
            }
            let options = loaded
                .read
                .prefixes
                .iter()
                .fold(options, |options, (name, iri)| options.prefix(name, iri));
            let graph = collect(triples)?;
            output.fill(|out| graph.write(out, &options))?;
        }
        _ if compression.is_some() => {
            bail!("only a graph is written compressed; pipe other results through a compressor")
        }
        answer => {
            let format = match style {
                Some(Style { of_results: None, is_table: false, .. }) => bail!(
                    "SELECT and ASK give no graph, so the output format must be json, xml, csv, tsv or table"
                ),
                Some(style) => style.of_results,
                None => (!output.is_terminal()).then_some(QueryResultsFormat::Tsv),
            };
            output.fill(|out| {
                let mut out = BufWriter::new(out);
                match format {
                    Some(format) => results::serialize(&mut out, format, answer)?,
                    None => results::table(&mut out, &names, answer)?,
                }
                anyhow::Ok(out.flush()?)
            })?;
        }
    }
    crate::progress::clear();
    output.commit().map(|()| Verdict::Yes)
}

impl Arguments {
    fn read_query(&self) -> Result<String> {
        let Some(path) = &self.query_file else {
            return Ok(self.query.clone().unwrap_or_default());
        };
        std::fs::read_to_string(path).with_context(|| path.display().to_string())
    }

    fn parse_query(
        &self,
        text: &str,
        prefixes: impl Iterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Query> {
        let (text, base) = (text.trim_start_matches('\u{FEFF}'), self.reading.base.as_deref());
        let query = Query::parse_with_prefixes(text, base, prefixes);
        match &self.query_file {
            Some(path) => query.with_context(|| path.display().to_string()),
            None => Ok(query?),
        }
    }
}

/// Every prefix that a query may use: each ending of a word that stands before a colon.
fn possible_prefixes(text: &str) -> impl Iterator<Item = &str> {
    const LONGEST: usize = 256;
    let is_in_word = |c: char| !c.is_ascii() || c.is_ascii_alphanumeric() || "_-.".contains(c);
    let endings = text.split(':').flat_map(move |before| {
        let word = before.char_indices().rev().take_while(move |&(_, c)| is_in_word(c));
        word.take(LONGEST).map(|(at, _)| &before[at..])
    });
    endings.chain([""])
}

/// A graph that holds each triple once, and can write them.
fn collect(triples: Rows<'_, Triple>) -> Result<Reasoner> {
    let mut graph = Reasoner::builder().profile(Profile::Simple).threads(1).build()?;
    let mut transaction = graph.transaction();
    for triple in triples {
        transaction.insert(&triple?);
    }
    transaction.commit()?;
    Ok(graph)
}
