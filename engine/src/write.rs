//! Writes the closure as a document.

use std::collections::BTreeMap;
use std::io::Write;
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use oxrdf::NamedNode;
use thence_loader::{Compression, Format, Id, Writer, push_line, spelling};

use crate::closure::{Closure, Expander};
use crate::model::Quad;
use crate::vocabulary::DEFAULT_GRAPH;
use crate::{Error, ErrorKind, Reasoner, parallel};

/// The text that a thread gathers before it writes: small enough to be copied out of its cache.
const BUFFER_BYTES: usize = 256 << 10;

/// The text that a thread may gather while it waits for its turn in a sorted output.
const BACKLOG_BYTES: usize = 16 << 20;

/// How [`Reasoner::write`] writes. By default it writes the whole closure as canonical N-Triples,
/// grouped by subject and in no other order.
#[derive(Clone, Debug)]
#[must_use]
pub struct WriteOptions {
    format: Format,
    compression: Option<Compression>,
    inferred_only: bool,
    pub(crate) sort: bool,
    inferred_graph: Option<NamedNode>,
    prefixes: BTreeMap<String, String>,
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self {
            format: Format::NTriples,
            compression: None,
            inferred_only: false,
            sort: false,
            inferred_graph: None,
            prefixes: BTreeMap::new(),
        }
    }
}

impl WriteOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes this format. In one that has graphs, asserted triples keep theirs.
    pub fn format(mut self, format: Format) -> Self {
        self.format = format;
        self
    }

    /// Compresses the document.
    pub fn compression(mut self, compression: Compression) -> Self {
        self.compression = Some(compression);
        self
    }

    /// Leaves out the asserted triples.
    pub fn inferred_only(mut self, inferred_only: bool) -> Self {
        self.inferred_only = inferred_only;
        self
    }

    /// Sorts by the bytes of the N-Triples spelling, so the same closure gives the same document.
    pub fn sort(mut self, sort: bool) -> Self {
        self.sort = sort;
        self
    }

    /// Puts the inferred triples in this graph, rather than the default one.
    pub fn inferred_graph(mut self, graph: NamedNode) -> Self {
        self.inferred_graph = Some(graph);
        self
    }

    /// Declares a prefix, where the format has them.
    pub fn prefix(mut self, name: impl Into<String>, iri: impl Into<String>) -> Self {
        self.prefixes.insert(name.into(), iri.into());
        self
    }

    /// Starts the document, and returns the spelling of the inferred graph.
    pub(crate) fn open<'a>(
        &self,
        sink: &'a mut (dyn Write + Send),
    ) -> Result<(Writer<'a>, Option<String>), Error> {
        if self.inferred_graph.is_some() && !self.format.has_graphs() {
            let message = format!(
                "{} has no named graphs, so none can take the inferred triples",
                self.format
            );
            return Err(Error::new(ErrorKind::Setting, message));
        }
        let inferred_graph = self.inferred_graph.as_ref().map(spelling::spell).transpose()?;
        Ok((Writer::new(sink, self.format, self.compression, &self.prefixes)?, inferred_graph))
    }

    pub(crate) fn written(&self, reasoner: &Reasoner, listers: &[Lister]) -> Written {
        let has_names = reasoner.store.graphs.names().next().is_some();
        Written {
            triples: listers.iter().map(|lister| lister.triples).sum(),
            statements: listers.iter().map(|lister| lister.statements).sum(),
            dropped_graph_names: has_names && !self.format.has_graphs() && !self.inferred_only,
        }
    }

    /// What decides which statements are written, and in which syntax.
    #[cfg(feature = "cluster")]
    pub(crate) fn summary(&self) -> String {
        let graph =
            self.inferred_graph.as_ref().map(|graph| format!(", inferred triples in {graph}"));
        format!(
            "{}{}{}",
            self.format,
            if self.inferred_only { ", inferred only" } else { "" },
            graph.unwrap_or_default()
        )
    }

    fn has_lines(&self) -> bool {
        matches!(self.format, Format::NTriples | Format::NQuads)
    }
}

