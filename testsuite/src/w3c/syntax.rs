//! Entries that test a reader or a writer.
//!
//! Each document is read twice: whole, and cut as finely as the loader can cut it.

use std::sync::Mutex;

use anyhow::{Result, bail, ensure};
use oxrdf::Dataset;
use oxrdf::dataset::CanonicalizationAlgorithm;
use oxttl::NQuadsParser;
use thence_loader::{Batch, Error, ErrorKind, Format, Job, ReadOptions, Source, push_line};

use super::entry::Entry;

const PIECE_BYTES: [usize; 2] = [Job::PIECE_BYTES, 1];

pub(super) fn accepts(entry: &Entry, format: Format) -> Result<()> {
    PIECE_BYTES.into_iter().try_for_each(|size| Ok(read(entry, format, size)?.map(drop)?))
}

pub(super) fn rejects(entry: &Entry, format: Format) -> Result<()> {
    for size in PIECE_BYTES {
        match read(entry, format, size)? {
            Ok(lines) => bail!("the document is invalid, but was read as:\n{lines}"),
            // A file that is missing has not been rejected.
            Err(error) if matches!(error.kind, ErrorKind::Io(_)) => return Err(error.into()),
            Err(_) => {}
        }
    }
    Ok(())
}

pub(super) fn evaluates(entry: &Entry, format: Format) -> Result<()> {
    let expected = expected(entry)?;
    for size in PIECE_BYTES {
        let lines = read(entry, format, size)??;
        ensure!(dataset(&lines)? == dataset(&expected)?, "expected:\n{expected}\nread:\n{lines}");
    }
    Ok(())
}

pub(super) fn canonicalises(entry: &Entry, format: Format) -> Result<()> {
    let expected = expected(entry)?;
    for size in PIECE_BYTES {
        let lines = read(entry, format, size)??;
        ensure!(lines == expected, "expected:\n{expected}\nwritten:\n{lines}");
    }
    Ok(())
}

fn expected(entry: &Entry) -> Result<String> {
    Ok(std::fs::read_to_string(entry.node.one("mf:result")?.path()?)?)
}

/// The entry's document as N-Quads. The outer error is the manifest's, the inner the loader's.
fn read(entry: &Entry, format: Format, piece_bytes: usize) -> Result<Result<String, Error>> {
    let action = entry.node.one("mf:action")?;
    let options = ReadOptions::new().format(format).base(action.published());
    let lines = Mutex::new(Vec::new());
    let sink = |batch: &Batch| {
        let mut lines = lines.lock().expect("only one thread reads");
        for (triple, graph) in batch.quads() {
            let spell = |number| batch.spelling(number);
            push_line(&mut lines, triple.map(spell), graph.map(spell));
        }
        Ok(())
    };
    let job = Job { options: &options, threads: 1, piece_bytes, share: None, sink: &sink };
    let result = thence_loader::read(Source::path(action.path()?).with_own_blank_labels(), job);
    let lines = String::from_utf8(lines.into_inner()?)?;
    Ok(result.map(|_| lines))
}

/// Isomorphic datasets come out equal.
fn dataset(lines: &str) -> Result<Dataset> {
    let mut dataset: Dataset = NQuadsParser::new().for_slice(lines).collect::<Result<_, _>>()?;
    dataset.canonicalize(CanonicalizationAlgorithm::Unstable);
    Ok(dataset)
}
