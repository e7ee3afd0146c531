//! Writes the closure as a document. Statements are listed by subject, and spelled in batches.

mod options;
mod prefixes;
mod shared_writer;
mod statements;

use std::io::Write;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use itertools::Either::{Left, Right};
use thence_loader::{Writer, push_line};

pub use self::options::WriteOptions;
use self::shared_writer::SharedWriter;
use self::statements::{Scratch, Statements};
use crate::model::{DEFAULT_GRAPH, Dictionary, Id, Quad, vocabulary::INFERRED_GRAPH};
use crate::runtime::{Error, parallel};
use crate::store::Site;
use crate::view::View;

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

/// Writes the triples of the subjects that `site` owns, and flushes `sink`.
pub(crate) fn write(
    view: View<'_>,
    site: &dyn Site,
    sink: &mut (dyn Write + Send),
    options: &WriteOptions,
) -> Result<Written, Error> {
    let about = Statements::new(view, options);
    // Which prefixes a share uses would show only after fetching all its terms.
    let prefixes = prefixes::declared(options, (!site.is_shared()).then_some(&about));
    let inferred_graph = options.spell_inferred_graph()?;
    let mut writer = Writer::new(sink, options.format, options.compression, &prefixes)?;
    let sorted = options.sort.then(|| sorted_subjects(view));
    // A batch should fit in the cache, unless it costs a round over the network.
    let (batch, (triples, illegal, statements)) =
        (if site.is_shared() { 1 << 16 } else { 256 }, Default::default());
    let job = Job {
        view,
        site,
        options,
        about,
        inferred_graph,
        sorted,
        batch,
        triples,
        illegal,
        statements,
    };
    if options.has_lines() && !site.is_shared() {
        job.in_parallel(&mut writer)?;
    } else {
        job.in_sequence(&mut writer)?;
    }
    writer.finish()?;
    sink.flush()?;
    let drops_names = !options.format.has_graphs() && !options.inferred_only;
    Ok(Written {
        triples: job.triples.into_inner() - job.illegal.into_inner(),
        statements: job.statements.into_inner(),
        dropped_graph_names: drops_names && view.graphs().names().next().is_some(),
    })
}

fn sorted_subjects(view: View<'_>) -> Vec<Id> {
    let mut runs =
        parallel::fold(view.threads, view.units().into_iter(), |run: &mut Vec<_>, unit| {
            run.extend(view.subjects(unit).map(|id| (view.dictionary.spelling(id), id)));
        });
    parallel::fold(view.threads, runs.iter_mut(), |(), run| run.sort_unstable());
    itertools::kmerge(runs).map(|(_, id)| id).collect()
}

struct Job<'a> {
    view: View<'a>,
    site: &'a dyn Site,
    options: &'a WriteOptions,
    about: Statements<'a>,
    inferred_graph: Option<String>,
    /// The subjects in order, if there is one. Units are then ranges of this list, and not of ids.
    sorted: Option<Vec<Id>>,
    batch: usize,
    triples: AtomicU64,
    illegal: AtomicU64,
    statements: AtomicU64,
}

