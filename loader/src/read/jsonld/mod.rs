//! JSON-LD, through oxjsonld: one document, or one on each line (see [`by_lines`]).
//!
//! A document is held in memory, since a context may come last in it.

mod by_lines;
mod expand;
mod keys;
mod survey;

use std::io::Read;

use self::expand::{Expander, Prefixes};
use super::Document;
use super::encode::Encoder;
use super::report::{Fault, Report};
use super::xml::BATCH;
use crate::input::{self, Stream, unmarked};
use crate::{Batch, Error};

/// How many of a document's faults get a position. Finding one takes a pass over the document.
const PLACED_FAULTS: usize = 100;

pub(super) fn read(
    mut stream: Stream<'_>,
    document: &Document<'_>,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    let mut text = by_lines::sample(&mut stream)?;
    if by_lines::fits(&text) {
        return by_lines::read(input::rejoin(text, stream), &Expander::new(document)?, report);
    }
    stream.read_to_end(&mut text)?;
    let text = unmarked(&text);
    if text.trim_ascii().is_empty() {
        return Ok(());
    }
    let (mut encoder, mut batch) = (Encoder::new(document, 0), Batch::default());
    encoder.keep_labels_in(text);
    let after_each = |batch: &mut Batch, outcome: Result<(), Fault>| {
        match outcome {
            Ok(()) => report.loaded.statements += 1,
            Err(fault) => report.fault(fault)?,
        }
        if batch.triples().len() == BATCH {
            (document.job.sink)(batch)?;
            batch.clear();
        }
        Ok(())
    };
    report.loaded.prefixes =
        parse(text, &Expander::new(document)?, &mut encoder, &mut batch, after_each)?;
    (document.job.sink)(&batch)
}

/// Adds the statements of one document to `batch`, and tells `after_each` how each of them fared.
fn parse(
    text: &[u8],
    expander: &Expander<'_>,
    encoder: &mut Encoder<'_>,
    batch: &mut Batch,
    mut after_each: impl FnMut(&mut Batch, Result<(), Fault>) -> Result<(), Error>,
) -> Result<Prefixes, Error> {
    let options = expander.document.job.options;
    let mut placed = 0..PLACED_FAULTS;
    let mut place = |mut fault: Fault, offset: Option<usize>| {
        if placed.next().is_some()
            && let Some(offset) = offset.or_else(|| locate(&fault.error, text))
        {
            fault.error = fault.error.at(text, offset);
        }
        fault
    };
    expander.with_stack_for(text, || {
        let kept = match options.on_invalid {
            Some(_) => keys::leave_out(text, expander, |fault, offset| {
                after_each(batch, Err(place(fault, Some(offset))))
            })?,
            None => text.into(),
        };
        expander.expand(&kept, |quad| {
            let quad = quad?;
            let outcome = match keys::check(&quad, options.lenient) {
                Ok(()) => encoder.push_unchecked(batch, quad.as_ref(), options.lenient),
                Err(error) => Err(keys::fault(error, &quad)),
            };
            after_each(batch, outcome.map_err(|fault| place(fault, None)))
        })
    })
}

/// The parser gives no positions, so this looks for the text that the message quotes.
fn locate(error: &Error, text: &[u8]) -> Option<usize> {
    let culprit = error.message.split('\'').nth(1).unwrap_or_default();
    let tail = culprit.rsplit(['/', '#']).next().unwrap_or_default();
    let find = |needle: String| memchr::memmem::find(text, needle.as_bytes());
    find(format!("\"{culprit}\""))
        .or_else(|| find(format!("{tail}\"")).filter(|_| !tail.is_empty()))
}
