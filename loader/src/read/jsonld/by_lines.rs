//! JSON-LD with one document on each line, parsed on several threads.
//!
//! Each line has its own context. Blank nodes belong to the file, as in every format: a label on
//! two lines is one node, which is what lets an exporter write a graph one subject to a line.

use std::io;
use std::sync::OnceLock;

use json_event_parser::{JsonEvent, SliceJsonParser};

use super::expand::{Expander, Prefixes};
use super::{context::Context, scan::Scanner};
use crate::bytes::{self, Stream};
use crate::read::builder::Builder;
use crate::read::lines::Lines;
use crate::read::piece::{Piece, Uncut};
use crate::read::pool::{self, Outcome};
use crate::read::report::{Fault, Report, skipping};
use crate::{Batch, Error, ErrorKind};

/// How many lines are looked at to tell documents on lines from one that is spread over them.
const SAMPLE_LINES: usize = 16;

/// The least that is read for that.
pub(super) const SAMPLE_BYTES: usize = 64 << 10;

/// Takes from `stream` enough for [`fits`] to judge it.
pub(super) fn sample(stream: &mut Stream<'_>) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    while bytes::filled(&text).nth(SAMPLE_LINES).is_none() {
        let wanted = text.len().max(SAMPLE_BYTES);
        if !bytes::extend(&mut text, stream, wanted)? {
            break;
        }
    }
    Ok(text)
}

/// Whether `sample` has documents on lines. That is never so of well-formed JSON.
pub(super) fn fits(sample: &[u8]) -> bool {
    let lines: Vec<_> = bytes::filled(sample).take(SAMPLE_LINES).collect();
    if lines.len() < 2 {
        return false;
    }
    let Some(first) = lines.iter().position(|line| is_document(line)) else { return false };
    // The lines before it are broken ones, unless it is a part of what they began. Read alone, such
    // a part would lose its context.
    let count =
        |bracket| lines[..first].iter().flat_map(|line| *line).filter(|&&b| b == bracket).count();
    let ends_a_value = lines.get(first + 1).map_or(first == 1, |next| next.starts_with(b"{"));
    first == 0 || ends_a_value && count(b'[') <= count(b']')
}

fn is_document(line: &[u8]) -> bool {
    if !matches!(line, [b'{', .., b'}'] | [b'[', .., b']']) {
        return false;
    }
    let mut parser = SliceJsonParser::new(line);
    loop {
        match parser.parse_next() {
            Ok(JsonEvent::Eof) => return true,
            Ok(_) => {}
            Err(_) => return false,
        }
    }
}

pub(super) fn read(
    stream: Stream<'_>,
    expander: &Expander<'_>,
    report: &mut Report<'_>,
) -> Result<(), Error> {
    let (job, prefixes) = (expander.document.job, OnceLock::new());
    let parse = |piece: &Piece, batch: &mut Batch| {
        expander.with_ample_stack(|| parse(piece, batch, expander, &prefixes))
    };
    pool::run(&mut Lines(Uncut::new(stream, job.piece_bytes)), parse, job, report)?;
    report.loaded.prefixes = prefixes.into_inner().unwrap_or_default();
    Ok(())
}

/// `prefixes` become those of the file's first document.
fn parse(
    piece: &Piece,
    batch: &mut Batch,
    expander: &Expander<'_>,
    prefixes: &OnceLock<Prefixes>,
) -> Outcome {
    let options = expander.document.job.options;
    let mut builder = Builder::new(batch, expander.document, piece.number);
    let context = Context::new(expander.document);
    let mut scanner = Scanner::new(&context, Some(expander));
    let (mut outcome, mut rest) = (Outcome::default(), piece.text());
    while !rest.is_empty() && outcome.faults.last().is_none_or(|fault| fault.is_skipped(options)) {
        let (line, after) = bytes::first_line(rest);
        let scans = expander.document.job.scans && (piece.number > 0 || prefixes.get().is_some());
        if !(line.trim_ascii().is_empty()
            || scans && builder.attempt(|it| scanner.node(line, true, it)))
        {
            let (declared, faults) = parse_line(line, expander, &mut builder);
            if let Some(declared) = declared.filter(|_| piece.number == 0) {
                prefixes.get_or_init(|| declared);
            }
            let number = outcome.lines + 1;
            let place = |fault: Fault| Fault { error: fault.error.on_line(number), ..fault };
            outcome.faults.extend(faults.into_iter().map(place));
        }
        (rest, outcome.lines) = (after, outcome.lines + 1);
    }
    outcome
}

/// The prefixes and the faults of a line. One that is broken as a whole adds nothing to `batch`.
fn parse_line(
    line: &[u8],
    expander: &Expander<'_>,
    builder: &mut Builder<'_>,
) -> (Option<Prefixes>, Vec<Fault>) {
    let (before, mut faults) = (builder.batch.triples().len(), Vec::new());
    let place = |error: Error, offset| error.at(line, offset);
    let note = skipping(&mut faults, expander.document.job.options);
    let parsed = super::document::parse(line, &place, expander, builder, note);
    match parsed {
        Ok(prefixes) => (Some(prefixes), faults),
        Err(mut error) => {
            builder.batch.truncate(before);
            if error.kind == ErrorKind::Syntax {
                error.kind = ErrorKind::InvalidStatement;
            }
            (None, vec![Fault { error, text: line.to_vec() }])
        }
    }
}
