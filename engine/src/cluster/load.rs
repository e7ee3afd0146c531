//! Reads this process's share of the input, and sends each term and triple to its owner.
//!
//! Everything moves in rounds of a few megabytes, so no process holds more than what it owns.

use std::io::ErrorKind::BrokenPipe;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use itertools::Itertools;
use thence_loader::{Batch, Job, Loaded, ReadOptions, Share, Source};

use super::{exchange::Exchange, labels};
use crate::dataflow::Placement;
use crate::maintain::Document;
use crate::model::{Dictionary, Id};
use crate::runtime::{Error, ErrorKind};
use crate::store::Chunk;

/// The batches that a process sends in one round.
const BATCHES: usize = 16;

/// Returns what was read here, and the statements whose subjects belong here.
pub(super) fn read(
    dictionary: &mut Dictionary,
    exchange: &Exchange,
    mut sources: Vec<Source<'_>>,
    options: &ReadOptions,
) -> Result<(Loaded, Vec<Chunk>), Error> {
    let (threads, placement) = (exchange.workers.threads(), exchange.placement);
    let documents = labels::choose(dictionary, placement, threads, &mut sources, options)?;
    let sources = sources.into_iter().zip(documents).collect();
    thread::scope(|scope| {
        let (batches, inbox) = mpsc::sync_channel(BATCHES);
        let reader = thread::Builder::new().spawn_scoped(scope, move || {
            exchange.watch.guard(|| parse(sources, options, threads, placement, &batches))
        })?;
        let chunks = deal(dictionary, exchange, inbox);
        let loaded = reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        // A reader that only lost its listener has nothing to add to why that happened.
        match (loaded, chunks) {
            (Err(error), Err(cause)) if error.kind() == ErrorKind::Io(BrokenPipe) => Err(cause),
            (loaded, chunks) => Ok((loaded?, chunks?)),
        }
    })
}

/// What all processes have read, given what this one has.
pub(super) fn sum(exchange: &Exchange, own: &Loaded) -> Result<Loaded, Error> {
    let (mut messages, mut all) = (exchange.messages(false), Loaded::default());
    let fields = (own.statements, own.skipped, &own.prefixes, &own.imports, &own.names);
    let text = serde_json::to_string(&fields).map_err(std::io::Error::from)?;
    messages.iter_mut().for_each(|message| message.text.clone_from(&text));
    for message in exchange.all_to_all(messages)? {
        let mut one = Loaded::default();
        (one.statements, one.skipped, one.prefixes, one.imports, one.names) =
            serde_json::from_str(&message.text).map_err(std::io::Error::from)?;
        all.merge(one);
    }
    Ok(all)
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
            let respell = |term: &str| {
                let mut text = String::new();
                document?.push_final(&mut text, term);
                Some(text)
            };
            let batch = if document.is_some() { batch.respelled(respell) } else { batch.clone() };
            batches.send(batch).map_err(|_| std::io::Error::from(BrokenPipe).into())
        };
        let Placement { process, processes } = placement;
        let takes_whole = number % processes == process;
        let share = Some(Share { index: process, count: processes, takes_whole });
        let job = Job { share, ..Job::new(options, threads, &sink) };
        all.merge(thence_loader::read(source, job)?);
    }
    Ok(all)
}

/// Encodes the batches, and returns the statements of all processes whose subjects belong here.
fn deal(
    dictionary: &mut Dictionary,
    exchange: &Exchange,
    inbox: Receiver<Batch>,
) -> Result<Vec<Chunk>, Error> {
    let mut chunks = Vec::new();
    loop {
        let batches = inbox.iter().take(BATCHES).collect_vec();
        let ids = exchange.intern_terms(dictionary, batches.iter().flat_map(Batch::terms))?;
        let (mut messages, mut ids) = (exchange.messages(batches.len() == BATCHES), &ids[..]);
        for batch in &batches {
            let chunk = Chunk::new(batch, ids.split_off(..batch.terms().len()).unwrap_or_default());
            for ([s, p, o], graph) in chunk.quads() {
                messages[exchange.placement.owner(s)].words.extend([s.0, p.0, o.0, graph.0]);
            }
        }
        let arrived = exchange.all_to_all(messages)?;
        let quads = arrived.iter().flat_map(|message| message.words.as_chunks().0);
        let mut chunk =
            Chunk { triples: Vec::with_capacity(quads.clone().count()), graphs: Vec::new() };
        quads.for_each(|&[s, p, o, graph]| chunk.push(([s, p, o].map(Id), Id(graph))));
        chunks.push(chunk);
        if !arrived.iter().any(|message| message.has_more) {
            return Ok(chunks);
        }
    }
}
