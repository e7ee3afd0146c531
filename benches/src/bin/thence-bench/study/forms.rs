//! One graph in each form that it is read from. The files are kept for the next run.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use itertools::Itertools;
use thence_benches::vocabulary::NAMESPACE;

use crate::bench::Bench;
use crate::input::kept;
use crate::process;
use crate::tool::{Installed, jena};

const REAL_NAMESPACE: &str = "http://swat.cse.lehigh.edu/onto/univ-bench.owl#";
const LINES_IN_A_FILE: usize = 100;

pub(super) struct Forms<'a> {
    pub(super) bench: &'a Bench,
    pub(super) installed: &'a Installed,
    /// The graph as N-Triples.
    pub(super) plain: &'a Path,
}

impl Forms<'_> {
    /// As thence writes a file with this ending.
    pub(super) fn ours(&self, ending: &str) -> Result<PathBuf> {
        self.kept("thence", ending, |path| {
            let prefixes = path.with_file_name("prefixes.ttl");
            fs::write(&prefixes, format!("PREFIX : <{NAMESPACE}> PREFIX ub: <{REAL_NAMESPACE}>"))?;
            convert(self.bench, &[self.plain, &prefixes], path)
        })
    }

    pub(super) fn by_rdflib(&self, format: &str, ending: &str) -> Result<PathBuf> {
        self.kept("rdflib", ending, |path| {
            let mut python = self.installed.python(include_str!("../../../../peers/convert.py"));
            process::output(python.arg(self.ours("ttl")?).arg(format).arg(path)).map(drop)
        })
    }

    pub(super) fn by_jena(&self, format: &str, ending: &str) -> Result<PathBuf> {
        self.kept("jena", ending, |path| {
            let dir = self.bench.scratch()?;
            let mut java = jena::java(self.installed, dir.path())?;
            java.args(["riotcmd.riot", "--formatted", format]).arg(self.ours("ttl")?);
            process::output(java.stdout(File::create(path)?)).map(drop)
        })
    }

    pub(super) fn by_bzip2(&self) -> Result<PathBuf> {
        self.kept("bzip2", "nt.bz2", |path| {
            let mut bzip2 = Command::new("bzip2");
            process::output(bzip2.arg("-c").arg(self.plain).stdout(File::create(path)?)).map(drop)
        })
    }

    /// A folder of small files. They do not share blank nodes, so all lines with one go in the same.
    pub(super) fn folder(&self) -> Result<PathBuf> {
        self.kept("small", "files", |path| {
            fs::create_dir(path)?;
            let mut blank = String::new();
            let chunks = BufReader::new(File::open(self.plain)?).lines().chunks(LINES_IN_A_FILE);
            for (number, lines) in chunks.into_iter().enumerate() {
                let mut named = String::new();
                for line in lines {
                    let line = line? + "\n";
                    *if line.contains("_:") { &mut blank } else { &mut named } += &line;
                }
                fs::write(path.join(format!("{number}.nt")), named)?;
            }
            Ok(fs::write(path.join("blank.nt"), blank)?)
        })
    }

    /// `make` is given a path with the right ending, in a folder of its own.
    fn kept(
        &self,
        writer: &str,
        ending: &str,
        make: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<PathBuf> {
        let stem = self.plain.file_stem().unwrap_or_default().display();
        let name = format!("{stem}-{writer}.{ending}");
        kept(self.bench, &name, |path| {
            let dir = self.bench.scratch()?;
            make(&dir.path().join(&name))?;
            Ok(fs::rename(dir.path().join(&name), path)?)
        })
    }
}

/// Has thence write the triples of `inputs` in the format that the name of `output` asks for.
pub(super) fn convert(bench: &Bench, inputs: &[&Path], output: &Path) -> Result<()> {
    let mut command = Command::new(bench.thence()?);
    command.arg("closure").args(inputs).args(["--profile", "simple", "-o"]).arg(output);
    process::output(&mut command).map(drop)
}
