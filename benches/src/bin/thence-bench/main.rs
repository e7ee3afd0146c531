//! `thence-bench`: generates workloads, and measures thence and its peers on them.
//!
//! A [`case`] is an [`input`] with rules. [`compare`] runs each [`tool`] on each case as a child
//! [`process`], takes a [`digest`] of what it wrote, settles the [`agreement`] between the tools,
//! and only then writes a [`report`]. A [`study`] measures thence against itself.

mod agreement;
mod bench;
mod case;
mod cluster;
mod compare;
mod digest;
mod finding;
mod generate;
mod input;
mod measure;
mod ntriples;
mod process;
mod report;
mod roster;
mod study;
mod target;
mod tool;

use std::io;
use std::process::ExitCode;

use clap::Parser;

/// Generates workloads, and measures thence and its peers on them
#[derive(Parser)]
#[command(name = "thence-bench")]
enum Command {
    Generate(generate::Options),
    Compare(compare::Options),
    Cluster(cluster::Options),
    Digest(digest::Options),
    /// Runs a peer that is a Rust library, so that it has a process of its own
    #[command(subcommand, hide = true)]
    Peer(tool::Linked),
    /// Times two loads through the library, in a process of their own
    #[command(hide = true)]
    Reload(study::reload::Options),
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Generate(options) => generate::run(&options),
        Command::Compare(options) => compare::run(&options),
        Command::Cluster(options) => cluster::run(&options),
        Command::Digest(options) => digest::run(&options),
        Command::Peer(peer) => peer.run(),
        Command::Reload(options) => study::reload::run(&options),
    };
    match result {
        Err(error) if !is_broken_pipe(&error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
