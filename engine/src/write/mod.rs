//! Writes the closure as a document.

mod lister;
mod options;
mod outlet;
mod prefixes;

use std::io::Write;
use std::ops::Range;

use thence_loader::{Id, Writer, push_line};

pub(crate) use self::lister::{INFERRED_GRAPH, Lister};
pub use self::options::WriteOptions;
use self::outlet::Outlet;
pub(crate) use self::prefixes::Usual;
use crate::closure::Closure;
use crate::model::Quad;
use crate::vocabulary::DEFAULT_GRAPH;
use crate::{Error, Reasoner, parallel};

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
        let usual = Usual::unbound(options).used(self.closure(), options);
        let (mut writer, inferred_graph) = options.open(&mut sink, usual)?;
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
        let mut runs = parallel::fold(
            closure.threads,
            closure.units().into_iter(),
            |run: &mut Vec<_>, unit| {
                run.extend(closure.subjects(unit).map(|id| (closure.dictionary.spelling(id), id)));
            },
        );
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
        let outlet = Outlet::new(writer, self.sorted.is_some());
        let write = |(lister, text): &mut (Lister, Vec<u8>), (number, unit)| {
            // A fault stays in the outlet, and makes short work of the remaining units.
            _ = outlet.check().and_then(|()| {
                self.visit(lister, unit, |quads| {
                    self.spell(quads, text, |text| outlet.offer(number, text))
                })
            });
            outlet.end(number, text);
        };
        let states =
            parallel::fold(self.closure.threads, self.units().into_iter().enumerate(), write);
        outlet.check()?;
        states.into_iter().map(|(lister, rest)| Ok(writer.lines(&rest).map(|()| lister)?)).collect()
    }

    /// Appends a line for each quad, and calls `offer` after each.
    fn spell(
        &self,
        quads: &[Quad],
        text: &mut Vec<u8>,
        offer: impl Fn(&mut Vec<u8>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let dictionary = self.closure.dictionary;
        let mut objects = dictionary.spellings(quads.iter().map(|&([.., o], _)| o)).into_iter();
        let about = quads.chunk_by(|(a, _), (b, _)| a[0] == b[0]);
        for (quads, subject) in
            about.clone().zip(dictionary.spellings(about.map(|quads| quads[0].0[0])))
        {
            for (&([_, p, _], graph), object) in quads.iter().zip(&mut objects) {
                push_line(text, [subject, dictionary.spelling(p), object], self.graph(graph));
                offer(text)?;
            }
        }
        Ok(())
    }

    /// Writes any other format: the default graph, then each named one.
    fn document(&self, writer: &mut Writer<'_>) -> Result<Lister, Error> {
        let (mut lister, mut named) = (Lister::default(), Vec::new());
        for unit in self.units() {
            self.visit(&mut lister, unit, |quads| {
                for &(triple, graph) in quads {
                    match self.graph(graph) {
                        None => writer.statement(self.closure.spell(triple), None)?,
                        Some(_) => named.push((triple, graph)),
                    }
                }
                Ok(())
            })?;
        }
        named.sort_by_key(|&(_, graph)| self.graph(graph));
        named.into_iter().try_for_each(|(triple, graph)| {
            writer.statement(self.closure.spell(triple), self.graph(graph))
        })?;
        Ok(lister)
    }
}
