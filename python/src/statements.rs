//! A table from Python's statements.
//!
//! rdflib lists a graph in no order, so to copy a term and to number it are both mostly waits for memory. While
//! Python lists a chunk and it is copied, another thread numbers and checks the chunk before.

use std::mem::replace;
use std::thread::{self, JoinHandle};

use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

use crate::fault::Fault;
use crate::objects::{self, Library, invalid};
use crate::table::{Table, WARMED, warm};
use crate::term::{Spelled, flaw};

type Object<'py> = Bound<'py, PyAny>;

#[pyclass(module = "thence._native")]
pub(crate) struct Statements {
    library: Library,
    is_lenient: bool,
    /// Empty while a chunk is being numbered.
    table: Table,
    /// The first object that stood for each term of the table.
    objects: Vec<Py<PyAny>>,
    numbering: Option<(JoinHandle<Numbered>, Chunk)>,
}

/// Some statements as Python has them, and all their terms.
struct Chunk {
    statements: Vec<Py<PyAny>>,
    objects: Vec<Py<PyAny>>,
}

/// The table, and where those terms are in the chunk that were new to it.
type Numbered = Result<(Table, Vec<usize>), Flaw>;

/// What is wrong in a chunk.
enum Flaw {
    Statement(usize),
    Term { statement: usize, term: usize, cause: String },
}

#[pymethods]
impl Statements {
    /// If it `has_graphs`, a fourth term names one. Otherwise that is passed over.
    #[new]
    fn new(of_oxigraph: bool, lenient: bool, has_graphs: bool) -> Self {
        Self {
            library: if of_oxigraph { Library::Oxigraph } else { Library::Rdflib },
            is_lenient: lenient,
            table: Table::new(3 + usize::from(has_graphs)),
            objects: Vec::new(),
            numbering: None,
        }
    }

    /// A fault may show only in the next call, unless this `is_last`.
    fn extend(
        &mut self,
        py: Python<'_>,
        statements: Vec<Object<'_>>,
        is_last: bool,
    ) -> PyResult<()> {
        let mut objects = Vec::with_capacity(3 * statements.len());
        let widths = statements.iter().map(|statement| self.split(statement, &mut objects));
        let widths = widths.collect::<PyResult<Vec<_>>>()?;
        let terms = self.copy(&objects)?;
        if let Some((thread, chunk)) = self.numbering.take() {
            self.accept(py, thread.join().map_err(Fault::panic)?, &chunk)?;
        }
        let [statements, objects] =
            [statements, objects].map(|all| all.into_iter().map(Bound::unbind).collect());
        let (chunk, table, is_lenient) =
            (Chunk { statements, objects }, self.take(), self.is_lenient);
        let work = move || number(table, terms, &widths, is_lenient);
        if is_last {
            return self.accept(py, work(), &chunk);
        }
        self.numbering =
            Some((thread::Builder::new().spawn(work).map_err(Fault::no_thread)?, chunk));
        Ok(())
    }
}

impl Statements {
    pub(crate) fn take(&mut self) -> Table {
        let empty = Table::new(self.table.width());
        replace(&mut self.table, empty)
    }

    /// The object that came in for the term with this number.
    pub(crate) fn object(&self, py: Python<'_>, number: usize) -> Option<Py<PyAny>> {
        Some(self.objects.get(number)?.clone_ref(py))
    }

    /// Appends the objects of a statement's terms, and returns how many they are.
    fn split<'py>(
        &self,
        statement: &Object<'py>,
        objects: &mut Vec<Object<'py>>,
    ) -> PyResult<usize> {
        let start = objects.len();
        if let Ok(tuple) = statement.cast::<PyTuple>() {
            objects.extend(tuple.iter().take(5));
        } else if statement.is_instance_of::<PyString>() {
            return Err(invalid(
                statement,
                "is not a triple; one triple by itself goes in a list, as [triple]",
            ));
        } else if let Ok(all) = statement.try_iter() {
            all.take(5).try_for_each(|object| object.map(|it| objects.push(it)))?;
        }
        if !(3..=4).contains(&(objects.len() - start)) {
            return Err(invalid(statement, "is not a triple or a quad"));
        }
        let graph = objects.drain(start + 3..).next();
        objects.extend(graph.filter(|_| self.table.width() == 4).and_then(objects::graph_name));
        Ok(objects.len() - start)
    }

    fn copy(&self, objects: &[Object<'_>]) -> PyResult<Vec<Spelled>> {
        let mut terms = Vec::with_capacity(objects.len());
        for objects in objects.chunks(WARMED) {
            objects
                .iter()
                .filter_map(|it| it.cast::<PyString>().ok()?.to_str().ok())
                .for_each(warm);
            for object in objects {
                terms.push(self.library.read(object)?);
            }
        }
        Ok(terms)
    }

    fn accept(
        &mut self,
        py: Python<'_>,
        numbered: Numbered,
        Chunk { statements, objects }: &Chunk,
    ) -> PyResult<()> {
        let (table, new) = numbered.map_err(|flaw| match flaw {
            Flaw::Statement(at) => invalid(
                statements[at].bind(py),
                "is not valid RDF: a predicate must be an IRI, and a subject or a graph's name an IRI or a \
                 blank node",
            ),
            Flaw::Term { statement, term, cause } => {
                let place = objects::shown(statements[statement].bind(py));
                let hint = "hint: expand() and Reasoner() let it in with lenient=True";
                invalid(objects[term].bind(py), &format!("{cause}, in {place}\n{hint}"))
            }
        })?;
        self.table = table;
        self.objects.extend(new.into_iter().map(|at| objects[at].clone_ref(py)));
        Ok(())
    }
}

/// Adds statements to a table. Each has as many of the `terms` as its width.
fn number(mut table: Table, terms: Vec<Spelled>, widths: &[usize], is_lenient: bool) -> Numbered {
    let (mut terms, mut new) = (terms.into_iter().enumerate(), Vec::new());
    for (statement, &width) in widths.iter().enumerate() {
        let mut row = [None; 4];
        for ((at, term), cell) in terms.by_ref().take(width).zip(&mut row) {
            let known = table.terms.len();
            if *cell.insert(table.number(term)) < known {
                continue;
            }
            if !is_lenient && let Some(cause) = flaw(table.terms[known].term.as_ref()) {
                return Err(Flaw::Term { statement, term: at, cause });
            }
            new.push(at);
        }
        table.push(row);
        table.quad(table.len() - 1).ok_or(Flaw::Statement(statement))?;
    }
    Ok((table, new))
}
