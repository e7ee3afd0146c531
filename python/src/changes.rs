//! What a transaction has gathered. No reasoner is held until it commits.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use thence::{Cancellation, Transaction};

use crate::documents::{Documents, Read};
use crate::effort::Weight;
use crate::fault::Fault;
use crate::interrupt;
use crate::state::{Listing, State};
use crate::statements::Statements;
use crate::table::Table;

/// A commit of more is taken for a large one.
const FEW_STEPS: usize = 16;

pub(crate) enum Step {
    Table(Arc<Table>),
    Documents(Box<Documents>),
}

/// In order, each with whether it is asserted or retracted.
#[derive(Default)]
pub(crate) struct Steps(pub(crate) Vec<(Step, bool)>);

impl Steps {
    pub(crate) fn weight(&self) -> Weight {
        let weights = self.0.iter().map(|(step, _)| match step {
            Step::Table(table) if self.0.len() <= FEW_STEPS => Weight::of(table),
            _ => Weight::Bulk,
        });
        weights.max().unwrap_or(Weight::Data)
    }

    /// Commits them. Returns what their documents came to, the delta, and the unmatched removals.
    pub(crate) fn commit(
        self,
        state: &mut State,
        cancellation: &Cancellation,
    ) -> Result<(Option<Read>, Arc<Listing>, u64), Fault> {
        state.commit(self.weight(), cancellation, |reasoner, spellings| {
            for (step, is_in) in &self.0 {
                if let Step::Table(table) = step {
                    spellings.note(reasoner, table, *is_in, cancellation)?;
                }
            }
            let mut transaction = reasoner.transaction_until(cancellation);
            let read = self.stage(&mut transaction, cancellation)?;
            Ok((read, transaction.commit()?))
        })
    }

    fn stage(
        self,
        transaction: &mut Transaction<'_>,
        cancellation: &Cancellation,
    ) -> Result<Option<Read>, Fault> {
        let mut read = None;
        for (step, is_in) in self.0 {
            match step {
                Step::Documents(all) => {
                    all.stage(transaction, is_in, read.get_or_insert_default())?
                }
                Step::Table(table) => {
                    for quad in table.quads() {
                        interrupt::check(cancellation)?;
                        if is_in {
                            transaction.insert_quad(quad)
                        } else {
                            transaction.remove_quad(quad)
                        }
                    }
                }
            }
        }
        Ok(read)
    }
}

#[pyclass(frozen, module = "thence._native")]
#[derive(Default)]
pub(crate) struct Changes(Mutex<Steps>);

impl Changes {
    pub(crate) fn steps(&self) -> MutexGuard<'_, Steps> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Changes {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn add_statements(&self, mut statements: PyRefMut<'_, Statements>, is_inserted: bool) {
        let table = statements.take();
        if table.len() > 0 {
            self.steps().0.push((Step::Table(table.into()), is_inserted));
        }
    }

    fn add_documents(&self, documents: Documents, is_loaded: bool) {
        self.steps().0.push((Step::Documents(documents.into()), is_loaded));
    }
}
