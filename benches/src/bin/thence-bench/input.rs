//! The files that tools read. Each is made once, and kept for the next run.

use std::env;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use flate2::read::MultiGzDecoder;
use oxttl::{NTriplesParser, TurtleParser};

use crate::bench::Bench;
use crate::process;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Input {
    /// What `generate` writes for this kind and size.
    Generated { kind: &'static str, size: usize, form: Form },
    /// Files under `THENCE_TEST_DATA`. Their valid triples are merged into one plain N-Triples
    /// file, since the peers differ in what they decompress and in how they get past a bad line.
    Real { name: &'static str, files: &'static [&'static str] },
    /// A file or folder under `THENCE_TEST_OWL`, as N-Triples. Each further copy has other IRIs for
    /// what LUBM names under `http://www.`, which are its individuals.
    Ontology { name: &'static str, path: &'static str, copies: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Plain,
    Shuffled,
    Gzipped,
    Turtle,
}

impl Input {
    pub(crate) fn generated(kind: &'static str, size: usize) -> Self {
        Self::Generated { kind, size, form: Form::Plain }
    }

    /// What inputs that differ only in size and form have in common.
    pub(crate) fn family(self) -> &'static str {
        match self {
            Self::Generated { kind: name, .. }
            | Self::Real { name, .. }
            | Self::Ontology { name, .. } => name,
        }
    }

    pub(crate) fn form(self) -> Form {
        match self {
            Self::Generated { form, .. } => form,
            Self::Real { .. } | Self::Ontology { .. } => Form::Plain,
        }
    }

    /// The same graph in another form. Real data has only the one.
    pub(crate) fn in_form(self, form: Form) -> Self {
        match self {
            Self::Generated { kind, size, .. } => Self::Generated { kind, size, form },
            Self::Real { .. } | Self::Ontology { .. } => self,
        }
    }

    pub(crate) fn is_available(self) -> bool {
        match self {
            Self::Generated { .. } => true,
            Self::Real { .. } => test_data().is_some(),
            Self::Ontology { .. } => ontologies().is_some(),
        }
    }

    /// The path of the file, which is made if need be.
    pub(crate) fn file(self, bench: &Bench) -> Result<PathBuf> {
        match self {
            Self::Generated { kind, size, form } => {
                let size = size.div_ceil(bench.shrink.get()).to_string();
                let (ending, flag) = match form {
                    Form::Plain => (".nt", None),
                    Form::Shuffled => ("-shuffled.nt", Some("--shuffle")),
                    Form::Gzipped => (".nt.gz", Some("--gzip")),
                    Form::Turtle => (".ttl", Some("--turtle")),
                };
                kept(bench, &format!("{kind}-{size}{ending}"), |path| {
                    let mut command = process::this_program("generate")?;
                    process::output(command.args([kind, &size]).args(flag).arg("-o").arg(path))?;
                    Ok(())
                })
            }
            Self::Real { name, files } => kept(bench, &format!("{name}.nt"), |path| {
                let data = test_data().context("THENCE_TEST_DATA is not set")?;
                let mut out = BufWriter::new(File::create(path)?);
                for file in files {
                    copy_valid(&data.join(file), &mut out).context(*file)?;
                }
                Ok(out.flush()?)
            }),
            Self::Ontology { name, path: file, copies } => {
                kept(bench, &format!("{name}.nt"), |path| {
                    let file = ontologies().context("THENCE_TEST_OWL is not set")?.join(file);
                    let (once, mut command) =
                        (path.with_added_extension("nt"), Command::new(bench.thence()?));
                    process::output(
                        command
                            .args(["closure", "--profile", "simple"])
                            .arg(file)
                            .arg("-o")
                            .arg(&once),
                    )?;
                    write_copies(&once, copies, &mut BufWriter::new(File::create(path)?))?;
                    Ok(fs::remove_file(once)?)
                })
            }
        }
    }
}

fn test_data() -> Option<PathBuf> {
    env::var_os("THENCE_TEST_DATA").map(PathBuf::from)
}

fn ontologies() -> Option<PathBuf> {
    env::var_os("THENCE_TEST_OWL").map(PathBuf::from)
}

fn write_copies(path: &Path, copies: usize, out: &mut impl Write) -> Result<()> {
    for copy in 0..copies {
        for line in BufReader::new(File::open(path)?).lines() {
            let line = line?;
            if copy == 0 {
                writeln!(out, "{line}")?;
            } else if line.starts_with("<http://www.") {
                let renamed = line.replace("<http://www.", &format!("<http://ww{copy}."));
                writeln!(
                    out,
                    "{}",
                    renamed.replace(&format!("<http://ww{copy}.w3."), "<http://www.w3.")
                )?;
            }
        }
    }
    Ok(out.flush()?)
}

/// The path of a file that is kept for the next run, and made if it is not there yet.
pub(crate) fn kept(
    bench: &Bench,
    name: &str,
    make: impl FnOnce(&Path) -> Result<()>,
) -> Result<PathBuf> {
    let path = bench.inputs()?.join(name);
    if !path.exists() {
        eprintln!("making {}", path.display());
        let partial = path.with_added_extension("part");
        make(&partial).with_context(|| format!("making {name}"))?;
        // Otherwise the kernel would be writing it out during the first measurement.
        File::open(&partial)?.sync_all()?;
        fs::rename(partial, &path)?;
    }
    Ok(path)
}

/// Copies Turtle, or the valid lines of compressed N-Triples, in canonical spelling.
fn copy_valid(path: &Path, out: &mut impl Write) -> Result<()> {
    let file = File::open(path)?;
    let lines: Box<dyn Read> = match path.extension().and_then(|extension| extension.to_str()) {
        Some("gz") => Box::new(MultiGzDecoder::new(file)),
        Some("zst") => Box::new(zstd::Decoder::new(file)?),
        _ => {
            let parser = TurtleParser::new().with_base_iri("http://example.org/base")?;
            return parser
                .for_reader(file)
                .try_for_each(|triple| Ok(writeln!(out, "{} .", triple?)?));
        }
    };
    for line in BufReader::new(lines).split(b'\n') {
        let parsed: Result<Vec<_>, _> = NTriplesParser::new().for_slice(&line?).collect();
        for triple in parsed.unwrap_or_default() {
            writeln!(out, "{triple} .")?;
        }
    }
    Ok(())
}
