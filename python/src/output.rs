//! Writes the closure to a file, as the command does, or to bytes.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use pyo3::prelude::*;
use thence::oxrdf::NamedNode;
use thence::{Cancellation, Reasoner, WriteOptions, Written};
use thence_cli::Output;

use crate::fault::Fault;
use crate::interrupt;

/// As `Target` of `_output.py`.
#[derive(FromPyObject)]
pub(crate) struct Target {
    path: Option<PathBuf>,
    format: Option<String>,
    inferred_only: bool,
    instances_only: bool,
    direct_types: bool,
    inferred_graph: Option<String>,
    sort: bool,
}

impl Target {
    /// Returns the document too, if there is no path.
    pub(crate) fn write(
        &self,
        reasoner: &Reasoner,
        prefixes: BTreeMap<String, String>,
        cancellation: &Cancellation,
    ) -> Result<(Written, Vec<u8>), Fault> {
        let options =
            prefixes.into_iter().fold(self.options()?, |it, (name, iri)| it.prefix(name, iri));
        let Some(path) = &self.path else { return to_bytes(reasoner, &options, cancellation) };
        let to_file = || {
            let mut output = Output::create(Some(path))?;
            let written =
                output.fill(|sink| reasoner.write(Until(sink, cancellation), &options))?;
            interrupt::check(cancellation)?;
            output.commit()?;
            Ok((written, Vec::new()))
        };
        to_file().map_err(|fault: Fault| fault.in_file(path))
    }

    fn options(&self) -> Result<WriteOptions, Fault> {
        let format = crate::settings::format(self.format.as_deref())?;
        let (format, options) = thence_cli::write_options(self.path.as_deref(), format)?;
        let options = options
            .inferred_only(self.inferred_only)
            .instances_only(self.instances_only)
            .direct_types(self.direct_types)
            .sort(self.sort);
        match self.inferred_graph.as_ref().map(NamedNode::new) {
            None => Ok(options),
            Some(Ok(graph)) if format.has_graphs() => Ok(options.inferred_graph(graph)),
            Some(Ok(_)) => Err(Fault::setting(format!(
                "inferred_graph needs a format that has graphs, and {format} has none"
            ))),
            Some(Err(cause)) => {
                Err(Fault::setting(format!("inferred_graph is not a valid IRI: {cause}")))
            }
        }
    }
}

/// Fails as writing would, before any long work.
#[pyfunction]
pub(crate) fn probe(target: Target) -> Result<(), Fault> {
    _ = target.options()?;
    let Some(path) = &target.path else { return Ok(()) };
    Output::create(Some(path)).map(drop).map_err(|error| Fault::from(error).in_file(path))
}

pub(crate) fn to_bytes(
    reasoner: &Reasoner,
    options: &WriteOptions,
    cancellation: &Cancellation,
) -> Result<(Written, Vec<u8>), Fault> {
    let mut bytes = Vec::new();
    Ok((reasoner.write(Until(&mut bytes, cancellation), options)?, bytes))
}

/// A sink that fails once the call is cancelled.
struct Until<'a, W>(W, &'a Cancellation);

impl<W: Write> Write for Until<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.is_cancelled() { Err(io::Error::other("cancelled")) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
