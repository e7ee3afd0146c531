//! Entries that test a reader or a writer.
//!
//! Each document is read whole and in pieces of many sizes, and once by the libraries without our scanners.

use std::sync::Mutex;

use anyhow::{Result, bail, ensure};
use oxrdf::Dataset;
use oxrdf::dataset::CanonicalizationAlgorithm;
use oxttl::NQuadsParser;
use thence_loader::{Batch, Error, ErrorKind, Format, Job, ReadOptions, Source, push_line};

use super::entry::Entry;

pub(super) fn accepts(entry: &Entry, format: Format) -> Result<()> {
    Ok(read_every_way(entry, format)?.map(drop)?)
}

pub(super) fn rejects(entry: &Entry, format: Format) -> Result<()> {
    match read_every_way(entry, format)? {
        Ok(lines) => bail!("the document is invalid, but was read as:\n{lines}"),
        // A file that is missing has not been rejected.
        Err(error) if matches!(error.kind, ErrorKind::Io(_)) => Err(error.into()),
        Err(_) => Ok(()),
    }
}

pub(super) fn evaluates(entry: &Entry, format: Format) -> Result<()> {
    let (expected, lines) = (expected(entry)?, read_every_way(entry, format)??);
    ensure!(dataset(&lines)? == dataset(&expected)?, "expected:\n{expected}\nread:\n{lines}");
    Ok(())
}

pub(super) fn canonicalises(entry: &Entry, format: Format) -> Result<()> {
    let (expected, lines) = (expected(entry)?, read_every_way(entry, format)??);
    ensure!(lines == expected, "expected:\n{expected}\nwritten:\n{lines}");
    Ok(())
}

/// What the usual reading gives, once every other has given the same dataset or a fault in the same place.
fn read_every_way(entry: &Entry, format: Format) -> Result<Result<String, Error>> {
    let gist = |outcome: &Result<String, Error>| match outcome {
        Ok(lines) => dataset(lines).map(Ok),
        Err(error) => Ok(Err((error.kind, error.place.as_ref().map(|at| (at.line, at.column))))),
    };
    let usual = read(entry, format, Job::PIECE_BYTES, true)?;
    let expected = gist(&usual)?;
    for (size, scans) in
        [1, 7, 31, 100, 300].map(|size| (size, true)).into_iter().chain([(Job::PIECE_BYTES, false)])
    {
        let other = read(entry, format, size, scans)?;
        ensure!(gist(&other)? == expected, "in pieces of {size}, {other:?} instead of {usual:?}");
    }
    Ok(usual)
}

fn expected(entry: &Entry) -> Result<String> {
    Ok(std::fs::read_to_string(entry.node.one("mf:result")?.path()?)?)
}

/// The entry's document as N-Quads. The outer error is the manifest's, the inner the loader's.
fn read(
    entry: &Entry,
    format: Format,
    piece_bytes: usize,
    scans: bool,
) -> Result<Result<String, Error>> {
    let action = entry.node.one("mf:action")?;
    let options = ReadOptions::new().format(format).base(action.published());
    let lines = Mutex::new(String::new());
    let sink = |batch: &Batch| {
        let mut lines = lines.lock().expect("only one thread reads");
        for (triple, graph) in batch.quads() {
            let spell = |number| batch.spelling(number);
            push_line(&mut lines, triple.map(spell), graph.map(spell));
        }
        Ok(())
    };
    let job = Job { piece_bytes, scans, ..Job::new(&options, 1, &sink) };
    let result = thence_loader::read(Source::path(action.path()?).with_own_blank_labels(), job);
    let lines = lines.into_inner()?;
    Ok(result.map(|_| lines))
}

/// Isomorphic datasets come out equal.
fn dataset(lines: &str) -> Result<Dataset> {
    let mut dataset: Dataset = NQuadsParser::new().for_slice(lines).collect::<Result<_, _>>()?;
    dataset.canonicalize(CanonicalizationAlgorithm::Unstable);
    Ok(dataset)
}
