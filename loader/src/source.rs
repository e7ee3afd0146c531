//! Where a document comes from, and the names and blank node labels that follow from that.

use std::fmt::{self, Write as _};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use sha2::{Digest, Sha256};

use crate::bytes::Stream;
use crate::{Format, format};

/// One RDF document: a file, or any reader.
///
/// Blank nodes belong to their document. Their labels get a prefix that follows from the file's
/// canonical path or the reader's name, so the same document always yields the same nodes and can
/// be retracted again.
pub struct Source<'a> {
    pub(crate) name: String,
    pub(crate) origin: Origin<'a>,
    blank_prefix: Option<String>,
    /// See [`crate::labels`].
    pub(crate) marks_generated: bool,
}

pub(crate) enum Origin<'a> {
    Path(PathBuf),
    Reader(Stream<'a>),
}

impl<'a> Source<'a> {
    /// The file, or FIFO, at `path`.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self::new(path.display().to_string(), Origin::Path(path))
    }

    /// The bytes of `reader`. Messages call them `name`, and its extension suggests their format.
    pub fn reader(name: impl Into<String>, reader: impl Read + Send + 'a) -> Self {
        Self::new(name.into(), Origin::Reader(Box::new(reader)))
    }

    fn new(name: String, origin: Origin<'a>) -> Self {
        Self { name, origin, blank_prefix: None, marks_generated: false }
    }

    /// The file at `path` or, if that is a folder, the RDF files under it in the order of their
    /// names. Hidden files are passed over, as are `.txt`, `.xml` and `.json`, which are seldom RDF.
    ///
    /// # Errors
    /// If a folder cannot be listed, holds no RDF file, or holds a broken link with the name of one.
    pub fn find(path: impl AsRef<Path>) -> io::Result<Vec<PathBuf>> {
        let path = path.as_ref();
        if !path.is_dir() {
            return Ok(vec![path.to_owned()]);
        }
        let is_hidden = |found: &Path| {
            found != path
                && found.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."))
        };
        let is_rdf = |path: &Path| {
            format::extension(path).is_some_and(|extension| {
                Format::from_name(&extension).is_some() && extension != "xml" && extension != "json"
            })
        };
        let leads_nowhere = |path: &Path| {
            let is_denied = |error: &io::Error| error.kind() == io::ErrorKind::PermissionDenied;
            path.is_symlink() && path.metadata().is_err_and(|error| !is_denied(&error))
        };
        let mut files = Vec::new();
        // Siblings have the same order by their whole paths, which are faster to get than their names.
        let walk = walkdir::WalkDir::new(path).follow_links(true);
        let walk = walk.sort_by(|a, b| a.path().as_os_str().cmp(b.path().as_os_str()));
        for entry in walk.into_iter().filter_entry(|entry| !is_hidden(entry.path())) {
            match entry {
                Ok(file) if file.file_type().is_file() && is_rdf(file.path()) => {
                    files.push(file.into_path())
                }
                Ok(_) => {}
                // The files of a folder that holds a link to itself are all found without the link.
                Err(error) if error.loop_ancestor().is_some() => {}
                Err(error) if error.path().is_some_and(is_hidden) => {}
                Err(error) if error.path().is_some_and(|it| leads_nowhere(it) && !is_rdf(it)) => {}
                Err(error) => return Err(error.into()),
            }
        }
        if files.is_empty() {
            let message = "the folder holds no file with the extension of an RDF format";
            return Err(io::Error::new(io::ErrorKind::NotFound, message));
        }
        Ok(files)
    }

    /// Prefixes blank node labels with `f{number}_` instead: documents with the same number share
    /// their blank nodes, wherever they are read from.
    #[must_use]
    pub fn with_blank_scope(mut self, number: u64) -> Self {
        self.blank_prefix = Some(format!("f{number}_"));
        self
    }

    /// Keeps blank node labels as they are written. They then name the same nodes as those labels
    /// do in inserted triples, and in any other document that is read this way. A node without a
    /// label gets one that no other has, and a node of a rule file gives up a label that is written.
    #[must_use]
    pub fn with_own_blank_labels(mut self) -> Self {
        self.blank_prefix = Some(String::new());
        self
    }

    pub(crate) fn blank_prefix(&self) -> String {
        self.blank_prefix.clone().unwrap_or_else(|| self.identity() + "_")
    }

    /// A word that follows from the file's canonical path, or the reader's name.
    pub(crate) fn identity(&self) -> String {
        let digest = match &self.origin {
            Origin::Reader(_) => Sha256::digest(&self.name),
            Origin::Path(path) => {
                let canonical = path.canonicalize().unwrap_or_else(|_| path.clone());
                Sha256::digest(canonical.as_os_str().as_encoded_bytes())
            }
        };
        digest[..8].iter().fold(String::from("d"), |mut word, byte| {
            let _ = write!(word, "{byte:02x}");
            word
        })
    }

    /// The URL of a file.
    pub(crate) fn url(&self) -> Option<String> {
        let Origin::Path(path) = &self.origin else { return None };
        file_url(path)
    }
}

/// Another source for the same file, read in the same way. A reader has none.
pub fn reopen(source: &Source<'_>) -> Option<Source<'static>> {
    let Source { origin: Origin::Path(path), blank_prefix, marks_generated, .. } = source else {
        return None;
    };
    Some(Source {
        blank_prefix: blank_prefix.clone(),
        marks_generated: *marks_generated,
        ..Source::path(path)
    })
}

/// The `file:` URL of a path.
pub fn file_url(path: &Path) -> Option<String> {
    const RESERVED: &AsciiSet = &CONTROLS
        .add(b' ')
        .add(b'"')
        .add(b'#')
        .add(b'%')
        .add(b'<')
        .add(b'>')
        .add(b'?')
        .add(b'[')
        .add(b'\\')
        .add(b']')
        .add(b'^')
        .add(b'`')
        .add(b'{')
        .add(b'|')
        .add(b'}');
    let mut segments = Vec::new();
    for component in std::path::absolute(path).ok()?.components() {
        match component {
            std::path::Component::RootDir => {}
            std::path::Component::ParentDir => drop(segments.pop()),
            name => {
                let name = name.as_os_str().to_string_lossy();
                segments.push(utf8_percent_encode(&name, RESERVED).to_string());
            }
        }
    }
    Some(format!("file:///{}", segments.join("/")))
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.name).finish()
    }
}
