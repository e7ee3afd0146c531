//! Reads this process's share of the input, and sends each term and triple to its owner.
//!
//! Everything moves in rounds of a few megabytes, so no process holds more than what it owns.

use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use itertools::Itertools;
use thence_loader::{Batch, Id, Job, Loaded, ReadOptions, Share, Source, spelling};

use super::post::Post;
use crate::dataflow::Input;
use crate::labels::Document;
use crate::model::Key;
use crate::placement::Placement;
use crate::store::{Chunk, Graphs, Survey, Triples};
use crate::update::Update;
use crate::{Cancellation, Error, Reasoner};

/// The batches, or the blocks of a survey, that a process sends in one round.
const BATCHES: usize = 16;
const BLOCKS: usize = 256;

/// Returns what was read here, and the statements whose subjects belong here.
pub(super) fn read(
    reasoner: &mut Reasoner,
    post: &Post<'_>,
    mut sources: Vec<Source<'_>>,
    options: &ReadOptions,
) -> Result<(Loaded, Vec<Chunk>), Error> {
    let documents = super::labels::settle(reasoner, &mut sources, options)?;
    let sources = sources.into_iter().zip(documents).collect();
    let (threads, placement) = (reasoner.threads, post.placement);
    thread::scope(|scope| {
        let (batches, inbox) = mpsc::sync_channel(BATCHES);
        let reader = thread::Builder::new().spawn_scoped(scope, move || {
            post.watch.guard(|| parse(sources, options, threads, placement, &batches))
        })?;
        let chunks = deal(reasoner, post, inbox);
        let loaded = reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        // A reader that only lost its listener has nothing to add to why that happened.
        match (loaded, chunks) {
            (Err(error), Err(cause))
                if error.kind() == crate::ErrorKind::Io(std::io::ErrorKind::BrokenPipe) =>
            {
                Err(cause)
            }
            (loaded, chunks) => Ok((loaded?, chunks?)),
        }
    })
}

/// What all processes have read, given what this one has.
pub(super) fn sum(reasoner: &Reasoner, post: &Post<'_>, own: &Loaded) -> Result<Loaded, Error> {
    let (mut parcels, mut all) = (post.parcels(false), Loaded::default());
    let fields = (own.statements, own.skipped, &own.prefixes, &own.imports, &own.names);
    let text = serde_json::to_string(&fields).map_err(std::io::Error::from)?;
    parcels.iter_mut().for_each(|parcel| parcel.text.clone_from(&text));
    for parcel in post.exchange(reasoner, parcels)? {
        let mut one = Loaded::default();
        (one.statements, one.skipped, one.prefixes, one.imports, one.names) =
            serde_json::from_str(&parcel.text).map_err(std::io::Error::from)?;
        all.merge(one);
    }
    Ok(all)
}

/// Asserts the statements, and reasons together with the others.
pub(super) fn close(
    reasoner: &mut Reasoner,
    post: &Post<'_>,
    chunks: Vec<Chunk>,
) -> Result<(), Error> {
    let threads = reasoner.threads;
    let graphs = Graphs::new(&chunks, threads);
    let rows = Chunk::into_rows(chunks, threads);
    let (survey, keys) = route(reasoner, post, Survey::of(&rows, threads))?;
    let mut asserted = Triples::new(rows, vec![survey], threads);
    keys.into_iter().for_each(|key| asserted.hear_of(key));

    let mut update = Update::new(reasoner, Cancellation::NEVER);
    update.adopt(asserted, graphs);
    let axioms = update.take_axioms();
    let terms: Vec<String> =
        axioms.iter().flat_map(|(terms, _)| terms).map(spelling::spell).try_collect()?;
    let ids = post.intern(update.reasoner, terms.iter().map(String::as_str))?;
    ids.as_chunks()
        .0
        .iter()
        .zip(axioms)
        .for_each(|(&triple, (_, diff))| update.give(Input::Given(triple), diff));
    post.watch.wait(|| update.settle().map(drop))
}

