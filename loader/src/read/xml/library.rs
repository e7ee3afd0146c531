//! oxrdfxml, behind a pass that makes up for what it leaves out (see [`normalize`](super::normalize)).

use std::collections::BTreeMap;

use oxrdf::{GraphNameRef, Literal, Term};
use oxrdfxml::{RdfXmlParseError, RdfXmlParser, ReaderRdfXmlParser};

use super::entities::syntax;
use super::normalize::{Normalizer, Notes, Splice};
use crate::bytes::Stream;
use crate::read::builder::Builder;
use crate::read::job::Document;
use crate::read::report::Fault;
use crate::{Batch, Error};

/// Namespaces by name.
pub(super) type Prefixes = BTreeMap<String, String>;

/// Adds the statements of a document to a batch, and tells `after_each` of each statement and each
/// fault, until that fails. Returns the prefixes in scope at the first statement.
pub(super) fn parse(
    stream: Stream<'_>,
    splice: Splice<'_>,
    Builder { batch, encoder, .. }: &mut Builder<'_>,
    document: &Document<'_>,
    mut after_each: impl FnMut(&mut Batch, Result<(), Fault>) -> Result<(), Error>,
) -> Result<Prefixes, Error> {
    let notes = Notes::default();
    let place = |error: Error| {
        if error.place.is_some() { error } else { error.at_position(notes.position.get()) }
    };
    let splice = Splice { origins: splice.origins, is_new: splice.is_new };
    let (mut triples, mut prefixes) = (start(stream, splice, document, &notes), None);
    while let Some(triple) = triples.next() {
        let triple = triple.map_err(|error| match error {
            RdfXmlParseError::Io(error) => Error::from(error),
            RdfXmlParseError::Syntax(error) => syntax(error.to_string()),
        });
        let outcome = triple.map_err(Fault::from).and_then(|mut triple| {
            prefixes.get_or_insert_with(|| in_scope(&triples, &notes));
            notes
                .labels
                .borrow_mut()
                .drain(..)
                .for_each(|label| encoder.keep_label(label.as_bytes()));
            notes.disguise.reveal(&mut triple);
            drop_empty_language(&mut triple.object);
            let quad = triple.as_ref().in_graph(GraphNameRef::DefaultGraph);
            encoder.push_unchecked(batch, quad, document.job.options.lenient)
        });
        after_each(batch, outcome.map_err(|fault| Fault { error: place(fault.error), ..fault }))?;
    }
    Ok(prefixes.unwrap_or_default())
}

/// The prefixes in scope at the first statement, if `sample` has one and no fault before it.
pub(super) fn first_prefixes(sample: &[u8], document: &Document<'_>) -> Option<Prefixes> {
    let (notes, splice) = (Notes::default(), Splice { origins: [].into(), is_new: &mut |_| true });
    let mut triples = start(Box::new(sample), splice, document, &notes);
    triples.next()?.ok().map(|_| in_scope(&triples, &notes))
}

type Triples<'a> = ReaderRdfXmlParser<Normalizer<'a>>;

fn start<'a>(
    stream: Stream<'a>,
    splice: Splice<'a>,
    document: &Document<'_>,
    notes: &'a Notes,
) -> Triples<'a> {
    // The parser cannot go on after a bad IRI, so IRIs are checked here, where one can be skipped.
    let parser = || RdfXmlParser::new().lenient();
    let based = document.base.as_ref().and_then(|base| parser().with_base_iri(base.as_str()).ok());
    based.unwrap_or_else(parser).for_reader(Normalizer::new(stream, splice, document, notes))
}

fn in_scope(triples: &Triples<'_>, notes: &Notes) -> Prefixes {
    let prefixes = triples.prefixes().filter(|(name, _)| *name != notes.disguise.prefix());
    prefixes.map(|(name, iri)| (name.to_owned(), iri.to_owned())).collect()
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
