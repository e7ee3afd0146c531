//! Looks at each file once before any is read, so that a misspelt last one does not show late.

use std::fs::Metadata;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use itertools::Itertools;

use crate::files::{Identity, is_standard};

/// `paths` without those that lead where an earlier one does, and their bytes if all are regular files.
pub(super) fn inspect(paths: Vec<PathBuf>) -> Result<(Vec<PathBuf>, Option<u64>)> {
    let files: Vec<_> = paths.iter().map(|path| metadata(path)).try_collect()?;
    let node = |file: &Option<Metadata>| file.as_ref().and_then(Identity::of_node);
    let names = files.iter().map(node).counts();
    // To resolve a path is slow, and needed only where a file has several names.
    let files = paths.into_iter().zip(&files).unique_by(|(path, file)| match node(file) {
        node @ Some(_) if names[&node] == 1 => node,
        _ => Some(Identity::Place(path.canonicalize().unwrap_or_else(|_| path.clone()))),
    });
    let (paths, files): (_, Vec<&Option<Metadata>>) = files.unzip();
    let sizes =
        files.into_iter().map(|file| file.as_ref().filter(|it| it.is_file()).map(Metadata::len));
    Ok((paths, sizes.sum()))
}

/// Standard input has none.
fn metadata(path: &Path) -> Result<Option<Metadata>> {
    let is_url =
        || ["http://", "https://"].iter().any(|scheme| path.to_string_lossy().starts_with(scheme));
    match (!is_standard(path)).then(|| path.metadata()).transpose() {
        Err(_) if is_url() => {
            bail!("{}: nothing is ever fetched; download it first", path.display())
        }
        file => file.with_context(|| path.display().to_string()),
    }
}