impl Job<'_> {
    fn units(&self) -> Vec<Range<usize>> {
        let Some(sorted) = &self.sorted else { return self.view.units() };
        (0..sorted.len()).step_by(256).map(|start| start..sorted.len().min(start + 256)).collect()
    }

    /// Writes a format of lines, on all threads.
    fn in_parallel(&self, writer: &mut Writer<'_>) -> Result<(), Error> {
        let shared = SharedWriter::new(writer, self.sorted.is_some());
        let write = |(scratch, text): &mut (Scratch, Vec<u8>), (number, unit)| {
            let mut emit = |triple: [&str; 3], graph: Option<&str>| {
                push_line(text, triple, graph);
                shared.offer(number, text)
            };
            // A fault stays in the writer, and makes short work of the remaining units.
            let list = |()| self.list(scratch, [unit], |quads| self.spell(quads, &mut emit));
            _ = shared.check().and_then(list);
            shared.end(number, text);
        };
        let states = parallel::fold(self.view.threads, self.units().into_iter().enumerate(), write);
        shared.check()?;
        Ok(states.iter().try_for_each(|(_, rest)| writer.lines(rest))?)
    }

    /// Writes any format. One without lines gets the default graph first, then each named one; but not
    /// from a shared site, whose point is to hold little.
    fn in_sequence(&self, writer: &mut Writer<'_>) -> Result<(), Error> {
        let mut emit =
            |triple: [&str; 3], graph: Option<&str>| Ok(writer.statement(triple, graph)?);
        let (mut named, has_inferred_graph) = (Vec::new(), self.inferred_graph.is_some());
        let is_named = |it| it != DEFAULT_GRAPH && (it != INFERRED_GRAPH || has_inferred_graph);
        self.list(&mut Scratch::default(), self.units(), |quads| {
            if !self.options.has_lines() && !self.site.is_shared() {
                named.extend(quads.extract_if(.., |&mut (_, graph)| is_named(graph)));
            }
            self.spell(quads, &mut emit)
        })?;
        named.sort_by_key(|&(_, graph)| self.graph(self.view.dictionary, graph));
        named.chunks(self.batch).try_for_each(|quads| self.spell(&mut quads.to_vec(), &mut emit))
    }

    /// Calls `visit` with each batch of the statements in `units`.
    fn list(
        &self,
        scratch: &mut Scratch,
        units: impl IntoIterator<Item = Range<usize>>,
        mut visit: impl FnMut(&mut Vec<Quad>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (view, mut quads, mut triples) = (self.view, Vec::new(), 0);
        let subjects = units.into_iter().flat_map(|unit| match &self.sorted {
            Some(sorted) => Left(sorted[unit].iter().copied()),
            None => Right(view.subjects(unit)),
        });
        for s in subjects.filter(|&s| self.site.owns(s)) {
            let start = quads.len();
            triples += self.about.list(scratch, s, &mut quads);
            if self.sorted.is_some() {
                let spell = |id| view.dictionary.spelling(id);
                quads[start..].sort_by_cached_key(|&([_, p, o], graph)| {
                    (spell(p), spell(o), self.graph(view.dictionary, graph))
                });
            }
            if quads.len() >= self.batch {
                visit(&mut quads)?;
                quads.clear();
            }
        }
        self.triples.fetch_add(triples, Relaxed);
        visit(&mut quads)
    }

    /// Calls `emit` with the spelling of each legal statement.
    fn spell(
        &self,
        quads: &mut Vec<Quad>,
        mut emit: impl FnMut([&str; 3], Option<&str>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (listed, fetched) = (quads.len(), self.site.fetch(self.view.dictionary, quads)?);
        let dictionary = fetched.as_ref().unwrap_or(self.view.dictionary);
        quads.retain(|&([_, p, _], it)| it != INFERRED_GRAPH || dictionary.kind(p).is_predicate());
        self.illegal.fetch_add((listed - quads.len()) as u64, Relaxed);
        self.statements.fetch_add(quads.len() as u64, Relaxed);
        let mut objects = dictionary.spellings(quads.iter().map(|&([.., o], _)| o)).into_iter();
        let about = quads.chunk_by(|(a, _), (b, _)| a[0] == b[0]);
        let subjects = dictionary.spellings(about.clone().map(|quads| quads[0].0[0]));
        for (quads, subject) in about.zip(subjects) {
            for (&([_, p, _], graph), object) in quads.iter().zip(&mut objects) {
                emit([subject, dictionary.spelling(p), object], self.graph(dictionary, graph))?;
            }
        }
        Ok(())
    }

    #[inline]
    fn graph<'a>(&'a self, dictionary: &'a Dictionary, graph: Id) -> Option<&'a str> {
        match graph {
            DEFAULT_GRAPH => None,
            INFERRED_GRAPH => self.inferred_graph.as_deref(),
            named => Some(dictionary.spelling(named)),
        }
    }
}
