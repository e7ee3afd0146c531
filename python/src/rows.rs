//! Tables from Python's statements, and Python's tuples from tables.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

use crate::interrupt;
use crate::objects::{self, Library, invalid};
use crate::table::Table;
use crate::term::flaw;

/// How statements are read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reader {
    pub(crate) library: Library,
    pub(crate) is_lenient: bool,
    /// Whether a fourth term names a graph. Otherwise it is passed over.
    pub(crate) has_graphs: bool,
}

impl Reader {
    /// Checks all `statements`, and gives `keep` the first object that stands for each term of the table.
    pub(crate) fn read<'py>(
        self,
        statements: &Bound<'py, PyAny>,
        mut keep: impl FnMut(&Bound<'py, PyAny>),
    ) -> PyResult<Table> {
        let (mut table, mut objects) = (Table::new(3 + usize::from(self.has_graphs)), Vec::new());
        let mut terms = Vec::new();
        for (at, statement) in statements.try_iter()?.enumerate() {
            interrupt::pause(statements.py(), at)?;
            let (statement, mut known) = (statement?, table.terms.len());
            self.split(&statement, &mut objects)?;
            for object in &objects {
                terms.push(Some(self.library.read(object)?));
            }
            table.push(terms.drain(..));
            for (object, number) in objects.iter().zip(table.row(at)) {
                if number != Some(known) {
                    continue;
                }
                if !self.is_lenient
                    && let Some(flaw) = flaw(table.terms[known].term.as_ref())
                {
                    let place = objects::shown(&statement);
                    return Err(invalid(
                        object,
                        &format!("{flaw}, in {place}; lenient=True lets it in"),
                    ));
                }
                keep(object);
                known += 1;
            }
            if table.quad(at).is_none() {
                let rule = "is not valid RDF: a predicate must be an IRI, and a subject or a graph's \
                            name an IRI or a blank node";
                return Err(invalid(&statement, rule));
            }
        }
        Ok(table)
    }

    fn split<'py>(
        self,
        statement: &Bound<'py, PyAny>,
        objects: &mut Vec<Bound<'py, PyAny>>,
    ) -> PyResult<()> {
        objects.clear();
        if let Ok(tuple) = statement.cast::<PyTuple>() {
            objects.extend(tuple.iter().take(5));
        } else if !statement.is_instance_of::<PyString>()
            && let Ok(all) = statement.try_iter()
        {
            all.take(5).try_for_each(|object| object.map(|it| objects.push(it)))?;
        }
        if !(3..=4).contains(&objects.len()) {
            return Err(invalid(
                statement,
                "is not a triple: expected an iterable of (subject, predicate, object)",
            ));
        }
        if let Some(graph) = objects.split_off(3).pop().filter(|_| self.has_graphs) {
            objects.extend(Some(objects::graph_name(&graph)?).filter(|name| !name.is_none()));
        }
        Ok(())
    }
}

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
