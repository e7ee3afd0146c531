//! EYE, as the npm package `eyereasoner` has it.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use super::job::{Job, OUTPUT};
use crate::process;

pub(super) const DESCRIPTION: &str = "The same N3, in SWI-Prolog compiled to WebAssembly, on one thread. \
    It writes N3, so its triples are counted and not checked.";

pub(super) fn version(eye: &Path) -> Result<String> {
    let said = process::output(Command::new("sh").args(["-c", r#""$0" --version 2>&1"#]).arg(eye))?;
    let said = String::from_utf8(said)?;
    let version = said.split_whitespace().find_map(|word| word.strip_prefix('v'));
    Ok(version.context("it gave no version")?.to_owned())
}

pub(super) fn command(job: &Job<'_>) -> Result<Command> {
    fs::write(job.dir.join("rules.n3"), job.case.own_rules.unwrap_or_default())?;
    fs::copy(job.input, job.dir.join("data.n3"))?;
    let script = format!(
        r#""$0" --nope --quiet --no-qnames --pass data.n3 rules.n3 | grep -c '^<' > {OUTPUT}"#
    );
    let mut command = Command::new("sh");
    command.args(["-c", &script]).arg(&job.installed.eye).current_dir(job.dir);
    Ok(command)
}
