//! What `compare` and `cluster` share: the command under test, and a place to work.

use std::num::NonZeroUsize;
use std::path::{self, Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result};
use clap::Args;
use tempfile::TempDir;

#[derive(Args)]
pub(crate) struct Bench {
    /// The command to measure [default: the `thence` beside this program]
    #[arg(long, value_name = "PATH")]
    thence: Option<PathBuf>,
    /// Where reports go, and inputs are kept for the next run (about 8 GB)
    #[arg(long, default_value = "target/bench")]
    dir: PathBuf,
    /// How often to run each measurement
    #[arg(long, value_name = "N", default_value = "5")]
    pub(crate) runs: NonZeroUsize,
    /// Stop a run after this long
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = seconds)]
    pub(crate) timeout: Duration,
    /// Divide the size of generated inputs by this, for a quick trial
    #[arg(long, value_name = "N", default_value = "1")]
    pub(crate) shrink: NonZeroUsize,
}

impl Bench {
    pub(crate) fn thence(&self) -> Result<PathBuf> {
        match &self.thence {
            Some(path) => Ok(path.clone()),
            None => Ok(env::current_exe()?.with_file_name("thence")),
        }
    }

    /// The folder of inputs.
    pub(crate) fn inputs(&self) -> Result<PathBuf> {
        created(&self.dir.join("inputs"))
    }

    /// An empty folder, which goes with its contents when it is dropped.
    pub(crate) fn scratch(&self) -> Result<TempDir> {
        Ok(TempDir::with_prefix_in("scratch-", created(&self.dir)?)?)
    }

    pub(crate) fn save(&self, name: &str, report: &str) -> Result<()> {
        let path = created(&self.dir)?.join(name);
        fs::write(&path, report).with_context(|| format!("writing {}", path.display()))?;
        eprintln!("wrote {}", path.display());
        Ok(())
    }
}

pub(crate) fn seconds(text: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

fn created(dir: &Path) -> Result<PathBuf> {
    fs::create_dir_all(dir).with_context(|| format!("creating {}", dir.display()))?;
    Ok(path::absolute(dir)?)
}
