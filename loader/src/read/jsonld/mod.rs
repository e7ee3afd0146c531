//! JSON-LD, through oxjsonld. A document is held in memory, since a context may come last in it.

mod survey;

use std::io::Read;
use std::sync::{Arc, OnceLock};

use oxjsonld::{JsonLdParser, JsonLdRemoteDocument};

use self::survey::Survey;
use super::Document;
use super::encode::Encoder;
use super::report::{Fault, Report};
use super::xml::BATCH;
use crate::input::Stream;
use crate::{Batch, Error, ErrorKind};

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
    let mut stack = Survey::of(&text)?.stack();
    for (url, context) in &document.job.options.contexts {
        let in_context =
            |kind, cause: &str| Error::new(kind, format!("in the context for <{url}>: {cause}"));
        let survey = Survey::of(context).map_err(|error| in_context(error.kind, &error.message))?;
        if !survey.has_context {
            return Err(in_context(
                ErrorKind::Syntax,
                "it must be an object with the key @context",
            ));
        }
        stack += survey.stack();
    }
    stacker::grow(stack, || expand(&text, document, report))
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
    let (mut encoder, mut batch) = (Encoder::new(document, 0), Batch::default());
    encoder.keep_labels_in(text);
    let mut is_first = true;
    loop {
        let quad = quads.next();
        if let Some(url) = missing.get() {
            let message = format!("the context <{url}> is remote, and nothing is ever fetched");
            return Err(Error::new(ErrorKind::RemoteContext, message));
        }
        let Some(quad) = quad else { return (document.job.sink)(&batch) };
        let quad = quad.map_err(|error| Error::new(ErrorKind::Syntax, error.to_string()))?;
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
