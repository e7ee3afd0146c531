//! Runs oxjsonld, with the contexts that were supplied and the stack that it needs.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use oxjsonld::{JsonLdParser, JsonLdRemoteDocument};
use oxrdf::Quad;

use super::shape::{Placer, Shape};
use crate::read::job::Document;
use crate::{Error, ErrorKind};

/// Namespaces by name.
pub(super) type Prefixes = BTreeMap<String, String>;

pub(super) struct Expander<'a> {
    pub(super) document: &'a Document<'a>,
    parser: JsonLdParser,
    /// The bytes of stack that the supplied contexts may take.
    stack: usize,
}

impl<'a> Expander<'a> {
    pub(super) fn new(document: &'a Document<'a>) -> Result<Self, Error> {
        let mut stack = 0;
        for (url, context) in &document.job.options.contexts {
            let in_context = |kind, cause: &str| {
                Error::new(kind, format!("in the context for <{url}>: {cause}"))
            };
            let shape = Shape::of(context, &|error, _| error)
                .map_err(|error| in_context(error.kind, &error.message))?;
            if !shape.has_context {
                return Err(in_context(
                    ErrorKind::Syntax,
                    "it must be an object with the key @context",
                ));
            }
            stack += shape.stack();
        }
        // A strict parser drops in silence what it cannot turn into a triple. A lenient one passes
        // it on, to be reported.
        let mut parser = JsonLdParser::new().lenient();
        if let Some(base) = &document.base {
            parser = parser
                .with_base_iri(base.as_str())
                .map_err(|error| Error::new(ErrorKind::Syntax, error.to_string()))?;
        }
        Ok(Self { document, parser, stack })
    }

    /// Does `work` on a stack that most documents fit, so that they need none of their own.
    pub(super) fn with_ample_stack<T>(&self, work: impl FnOnce() -> T) -> T {
        stacker::grow(self.stack + 4 * Shape::default().stack(), work)
    }

    /// Checks that `text` is JSON within the limits, and does `work` on a stack that can expand it.
    pub(super) fn with_stack_for<T>(
        &self,
        text: &[u8],
        at: Placer<'_>,
        work: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let stack = self.stack + Shape::of(text, at)?.stack();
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
        let contexts = self.document.job.options.contexts.clone();
        let note_missing = Arc::clone(&missing);
        let mut quads =
            self.parser.clone().for_slice(text).with_load_document_callback(move |url, _| {
                // oxjsonld panics if a context that another one names fails to load, so none does.
                let document = contexts.get(url).map_or_else(
                    || {
                        note_missing.get_or_init(|| url.to_owned());
                        br#"{"@context": {}}"#.to_vec()
                    },
                    |context| context.to_vec(),
                );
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
