//! Apache Jena's streaming `infer` command.

use std::env;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use thence_benches::vocabulary::{DOMAIN, RANGE, SUB_CLASS_OF, SUB_PROPERTY_OF};

use super::job::{Installed, Job};
use crate::input::Form;
use crate::{ntriples, process};

pub(super) const DESCRIPTION: &str = "`infer`, with the schema extracted beforehand. It does less: \
    the schema is fixed, repeats are not removed, and the hierarchies are not closed, so \
    `rdfs:subClassOf` and `rdfs:subPropertyOf` triples are left out of the check.";

pub(super) fn version(jars: &Path) -> Result<String> {
    process::output(Command::new("java").arg("-version"))?;
    fs::read_dir(jars)?
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
        .find_map(|name| Some(name.strip_prefix("jena-cmds-")?.strip_suffix(".jar")?.to_owned()))
        .with_context(|| format!("no jena-cmds jar in {}", jars.display()))
}

pub(super) fn command(job: &Job<'_>) -> Result<Command> {
    let schema = job.dir.join("schema.nt");
    let mut out = BufWriter::new(File::create(&schema)?);
    ntriples::read(&job.case.input.in_form(Form::Plain).file(job.bench)?, |triple| {
        if let Some([s, p @ (SUB_CLASS_OF | SUB_PROPERTY_OF | DOMAIN | RANGE), o]) = triple {
            writeln!(out, "{s} {p} {o} .")?;
        }
        Ok(())
    })?;
    out.flush()?;

    let mut command = java(job.installed, job.dir)?;
    command.args(["riotcmd.infer", "--rdfs"]).arg(schema).arg(job.input);
    Ok(command)
}

/// Java with Jena on its class path, which needs `dir` while it runs.
pub(crate) fn java(installed: &Installed, dir: &Path) -> Result<Command> {
    // Debian's build does not start without this resource, and never reads it.
    let resources = dir.join("xerces/impl/xpath/regex");
    fs::create_dir_all(&resources)?;
    File::create(resources.join("message.properties"))?;

    // Debian's folder has every binding of SLF4J, and this one fails beside the others.
    let jars = fs::read_dir(&installed.jena)?.filter_map(|entry| Some(entry.ok()?.path()));
    let is_usable = |jar: &PathBuf| {
        jar.extension() == Some("jar".as_ref()) && !jar.to_string_lossy().contains("slf4j-log4j12")
    };
    let class_path = env::join_paths(jars.filter(is_usable).chain([dir.to_owned()]))?;
    let mut command = Command::new("java");
    command.arg("-cp").arg(class_path);
    Ok(command)
}
