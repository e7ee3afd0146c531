//! The answers of SELECT and ASK.

use std::io::{self, Write};

use anyhow::{Result, bail};
use itertools::Itertools;
use sparesults::{QueryResultsFormat, QueryResultsSerializer};
use thence::oxrdf::{Term, TermRef, Variable};
use thence::{Answer, Rows};

use super::names::Names;
use super::spelling::count;

/// The rows that decide how wide a table's columns are. Later ones are printed as they come.
const MEASURED: usize = 1000;
const WIDEST: usize = 60;

pub(crate) fn serialize(
    out: &mut dyn Write,
    format: QueryResultsFormat,
    answer: Answer<'_>,
) -> Result<()> {
    let serializer = QueryResultsSerializer::from_format(format);
    let sink = Sink { out, is_xml: format == QueryResultsFormat::Xml };
    let (sink, ends_line) = match answer {
        Answer::Boolean(value) => (serializer.serialize_boolean_to_writer(sink, value)?, false),
        Answer::Solutions(variables, rows) if format == QueryResultsFormat::Csv => {
            return csv(sink.out, &variables, rows);
        }
        Answer::Solutions(variables, rows) => {
            let mut writer = serializer.serialize_solutions_to_writer(sink, variables.clone())?;
            for row in rows {
                let row = row?;
                writer.serialize(
                    variables
                        .iter()
                        .zip(&row)
                        .filter_map(|(variable, term)| Some((variable, term.as_ref()?))),
                )?;
            }
            (writer.finish()?, format == QueryResultsFormat::Tsv)
        }
        Answer::Graph(_) => bail!("a graph is not a table of results"),
    };
    Ok(sink.out.write_all(if ends_line { b"" } else { b"\n" })?)
}

/// The serializer quotes only literals, though an IRI or a triple term can hold a comma too.
fn csv(
    out: &mut dyn Write,
    variables: &[Variable],
    rows: Rows<'_, Vec<Option<Term>>>,
) -> Result<()> {
    write!(out, "{}\r\n", variables.iter().map(Variable::as_str).join(","))?;
    for row in rows {
        let row = row?;
        let field = |term: &Option<Term>| {
            let text = term.as_ref().map(|term| csv_text(term.as_ref())).unwrap_or_default();
            // Readers skip a blank line, so an empty field that stands alone is quoted.
            if text.contains([',', '"', '\r', '\n']) || text.is_empty() && row.len() == 1 {
                format!("\"{}\"", text.replace('"', "\"\""))
            } else {
                text
            }
        };
        write!(out, "{}\r\n", row.iter().map(field).join(","))?;
    }
    Ok(())
}

fn csv_text(term: TermRef<'_>) -> String {
    match term {
        TermRef::NamedNode(iri) => iri.as_str().into(),
        TermRef::BlankNode(node) => node.to_string(),
        TermRef::Literal(literal) => literal.value().into(),
        TermRef::Triple(triple) => super::spelling::terms(triple).map(csv_text).join(" "),
    }
}

/// Keeps XML well formed, and its text unchanged: the serializer passes control characters through.
struct Sink<'a> {
    out: &'a mut dyn Write,
    is_xml: bool,
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_xml {
            return self.out.write(bytes);
        }
        let text = String::from_utf8_lossy(bytes);
        if let Some(c) = text
            .chars()
            .find(|&c| c < ' ' && !"\t\n\r".contains(c) || c == '\u{FFFE}' || c == '\u{FFFF}')
        {
            return Err(io::Error::other(format!(
                "XML cannot hold U+{:04X}, which a result has; JSON can",
                u32::from(c)
            )));
        }
        self.out.write_all(text.replace('\r', "&#13;").as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

pub(crate) fn table(out: &mut dyn Write, names: &Names, answer: Answer<'_>) -> Result<()> {
    let (variables, rows) = match answer {
        Answer::Boolean(value) => return Ok(writeln!(out, "{value}")?),
        Answer::Solutions(variables, rows) => (variables, rows),
        Answer::Graph(_) => bail!("a graph is not a table of results"),
    };
    let cell = |term: &Option<Term>| {
        term.as_ref().map(|term| names.term(term.as_ref())).unwrap_or_default()
    };
    let mut rows = rows.map_ok(|row| row.iter().map(cell).collect_vec());
    let head = variables.iter().map(ToString::to_string).collect_vec();
    let first: Vec<Vec<String>> = rows.by_ref().take(MEASURED).try_collect()?;
    let width = |column: usize| {
        first
            .iter()
            .chain([&head])
            .map(|row| row[column].chars().count())
            .fold(0, usize::max)
            .min(WIDEST)
    };
    let widths = (0..head.len()).map(width).collect_vec();
    let rule = widths.iter().map(|&width| "-".repeat(width)).collect_vec();
    let mut lines = 0;
    for row in [head, rule].into_iter().chain(first).map(Ok).chain(rows) {
        let line =
            row?.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).join("  ");
        writeln!(out, "{}", line.trim_end())?;
        lines += 1;
    }
    Ok(writeln!(out, "({})", count(lines - 2, "row"))?)
}
