//! Python's tuples from a table, a chunk at a time. `_rows.py` makes the objects for the terms in between.

use std::ops::Range;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::objects::describe;
use crate::table::Table;

/// The rows of one chunk.
const CHUNK: usize = 1024;

#[pyclass(module = "thence._native")]
pub(crate) struct Rows {
    table: Arc<Table>,
    /// By their numbers, the terms that have objects already.
    known: Vec<Option<Py<PyAny>>>,
    /// How many terms and rows have been handed out.
    terms: usize,
    rows: usize,
}

impl Rows {
    pub(crate) fn new(table: Arc<Table>, known: Vec<Option<Py<PyAny>>>) -> Self {
        Self { table, known, terms: 0, rows: 0 }
    }

    fn chunk(&self) -> Range<usize> {
        self.rows..self.table.len().min(self.rows + CHUNK)
    }
}

impl<T: Into<Arc<Table>>> From<T> for Rows {
    fn from(table: T) -> Self {
        Self::new(table.into(), Vec::new())
    }
}

#[pymethods]
impl Rows {
    /// The terms that the next chunk needs and no earlier one did, each as an object or as a description.
    fn next_terms<'py>(&mut self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let last = self.chunk().flat_map(|at| self.table.row(at)).flatten().max();
        let numbers = self.terms..last.map_or(0, |last| last + 1).max(self.terms);
        self.terms = numbers.end;
        let term = |number: usize| match self.known.get_mut(number).and_then(Option::take) {
            Some(object) => Ok(object.into_bound(py)),
            None => describe(py, &self.table.terms[number]),
        };
        numbers.map(term).collect()
    }

    /// The next chunk, given an object for each term so far.
    fn next_rows<'py>(
        &mut self,
        objects: &Bound<'py, PyList>,
    ) -> PyResult<Vec<Bound<'py, PyTuple>>> {
        let (chunk, mut cells) = (self.chunk(), Vec::new());
        self.rows = chunk.end;
        let row = |at| {
            for number in self.table.row(at) {
                cells.push(number.map(|it| objects.get_item(it)).transpose()?);
            }
            PyTuple::new(objects.py(), cells.drain(..))
        };
        chunk.map(row).collect()
    }

    fn __len__(&self) -> usize {
        self.table.len() - self.rows
    }
}