/// What writing came to.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Written {
    /// The triples of the closure that were looked at, asserted or inferred.
    pub triples: u64,
    /// The statements written. A triple counts once for each graph that it was written in.
    pub statements: u64,
    /// Whether triples of named graphs were written without their graphs.
    pub dropped_graph_names: bool,
}

impl Reasoner {
    /// Writes the closure, and flushes `sink`.
    ///
    /// # Errors
    /// If the sink fails, or the format cannot express a statement. Part of the document may have
    /// been written by then.
    pub fn write(
        &self,
        mut sink: impl Write + Send,
        options: &WriteOptions,
    ) -> Result<Written, Error> {
        let (mut writer, inferred_graph) = options.open(&mut sink)?;
        let job = Job {
            closure: self.closure(),
            options,
            inferred_graph: inferred_graph.as_deref(),
            sorted: None,
        };
        let job = Job { sorted: options.sort.then(|| job.sorted_subjects()), ..job };
        let listers = if options.has_lines() {
            job.lines(&mut writer)?
        } else {
            vec![job.document(&mut writer)?]
        };
        writer.finish()?;
        sink.flush()?;
        let written = options.written(self, &listers);
        self.len.get_or_init(|| written.triples);
        Ok(written)
    }
}

/// Stands for the graph that the options name for inferred triples.
pub(crate) const INFERRED_GRAPH: Id = Id::MAX;

/// Lists the statements to write, subject by subject.
#[derive(Debug, Default)]
pub(crate) struct Lister {
    expander: Expander,
    /// The triples of the closure seen so far, written or not.
    triples: u64,
    statements: u64,
}

impl Lister {
    /// Appends the statements about `s` whose predicates `is_predicate` accepts.
    #[inline]
    pub(crate) fn list(
        &mut self,
        closure: Closure<'_>,
        options: &WriteOptions,
        s: Id,
        is_predicate: impl Fn(Id) -> bool,
        out: &mut Vec<Quad>,
    ) {
        let (start, has_graphs) = (out.len(), options.format.has_graphs());
        for fact in self
            .expander
            .expand(closure, s)
            .iter()
            .filter(|fact| fact.is_asserted || is_predicate(fact.p))
        {
            let triple = [s, fact.p, fact.o];
            self.triples += 1;
            match (fact.is_asserted, options.inferred_only) {
                (false, _) => out.push((triple, INFERRED_GRAPH)),
                (true, false) if has_graphs => {
                    out.extend(closure.store.graphs.of(triple).map(|graph| (triple, graph)))
                }
                (true, false) => out.push((triple, DEFAULT_GRAPH)),
                (true, true) => {}
            }
        }
        self.statements += (out.len() - start) as u64;
    }
}

struct Job<'a> {
    closure: Closure<'a>,
    options: &'a WriteOptions,
    inferred_graph: Option<&'a str>,
    /// The subjects in order, if there is one. Units are then ranges of this list, and not of ids.
    sorted: Option<Vec<Id>>,
}

impl<'a> Job<'a> {
    fn sorted_subjects(&self) -> Vec<Id> {
        let closure = self.closure;
        let runs = parallel::fold(
            closure.threads,
            closure.units().into_iter(),
            |run: &mut Vec<_>, unit| {
                run.extend(closure.subjects(unit).map(|id| (closure.dictionary.spelling(id), id)));
            },
        );
        let mut runs = runs;
        parallel::fold(closure.threads, runs.iter_mut(), |(), run| run.sort_unstable());
        itertools::kmerge(runs).map(|(_, id)| id).collect()
    }

    fn units(&self) -> Vec<Range<usize>> {
        let Some(sorted) = &self.sorted else { return self.closure.units() };
        (0..sorted.len()).step_by(256).map(|start| start..sorted.len().min(start + 256)).collect()
    }

