//! Follows `owl:imports` to local files. Nothing is ever fetched.

mod catalog;

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};

use self::catalog::{Catalog, bare, local_path};
use crate::source::Origin;
use crate::{Error, ErrorKind, Job, ReadOptions, Source, read};

/// The catalogue that Protégé keeps beside an ontology.
const BESIDE: &str = "catalog-v001.xml";

/// What some documents need beside them.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Imports {
    /// The files that they import, directly or not, each once. None is among the documents.
    pub files: Vec<PathBuf>,
    /// The catalogues that were read to find those.
    pub catalogs: Vec<PathBuf>,
}

struct Import {
    iri: String,
    /// The name of the document that has it, and the catalogue beside that.
    by: (String, Option<PathBuf>),
}

#[derive(Default)]
struct Search {
    threads: usize,
    /// The IRIs that the documents read so far answer to, and their canonical paths.
    names: HashSet<String>,
    paths: HashSet<PathBuf>,
    open: VecDeque<Import>,
    catalogs: Vec<Catalog>,
    /// The catalogues beside those documents.
    beside: Vec<PathBuf>,
}

/// Reads `sources` and all that they import, for their imports alone.
///
/// # Errors
/// If a document or a catalogue cannot be read, or an import has no file.
pub fn find_imports(
    sources: Vec<Source<'_>>,
    catalogs: &[PathBuf],
    options: &ReadOptions,
    threads: usize,
) -> Result<Imports, Error> {
    let mut options = ReadOptions { progress: None, ..options.clone() };
    if options.on_invalid.is_some() {
        options = options.skip_invalid(|_| Ok(()));
    }
    let (mut search, mut files, mut missing) =
        (Search { threads, ..Search::default() }, Vec::new(), Vec::new());
    catalogs.iter().try_for_each(|path| search.catalog(path).map(drop))?;
    sources.into_iter().try_for_each(|source| search.read(source, &options))?;
    while let Some(import) = search.open.pop_front() {
        if search.names.contains(bare(&import.iri)) {
            continue;
        }
        match search.locate(&import, catalogs)? {
            Ok(path) if search.paths.contains(&canonical(&path)) => {}
            Ok(path) => {
                search.read(Source::path(&path), &options)?;
                files.push(path);
                // It may declare what is missing, or have a catalogue beside it.
                search.open.extend(missing.drain(..).map(|(import, _)| import));
            }
            Err(remark) => missing.push((import, remark)),
        }
    }
    let Some((Import { iri, by: (name, _) }, remark)) = missing.first() else {
        return Ok(Imports {
            files,
            catalogs: search.catalogs.into_iter().map(|it| it.path).collect(),
        });
    };
    let others = HashSet::<_>::from_iter(missing.iter().map(|(it, _)| bare(&it.iri))).len() - 1;
    let others = if others > 0 { format!(" (nor for {others} more)") } else { String::new() };
    let message = format!("there is no file for the import <{iri}>{others}{remark}");
    Err(Error::new(ErrorKind::MissingImport, message).in_file(name))
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Search {
    fn read(&mut self, source: Source<'_>, options: &ReadOptions) -> Result<(), Error> {
        let mut by = (source.name.clone(), None);
        if let Origin::Path(path) = &source.origin {
            self.paths.insert(canonical(path));
            by.1 = Some(path.with_file_name(BESIDE)).filter(|it| it.is_file());
            self.beside.extend(by.1.clone().filter(|it| !self.beside.contains(it)));
        }
        let threads = self.threads;
        let loaded = read(source, Job::new(options, threads, &|_| Ok(())))?;
        self.names.extend(loaded.names.iter().map(|name| bare(name).to_owned()));
        self.open.extend(loaded.imports.into_iter().map(|iri| Import { iri, by: by.clone() }));
        Ok(())
    }

    fn catalog(&mut self, path: &Path) -> Result<&Catalog, Error> {
        match self.catalogs.iter().position(|it| it.path == path) {
            Some(at) => Ok(&self.catalogs[at]),
            None => Ok(self.catalogs.push_mut(Catalog::read(path)?)),
        }
    }

    /// The file of an import, or else a remark on where it was not. The catalogues that were `given` come
    /// first, then that beside the importing file, and then those beside the other files.
    fn locate(
        &mut self,
        import: &Import,
        given: &[PathBuf],
    ) -> Result<Result<PathBuf, String>, Error> {
        let mut stack =
            Vec::from_iter(given.iter().chain(&import.by.1).chain(&self.beside).rev().cloned());
        let (mut seen, mut remark) = (HashSet::new(), None);
        let file = |url: &str| local_path(url).filter(|path| path.is_file());
        while let Some(path) = stack.pop() {
            if !seen.insert(canonical(&path)) {
                continue;
            }
            let catalog = self.catalog(&path)?;
            stack.extend(catalog.next.iter().rev().cloned());
            let Some(url) = catalog.resolve(&import.iri) else { continue };
            if let Some(found) = file(&url) {
                return Ok(Ok(found));
            }
            let place = local_path(&url).map_or(url, |path| path.display().to_string());
            remark.get_or_insert(format!(
                ": {} maps it to {place}, which is no local file",
                path.display()
            ));
        }
        Ok(file(&import.iri).ok_or(remark.unwrap_or_default()))
    }
}
