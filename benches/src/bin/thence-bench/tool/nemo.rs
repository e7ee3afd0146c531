//! Nemo, through its Python module.

use std::fs;
use std::process::Command;

use anyhow::Result;
use oxrdf::Term;

use super::datalog::{self, CLOSURE, Dialect};
use super::job::{Job, OUTPUT};
use crate::input::Form;

pub(super) const DESCRIPTION: &str = "The same rules and axioms, translated from our N3, either \
    over one triple table or with split tables and linear transitive rules. It uses one thread.";

/// The table that the rules written for Nemo conclude.
const OWN: &str = "own";

const DRIVER: &str = include_str!("../../../../peers/run_nemo.py");

pub(super) fn command(job: &Job<'_>) -> Result<Command> {
    let dialect = Dialect { variable_prefix: "?v", constant: Term::to_string };
    let program = datalog::translate(&job.case.rules()?, job.encoding, dialect);
    let format = if job.case.input.form() == Form::Turtle { "turtle" } else { "ntriples" };
    let export = format!("@export {OWN} :- ntriples{{resource=\"{OWN}.nt\"}} .");
    let own = job.case.nemo_rules.map(|rules| [rules, &export].concat());
    let text = format!(
        "{own}\n\
         @import {table} :- {format}{{resource={input:?}}} .\n\
         {clauses}\n\
         @export {CLOSURE} :- ntriples{{resource={OUTPUT:?}}} .\n",
        own = own.as_deref().unwrap_or_default(),
        table = program.input,
        input = job.input,
        clauses = program.clauses.join("\n"),
    );
    let path = job.dir.join("program.rls");
    fs::write(&path, text)?;

    let mut command = job.installed.python(DRIVER);
    command.arg(path).arg(job.output()).arg(CLOSURE).args(own.map(|_| OWN));
    Ok(command)
}
