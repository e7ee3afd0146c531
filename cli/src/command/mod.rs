//! One module for each command, with its `Arguments` and its `run`.

pub(crate) mod check;
pub(crate) mod closure;
pub(crate) mod entails;
pub(crate) mod explain;
pub(crate) mod query;
pub(crate) mod rules;
pub(crate) mod stream;

use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result};

/// How a command ends, if not in an error.
#[derive(Clone, Copy)]
pub(crate) enum Verdict {
    Yes,
    No,
}

impl Verdict {
    pub(crate) fn of(is_yes: bool) -> Self {
        if is_yes { Self::Yes } else { Self::No }
    }

    /// Prints the reasons for the verdict, which stands even if nobody reads them to the end.
    pub(crate) fn print(
        self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Self> {
        crate::progress::clear();
        let mut out = BufWriter::new(io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(error).context("cannot write standard output")
            }
            _ => Ok(self),
        }
    }
}
