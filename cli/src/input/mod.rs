//! Turns the files and options of a command line into sources, and says what reading leaves out.

mod guard;
mod imports;
mod inspect;
mod skipped;

use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Args;
use itertools::Itertools;
use thence::{Builder, Format, Loaded, ReadOptions, Reasoner, Source};

pub(crate) use self::guard::Others;
pub use self::imports::unread_imports;
use self::imports::{Following, Kept};
use self::inspect::inspect;
use self::skipped::Skipped;
use crate::files::is_standard;
use crate::progress;

/// How files are read.
#[derive(Args)]
#[command(next_help_heading = "Input")]
pub(crate) struct Reading {
    /// ntriples, nquads, turtle, trig, n3, rdfxml or jsonld [default: by extension, else by content]
    #[arg(long, value_parser = crate::values::format)]
    format: Option<Format>,
    /// Resolve relative IRIs against this [default: each file's own URL]
    #[arg(long, value_name = "IRI")]
    pub(crate) base: Option<String>,
    /// Leave out invalid statements, and say how many
    #[arg(long)]
    skip_invalid: bool,
    /// Keep the statements that were left out in this file
    #[arg(long, value_name = "FILE", requires = "skip_invalid")]
    rejects: Option<PathBuf>,
    /// Keep statements whose only fault is an ill-formed IRI, language tag, rdf:ID or the like
    #[arg(long)]
    pub(crate) lenient: bool,
    /// Read the JSON-LD context that documents name by URL from FILE (repeatable)
    #[arg(long, value_name = "URL=FILE")]
    context: Vec<String>,
    #[command(flatten)]
    following: Following,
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
    /// The bytes of the files, if all are regular files.
    pub(crate) size: Option<u64>,
    pub(crate) options: ReadOptions,
    pub(crate) base: Option<String>,
    skipped: Option<Arc<Skipped>>,
    kept: Kept,
    /// Whether `paths` has all that they import.
    has_imports: bool,
}

/// A reasoner that holds the input. The process ends faster than it could be dropped.
pub(crate) struct Closed {
    pub(crate) reasoner: ManuallyDrop<Reasoner>,
    pub(crate) read: Loaded,
    pub(crate) read_time: Duration,
}

/// The files, or standard input if there are none.
pub(crate) fn or_stdin(files: &[PathBuf]) -> Vec<PathBuf> {
    if files.is_empty() { vec!["-".into()] } else { files.to_vec() }
}

impl Reading {
    /// The URL and the file of each context.
    fn contexts(&self) -> impl Iterator<Item = Result<(&str, &Path)>> {
        self.context.iter().map(|pair| {
            let parts = pair.rsplit_once('=').map(|(url, file)| (url, Path::new(file)));
            parts.with_context(|| format!("--context takes URL=FILE, not '{pair}'"))
        })
    }

    /// The options under which every fault is an error.
    pub(crate) fn strict_options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::new().lenient(self.lenient);
        if let Some(format) = self.format {
            options = options.format(format);
        }
        if let Some(base) = &self.base {
            options = options.base(base);
        }
        self.contexts().try_fold(options, |options, context| {
            let (url, file) = context?;
            let json = std::fs::read(file)
                .with_context(|| format!("cannot read the context {}", file.display()))?;
            Ok(options.context(url, json))
        })
    }

    /// Finds the files, and makes sure that the run's outputs will harm none of them or of `others`.
    pub(crate) fn open<'a>(&'a self, files: &[PathBuf], mut others: Others<'a>) -> Result<Input> {
        let find = |file: &PathBuf| {
            let found = Source::find(file).with_context(|| file.display().to_string());
            found.inspect(|found| others.warn_of_output_in(file, found))
        };
        let paths: Vec<PathBuf> = files.iter().map(find).flatten_ok().try_collect()?;
        let (mut paths, mut size) = inspect(paths)?;
        let mut options = self.strict_options()?;
        others.inputs.extend(self.contexts().flatten().map(|(_, file)| file));
        let (has_imports, mut kept, mut catalogs) =
            (self.following.is_on(), Kept::default(), Vec::new());
        if has_imports {
            kept = Kept::new(&paths)?;
            let sources = paths.iter().map(|path| kept.source(path)).collect();
            let quiet = if self.skip_invalid {
                options.clone().skip_invalid(|_| Ok(()))
            } else {
                options.clone()
            };
            let imports = thence::find_imports(sources, &self.following.catalog, &quiet)?;
            (paths, size) = inspect([paths, imports.files].concat())?;
            catalogs = imports.catalogs;
        }
        others.protect(&[&paths[..], &catalogs].concat(), self.rejects.as_deref())?;
        let skipped =
            self.skip_invalid.then(|| Skipped::new(self.rejects.as_deref()).map(Arc::new));
        let skipped = skipped.transpose()?;
        if let Some(skipped) = skipped.clone() {
            options = options.skip_invalid(move |rejected| skipped.note(rejected));
        }
        Ok(Input { paths, size, options, base: self.base.clone(), skipped, kept, has_imports })
    }
}

pub(crate) fn source(path: &Path) -> Source<'static> {
    Kept::default().source(path)
}

impl Input {
    /// A lone file keeps its blank node labels. Of several, each gets its number as a prefix.
    pub(crate) fn sources(&self) -> Vec<Source<'static>> {
        match &self.paths[..] {
            [path] => vec![self.kept.source(path).with_own_blank_labels()],
            paths => (1..)
                .zip(paths)
                .map(|(number, path)| self.kept.source(path).with_blank_scope(number))
                .collect(),
        }
    }

    /// Closes the files, which are all the input there is.
    pub(crate) fn load(&self, builder: Builder) -> Result<Closed> {
        let closed = self.load_to_start(builder)?;
        self.conclude(&closed.read).map(|()| closed)
    }

    /// Closes the files, and names the imports that they lack. More input may follow.
    pub(crate) fn load_to_start(&self, builder: Builder) -> Result<Closed> {
        let mut reasoner = ManuallyDrop::new(builder.build()?);
        let has_stdin = self.paths.iter().any(|path| is_standard(path));
        let options = if has_stdin && io::stdin().is_terminal() {
            progress::note("Reading RDF from the terminal. End it with Ctrl-D, or name a file.");
            self.options.clone()
        } else {
            self.options.clone().progress(progress::start(self.size))
        };
        let (started, mut transaction) = (Instant::now(), reasoner.transaction());
        let read = transaction.load_all(self.sources(), &options)?;
        let read_time = started.elapsed();
        self.warn_of_imports(&read);
        progress::phase("reasoning");
        crate::memory::thriftily(|| transaction.commit())?;
        Ok(Closed { reasoner, read, read_time })
    }

    pub(crate) fn warn_of_imports(&self, read: &Loaded) {
        if !self.has_imports {
            imports::warn(read);
        }
    }

    /// Says how much was skipped, and fails if that was all there was.
    pub(crate) fn conclude(&self, read: &Loaded) -> Result<()> {
        self.report_skipped();
        ensure!(
            read.skipped == 0 || read.statements > 0,
            "every statement was invalid, and none was read; if the input is RDF, name its --format"
        );
        Ok(())
    }

    /// Says how much was skipped, if anything might have been.
    pub(crate) fn report_skipped(&self) {
        if let Some(skipped) = &self.skipped {
            skipped.report();
        }
    }

    pub(crate) fn skipped_lines(&self) -> u64 {
        self.skipped.as_ref().map_or(0, |skipped| skipped.lines())
    }
}
