//! Finds the files that documents import.

use std::num::NonZero;
use std::path::PathBuf;

use thence_loader::{Imports, ReadOptions, Source};

use crate::runtime::Error;

/// Follows `owl:imports` from some documents to local files, which can then be loaded together with them.
/// This reads each once, on all cores. Nothing is ever fetched.
///
/// An import needs no file if a document declares it as its ontology or version IRI. Otherwise it is looked
/// up in the XML `catalogs`, then in the `catalog-v001.xml` beside the importing file, and then in those
/// beside the other files. A `file:` IRI names its file itself.
///
/// # Errors
/// [`ErrorKind::MissingImport`](crate::ErrorKind::MissingImport), or a fault in a document or a catalogue.
pub fn find_imports(
    sources: Vec<Source<'_>>,
    catalogs: &[PathBuf],
    options: &ReadOptions,
) -> Result<Imports, Error> {
    let threads = std::thread::available_parallelism().map_or(1, NonZero::get);
    Ok(thence_loader::find_imports(sources, catalogs, options, threads)?)
}
