//! Rows of terms, in which each distinct term is held, checked and converted once.

use std::hint::black_box;

use indexmap::IndexSet;
use thence::Cancellation;
use thence::oxrdf::{GraphNameRef, NamedOrBlankNodeRef, QuadRef, Term};

use crate::fault::Fault;
use crate::interrupt;
use crate::term::Spelled;

/// In place of a term's number: an unbound variable, or the default graph.
const NONE: u32 = u32::MAX;

/// How many scattered texts are fetched into the cache at once.
pub(crate) const WARMED: usize = 128;

/// Starts to fetch a text into the cache. In a tight loop, the waits overlap.
pub(crate) fn warm(text: &str) {
    black_box((text.as_bytes().first().copied(), text.as_bytes().last().copied()));
}

pub(crate) struct Table {
    pub(crate) terms: IndexSet<Spelled, foldhash::fast::RandomState>,
    cells: Vec<u32>,
    width: usize,
    len: usize,
}

impl Table {
    pub(crate) fn new(width: usize) -> Self {
        Self { terms: IndexSet::default(), cells: Vec::new(), width, len: 0 }
    }

    pub(crate) fn collect<Row: IntoIterator<Item: Into<Option<Spelled>>>>(
        width: usize,
        rows: impl IntoIterator<Item = Result<Row, Fault>>,
        cancellation: &Cancellation,
    ) -> Result<Self, Fault> {
        let (mut table, mut numbers) = (Self::new(width), Vec::new());
        for row in rows {
            if table.len.is_multiple_of(256) {
                interrupt::check(cancellation)?;
            }
            numbers.extend(row?.into_iter().map(|cell| Some(table.number(cell.into()?))));
            table.push(numbers.drain(..));
        }
        Ok(table)
    }

    /// That of a term, which is added if it is new.
    pub(crate) fn number(&mut self, term: Spelled) -> usize {
        self.terms.insert_full(term).0
    }

    /// Adds a row of numbers. Cells that it lacks are empty.
    pub(crate) fn push(&mut self, row: impl IntoIterator<Item = Option<usize>>) {
        self.cells.extend(row.into_iter().map(|it| it.map_or(NONE, |number| number as u32)));
        self.len += 1;
        self.cells.resize(self.len * self.width, NONE);
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The numbers of a row's terms.
    pub(crate) fn row(&self, at: usize) -> impl ExactSizeIterator<Item = Option<usize>> {
        self.cells[at * self.width..][..self.width]
            .iter()
            .map(|&it| (it != NONE).then_some(it as usize))
    }

    /// A row as a statement, with its object, if each term may stand where it does.
    pub(crate) fn quad(&self, at: usize) -> Option<(QuadRef<'_>, &Spelled)> {
        let mut row = self.row(at).map(|it| Some(&self.terms[it?]));
        let (s, p, o) = (row.next()??, row.next()??, row.next()??);
        let graph = match row.next().flatten() {
            Some(name) => node(&name.term)?.into(),
            None => GraphNameRef::DefaultGraph,
        };
        let Term::NamedNode(predicate) = &p.term else { return None };
        Some((QuadRef::new(node(&s.term)?, predicate, &o.term, graph), o))
    }

    pub(crate) fn quads(&self) -> impl Iterator<Item = QuadRef<'_>> {
        let rows = WARMED / self.width;
        (0..self.len).filter_map(move |at| {
            if at % rows == 0 {
                let next = self.cells[at * self.width..].iter().take(WARMED);
                for spelled in next.filter_map(|&number| self.terms.get_index(number as usize)) {
                    warm(match &spelled.term {
                        Term::NamedNode(iri) => iri.as_str(),
                        Term::Literal(literal) => literal.value(),
                        _ => "",
                    });
                }
            }
            Some(self.quad(at)?.0)
        })
    }
}

/// The term, if it can be a subject.
pub(crate) fn node(term: &Term) -> Option<NamedOrBlankNodeRef<'_>> {
    match term {
        Term::NamedNode(iri) => Some(iri.into()),
        Term::BlankNode(node) => Some(node.into()),
        _ => None,
    }
}
