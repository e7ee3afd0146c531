//! Python's tuples from a table.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::interrupt;
use crate::objects::Library;
use crate::table::Table;

/// An iterator of tuples. It makes the object for a term when it first comes to it.
#[pyclass(module = "thence._native")]
pub(crate) struct Rows {
    table: Arc<Table>,
    library: Library,
    /// By the numbers of the terms.
    objects: Vec<Option<Py<PyAny>>>,
    next: usize,
}

impl Rows {
    /// Those `objects` that are there stand for their terms.
    pub(crate) fn new(
        table: Arc<Table>,
        library: Library,
        mut objects: Vec<Option<Py<PyAny>>>,
    ) -> Self {
        objects.resize_with(table.terms.len(), || None);
        Self { table, library, objects, next: 0 }
    }

    fn object<'py>(&mut self, py: Python<'py>, number: usize) -> PyResult<Bound<'py, PyAny>> {
        if let Some(object) = &self.objects[number] {
            return Ok(object.bind(py).clone());
        }
        let object = self.library.make(py, &self.table.terms[number])?;
        self.objects[number] = Some(object.clone().unbind());
        Ok(object)
    }
}

impl<T: Into<Arc<Table>>> From<T> for Rows {
    fn from(table: T) -> Self {
        Self::new(table.into(), Library::Rdflib, Vec::new())
    }
}

#[pymethods]
impl Rows {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        if self.next == self.table.len() {
            return Ok(None);
        }
        interrupt::pause(py, self.next)?;
        let table = self.table.clone();
        let row = table.row(self.next).map(|it| it.map(|it| self.object(py, it)).transpose());
        let row = PyTuple::new(py, row.collect::<PyResult<Vec<_>>>()?)?;
        self.next += 1;
        Ok(Some(row))
    }

    fn __length_hint__(&self) -> usize {
        self.table.len() - self.next
    }
}
