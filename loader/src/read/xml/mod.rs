//! RDF/XML: oxrdfxml, behind a pass that makes up for what it leaves out (see [`normalize`]).

mod disguise;
mod entities;
mod literal;
mod normalize;
mod position;
mod scope;

use oxrdf::{GraphNameRef, Literal, Term};
use oxrdfxml::{RdfXmlParseError, RdfXmlParser};

use self::normalize::{Normalizer, Notes};
use super::encode::Encoder;
use super::job::{BATCH, Document};
use super::report::{Fault, Report};
use crate::bytes::Stream;
use crate::{Batch, Error, ErrorKind};

pub(super) fn read(
    stream: Stream<'_>,
    document: &Document<'_>,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    let notes = Notes::default();
    let place = |error: Error| {
        let (line, column) = notes.position.get();
        let mut error = if error.place.is_some() { return error } else { error.on_line(line) };
        error.place.get_or_insert_default().column = Some(column);
        error
    };
    // The parser cannot go on after a bad IRI, so IRIs are checked here, where one can be skipped.
    let mut parser = RdfXmlParser::new().lenient();
    if let Some(base) = &document.base {
        parser = parser
            .with_base_iri(base)
            .map_err(|error| Error::new(ErrorKind::Syntax, error.to_string()))?;
    }
    let mut triples = parser.for_reader(Normalizer::new(stream, document, &notes));
    let (mut encoder, mut batch) = (Encoder::new(document, 0), Batch::default());
    let mut is_first = true;
    while let Some(triple) = triples.next() {
        let mut triple = triple.map_err(|error| match error {
            RdfXmlParseError::Io(error) => place(error.into()),
            RdfXmlParseError::Syntax(error) => {
                place(Error::new(ErrorKind::Syntax, error.to_string()))
            }
        })?;
        if std::mem::take(&mut is_first) {
            let prefixes = triples.prefixes().filter(|(name, _)| *name != notes.disguise.prefix());
            report.loaded.prefixes =
                prefixes.map(|(name, iri)| (name.to_owned(), iri.to_owned())).collect();
        }
        notes.labels.borrow_mut().drain(..).for_each(|label| encoder.keep_label(label.as_bytes()));
        notes.disguise.reveal(&mut triple);
        drop_empty_language(&mut triple.object);
        let quad = triple.as_ref().in_graph(GraphNameRef::DefaultGraph);
        match encoder.push_unchecked(&mut batch, quad, document.job.options.lenient) {
            Ok(()) => report.loaded.statements += 1,
            Err(Fault { error, text }) => report.fault(Fault { error: place(error), text })?,
        }
        if batch.triples().len() == BATCH {
            (document.job.sink)(&batch)?;
            batch.clear();
        }
    }
    (document.job.sink)(&batch)
}

/// `xml:lang=""` means no language, but oxrdfxml takes it for a tag.
fn drop_empty_language(mut object: &mut Term) {
    while let Term::Triple(triple) = object {
        object = &mut triple.object;
    }
    if let Term::Literal(literal) = object
        && literal.language() == Some("")
    {
        *literal = Literal::new_simple_literal(literal.value());
    }
}
