//! Runs oxjsonld, with the contexts that were supplied and the stack that it needs.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use oxjsonld::{JsonLdParser, JsonLdRemoteDocument};
use oxrdf::Quad;

use super::shape::{Placer, Shape};
use super::supplied;
use crate::read::{job::Document, remote::Remote};
use crate::{Error, ErrorKind};

/// Namespaces by name.
pub(super) type Prefixes = BTreeMap<String, String>;

/// A node that has a statement, without which oxjsonld does not tell its prefixes.
pub(super) const PROBE: &[u8] = br#"{"@id":"http://a/","http://a/":0}"#;

pub(super) struct Expander<'a> {
    pub(super) document: &'a Document<'a>,
    parser: JsonLdParser,
    remote: Arc<Remote>,
}

impl<'a> Expander<'a> {
    pub(super) fn new(document: &'a Document<'a>) -> Result<Self, Error> {
        // A strict parser drops in silence what it cannot turn into a triple. A lenient one passes
        // it on, to be reported.
        let mut parser = JsonLdParser::new().lenient();
        let options = document.job.options;
        let whole = || {
            let stack = supplied::stack(&options.contexts)?;
            Ok(Arc::new(Remote::new(&options.contexts, stack, |_| None)))
        };
        let indexed = || {
            let plain = Self { document, parser: parser.clone(), remote: whole()? };
            // One with a fault stays whole, so that the fault shows whether its term is used or not.
            let take_apart = |context: &[u8]| {
                let definitions = supplied::definitions(context)?;
                let open = context.trim_ascii_end().strip_suffix(b"}")?;
                let prefixes = plain.try_out(&[open, br#","@graph":"#, PROBE, b"}"].concat())?;
                Some((definitions, prefixes.into_keys().collect()))
            };
            Ok(Arc::new(Remote::new(&options.contexts, plain.remote.stack, take_apart)))
        };
        let remote =
            if document.job.scans { options.remote.get_or_init(indexed).clone() } else { whole() }?;
        if let Some(base) = &document.base {
            parser = parser
                .with_base_iri(base.as_str())
                .map_err(|error| Error::new(ErrorKind::Syntax, error.to_string()))?;
        }
        Ok(Self { document, parser, remote })
    }

    /// Does `work` on a stack that most documents fit, so that they need none of their own.
    pub(super) fn with_ample_stack<T>(&self, work: impl FnOnce() -> T) -> T {
        stacker::grow(self.remote.stack + 4 * Shape::default().stack(), work)
    }

    /// Checks that `text` is JSON within the limits, and does `work` on a stack that can expand it.
    pub(super) fn with_stack_for<T>(
        &self,
        text: &[u8],
        at: Placer<'_>,
        work: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let stack = self.remote.stack + Shape::of(text, at)?.stack();
        stacker::maybe_grow(stack, stack, work)
    }

    /// The prefixes of a document, if its structure has no fault.
    pub(super) fn try_out(&self, text: &[u8]) -> Option<Prefixes> {
        self.with_stack_for(text, &|error, _| error, || self.expand(text, |quad| quad.map(drop)))
            .ok()
    }

    /// Hands each statement of `text`, or fault in its structure, to `take`.
    pub(super) fn expand(
        &self,
        text: &[u8],
        mut take: impl FnMut(Result<Quad, Error>) -> Result<(), Error>,
    ) -> Result<Prefixes, Error> {
        let missing = Arc::new(OnceLock::new());
        let (remote, needed) = (Arc::clone(&self.remote), self.remote.needed_by(text));
        let note_missing = Arc::clone(&missing);
        let mut quads =
            self.parser.clone().for_slice(text).with_load_document_callback(move |url, _| {
                // oxjsonld panics if a context that another one names fails to load, so none does.
                let document = remote.get(url, &needed).unwrap_or_else(|| {
                    note_missing.get_or_init(|| url.to_owned());
                    br#"{"@context": {}}"#.to_vec()
                });
                Ok(JsonLdRemoteDocument { document, document_url: url.to_owned() })
            });
        let mut prefixes = None;
        loop {
            let quad = quads.next();
            if let Some(url) = missing.get() {
                let message = format!("the context <{url}> is remote, and nothing is ever fetched");
                return Err(Error::new(ErrorKind::RemoteContext, message));
            }
            let Some(quad) = quad else { return Ok(prefixes.unwrap_or_default()) };
            take(quad.map_err(|error| Error::new(ErrorKind::Syntax, error.to_string())))?;
            prefixes.get_or_insert_with(|| {
                let namespaces = quads.prefixes().filter(|(_, iri)| iri.ends_with(['/', '#']));
                namespaces.map(|(name, iri)| (name.to_owned(), iri.to_owned())).collect()
            });
        }
    }
}
