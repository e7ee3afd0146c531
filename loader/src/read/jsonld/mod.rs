//! JSON-LD, through oxjsonld: one document, or one on each line (see [`by_lines`]).
//!
//! A document is held in memory, since a context may come last in it.

mod by_lines;
mod document;
mod expand;
mod keys;
mod shape;

use std::io::Read;

use self::document::parse;
use self::expand::Expander;
use super::encode::Encoder;
use super::job::{BATCH, Document};
use super::report::{Fault, Report};
use crate::bytes::{self, Stream, unmarked};
use crate::{Batch, Error};

pub(super) fn read(
    mut stream: Stream<'_>,
    document: &Document<'_>,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    let mut text = by_lines::sample(&mut stream)?;
    if by_lines::fits(&text) {
        return by_lines::read(bytes::rejoin(text, stream), &Expander::new(document)?, report);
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
