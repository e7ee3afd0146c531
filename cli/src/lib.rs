//! The `thence` command: arguments, progress, presentation and exit codes.
//!
//! This library is internal, and may change in any release. It is there so that the Python package can
//! install the command, and show proofs and replace files as the command does.

mod abort;
mod command;
mod files;
mod input;
mod memory;
mod options;
mod output;
mod procfs;
mod progress;
pub mod show;
mod values;

use std::ffi::OsString;
use std::io;

use clap::{CommandFactory, Parser};
use thence::ErrorKind;

use self::command::{Verdict, check, closure, entails, explain, query, rules, stream};
pub use self::input::unread_imports;
pub use self::output::{Output, write_options};
pub use self::values::format;

/// Reading and writing allocate on all threads at once, which this does much faster than glibc.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A complete, incremental and fast reasoner for RDFS and OWL 2 RL
#[derive(Parser)]
#[command(
    name = "thence",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  thence closure schema.ttl data.nt.gz -o closed.nt
  thence explain schema.ttl data.ttl --triple ':x a :B'
  thence help closure

Exit codes: 0 for success or yes, 1 for no, 2 for an error."
)]
enum Command {
    Closure(closure::Arguments),
    Stream(stream::Arguments),
    Entails(entails::Arguments),
    Check(check::Arguments),
    Explain(explain::Arguments),
    Query(query::Arguments),
    Rules(rules::Arguments),
    /// Print a script of completions for a shell
    #[command(after_help = "Example:\n  source <(thence completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs a command line and returns its exit code, or ends the process with an error. The process is then
/// fit only to exit.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    abort::own_the_process();
    let verdict = match Command::parse_from(arguments) {
        Command::Closure(arguments) => closure::run(&arguments),
        Command::Stream(arguments) => stream::run(&arguments),
        Command::Entails(arguments) => entails::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Query(arguments) => query::run(&arguments),
        Command::Rules(arguments) => rules::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "thence", &mut script);
            Verdict::Yes.print(|out| out.write_all(&script))
        }
    };
    match verdict {
        Ok(Verdict::Yes) => 0,
        Ok(Verdict::No) => 1,
        Err(error) if kind(&error) == Some(ErrorKind::Io(io::ErrorKind::BrokenPipe)) => 0,
        Err(error) => abort::with_error(&format!("{error:#}"), hint(&error)),
    }
}

/// That of the library's or the system's error, beneath any context.
pub fn kind(error: &anyhow::Error) -> Option<ErrorKind> {
    let of_system = || Some(ErrorKind::Io(error.downcast_ref::<io::Error>()?.kind()));
    error.downcast_ref().map(thence::Error::kind).or_else(of_system)
}

/// The library's errors know no flags.
fn hint(error: &anyhow::Error) -> Option<&'static str> {
    let is_forgivable = error.downcast_ref().is_some_and(thence::Error::is_forgivable);
    let may_skip = !error.is::<input::Strict>();
    Some(match kind(error)? {
        ErrorKind::InvalidStatement if is_forgivable && may_skip => {
            "--lenient keeps such statements, and --skip-invalid leaves them out"
        }
        _ if is_forgivable => "--lenient reads this all the same",
        ErrorKind::MissingImport => {
            "nothing is ever fetched: download it, and give it as another input, or map its IRI to the file \
             in a catalog-v001.xml beside the importing file or in --catalog FILE"
        }
        ErrorKind::Limit if error.root_cause().to_string().starts_with("rule ") => {
            "if the rule does end, raise the limit with --max-term-chain or --max-term-size"
        }
        _ if !may_skip => return None,
        ErrorKind::InvalidStatement => {
            "--format names another format, and --skip-invalid leaves out invalid statements"
        }
        ErrorKind::RulesAsData => "give a file of rules with --rules FILE",
        ErrorKind::RemoteContext => "download the context, and give it with --context URL=FILE",
        ErrorKind::Unwritable => "--output-format nquads can express every statement",
        ErrorKind::Timeout => "allow more time with --timeout",
        _ => return None,
    })
}
