//! Writes the closure as a document. Statements are listed by subject, and spelled in batches.

mod options;
mod prefixes;
mod shared_writer;
mod statements;

use std::io::Write;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use itertools::Either::{Left, Right};
use itertools::Itertools;
use thence_loader::{Part, Syntax, Writer};

pub use self::options::WriteOptions;
use self::shared_writer::{SharedWriter, Turn};
use self::statements::{Scratch, Statements};
use crate::model::{DEFAULT_GRAPH, Dictionary, Id, Quad, vocabulary::INFERRED_GRAPH};
use crate::runtime::{Error, parallel};
use crate::store::Site;
use crate::view::View;

/// About how many statements of named graphs make one unit of parallel work.
const GRAPH_UNIT: usize = 2048;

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
    let syntax = Syntax::new(options.format, &prefixes);
    let mut writer = Writer::new(sink, &syntax, options.compression, view.threads)?;
    let sorted = options.sort.then(|| sorted_subjects(view));
    // A batch should fit in the cache, unless it costs a round over the network.
    let (batch, (triples, illegal, statements)) =
        (if site.is_shared() { 1 << 16 } else { 256 }, Default::default());
    let job = Job {
        view,
        site,
        options,
        syntax: &syntax,
        about,
        inferred_graph,
        sorted,
        batch,
        triples,
        illegal,
        statements,
    };
    let named = job.write_subjects(&mut writer)?;
    job.write_graphs(&mut writer, &named)?;
    writer.finish()?;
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
    syntax: &'a Syntax,
    about: Statements<'a>,
    inferred_graph: Option<String>,
    /// The subjects in order, if there is one. Units are then ranges of this list, and not of ids.
    sorted: Option<Vec<Id>>,
    batch: usize,
    triples: AtomicU64,
    illegal: AtomicU64,
    statements: AtomicU64,
}

impl<'a> Job<'a> {
    fn units(&self) -> Vec<Range<usize>> {
        let Some(sorted) = &self.sorted else { return self.view.units() };
        (0..sorted.len()).step_by(256).map(|start| start..sorted.len().min(start + 256)).collect()
    }

    /// Has each thread `write` units into a part of its own.
    fn in_parts<T>(
        &self,
        writer: &mut Writer<'a>,
        units: impl ExactSizeIterator<Item = T> + Send,
        is_ordered: bool,
        write: impl Fn(&mut Scratch, &mut Turn<'_, '_, '_>, T) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let shared = SharedWriter::new(writer, is_ordered);
        let work = |(scratch, part): &mut (Scratch, Option<Part<'a>>), (number, unit)| {
            let mut turn = shared.turn(number, part.get_or_insert_with(|| Part::new(self.syntax)));
            // A fault stays in the writer, and makes short work of the remaining units.
            let outcome = shared.check().and_then(|()| write(scratch, &mut turn, unit));
            turn.end(outcome);
        };
        let states = parallel::fold(self.view.threads, units.enumerate(), work);
        shared.check()?;
        let mut rests = states.into_iter().filter_map(|(_, part)| part);
        Ok(rests.try_for_each(|mut part| writer.append(&mut part))?)
    }

    /// Writes subject after subject. A format without lines gets only the default graph so, and the other
    /// statements are returned by graph; but not from a shared site, whose point is to hold little.
    fn write_subjects(&self, writer: &mut Writer<'a>) -> Result<Vec<Quad>, Error> {
        let (is_shared, has_inferred_graph) =
            (self.site.is_shared(), self.inferred_graph.is_some());
        let defers = self.options.format.has_graphs() && !self.options.has_lines() && !is_shared;
        let is_named = |it| it != DEFAULT_GRAPH && (it != INFERRED_GRAPH || has_inferred_graph);
        let (units, deferred) = (self.units(), Mutex::new(Vec::new()));
        // One thread talks to the other sites, in batches that span units.
        let runs = units.chunks(if is_shared { usize::MAX } else { 1 });
        self.in_parts(writer, runs, self.sorted.is_some(), |scratch, turn, run| {
            let mut named = Vec::new();
            self.list(scratch, run.iter().cloned(), |quads| {
                if defers {
                    named.extend(quads.extract_if(.., |&mut (_, graph)| is_named(graph)));
                }
                self.spell(quads, turn)
            })?;
            deferred.lock().unwrap_or_else(PoisonError::into_inner).push((run[0].start, named));
            Ok(())
        })?;
        let mut deferred = deferred.into_inner().unwrap_or_else(PoisonError::into_inner);
        deferred.sort_unstable_by_key(|&(unit, _)| unit);
        let graphs = deferred.into_iter().flat_map(|(_, quads)| quads).into_group_map_by(|it| it.1);
        let graphs = graphs.into_iter().sorted_by_key(|it| self.graph(self.view.dictionary, it.0));
        Ok(graphs.flat_map(|(_, quads)| quads).collect())
    }

    /// Writes statements in their order.
    fn write_graphs(&self, writer: &mut Writer<'a>, mut quads: &[Quad]) -> Result<(), Error> {
        let mut units = Vec::new();
        while let Some(&([s, ..], graph)) = quads.get(GRAPH_UNIT).or(quads.last()) {
            let rest = quads.iter().skip(GRAPH_UNIT).take_while(|it| (it.0[0], it.1) == (s, graph));
            units.extend(quads.split_off(..quads.len().min(GRAPH_UNIT + rest.count())));
        }
        self.in_parts(writer, units.into_iter(), true, |_, turn, unit| {
            self.spell(&mut unit.to_vec(), turn)
        })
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

    /// Writes each legal statement.
    fn spell(&self, quads: &mut Vec<Quad>, turn: &mut Turn<'_, '_, '_>) -> Result<(), Error> {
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
                turn.push(
                    [subject, dictionary.spelling(p), object],
                    self.graph(dictionary, graph),
                )?;
            }
            turn.end_subject()?;
        }
        Ok(())
    }

    #[inline]
    fn graph<'d>(&'d self, dictionary: &'d Dictionary, graph: Id) -> Option<&'d str> {
        match graph {
            DEFAULT_GRAPH => None,
            INFERRED_GRAPH => self.inferred_graph.as_deref(),
            named => Some(dictionary.spelling(named)),
        }
    }
}
