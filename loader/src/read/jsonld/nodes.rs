//! Parses the list of nodes in a document on several threads.

use std::ops::Range;

use super::context::{Against, Context};
use super::expand::{Expander, PROBE, Prefixes};
use super::outline::{Outline, node_ends};
use super::scan::{self, Scanner};
use super::spool::{Packed, Spool};
use super::{document, json};
use crate::error::count_lines;
use crate::read::builder::Builder;
use crate::read::job::Document;
use crate::read::piece::Piece;
use crate::read::pool::{self, Outcome, Splitter};
use crate::read::report::{Fault, Report, skipping};
use crate::{Batch, Error};

/// What stands around the list.
pub(super) struct Frame<'a> {
    expander: Expander<'a>,
    before: Vec<u8>,
    /// From the bracket that closes the list.
    after: Vec<u8>,
    /// None if the scanner does not know what it means.
    context: Option<Context>,
    has_context: bool,
    /// The `@id` of the graph.
    name: Option<String>,
    prefixes: Prefixes,
}

impl<'a> Frame<'a> {
    /// That of a document which has only a context and a name beside its list, and no fault in them.
    pub(super) fn of(outline: &Outline<'_>, document: &'a Document<'a>) -> Option<Self> {
        // The scanner takes in remote contexts whole, which a short list does not repay.
        let remote: usize = document.job.options.contexts.values().map(|it| it.len()).sum();
        let is_worthwhile = outline.unread.is_none() && 8 * outline.list_bytes > remote;
        let before = is_worthwhile.then(|| outline.before.clone())?;
        let after = [b"]", &outline.after[..]].concat();
        let (text, mut tape) = ([&before[..], &after].concat(), Vec::new());
        let (mut context, mut name, mut graphs) = (None, None, 0);
        for (key, value) in json::parse(&text, &mut tape)?.members().into_iter().flatten() {
            match key {
                "@context" if context.is_none() => context = Some(value),
                "@id" if name.is_none() => name = Some(value.as_str()?.to_owned()),
                "@graph" if graphs == 0 => graphs += 1,
                _ => return None,
            }
        }
        let expander = Expander::new(document).ok()?;
        let around = |nodes: &[&[u8]]| [&before, &nodes.join(&b',')[..], &after].concat();
        let with_first =
            outline.first.as_ref().and_then(|first| expander.try_out(&around(&[first, PROBE])));
        let prefixes = with_first.or_else(|| expander.try_out(&around(&[PROBE])))?;
        let (has_context, mut outer) = (context.is_some(), Context::new(document));
        let is_known = context.is_none_or(|it| outer.extend(it, document.job.options, 0).is_some());
        // A name that expands to nothing would give each piece a graph of its own.
        name.as_ref()
            .is_none_or(|name| is_known && outer.expand(name, Against::Base).is_some())
            .then_some(())?;
        Some(Self {
            expander,
            before,
            after,
            context: is_known.then_some(outer),
            has_context,
            name,
            prefixes,
        })
    }

    pub(super) fn read(self, outline: Outline<'_>, report: &mut Report<'_>) -> Result<(), Error> {
        report.lines = count_lines(&self.before);
        let parse = |packed: &Packed, batch: &mut Batch| match packed.unpack() {
            Ok(piece) => self.parse(&piece, batch),
            Err(error) => Outcome { faults: vec![Error::from(error).into()], ..Outcome::default() },
        };
        pool::run(
            &mut Pieces(outline.list, outline.pieces),
            parse,
            self.expander.document.job,
            report,
        )?;
        report.loaded.prefixes = self.prefixes;
        Ok(())
    }

    fn parse(&self, piece: &Piece, batch: &mut Batch) -> Outcome {
        let (text, mut builder) =
            (piece.text(), Builder::new(batch, self.expander.document, piece.number));
        let expander = Some(&self.expander).filter(|_| !self.has_context);
        let mut scanner =
            self.context.as_ref().map(|context| (Scanner::new(context, expander), context));
        let (mut others, mut start) = (Vec::new(), 0);
        for (end, _) in node_ends(text) {
            let is_scanned = builder.attempt(|builder| {
                let (scanner, context) = scanner.as_mut()?;
                if let Some(name) = &self.name {
                    builder.graph = Some(scan::graph(name, context, builder)?);
                }
                scanner.node(&text[start..end - 1], false, builder)
            });
            others.extend((!is_scanned).then_some(start..end - 1));
            start = end;
        }
        let faults =
            if others.is_empty() { Vec::new() } else { self.expand(piece, &others, &mut builder) };
        Outcome { lines: count_lines(text), faults, ..Outcome::default() }
    }

    /// Gives oxjsonld a document with only these nodes of a piece, and returns its faults.
    fn expand(
        &self,
        piece: &Piece,
        nodes: &[Range<usize>],
        builder: &mut Builder<'_>,
    ) -> Vec<Fault> {
        // With an empty node at the end, a node that is missing is a fault, as it is in the document.
        let (mut text, mut starts) = (self.before.clone(), Vec::new());
        for span in nodes {
            starts.push(text.len());
            text.extend(piece.text()[span.clone()].iter().chain(b","));
        }
        let end = text.len();
        text.extend(b"{}".iter().chain(&self.after));
        let place =
            |error: Error, offset: usize| match starts.partition_point(|&start| start <= offset) {
                node @ 1.. if offset < end => {
                    piece.place(error, nodes[node - 1].start + offset - starts[node - 1])
                }
                0 => error.at(&self.before, offset).in_whole_input(),
                _ => error,
            };
        let (mut faults, options) = (Vec::new(), self.expander.document.job.options);
        let parsed =
            document::parse(&text, &place, &self.expander, builder, skipping(&mut faults, options));
        // oxjsonld does not say where the structure is wrong, so the first such node is searched for.
        let at_node = |error: Error| {
            let is_sound = |&cut: &usize| {
                self.expander.try_out(&[&text[..cut], &text[end..]].concat()).is_some()
            };
            let node = &nodes[starts[1..].partition_point(is_sound)];
            let offset = node.end - piece.text()[node.clone()].trim_ascii_start().len();
            piece.place(error, offset)
        };
        let error = parsed.err().map(|it| if it.place.is_some() { it } else { at_node(it) });
        faults.extend(error.map(Fault::from));
        faults
    }
}

/// The pieces of a list, and how many are left.
struct Pieces(Spool, u64);

impl Splitter for Pieces {
    type Piece = Packed;

    fn next(&mut self, piece: &mut Packed) -> Result<bool, Error> {
        *piece = self.0.pop()?.unwrap_or_default();
        self.1 -= 1;
        Ok(self.1 > 0)
    }
}
