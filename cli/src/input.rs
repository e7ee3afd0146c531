//! Turns the files and options of a command line into sources, and reports what is skipped.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Args;
use itertools::Itertools;
use thence::{Builder, Format, ReadOptions, Reasoner, Rejected, Source};

use crate::output::is_same_file;
use crate::{progress, show};

/// How many skipped statements are shown.
const SHOWN: u64 = 5;

/// How files are read.
#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Reading {
    /// ntriples, nquads, turtle, trig, n3, rdfxml or jsonld [default: by extension, else by content]
    #[arg(long, value_parser = crate::options::format)]
    format: Option<Format>,
    /// Resolve relative IRIs against this [default: each file's own URL]
    #[arg(long, value_name = "IRI")]
    pub(crate) base: Option<String>,
    /// Leave out invalid statements, and say how many
    #[arg(long)]
    skip_invalid: bool,
    /// Keep the statements that were left out in this file
    #[arg(long, value_name = "FILE", requires = "skip_invalid")]
    pub(crate) rejects: Option<PathBuf>,
    /// Keep statements whose only fault is an ill-formed IRI or language tag
    #[arg(long)]
    pub(crate) lenient: bool,
    /// Read the JSON-LD context that documents name by URL from FILE (repeatable)
    #[arg(long, value_name = "URL=FILE")]
    context: Vec<String>,
}

/// Marks an error in a document of which nothing may be skipped.
#[derive(Debug)]
pub(crate) struct Strict(pub(crate) &'static str);

impl std::fmt::Display for Strict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.0)
    }
}

/// The files of one run, ready to be read.
pub(crate) struct Input {
    /// Each file once. `-` is standard input.
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) options: ReadOptions,
    pub(crate) base: Option<String>,
    skipped: Option<Arc<AtomicU64>>,
}

/// A reasoner that holds the input. The process ends faster than it could be dropped.
pub(crate) struct Loaded {
    pub(crate) reasoner: ManuallyDrop<Reasoner>,
    /// For each name, the first declaration.
    pub(crate) prefixes: BTreeMap<String, String>,
    pub(crate) statements: u64,
    pub(crate) read_time: Duration,
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The files, or standard input if there are none.
pub(crate) fn or_stdin(files: &[PathBuf]) -> Vec<PathBuf> {
    if files.is_empty() { vec!["-".into()] } else { files.to_vec() }
}

impl Reading {
    /// The options under which every fault is an error.
    pub(crate) fn strict_options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::new().lenient(self.lenient);
        options = self.format.into_iter().fold(options, ReadOptions::format);
        options = self.base.iter().fold(options, ReadOptions::base);
        self.context.iter().try_fold(options, |options, pair| {
            let (url, file) = pair
                .rsplit_once('=')
                .with_context(|| format!("--context takes URL=FILE, not '{pair}'"))?;
            Ok(options.context(
                url,
                std::fs::read(file).with_context(|| format!("cannot read the context {file}"))?,
            ))
        })
    }

    /// Finds the files. `others` are the other files of the run, which the rejects must not replace.
    pub(crate) fn open<'a>(
        &self,
        files: &[PathBuf],
        others: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Input> {
        let find = |file: &PathBuf| Source::find(file).with_context(|| file.display().to_string());
        let paths: Vec<PathBuf> = files.iter().map(find).flatten_ok().try_collect()?;
        let paths = paths
            .into_iter()
            .unique_by(|path| path.canonicalize().unwrap_or_else(|_| path.clone()))
            .collect_vec();
        // A misspelt last file should not show only once the first has been read.
        for path in paths.iter().filter(|path| !is_stdin(path)) {
            let is_url = ["http://", "https://"]
                .iter()
                .any(|scheme| path.to_string_lossy().starts_with(scheme));
            ensure!(
                !is_url || path.exists(),
                "{}: nothing is ever fetched; download it first",
                path.display()
            );
            path.metadata().with_context(|| path.display().to_string())?;
        }
        let mut options = self.strict_options()?;
        let skipped = self.skip_invalid.then(Arc::<AtomicU64>::default);
        if let Some(skipped) = skipped.clone() {
            let create = |path: &PathBuf| {
                let is_taken = paths.iter().any(|other| is_same_file(path, other))
                    || others.into_iter().any(|other| is_same_file(path, other));
                ensure!(!is_taken, "--rejects would overwrite {}", path.display());
                File::create(path).with_context(|| format!("cannot write {}", path.display()))
            };
            let rejects = self.rejects.as_ref().map(create).transpose()?;
            options = options.skip_invalid(move |rejected| {
                skip(rejected, skipped.fetch_add(1, Ordering::Relaxed), rejects.as_ref())
            });
        }
        Ok(Input { paths, options, base: self.base.clone(), skipped })
    }
}

fn skip(rejected: &Rejected<'_>, earlier: u64, rejects: Option<&File>) -> io::Result<()> {
    if earlier < SHOWN {
        progress::note(&format!("warning: skipped {rejected}"));
    }
    let Some(mut file) = rejects else { return Ok(()) };
    let end: &[u8] = if rejected.text().ends_with(b"\n") { b"" } else { b"\n" };
    file.write_all(&[rejected.text(), end].concat())
        .map_err(|cause| io::Error::other(format!("cannot write the rejects: {cause}")))
}

pub(crate) fn source(path: &Path) -> Source<'static> {
    if is_stdin(path) { Source::reader("<stdin>", io::stdin()) } else { Source::path(path) }
}

impl Input {
    /// A lone file keeps its blank node labels. Of several, each gets its number as a prefix.
    pub(crate) fn sources(&self) -> Vec<Source<'static>> {
        match &self.paths[..] {
            [path] => vec![source(path).with_own_blank_labels()],
            paths => (1..)
                .zip(paths)
                .map(|(number, path)| source(path).with_blank_scope(number))
                .collect(),
        }
    }

    /// The bytes of the files, if all are regular files.
    pub(crate) fn size(&self) -> Option<u64> {
        let size = |path: &PathBuf| {
            path.metadata()
                .ok()
                .filter(|file| file.is_file() && !is_stdin(path))
                .map(|file| file.len())
        };
        self.paths.iter().map(size).sum()
    }

    pub(crate) fn load(&self, builder: Builder) -> Result<Loaded> {
        let mut reasoner = ManuallyDrop::new(builder.build()?);
        let options = if self.paths.iter().any(|path| is_stdin(path)) && io::stdin().is_terminal() {
            progress::note("Reading RDF from the terminal. End it with Ctrl-D, or name a file.");
            self.options.clone()
        } else {
            self.options.clone().progress(progress::start(self.size()))
        };
        let (started, mut prefixes, mut statements) = (Instant::now(), BTreeMap::new(), 0);
        let mut transaction = reasoner.transaction();
        for source in self.sources() {
            let loaded = transaction.load(source, &options)?;
            statements += loaded.statements;
            loaded
                .prefixes
                .into_iter()
                .for_each(|(name, iri)| _ = prefixes.entry(name).or_insert(iri));
        }
        let read_time = started.elapsed();
        progress::phase("reasoning");
        transaction.commit()?;
        Ok(Loaded { reasoner, prefixes, statements, read_time })
    }

    /// Says how many statements were skipped, if any might have been, and returns that.
    pub(crate) fn report_skipped(&self) -> u64 {
        let skipped = self.skipped.as_ref().map(|skipped| skipped.load(Ordering::Relaxed));
        skipped
            .inspect(|&count| {
                progress::note(&format!("skipped {}", show::count(count, "invalid statement")))
            })
            .unwrap_or(0)
    }
}
