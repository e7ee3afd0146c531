//! Follows the imports of the input, or names those that were not read.

use std::collections::HashMap;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use clap::Args;
use itertools::Itertools;
use thence::{Loaded, Source};

use crate::files::is_standard;
use crate::{progress, show};

/// How many imports that were not read are named.
const NAMED: usize = 100;

#[derive(Args)]
#[group(id = "following")]
pub(super) struct Following {
    /// Follow owl:imports to local files, through the catalog-v001.xml beside each; nothing is fetched
    #[arg(long)]
    imports: bool,
    /// Look imports up in this XML catalogue first (repeatable); implies --imports
    #[arg(long, value_name = "FILE")]
    pub(super) catalog: Vec<PathBuf>,
}

impl Following {
    pub(super) fn is_on(&self) -> bool {
        self.imports || !self.catalog.is_empty()
    }
}

/// The bytes of the inputs that can be read only once, such as pipes. To find imports takes a pass of its own.
#[derive(Default)]
pub(super) struct Kept(HashMap<PathBuf, Arc<[u8]>>);

impl Kept {
    pub(super) fn new(paths: &[PathBuf]) -> Result<Self> {
        let read = |path: &PathBuf| {
            let mut bytes = Vec::new();
            let outcome = match is_standard(path) {
                true => io::stdin().read_to_end(&mut bytes),
                false => std::fs::File::open(path).and_then(|mut it| it.read_to_end(&mut bytes)),
            };
            outcome
                .with_context(|| path.display().to_string())
                .map(|_| (path.clone(), bytes.into()))
        };
        paths
            .iter()
            .filter(|path| is_standard(path) || !path.is_file())
            .map(read)
            .try_collect()
            .map(Self)
    }

    pub(super) fn source(&self, path: &Path) -> Source<'static> {
        let name = if is_standard(path) { "<stdin>".into() } else { path.display().to_string() };
        match self.0.get(path) {
            Some(bytes) => Source::reader(name, Cursor::new(bytes.clone())),
            None if is_standard(path) => Source::reader(name, io::stdin()),
            None => Source::path(path),
        }
    }
}

/// The imports that no input answers to.
pub fn unread_imports(read: &Loaded) -> Vec<&String> {
    // An ontology is often imported by its namespace, or the other way round.
    let is_read = |iri: &&String| {
        let bare = iri.trim_end_matches(['#', '/']);
        ["", "#", "/"].iter().any(|end| read.names.contains(&format!("{bare}{end}")))
    };
    read.imports.iter().filter(|iri| !is_read(iri)).collect()
}

pub(super) fn warn(read: &Loaded) {
    let unread = unread_imports(read);
    for iri in unread.iter().take(NAMED) {
        progress::warn(&format!(
            "the import <{iri}> was not read; give its file as another input, or use --imports"
        ));
    }
    if let rest @ 1.. = unread.len().saturating_sub(NAMED) {
        progress::warn(&format!("and {}", show::count(rest as u64, "more unread import")));
    }
}
