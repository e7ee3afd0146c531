//! Counts what was read, and decides of each fault whether reading goes on.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write as _;
use std::sync::Arc;

use hashbrown::HashSet;
use oxiri::Iri;

use super::job::{BATCH, Job};
use super::options::{ReadOptions, Rejected};
use crate::input::LineRange;
use crate::{Batch, Error, ErrorKind, Format, Place};

/// What reading one document came to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Loaded {
    /// The statements read, counting repeats.
    pub statements: u64,
    /// The invalid statements left out.
    pub skipped: u64,
    /// The prefixes that the document declares, by name.
    pub prefixes: BTreeMap<String, String>,
    /// What it names with `owl:imports`. Reading does not follow these.
    pub imports: BTreeSet<String>,
    /// The IRIs by which it may be imported: its own URL, and those of the ontologies and versions
    /// that it declares.
    pub names: BTreeSet<String>,
}

impl Loaded {
    /// Adds what another document came to. Of two prefixes with one name, the first stays.
    pub fn merge(&mut self, other: Self) {
        self.statements += other.statements;
        self.skipped += other.skipped;
        other
            .prefixes
            .into_iter()
            .for_each(|(name, iri)| _ = self.prefixes.entry(name).or_insert(iri));
        self.imports.extend(other.imports);
        self.names.extend(other.names);
    }
}

/// Something wrong in a document, and the statement that it spoils.
pub(super) struct Fault {
    pub(super) error: Error,
    pub(super) text: Vec<u8>,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { error, text: Vec::new() }
    }
}

impl Fault {
    /// Whether reading goes on after this.
    pub(super) fn is_skipped(&self, options: &ReadOptions) -> bool {
        self.error.kind == ErrorKind::InvalidStatement && options.on_invalid.is_some()
    }
}

/// What follows each statement in a piece: a fault that is skipped is kept, and any other ends the parsing.
pub(super) fn skipping(
    faults: &mut Vec<Fault>,
    options: &ReadOptions,
) -> impl FnMut(&mut Batch, Result<(), Fault>) -> Result<(), Error> {
    |_, outcome| match outcome {
        Err(fault) if !fault.is_skipped(options) => Err(fault.error),
        _ => {
            faults.extend(outcome.err());
            Ok(())
        }
    }
}

/// An `rdf:ID` of RDF/XML, with its base. A document may use each only once.
pub(super) type Id = (Option<Arc<Iri<String>>>, String);

/// One of those, with the line and the column of its tag.
pub(super) type IdUse = (Id, (u64, u64));

pub(super) fn used_twice((_, id): &Id) -> Error {
    Error::new(ErrorKind::Syntax, format!("the rdf:ID '{id}' is used twice")).forgivable(true)
}

/// Takes a document's faults in order, and decides whether each ends the reading.
pub(super) struct Report<'a> {
    name: String,
    options: &'a ReadOptions,
    guess: Option<Format>,
    /// The lines before the text that faults are now placed in.
    pub(super) lines: u64,
    /// Where reading began, until the lines before it are in `lines`.
    range: Option<LineRange>,
    pub(super) ids: HashSet<Id>,
    pub(super) loaded: Loaded,
}

impl<'a> Report<'a> {
    pub(super) fn new(
        name: String,
        options: &'a ReadOptions,
        format: Format,
        is_guessed: bool,
    ) -> Self {
        Self {
            name,
            options,
            guess: is_guessed.then_some(format),
            lines: 0,
            range: None,
            ids: HashSet::new(),
            loaded: Loaded::default(),
        }
    }

    pub(super) fn start_at(&mut self, range: LineRange) {
        self.range = Some(range);
    }

    /// Takes the faults and the ids of one piece.
    pub(super) fn take(&mut self, mut faults: Vec<Fault>, ids: Vec<IdUse>) -> Result<(), Error> {
        if let Some((id, position)) =
            ids.into_iter().find_map(|(id, at)| Some((self.ids.replace(id)?, at)))
        {
            let is_before =
                |place: &Place| place.line.zip(place.column).is_none_or(|at| at < position);
            faults.retain(|fault| fault.error.place.as_deref().is_none_or(is_before));
            faults.push(used_twice(&id).at_position(position).into());
        }
        faults.into_iter().try_for_each(|fault| self.fault(fault))
    }

    /// What follows each statement of a document that is not cut: it is counted or reported, and a full
    /// batch is handed on.
    pub(super) fn statement(
        &mut self,
        outcome: Result<(), Fault>,
        batch: &mut Batch,
        job: Job<'_>,
    ) -> Result<(), Error> {
        match outcome {
            Ok(()) => self.loaded.statements += 1,
            Err(fault) => self.fault(fault)?,
        }
        if batch.triples().len() == BATCH {
            (job.sink)(batch)?;
            batch.clear();
        }
        Ok(())
    }

    pub(super) fn fault(&mut self, fault: Fault) -> Result<(), Error> {
        if let Some(range) = self.range.take() {
            self.lines += range.lines_before()?;
        }
        let handler = self.options.on_invalid.as_ref().filter(|_| fault.is_skipped(self.options));
        let mut error = fault.error.below(self.lines).in_file(&self.name);
        if let (Some(format), ErrorKind::InvalidStatement) = (self.guess, error.kind) {
            let format =
                if format == Format::TriG { "Turtle or TriG".into() } else { format.to_string() };
            let _ = write!(error.message, " (read as {format}, going by the content)");
        }
        let Some(handler) = handler else { return Err(error) };
        self.loaded.skipped += 1;
        Ok(handler(&Rejected { error: &error, text: &fault.text })?)
    }

    pub(super) fn finish(self) -> Loaded {
        self.loaded
    }
}
