//! JSON-LD: one document, or one on each line (see [`by_lines`]).
//!
//! A document that is a list of nodes has an [`outline`], and its pieces are parsed in parallel. The nodes that
//! [`scan`] does not take go to oxjsonld, which gets any other document whole.

mod by_lines;
mod context;
mod document;
mod expand;
mod json;
mod keys;
mod nodes;
mod outline;
mod scan;
mod shape;
mod spool;
mod supplied;

use std::io::Read;

use self::expand::Expander;
use super::builder::Builder;
use super::job::Document;
use super::report::Report;
use crate::bytes::{self, Stream, unmarked};
use crate::{Batch, Error};

pub(super) fn read(
    mut stream: Stream<'_>,
    document: &Document<'_>,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    // Broken lines may have the outline of a list. A whole sample would be all of a document on one line.
    let mut start = Vec::new();
    bytes::extend(&mut start, &mut stream, by_lines::SAMPLE_BYTES)?;
    let may_be_list = !by_lines::fits(&start);
    stream = bytes::rejoin(start, stream);
    if may_be_list && document.job.scans {
        let outline = outline::read(stream, document.job)?;
        match nodes::Frame::of(&outline, document) {
            Some(frame) => return frame.read(outline, report),
            None => stream = outline.into_stream(),
        }
    }
    let mut text = by_lines::sample(&mut stream)?;
    if by_lines::fits(&text) {
        return by_lines::read(bytes::rejoin(text, stream), &Expander::new(document)?, report);
    }
    stream.read_to_end(&mut text)?;
    read_whole(unmarked(&text), document, report)
}

fn read_whole(text: &[u8], document: &Document<'_>, report: &mut Report<'_>) -> Result<(), Error> {
    if text.trim_ascii().is_empty() {
        return Ok(());
    }
    let mut batch = Batch::default();
    let after_each = |batch: &mut Batch, outcome| report.statement(outcome, batch, document.job);
    let (expander, builder) =
        (Expander::new(document)?, &mut Builder::new(&mut batch, document, 0));
    let place = |error: Error, offset| error.at(text, offset);
    report.loaded.prefixes = document::parse(text, &place, &expander, builder, after_each)?;
    (document.job.sink)(&batch)
}
