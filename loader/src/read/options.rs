//! The choices of how to read.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

use super::remote::Remote;
use crate::{Error, Format};

type Handler = dyn Fn(&Rejected<'_>) -> io::Result<()> + Send + Sync;

/// How documents are read. By default reading is strict, and stops at the first fault.
#[derive(Clone, Default)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) base: Option<String>,
    pub(crate) lenient: bool,
    pub(crate) contexts: BTreeMap<String, Arc<[u8]>>,
    /// The same, as the first JSON-LD document has prepared them for all others.
    pub(crate) remote: Arc<OnceLock<Result<Arc<Remote>, Error>>>,
    pub(crate) on_invalid: Option<Arc<Handler>>,
    pub(crate) progress: Option<Arc<AtomicU64>>,
}

impl ReadOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the extension and the content suggest.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Resolves relative IRIs against this absolute IRI, rather than the file's own URL.
    #[must_use]
    pub fn base(mut self, iri: impl Into<String>) -> Self {
        self.base = Some(iri.into());
        self
    }

    /// Keeps a statement whose only fault is an ill-formed IRI or language tag, an `rdf:langString`
    /// without a tag, an escaped pair of surrogates, a bad or repeated `rdf:ID` or `rdf:nodeID`, or a
    /// misplaced attribute of RDF/XML.
    #[must_use]
    pub fn lenient(mut self, lenient: bool) -> Self {
        self.lenient = lenient;
        self
    }

    /// Supplies the JSON-LD context that documents name by `url`. Nothing is ever fetched.
    #[must_use]
    pub fn context(mut self, url: impl Into<String>, json: impl Into<Vec<u8>>) -> Self {
        self.contexts.insert(url.into(), json.into().into());
        self.remote = Arc::default();
        self
    }

    /// Leaves out invalid statements, and calls `handler` for each, in the order of the document.
    /// An error from the handler ends the reading.
    #[must_use]
    pub fn skip_invalid(
        mut self,
        handler: impl Fn(&Rejected<'_>) -> io::Result<()> + Send + Sync + 'static,
    ) -> Self {
        self.on_invalid = Some(Arc::new(handler));
        self
    }

    /// Adds to `bytes` as sources are read, counting before decompression.
    #[must_use]
    pub fn progress(mut self, bytes: Arc<AtomicU64>) -> Self {
        self.progress = Some(bytes);
        self
    }
}

impl fmt::Debug for ReadOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let contexts: Vec<_> =
            self.contexts.iter().map(|(url, json)| (url, String::from_utf8_lossy(json))).collect();
        f.debug_struct("ReadOptions")
            .field("format", &self.format)
            .field("base", &self.base)
            .field("lenient", &self.lenient)
            .field("contexts", &contexts)
            .field("skip_invalid", &self.on_invalid.is_some())
            .finish()
    }
}

/// A statement that was left out. It displays as its place and the cause.
#[derive(Debug)]
pub struct Rejected<'a> {
    pub(crate) error: &'a Error,
    pub(crate) text: &'a [u8],
}

impl Rejected<'_> {
    /// The statement as it was written or, from RDF/XML and JSON-LD, as a line of N-Quads. A
    /// line of JSON-LD that is broken as a whole is as it was written.
    pub fn text(&self) -> &[u8] {
        self.text
    }

    /// The line of the fault, counted from 1, if the parser can tell.
    pub fn line(&self) -> Option<u64> {
        self.error.place.as_ref()?.line
    }
}

impl fmt::Display for Rejected<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}
