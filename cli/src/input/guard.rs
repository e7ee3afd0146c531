//! Makes sure, before anything is written, that no output of a run is another of its files.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::files::{Identity, is_descriptor};
use crate::progress;

/// The files of a run, other than its data and those that the options of reading name.
#[derive(Default)]
pub(crate) struct Others<'a> {
    /// `-` is standard input.
    pub(crate) inputs: Vec<&'a Path>,
    /// `None` is standard output. It may be an input, which it replaces once it is whole.
    pub(crate) output: Option<&'a Path>,
    pub(crate) stats: Option<&'a Path>,
}

impl<'a> Others<'a> {
    pub(crate) fn reading(inputs: impl IntoIterator<Item = &'a PathBuf>) -> Self {
        Self { inputs: inputs.into_iter().map(PathBuf::as_path).collect(), ..Self::default() }
    }

    /// Refuses `--rejects` and `--stats` if they would harm an input, the output or each other.
    pub(super) fn protect(&self, data: &[PathBuf], rejects: Option<&Path>) -> Result<()> {
        // Alone among the outputs, `--rejects -` is a file of that name.
        let rejects = rejects.map(|path| (path, Path::new(".").join(path)));
        let sides = (rejects.iter().map(|(name, path)| ("--rejects", *name, path.as_path())))
            .chain(self.stats.map(|path| ("--stats", path, path)));
        let mut outputs = vec![self.output.unwrap_or(Path::new("-"))];
        for (flag, name, path) in sides {
            let Some(identity) = Identity::of_output(path) else { continue };
            let mut inputs = data.iter().map(PathBuf::as_path).chain(self.inputs.iter().copied());
            ensure!(
                !inputs.any(|input| Identity::of_input(input).as_ref() == Some(&identity)),
                "{flag} would overwrite {}, which is an input",
                name.display()
            );
            let collides = |other: &&Path| {
                Identity::of_output(other).as_ref() == Some(&identity)
                    && (path.is_file() || !path.exists())
                    && !(is_descriptor(path) && is_descriptor(other))
            };
            ensure!(
                !outputs.iter().any(collides),
                "{flag} would overwrite {}, which is another output",
                name.display()
            );
            outputs.push(path);
        }
        Ok(())
    }

    /// Warns if the output is among the files that were `found` in a folder. Its old conclusions
    /// then count as asserted, whatever has become of their premises.
    pub(super) fn warn_of_output_in(&self, folder: &Path, found: &[PathBuf]) {
        let output = self.output.filter(|path| folder.is_dir() && path.exists());
        let Some(output) = output.and_then(Identity::of_output) else { return };
        if let Some(file) = found.iter().find(|file| Identity::of(file).as_ref() == Some(&output)) {
            progress::warn(&format!(
                "the output {} is in an input folder, so what it holds now is read as input",
                file.display()
            ));
        }
    }
}
