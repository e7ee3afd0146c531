//! RDF/XML.
//!
//! The children of `rdf:RDF` depend only on the [`head`] of the document, so one quick pass finds them (see
//! [`split`]), and they are parsed in parallel. Those that [`scan`] does not take go to the [`library`], behind
//! the head. So does whatever is left when the pass meets anything else, on one thread.

mod attributes;
mod disguise;
mod entities;
mod head;
mod library;
mod literal;
mod markup;
mod normalize;
mod position;
mod scan;
mod scope;
mod split;
mod tags;

use std::cell::RefCell;
use std::io::Cursor;

use self::head::Head;
use self::normalize::Splice;
use self::position::Position;
use self::scan::Scanner;
use self::split::{Children, Passage};
use super::builder::Builder;
use super::job::Document;
use super::pool::{self, Outcome};
use super::report::{Fault, Report, skipping};
use crate::bytes::{self, Stream, rejoin};
use crate::error::count_lines;
use crate::{Batch, Error};

/// How much of a document may hold its head and its first statement.
const SAMPLE: usize = 256 << 10;

pub(super) fn read(
    mut stream: Stream<'_>,
    document: &Document<'_>,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    let mut sample = Vec::new();
    if let Err(error) = bytes::extend(&mut sample, &mut stream, SAMPLE) {
        stream = bytes::failing(error);
    }
    let Some(head) = document.job.scans.then(|| Head::of(&sample, document)).flatten() else {
        return read_serially(rejoin(sample, stream), 0, Vec::new(), document, report);
    };
    report.lines = count_lines(&head.text);
    let mut children =
        Children::new(rejoin(sample.split_off(head.text.len()), stream), &head.text, document.job);
    pool::run(
        &mut children,
        |passage, batch| parse(passage, batch, &head, document),
        document.job,
        report,
    )?;
    if let Some((rest, piece, column)) = children.into_rest(&head.end_tag) {
        read_serially(
            rejoin(head.text, rest),
            piece,
            vec![Position::after(column)],
            document,
            report,
        )?;
    }
    report.loaded.prefixes = head.prefixes;
    Ok(())
}

/// Reads a document as the piece with this number.
fn read_serially(
    stream: Stream<'_>,
    piece: u64,
    origins: Vec<Position>,
    document: &Document<'_>,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    let (mut batch, report) = (Batch::default(), RefCell::new(report));
    let splice = Splice {
        origins: origins.into(),
        is_new: &mut |(id, _)| report.borrow_mut().ids.insert(id),
    };
    let prefixes = library::parse(
        stream,
        splice,
        &mut Builder::new(&mut batch, document, piece),
        document,
        |batch, outcome| report.borrow_mut().statement(outcome, batch, document.job),
    )?;
    report.into_inner().loaded.prefixes = prefixes;
    (document.job.sink)(&batch)
}

fn parse(
    Passage { piece, children }: &Passage,
    batch: &mut Batch,
    head: &Head,
    document: &Document<'_>,
) -> Outcome {
    let (text, mut builder) = (piece.text(), Builder::new(batch, document, piece.number));
    let mut outcome = Outcome { lines: count_lines(text), ..Outcome::default() };
    let (mut position, mut passed) = (Position::after(piece.column), 0);
    let mut position_at = |offset: usize| {
        position.advance(&text[std::mem::replace(&mut passed, offset)..offset]);
        position
    };
    let (mut scanner, mut others, mut origins) = (Scanner::new(head), Vec::new(), Vec::new());
    for span in children {
        if builder.attempt(|builder| scanner.child(&text[span.clone()], builder)) {
            let ids = scanner.ids().filter(|_| !document.job.options.lenient);
            outcome
                .ids
                .extend(ids.map(|(id, offset)| (id, position_at(span.start + offset).get())));
        } else {
            others.extend(&text[span.clone()]);
            origins.push(position_at(span.start));
        }
    }
    if !others.is_empty() {
        let spliced =
            Box::new(Cursor::new([&head.text, &others, head.end_tag.as_bytes()].concat()));
        let Outcome { ids, faults, .. } = &mut outcome;
        // Whether an id is new shows only once the pieces before this one are in.
        let splice = Splice {
            origins: origins.into(),
            is_new: &mut |id| {
                ids.push(id);
                true
            },
        };
        let after_each = skipping(faults, document.job.options);
        let parsed = library::parse(spliced, splice, &mut builder, document, after_each);
        faults.extend(parsed.err().map(Fault::from));
        outcome.ids.sort_by_key(|&(_, position)| position);
    }
    outcome
}
