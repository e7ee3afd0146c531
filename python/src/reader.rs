//! A table from Python's statements.
//!
//! rdflib lists a graph in no order, so to copy a term and to number it are both mostly waits for memory. One
//! thread copies a chunk, with the GIL, while another numbers and checks the chunk before.

use std::thread;

use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyString, PyTuple};

use crate::fault::Fault;
use crate::interrupt;
use crate::objects::{self, Library, invalid};
use crate::table::{Table, WARMED, warm};
use crate::term::{Spelled, flaw};

type Object<'py> = Bound<'py, PyAny>;

/// The statements of one chunk.
const CHUNK: usize = 4096;

/// How statements are read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reader {
    pub(crate) library: Library,
    pub(crate) is_lenient: bool,
    /// Whether a fourth term names a graph. Otherwise it is passed over.
    pub(crate) has_graphs: bool,
}

/// Some statements, as Python has them and as terms.
#[derive(Default)]
struct Chunk<'py> {
    statements: Vec<Object<'py>>,
    objects: Vec<Object<'py>>,
    terms: Vec<Spelled>,
    /// How many terms each statement has.
    widths: Vec<usize>,
}

/// What is wrong in a chunk.
enum Flaw {
    Statement(usize),
    Term { statement: usize, term: usize, cause: String },
}

impl Reader {
    /// Checks all `statements`, and gives `keep` the first object that stands for each term of the table.
    pub(crate) fn read<'py>(
        self,
        statements: &Object<'py>,
        mut keep: impl FnMut(&Object<'py>),
    ) -> PyResult<Table> {
        let (mut table, mut rest) =
            (Table::new(3 + usize::from(self.has_graphs)), statements.try_iter()?);
        let mut chunk = self.copy(&mut rest, 0)?;
        while !chunk.statements.is_empty() {
            let (Chunk { statements, objects, terms, widths }, done) = (chunk, table.len());
            let number = || self.number(&mut table, terms, &widths);
            let (new, next) = match statements.len() {
                CHUNK => beside(number, || self.copy(&mut rest, done + CHUNK))?,
                _ => (number(), Ok(Chunk::default())),
            };
            let new = new.map_err(|flaw| flaw.raise(&statements, &objects))?;
            new.into_iter().for_each(|at| keep(&objects[at]));
            chunk = next?;
        }
        Ok(table)
    }

    fn copy<'py>(self, rest: &mut Bound<'py, PyIterator>, done: usize) -> PyResult<Chunk<'py>> {
        let mut chunk = Chunk::default();
        for (turn, statement) in (done..).zip(rest.take(CHUNK)) {
            let statement = statement?;
            interrupt::pause(statement.py(), turn)?;
            chunk.widths.push(self.split(&statement, &mut chunk.objects)?);
            chunk.statements.push(statement);
        }
        chunk.terms.reserve_exact(chunk.objects.len());
        for objects in chunk.objects.chunks(WARMED) {
            let texts = objects.iter().filter_map(|it| it.cast::<PyString>().ok()?.to_str().ok());
            texts.for_each(warm);
            for object in objects {
                chunk.terms.push(self.library.read(object)?);
            }
        }
        Ok(chunk)
    }

    /// Appends the objects of a statement's terms, and returns how many they are.
    fn split<'py>(
        self,
        statement: &Object<'py>,
        objects: &mut Vec<Object<'py>>,
    ) -> PyResult<usize> {
        let start = objects.len();
        if let Ok(tuple) = statement.cast::<PyTuple>() {
            objects.extend(tuple.iter().take(5));
        } else if !statement.is_instance_of::<PyString>()
            && let Ok(all) = statement.try_iter()
        {
            all.take(5).try_for_each(|object| object.map(|it| objects.push(it)))?;
        }
        if !(3..=4).contains(&(objects.len() - start)) {
            return Err(invalid(
                statement,
                "is not a triple: expected an iterable of (subject, predicate, object)",
            ));
        }
        let graph = objects.drain(start + 3..).next();
        if let Some(graph) = graph.filter(|_| self.has_graphs) {
            objects.extend(Some(objects::graph_name(&graph)?).filter(|name| !name.is_none()));
        }
        Ok(objects.len() - start)
    }

    /// Adds statements to the table. Returns where those of the `terms` are that are new to it.
    fn number(
        self,
        table: &mut Table,
        terms: Vec<Spelled>,
        widths: &[usize],
    ) -> Result<Vec<usize>, Flaw> {
        let (mut terms, mut new) = (terms.into_iter().enumerate(), Vec::new());
        for (statement, &width) in widths.iter().enumerate() {
            let mut row = [None; 4];
            for ((at, term), cell) in terms.by_ref().take(width).zip(&mut row) {
                let known = table.terms.len();
                if *cell.insert(table.number(term)) < known {
                    continue;
                }
                if !self.is_lenient
                    && let Some(cause) = flaw(table.terms[known].term.as_ref())
                {
                    return Err(Flaw::Term { statement, term: at, cause });
                }
                new.push(at);
            }
            table.push(row);
            table.quad(table.len() - 1).ok_or(Flaw::Statement(statement))?;
        }
        Ok(new)
    }
}

impl Flaw {
    fn raise(self, statements: &[Object<'_>], objects: &[Object<'_>]) -> PyErr {
        match self {
            Self::Statement(at) => invalid(
                &statements[at],
                "is not valid RDF: a predicate must be an IRI, and a subject or a graph's name an IRI or a \
                 blank node",
            ),
            Self::Term { statement, term, cause } => {
                let place = objects::shown(&statements[statement]);
                invalid(&objects[term], &format!("{cause}, in {place}; lenient=True lets it in"))
            }
        }
    }
}

/// Does `there` on another thread, and `here` on this one meanwhile.
fn beside<A: Send, B>(
    there: impl FnOnce() -> A + Send,
    here: impl FnOnce() -> B,
) -> Result<(A, B), Fault> {
    thread::scope(|scope| {
        let other = thread::Builder::new().spawn_scoped(scope, there).map_err(Fault::no_thread)?;
        let own = here();
        Ok((other.join().map_err(Fault::panic)?, own))
    })
}
