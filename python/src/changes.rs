//! What a transaction has gathered. No reasoner is held until it commits.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use thence::{Cancellation, Transaction};

use crate::documents::{Documents, Read};
use crate::fault::Fault;
use crate::interrupt;
use crate::reader::Reader;
use crate::spellings::Spellings;
use crate::table::Table;

/// Up to this many triples are sorted and stored in no time.
const FEW: usize = 1024;

pub(crate) enum Statements {
    Table(Arc<Table>),
    Documents(Box<Documents>),
}

/// In order, each with whether it is asserted or retracted.
#[derive(Default)]
pub(crate) struct Steps(pub(crate) Vec<(Statements, bool)>);

impl Steps {
    pub(crate) fn are_few(&self) -> bool {
        let sizes = self.0.iter().map(|(statements, _)| match statements {
            Statements::Table(table) => Some(table.len()),
            Statements::Documents(_) => None,
        });
        sizes.sum::<Option<usize>>().is_some_and(|size| size <= FEW)
    }

    /// Returns what its documents came to, if it has any.
    pub(crate) fn stage(
        self,
        transaction: &mut Transaction<'_>,
        spellings: &mut Spellings,
        cancellation: &Cancellation,
    ) -> Result<Option<Read>, Fault> {
        let mut read = None;
        for (statements, is_in) in self.0 {
            match statements {
                Statements::Documents(all) => {
                    all.stage(transaction, is_in, read.get_or_insert_default())?
                }
                Statements::Table(table) => {
                    for (at, (quad, object)) in table.quads().enumerate() {
                        if at % FEW == FEW - 1 {
                            interrupt::check(cancellation)?;
                        }
                        spellings.note(quad.into(), object, is_in);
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

    fn update(
        &self,
        add: &Bound<'_, PyAny>,
        remove: &Bound<'_, PyAny>,
        lenient: bool,
    ) -> PyResult<()> {
        let reader = Reader { is_lenient: lenient, has_graphs: true, ..Reader::default() };
        let tables = [(reader.read(remove, |_| ())?, false), (reader.read(add, |_| ())?, true)];
        let tables = tables.into_iter().filter(|(table, _)| table.len() > 0);
        self.steps()
            .0
            .extend(tables.map(|(table, is_in)| (Statements::Table(table.into()), is_in)));
        Ok(())
    }

    fn read(&self, documents: Documents, is_loaded: bool) {
        self.steps().0.push((Statements::Documents(documents.into()), is_loaded));
    }
}