fn parse(
    sources: Vec<(Source<'_>, Option<Document>)>,
    options: &ReadOptions,
    threads: usize,
    placement: Placement,
    batches: &SyncSender<Batch>,
) -> Result<Loaded, Error> {
    let mut all = Loaded::default();
    for (number, (source, document)) in sources.into_iter().enumerate() {
        let sink = |batch: &Batch| {
            let document = document.as_ref().filter(|it| batch.terms().any(|term| it.defers(term)));
            let settled = document.map_or_else(
                || batch.clone(),
                |document| {
                    batch.respelled(|term| {
                        let mut text = String::new();
                        document.push_final(&mut text, term);
                        Some(text)
                    })
                },
            );
            batches
                .send(settled)
                .map_err(|_| std::io::Error::from(std::io::ErrorKind::BrokenPipe).into())
        };
        let Placement { process, processes } = placement;
        let share = Some(Share {
            index: process,
            count: processes,
            takes_whole: number % processes == process,
        });
        let loaded = thence_loader::read(
            source,
            Job { options, threads, piece_bytes: Job::PIECE_BYTES, share, sink: &sink },
        )?;
        all.merge(loaded);
    }
    Ok(all)
}

/// Encodes the batches, and returns the statements of all processes whose subjects belong here.
fn deal(
    reasoner: &mut Reasoner,
    post: &Post<'_>,
    inbox: Receiver<Batch>,
) -> Result<Vec<Chunk>, Error> {
    let mut chunks = Vec::new();
    loop {
        let batches = inbox.iter().take(BATCHES).collect_vec();
        let ids = post.intern(reasoner, batches.iter().flat_map(Batch::terms))?;
        let (mut parcels, mut ids) = (post.parcels(batches.len() == BATCHES), &ids[..]);
        for batch in &batches {
            let chunk = Chunk::new(batch, ids.split_off(..batch.terms().len()).unwrap_or_default());
            for ([s, p, o], graph) in chunk.quads() {
                parcels[post.placement.owner(s)].words.extend([s.0, p.0, o.0, graph.0]);
            }
        }
        let arrived = post.exchange(reasoner, parcels)?;
        let quads = arrived.iter().flat_map(|parcel| parcel.words.as_chunks().0);
        let mut chunk =
            Chunk { triples: Vec::with_capacity(quads.clone().count()), graphs: Vec::new() };
        quads.for_each(|&[s, p, o, graph]| chunk.push(([s, p, o].map(Id), Id(graph))));
        chunks.push(chunk);
        if !arrived.iter().any(|parcel| parcel.has_more) {
            return Ok(chunks);
        }
    }
}

/// Tells the owner of each object, predicate and class how it is used here. Returns this process's
/// own keys with the objects that it was told of, and the keys that it was told of.
fn route(
    reasoner: &Reasoner,
    post: &Post<'_>,
    surveys: Vec<Survey>,
) -> Result<(Survey, Vec<Key>), Error> {
    let (mut own, mut blocks) = (Survey::default(), Vec::new());
    for survey in surveys {
        survey.keys.into_iter().for_each(|(key, count)| *own.keys.entry(key).or_default() += count);
        blocks.extend(survey.objects.into_blocks());
    }
    loop {
        let some = blocks.split_off(blocks.len().saturating_sub(BLOCKS));
        let mut parcels = post.parcels(!blocks.is_empty());
        // Nothing is retracted here, so it does not matter how often an object is used.
        for (o, p) in some.into_iter().flatten().sorted_unstable().dedup() {
            parcels[post.placement.owner(o)].words.extend([o.0, p.0]);
        }
        let arrived = post.exchange(reasoner, parcels)?;
        arrived
            .iter()
            .flat_map(|parcel| parcel.words.as_chunks().0)
            .for_each(|&[o, p]| own.objects.push(Id(o), Id(p)));
        if !arrived.iter().any(|parcel| parcel.has_more) {
            break;
        }
    }
    let mut parcels = post.parcels(false);
    for &key in own.keys.keys() {
        let (Key::Property(id) | Key::Class(id)) = key;
        parcels[post.placement.owner(id)].words.extend([id.0, matches!(key, Key::Class(_)).into()]);
    }
    let arrived = post.exchange(reasoner, parcels)?;
    let keys = arrived.iter().flat_map(|parcel| parcel.words.as_chunks().0);
    Ok((
        own,
        keys.map(
            |&[id, is_class]| {
                if is_class == 1 { Key::Class(Id(id)) } else { Key::Property(Id(id)) }
            },
        )
        .collect(),
    ))
}
