//! Souffle, compiled.

use std::fs::{self, File};
use std::hash::BuildHasher;
use std::io::{BufWriter, Write};
use std::process::Command;
use std::thread;

use anyhow::Result;
use foldhash::quality::FixedState;
use itertools::Itertools;

use super::datalog::{self, CLOSURE, Dialect};
use super::job::{Job, OUTPUT};
use crate::input::kept;
use crate::{ntriples, process};

pub(super) const DESCRIPTION: &str = "The same translations as for Nemo, on all cores. It does \
    less: the program is compiled and the input turned into tab-separated terms beforehand, so it \
    parses no RDF.";

pub(super) fn command(job: &Job<'_>) -> Result<Command> {
    let dialect =
        Dialect { variable_prefix: "v", constant: |term| format!("{:?}", term.to_string()) };
    let program = datalog::translate(&job.case.rules()?, job.encoding, dialect);
    let declarations = program.tables.iter().map(|(name, columns)| {
        format!(".decl {name}({})", (0..*columns).map(|n| format!("c{n}: symbol")).join(", "))
    });
    let files = [
        format!(".input {}(filename=\"input.tsv\")", program.input),
        format!(".output {CLOSURE}(filename={OUTPUT:?})"),
    ];
    let text = declarations.chain(files).chain(program.clauses).join("\n");

    let mut facts = BufWriter::new(File::create(job.dir.join("input.tsv"))?);
    ntriples::read(job.input, |triple| {
        Ok(triple.map_or(Ok(()), |[s, p, o]| writeln!(facts, "{s}\t{p}\t{o}"))?)
    })?;
    facts.flush()?;

    let jobs = format!("--jobs={}", thread::available_parallelism()?);
    let name = format!("souffle-{:016x}", FixedState::default().hash_one((&text, &jobs)));
    let program = kept(job.bench, &name, |path| {
        fs::write(job.dir.join("program.dl"), text + "\n")?;
        let mut compile = Command::new("souffle");
        process::output(compile.args([&jobs, "-o", "program", "program.dl"]).current_dir(job.dir))?;
        Ok(fs::rename(job.dir.join("program"), path)?)
    })?;

    let mut command = Command::new(program);
    command.arg(jobs).current_dir(job.dir);
    Ok(command)
}
