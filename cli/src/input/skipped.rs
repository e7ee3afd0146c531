//! What `--skip-invalid` leaves out: it is counted, shown in part, and kept in the rejects.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Context, Result};
use thence::Rejected;

use crate::files::{self, Destination};
use crate::progress;
use crate::show::count;

/// How many skipped statements are shown.
const SHOWN: u64 = 5;

pub(super) struct Skipped {
    statements: AtomicU64,
    /// One statement of Turtle may hold thousands of triples, which these show.
    lines: AtomicU64,
    rejects: Option<File>,
}

impl Skipped {
    pub(super) fn new(rejects: Option<&Path>) -> Result<Self> {
        let create = |path: &Path| {
            let file = Destination::of(path).and_then(|destination| match destination {
                Destination::Descriptor(open) => files::append(&open),
                Destination::Path(_) => File::create(path),
            });
            file.with_context(|| format!("cannot write {}", path.display()))
        };
        let rejects = rejects.map(create).transpose()?;
        Ok(Self { statements: AtomicU64::new(0), lines: AtomicU64::new(0), rejects })
    }

    pub(super) fn note(&self, rejected: &Rejected<'_>) -> io::Result<()> {
        let (text, lines) = (rejected.text(), count_lines(rejected.text()));
        self.lines.fetch_add(lines, Relaxed);
        if self.statements.fetch_add(1, Relaxed) < SHOWN {
            let size =
                if lines > 1 { format!("{} at ", count(lines, "line")) } else { String::new() };
            progress::note(&format!("warning: skipped {size}{rejected}"));
        }
        let Some(mut file) = self.rejects.as_ref() else { return Ok(()) };
        let end: &[u8] = if text.ends_with(b"\n") { b"" } else { b"\n" };
        file.write_all(&[text, end].concat())
            .map_err(|cause| io::Error::other(format!("cannot write the rejects: {cause}")))
    }

    pub(super) fn lines(&self) -> u64 {
        self.lines.load(Relaxed)
    }

    pub(super) fn report(&self) {
        let statements = count(self.statements.load(Relaxed), "invalid statement");
        progress::note(&format!("skipped {statements}, on {}", count(self.lines(), "line")));
    }
}

/// The lines of a statement, less blank ones and the comments before it.
fn count_lines(text: &[u8]) -> u64 {
    let lines = text.split(|byte| b"\n\r".contains(byte)).map(<[u8]>::trim_ascii);
    let lines = lines.filter(|line| !line.is_empty()).skip_while(|line| line.starts_with(b"#"));
    lines.count().max(1) as u64
}