    /// Calls `visit` with the statements of each few subjects of a unit.
    fn visit(
        &self,
        lister: &mut Lister,
        unit: Range<usize>,
        mut visit: impl FnMut(&[Quad]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (closure, mut quads) = (self.closure, Vec::new());
        let subjects = match &self.sorted {
            Some(sorted) => itertools::Either::Left(sorted[unit].iter().copied()),
            None => itertools::Either::Right(closure.subjects(unit)),
        };
        for s in subjects {
            let start = quads.len();
            lister.list(closure, self.options, s, |p| closure.is_predicate(p), &mut quads);
            if self.sorted.is_some() {
                let spell = |id| closure.dictionary.spelling(id);
                quads[start..].sort_by_cached_key(|&([_, p, o], graph)| {
                    (spell(p), spell(o), self.graph(graph))
                });
            }
            if quads.len() >= 256 {
                visit(&quads)?;
                quads.clear();
            }
        }
        visit(&quads)
    }

    #[inline]
    fn graph(&self, graph: Id) -> Option<&'a str> {
        match graph {
            DEFAULT_GRAPH => None,
            INFERRED_GRAPH => self.inferred_graph,
            named => Some(self.closure.dictionary.spelling(named)),
        }
    }

    /// Writes a format of lines, on all threads.
    fn lines(&self, writer: &mut Writer<'_>) -> Result<Vec<Lister>, Error> {
        let outlet = Outlet {
            state: Mutex::new(Turn { writer, unit: 0, fault: None }),
            moved: Condvar::new(),
            is_ordered: self.sorted.is_some(),
        };
        let units = self.units().into_iter().enumerate();
        let states = parallel::fold(
            self.closure.threads,
            units,
            |(lister, text): &mut (Lister, Vec<u8>), (number, unit)| {
                let limit = if outlet.is_ordered { BACKLOG_BYTES } else { BUFFER_BYTES };
                // The outlet keeps the fault.
                _ = outlet.lock().fault.clone().map_or(Ok(()), Err).and_then(|()| {
                    self.visit(lister, unit, |quads| {
                        for &(triple, graph) in quads {
                            push_line(text, self.closure.spell(triple), self.graph(graph));
                            if text.len() >= limit {
                                outlet.send(number, text, false)?;
                            }
                        }
                        Ok(())
                    })
                });
                if outlet.is_ordered {
                    _ = outlet.send(number, text, true);
                }
            },
        );
        let Turn { writer, fault, .. } =
            outlet.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        fault.map_or(Ok(()), Err)?;
        states.into_iter().map(|(lister, rest)| Ok(writer.lines(&rest).map(|()| lister)?)).collect()
    }

    /// Writes any other format: the default graph, then each named one.
    fn document(&self, writer: &mut Writer<'_>) -> Result<Lister, Error> {
        let (mut lister, mut named) = (Lister::default(), Vec::new());
        for unit in self.units() {
            self.visit(&mut lister, unit, |quads| {
                quads.iter().try_for_each(|&(triple, graph)| match self.graph(graph) {
                    None => Ok(writer.statement(self.closure.spell(triple), None)?),
                    Some(_) => Ok(named.push((triple, graph))),
                })
            })?;
        }
        named.sort_by_key(|&(_, graph)| self.graph(graph));
        named.into_iter().try_for_each(|(triple, graph)| {
            writer.statement(self.closure.spell(triple), self.graph(graph))
        })?;
        Ok(lister)
    }
}

/// Where the threads' text meets the one writer.
struct Outlet<'a, 'w> {
    state: Mutex<Turn<'a, 'w>>,
    moved: Condvar,
    is_ordered: bool,
}

struct Turn<'a, 'w> {
    writer: &'a mut Writer<'w>,
    /// The unit that may write, if order matters.
    unit: usize,
    fault: Option<Error>,
}

impl<'a, 'w> Outlet<'a, 'w> {
    fn lock(&self) -> MutexGuard<'_, Turn<'a, 'w>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes and clears `text`, which may be the last of its unit.
    fn send(&self, unit: usize, text: &mut Vec<u8>, is_last: bool) -> Result<(), Error> {
        let must_wait = |turn: &mut Turn<'_, '_>| self.is_ordered && turn.unit != unit;
        let mut turn =
            self.moved.wait_while(self.lock(), must_wait).unwrap_or_else(PoisonError::into_inner);
        if turn.fault.is_none() {
            turn.fault = turn.writer.lines(text).err().map(Error::from);
        }
        text.clear();
        if is_last {
            turn.unit += 1;
            self.moved.notify_all();
        }
        turn.fault.clone().map_or(Ok(()), Err)
    }
}
