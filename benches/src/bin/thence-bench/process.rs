//! Child processes, with their time and peak memory.
//!
//! Linux starts a child's peak memory at its parent's. Whatever needs much memory therefore runs
//! in [`this_program`] as a child too, and never in the process that measures.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};
use std::{env, fmt, thread};

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use rustix::io::retry_on_intr;
use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};
use wait4::Wait4;

/// What a process took from its start to its exit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Usage {
    pub(crate) time: Duration,
    pub(crate) peak_bytes: u64,
}

/// The error of a process that was stopped after this long.
#[derive(Debug)]
pub(crate) struct TimedOut(pub(crate) Duration);

impl fmt::Display for TimedOut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "timed out after {:.0} s", self.0.as_secs_f64())
    }
}

impl std::error::Error for TimedOut {}

/// A running process, which is killed if it is dropped.
pub(crate) struct Running {
    child: Child,
    is_reaped: bool,
    start: Instant,
    exit: Receiver<Instant>,
    log: PathBuf,
}

impl Running {
    /// Starts `command`, with its standard error going to the file `log`.
    pub(crate) fn start(command: &mut Command, log: &Path) -> Result<Self> {
        command.stdin(Stdio::null()).stderr(File::create(log)?);
        let start = Instant::now();
        let child = command.spawn().with_context(|| starting(command))?;

        // Leaving the child unreaped keeps its id ours, so a late kill cannot hit a stranger.
        let (pid, options) =
            (Pid::from_child(&child), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT);
        let (sender, exit) = mpsc::channel();
        thread::spawn(move || {
            retry_on_intr(|| waitid(WaitId::Pid(pid), options)).ok();
            sender.send(Instant::now()).ok();
        });
        Ok(Self { child, is_reaped: false, start, exit, log: log.to_owned() })
    }

    /// Waits for the process to succeed, until `limit` after its start.
    pub(crate) fn finish(mut self, limit: Duration) -> Result<Usage> {
        let left = limit.saturating_sub(self.start.elapsed());
        let exit = self.exit.recv_timeout(left).map_err(|_| TimedOut(limit))?;
        let outcome = self.child.wait4()?;
        self.is_reaped = true;
        if !outcome.status.success() {
            bail!("{}: {}", outcome.status, last_words(&fs::read(&self.log)?));
        }
        Ok(Usage { time: exit - self.start, peak_bytes: outcome.rusage.maxrss })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if !self.is_reaped && self.child.kill().is_ok() {
            self.child.wait().ok();
        }
    }
}

/// A subcommand of `thence-bench`.
pub(crate) fn this_program(subcommand: &str) -> Result<Command> {
    let mut command = Command::new(env::current_exe()?);
    command.arg(subcommand);
    Ok(command)
}

/// The standard output of a command that must succeed, and is not measured.
pub(crate) fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.output().with_context(|| starting(command))?;
    ensure!(output.status.success(), "{}: {}", output.status, last_words(&output.stderr));
    Ok(output.stdout)
}

fn starting(command: &Command) -> String {
    format!("starting {}", command.get_program().display())
}

fn last_words(log: &[u8]) -> String {
    String::from_utf8_lossy(log).lines().map(str::trim).tail(2).join(" ")
}
