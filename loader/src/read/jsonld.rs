//! JSON-LD, through oxjsonld. A document is held in memory, since a context may come last in it.

use std::io::Read;
use std::sync::{Arc, OnceLock};

use json_event_parser::{JsonEvent, SliceJsonParser};
use oxjsonld::{JsonLdParser, JsonLdRemoteDocument};

use super::Document;
use super::encode::Encoder;
use super::report::{Fault, Report};
use super::xml::BATCH;
use crate::input::Stream;
use crate::{Batch, Error, ErrorKind, limits};

/// Expansion recurses. This is ample for each level of nesting, even unoptimised.
const STACK_PER_LEVEL: usize = 64 << 10;

pub(super) fn read(
    mut stream: Stream<'_>,
    document: &Document<'_>,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    let mut text = Vec::new();
    stream.read_to_end(&mut text)?;
    if text.trim_ascii().is_empty() {
        return Ok(());
    }
    let mut depth = check(&text)?;
    for (url, context) in &document.job.options.contexts {
        let in_context = |error: Error| {
            Error::new(error.kind, format!("in the context for <{url}>: {}", error.message))
        };
        depth += check(context).map_err(in_context)?;
    }
    stacker::grow((depth + 256) * STACK_PER_LEVEL, || expand(&text, document, report))
}

/// Checks that `text` is JSON within the limits, and returns its depth.
fn check(text: &[u8]) -> Result<usize, Error> {
    if let Err(error) = str::from_utf8(text) {
        return Err(
            Error::new(ErrorKind::Syntax, super::turtle::NOT_UTF8).at(text, error.valid_up_to())
        );
    }
    let (mut parser, mut depth, mut deepest) = (SliceJsonParser::new(text), 0, 0);
    loop {
        let misread = |error: json_event_parser::JsonSyntaxError| {
            Error::new(ErrorKind::Syntax, error.message())
                .at(text, error.location().start.offset as usize)
        };
        match parser.parse_next().map_err(misread)? {
            JsonEvent::StartArray | JsonEvent::StartObject => depth += 1,
            JsonEvent::EndArray | JsonEvent::EndObject => depth -= 1,
            JsonEvent::Eof => return Ok(deepest),
            _ => {}
        }
        deepest = deepest.max(depth);
        if depth > limits::DOCUMENT_DEPTH {
            return Err(Error::too_deep("arrays and objects", limits::DOCUMENT_DEPTH));
        }
    }
}

fn expand(text: &[u8], document: &Document<'_>, report: &mut Report<'_>) -> Result<(), Error> {
    let options = document.job.options;
    // A strict parser drops in silence what it cannot turn into a triple. A lenient one passes it
    // on, to be reported here.
    let mut parser = JsonLdParser::new().lenient();
    if let Some(base) = &document.base {
        parser = parser
            .with_base_iri(base)
            .map_err(|error| Error::new(ErrorKind::Syntax, error.to_string()))?;
    }
    let missing = Arc::new(OnceLock::new());
    let (contexts, note_missing) = (options.contexts.clone(), Arc::clone(&missing));
    let mut quads = parser.for_slice(text).with_load_document_callback(move |url, _| {
        let Some(context) = contexts.get(url) else {
            return Err(note_missing.get_or_init(|| url.to_owned()).as_str().into());
        };
        Ok(JsonLdRemoteDocument { document: context.to_vec(), document_url: url.to_owned() })
    });
    let (mut encoder, mut batch) = (Encoder::new(document, 0), Batch::default());
    let mut is_first = true;
    while let Some(quad) = quads.next() {
        let quad = quad.map_err(|error| match missing.get() {
            Some(url) => Error::new(
                ErrorKind::RemoteContext,
                format!("the context <{url}> is remote, and nothing is ever fetched"),
            ),
            None => Error::new(ErrorKind::Syntax, error.to_string()),
        })?;
        if std::mem::take(&mut is_first) {
            let namespaces = quads.prefixes().filter(|(_, iri)| iri.ends_with(['/', '#']));
            report.loaded.prefixes =
                namespaces.map(|(name, iri)| (name.to_owned(), iri.to_owned())).collect();
        }
        let key = quad.predicate.as_str();
        let pushed = if key.contains(':') && !key.starts_with("_:") {
            encoder.push_unchecked(&mut batch, quad.as_ref(), options.lenient)
        } else {
            let error = Error::new(
                ErrorKind::InvalidStatement,
                format!("the key '{key}' is not an IRI, and the context maps it to none"),
            );
            Err(Fault { error, text: format!("{quad} .").into_bytes() })
        };
        match pushed {
            Ok(()) => report.loaded.statements += 1,
            // Searching is too slow for every one of many faults.
            Err(fault) if report.loaded.skipped < 100 => report.fault(locate(fault, text))?,
            Err(fault) => report.fault(fault)?,
        }
        if batch.triples().len() == BATCH {
            (document.job.sink)(&batch)?;
            batch.clear();
        }
    }
    (document.job.sink)(&batch)
}

/// The parser gives no positions, so this looks for the text that the message quotes.
fn locate(Fault { error, text: statement }: Fault, text: &[u8]) -> Fault {
    let culprit = error.message.split('\'').nth(1).unwrap_or_default();
    let tail = culprit.rsplit(['/', '#']).next().unwrap_or_default();
    let find = |needle: String| memchr::memmem::find(text, needle.as_bytes());
    let offset = find(format!("\"{culprit}\""))
        .or_else(|| find(format!("{tail}\"")).filter(|_| !tail.is_empty()));
    Fault {
        error: if let Some(offset) = offset { error.at(text, offset) } else { error },
        text: statement,
    }
}
