//! How each program is set to work.

mod ascent;
mod datalog;
mod eye;
pub(crate) mod jena;
mod job;
mod nemo;
mod owlrl;
mod reasonable;
mod sophia;
mod souffle;
mod sparq;
pub(crate) mod thence;

use std::process::Command;

use anyhow::Result;
use clap::Subcommand;
use thence_rules::Profile;

pub(crate) use self::job::{Encoding, Installed, Job, count_in, output_in};
use crate::bench::Bench;
use crate::case::Case;
use crate::digest::Scope;
use crate::input::Form;
use crate::process;
use crate::roster::Tool;

/// A command that is ready to be timed.
pub(crate) struct Launch {
    pub(crate) command: Command,
    /// Whether the closure comes on standard output, rather than being written to [`Job::output`].
    pub(crate) prints_closure: bool,
}

#[derive(Subcommand)]
pub(crate) enum Linked {
    Ascent(ascent::Options),
}

impl Tool {
    /// What the tool computes, and how it is asked to.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Thence => "`thence closure`, on all cores unless the workload names a number.",
            Self::Copy => "`cp` of the input: the floor.",
            Self::Nemo => nemo::DESCRIPTION,
            Self::Jena => jena::DESCRIPTION,
            Self::Souffle => souffle::DESCRIPTION,
            Self::Sparq => sparq::DESCRIPTION,
            Self::Ascent => ascent::DESCRIPTION,
            Self::Sophia => sophia::DESCRIPTION,
            Self::Owlrl => owlrl::DESCRIPTION,
            Self::Reasonable => reasonable::DESCRIPTION,
            Self::Eye => eye::DESCRIPTION,
        }
    }

    /// The part of the closure that the tool must get right, if it writes one.
    pub(crate) fn scope(self, case: &Case) -> Option<Scope> {
        match self {
            Self::Copy | Self::Sparq | Self::Reasonable | Self::Eye => None,
            Self::Owlrl if case.profile == Profile::OwlRl => Some(Scope::Named),
            Self::Thence | Self::Nemo | Self::Souffle | Self::Ascent => Some(Scope::Whole),
            Self::Jena => Some(Scope::NoHierarchy),
            Self::Sophia | Self::Owlrl => Some(Scope::NoBuiltIns),
        }
    }

    /// Those worth trying. The one that is least likely to blow up comes first.
    pub(crate) fn encodings(self) -> &'static [Encoding] {
        match self {
            Self::Nemo | Self::Souffle => &[Encoding::SplitTables, Encoding::OneTable],
            Self::Ascent => &[Encoding::Serial, Encoding::Parallel],
            _ => &[Encoding::Native],
        }
    }

    /// Whether the tool has the rules of `case`, and reads its input.
    pub(crate) fn can_run(self, case: &Case) -> bool {
        let has_only = |profile| case.profile == profile && case.own_rules.is_none();
        let is_ntriples = matches!(case.input.form(), Form::Plain | Form::Shuffled);
        match self {
            Self::Thence | Self::Copy => true,
            _ if case.profile == Profile::OwlRl => {
                matches!(self, Self::Sparq | Self::Owlrl | Self::Reasonable)
            }
            Self::Nemo => true,
            _ if case.nemo_rules.is_some() => false,
            Self::Reasonable => false,
            Self::Eye => case.profile == Profile::Simple && is_ntriples,
            Self::Jena => has_only(Profile::Core),
            Self::Souffle => is_ntriples,
            Self::Sparq => {
                is_ntriples && (case.own_rules.is_none() || case.profile == Profile::Simple)
            }
            Self::Ascent => has_only(Profile::Core) && is_ntriples,
            Self::Sophia | Self::Owlrl => has_only(Profile::Rdfs) && is_ntriples,
        }
    }

    /// The version that is installed, or an error if none is.
    pub(crate) fn version(self, bench: &Bench, installed: &Installed) -> Result<String> {
        let ask = |command: &mut Command| -> Result<String> {
            let text = String::from_utf8(process::output(command)?)?;
            let version = text.split_whitespace().find(|word| word.starts_with(char::is_numeric));
            Ok(version.unwrap_or_default().to_owned())
        };
        let python_package =
            |name| ask(installed.python(include_str!("../../../../peers/version.py")).arg(name));
        match self {
            Self::Thence => ask(Command::new(bench.thence()?).arg("--version")),
            Self::Copy => Ok(String::new()),
            Self::Nemo => python_package("nemo-python"),
            Self::Jena => jena::version(&installed.jena),
            Self::Souffle => ask(Command::new("souffle").arg("--version")),
            Self::Sparq => python_package("sparq-rdf"),
            Self::Ascent => Ok(ascent::VERSION.to_owned()),
            Self::Sophia => sophia::build(),
            Self::Owlrl => python_package("owlrl"),
            Self::Reasonable => python_package("reasonable"),
            Self::Eye => eye::version(&installed.eye),
        }
    }

    /// Does the part of the job that is not timed.
    pub(crate) fn prepare(self, job: &Job<'_>) -> Result<Launch> {
        let command = match self {
            Self::Thence => thence::command(job.bench, job.case, job.input, job.dir)?,
            Self::Copy => {
                let mut command = Command::new("cp");
                command.arg(job.input).arg(job.output());
                command
            }
            Self::Nemo => nemo::command(job)?,
            Self::Jena => jena::command(job)?,
            Self::Souffle => souffle::command(job)?,
            Self::Sparq => sparq::command(job)?,
            Self::Ascent => ascent::command(job)?,
            Self::Sophia => sophia::command(job),
            Self::Owlrl => owlrl::command(job),
            Self::Reasonable => reasonable::command(job),
            Self::Eye => eye::command(job)?,
        };
        Ok(Launch { command, prints_closure: self == Self::Jena })
    }
}

impl Linked {
    pub(crate) fn run(&self) -> Result<()> {
        match self {
            Self::Ascent(options) => ascent::run(options),
        }
    }
}
