//! Serves RDF Patch: changes to the asserted triples in, changes to the closure out.

use std::io::{BufRead, BufWriter, Write};

use thence_loader::patch::{Brackets, Operation, Reader, push_row};
use thence_loader::{Batch, ErrorKind, ReadOptions};

use super::reasoner::Reasoner;
use crate::maintain::Action;
use crate::model::Triple;
use crate::runtime::Error;
use crate::view::Sign;

const ABORTED: &[u8] = b"TX .\nTA .\n";

/// How RDF Patch is written.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct PatchOptions {
    brackets: Brackets,
}

impl PatchOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes every blank node as `<_:b>`, as Jena does, rather than as `_:b`.
    pub fn bracket_blank_nodes(mut self, bracket: bool) -> Self {
        self.brackets = if bracket { Brackets::Always } else { Brackets::WhereNeeded };
        self
    }
}

impl Reasoner {
    /// Writes the whole closure as one transaction of RDF Patch, and flushes `sink`.
    ///
    /// # Errors
    /// If the sink fails.
    pub fn write_patch(&self, sink: impl Write) -> Result<(), Error> {
        self.write_patch_with(sink, &PatchOptions::new())
    }

    /// [`Reasoner::write_patch`], with options.
    ///
    /// # Errors
    /// If the sink fails.
    pub fn write_patch_with(&self, sink: impl Write, write: &PatchOptions) -> Result<(), Error> {
        let mut sink = BufWriter::with_capacity(64 << 10, sink);
        self.answer(&mut sink, std::iter::empty(), self.view().all(), write)
    }

    /// Applies RDF Patch until `input` ends, and answers each transaction at once with the change
    /// in the closure. A row outside a transaction is one by itself. Errors call the input `name`.
    ///
    /// If `options` skip invalid statements, a transaction with a bad row is answered as aborted.
    ///
    /// # Errors
    /// A bad row, or an input that ends inside a transaction. Nothing of that transaction is applied.
    pub fn follow_patch(
        &mut self,
        name: &str,
        input: impl BufRead,
        sink: impl Write,
        options: &ReadOptions,
    ) -> Result<(), Error> {
        self.follow_patch_with(name, input, sink, options, &PatchOptions::new())
    }

    /// [`Reasoner::follow_patch`], with options for the answers.
    ///
    /// # Errors
    /// As [`Reasoner::follow_patch`].
    pub fn follow_patch_with(
        &mut self,
        name: &str,
        input: impl BufRead,
        sink: impl Write,
        read: &ReadOptions,
        write: &PatchOptions,
    ) -> Result<(), Error> {
        let (mut reader, mut sink) =
            (Reader::new(input, name, read), BufWriter::with_capacity(64 << 10, sink));
        while let Some(is_committed) = self.apply_next(&mut reader)? {
            if is_committed {
                let changes = |sign| self.view().changes(sign);
                self.answer(&mut sink, changes(Sign::Removed), changes(Sign::Added), write)?;
            } else {
                sink.write_all(ABORTED).and_then(|()| sink.flush())?;
            }
        }
        Ok(())
    }

    /// Reads one transaction, and returns whether it was committed, or `None` at the end.
    fn apply_next(&mut self, reader: &mut Reader<'_, impl BufRead>) -> Result<Option<bool>, Error> {
        let mut transaction = self.transaction();
        let (mut is_open, mut is_sound) = (false, true);
        loop {
            let misplaced = |reader: &Reader<'_, _>, message| {
                reader.fault(ErrorKind::InvalidStatement, message)
            };
            let mut record = |action, triple: [String; 3], graph| {
                let add = |batch: &mut Batch, term: String| Ok(batch.term(&term));
                // The transaction keeps the fault.
                _ = transaction.attempt(|it, maintainer, _| {
                    it.record(maintainer, action, (triple, graph), add)
                });
                Ok(())
            };
            let outcome = match reader.next_row() {
                Ok(None) if is_open => {
                    let message = "the input ends inside a transaction, which is not applied";
                    return Err(reader.fault(ErrorKind::Syntax, message).into());
                }
                Ok(None) => return Ok(None),
                Ok(Some(Operation::Begin)) if is_open => {
                    Err(misplaced(reader, "a transaction starts inside another"))
                }
                Ok(Some(Operation::Commit | Operation::Abort)) if !is_open => {
                    Err(misplaced(reader, "a transaction ends, but none has started"))
                }
                Ok(Some(row @ (Operation::Begin | Operation::Commit | Operation::Abort))) => {
                    (is_open, is_sound) =
                        (row == Operation::Begin, is_sound && row != Operation::Abort);
                    Ok(())
                }
                Ok(Some(Operation::Add(triple, graph))) => record(Action::Insert, triple, graph),
                Ok(Some(Operation::Delete(triple, graph))) => record(Action::Remove, triple, graph),
                // A bad row that still marks a border must not let the rows within it through.
                Err(error) => {
                    is_open =
                        reader.garbled_marker().map_or(is_open, |row| row == Operation::Begin);
                    Err(error)
                }
            };
            if let Err(error) = outcome {
                reader.skip(error)?;
                is_sound = false;
            }
            if !is_open {
                return if is_sound {
                    transaction.commit().map(|_| Some(true))
                } else {
                    Ok(Some(false))
                };
            }
        }
    }

    fn answer(
        &self,
        sink: &mut impl Write,
        removed: impl Iterator<Item = Triple>,
        added: impl Iterator<Item = Triple>,
        options: &PatchOptions,
    ) -> Result<(), Error> {
        let mut row = Vec::new();
        sink.write_all(b"TX .\n")?;
        for (code, triple) in
            removed.map(|triple| (b'D', triple)).chain(added.map(|triple| (b'A', triple)))
        {
            row.clear();
            push_row(&mut row, code, self.view().spell(triple), options.brackets);
            sink.write_all(&row)?;
        }
        sink.write_all(b"TC .\n")?;
        Ok(sink.flush()?)
    }
}
