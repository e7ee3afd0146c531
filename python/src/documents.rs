//! Files and streams, and the options under which they are read.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Context;
use itertools::Itertools;
use pyo3::prelude::*;
use thence::{Loaded, ReadOptions, Source, Transaction};

use crate::fault::Fault;

/// How many of the statements that were left out are described.
const DESCRIBED: usize = 5;

/// As `Documents` of `_documents.py`.
#[derive(FromPyObject)]
pub(crate) struct Documents {
    paths: Vec<PathBuf>,
    /// The name of each, its bytes, and the scope of its blank nodes.
    streams: Vec<(String, Vec<u8>, u64)>,
    format: Option<String>,
    base: Option<String>,
    lenient: bool,
    skip_invalid: bool,
    contexts: BTreeMap<String, Vec<u8>>,
    imports: bool,
    catalogs: Vec<PathBuf>,
    /// Whether no other will ever be loaded, so that blank nodes can have the labels that the command gives.
    are_all: bool,
}

/// What the documents of one commit came to.
#[derive(Default)]
pub(crate) struct Read {
    pub(crate) loaded: Loaded,
    /// The first statements that were left out.
    pub(crate) faults: Arc<Mutex<Vec<String>>>,
}

/// As `_native.pyi` has it.
#[derive(IntoPyObject)]
pub(crate) struct Report {
    statements: u64,
    skipped: u64,
    faults: Vec<String>,
    unread_imports: Vec<String>,
    prefixes: BTreeMap<String, String>,
}

impl From<Read> for Report {
    fn from(Read { loaded, faults }: Read) -> Self {
        let printable = |text: &String| thence_cli::show::printable_lines(text);
        Self {
            statements: loaded.statements,
            skipped: loaded.skipped,
            faults: faults
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .iter()
                .map(printable)
                .collect(),
            unread_imports: thence_cli::unread_imports(&loaded)
                .into_iter()
                .map(printable)
                .collect(),
            prefixes: loaded.prefixes,
        }
    }
}

impl Documents {
    pub(crate) fn stage(
        &self,
        transaction: &mut Transaction<'_>,
        is_loaded: bool,
        read: &mut Read,
    ) -> Result<(), Fault> {
        let mut options = self.options()?;
        let mut sources = self.sources(&self.files(&options)?);
        if self.are_all {
            let is_alone = sources.len() == 1;
            let labelled = (1..).zip(sources).map(|(number, source)| match is_alone {
                true => source.with_own_blank_labels(),
                false => source.with_blank_scope(number),
            });
            sources = labelled.collect();
        }
        if self.skip_invalid {
            let faults = read.faults.clone();
            options = options.skip_invalid(move |rejected| {
                let mut faults = faults.lock().unwrap_or_else(PoisonError::into_inner);
                if faults.len() < DESCRIBED {
                    faults.push(rejected.to_string());
                }
                Ok(())
            });
        }
        if is_loaded {
            read.loaded.merge(transaction.load_all(sources, &options)?);
        } else {
            for source in sources {
                read.loaded.merge(transaction.unload(source, &options)?);
            }
        }
        Ok(())
    }

    fn options(&self) -> Result<ReadOptions, Fault> {
        let format = crate::settings::format(self.format.as_deref())?;
        let mut options = format.into_iter().fold(ReadOptions::new(), ReadOptions::format);
        options = self.base.iter().fold(options, ReadOptions::base);
        options = self.contexts.iter().fold(options, |it, (url, json)| it.context(url, &json[..]));
        if self.skip_invalid {
            options = options.skip_invalid(|_| Ok(()));
        }
        Ok(options.lenient(self.lenient))
    }

    /// Each file once, with those of folders and of imports.
    fn files(&self, options: &ReadOptions) -> Result<Vec<PathBuf>, Fault> {
        let mut files = Vec::new();
        for path in &self.paths {
            let found = Source::find(path).with_context(|| path.display().to_string());
            files.extend(found.map_err(|error| Fault::from(error).in_file(path))?);
        }
        if self.imports || !self.catalogs.is_empty() {
            files
                .extend(thence::find_imports(self.sources(&files), &self.catalogs, options)?.files);
        }
        if self.paths.len() > 1 {
            files = files
                .into_iter()
                .unique_by(|it| it.canonicalize().unwrap_or_else(|_| it.clone()))
                .collect();
        }
        Ok(files)
    }

    fn sources(&self, files: &[PathBuf]) -> Vec<Source<'_>> {
        let streams = self.streams.iter();
        let streams = streams
            .map(|(name, bytes, scope)| Source::reader(name, &bytes[..]).with_blank_scope(*scope));
        files.iter().map(Source::path).chain(streams).collect()
    }
}
