//! Each format that is read or written, against N-Triples.

use std::process::Command;

use anyhow::Result;

use super::forms::Forms;
use super::results::{Study, Timing};
use super::rounds::{self, Entry};
use crate::bench::Bench;
use crate::finding::Finding;
use crate::target::{Bound, Target};
use crate::tool::Installed;
use crate::{case, target};

const PLAIN: &str = "N-Triples to N-Triples";
const JSON_LD: &str = "From JSON-LD";
const BZIP2: &str = "From bzip2";
const BZIP2_ALONE: &str = "`bzip2 -dc` alone";

/// The endings that are written, each with the most time that it should take.
const OUTPUTS: [(&str, &str, f64); 5] = [
    ("To Turtle", "ttl", 1.3),
    ("To RDF/XML", "rdf", 2.0),
    ("To JSON-LD", "jsonld", 2.0),
    ("To gzip", "nt.gz", 2.5),
    ("To zstd", "nt.zst", 1.4),
];

pub(super) fn run(bench: &Bench, installed: &Installed, _: &[Finding]) -> Result<Study> {
    let (dir, plain) = (bench.scratch()?, &case::lubm_10(bench).file(bench)?);
    let forms = Forms { bench, installed, plain };
    let ours = [
        ("From Turtle", forms.ours("ttl")?, 1.5),
        ("From TriG", forms.ours("trig")?, 1.5),
        ("From RDF/XML", forms.ours("rdf")?, 6.0),
        (JSON_LD, forms.ours("jsonld")?, 8.0),
        ("From files of 100 lines", forms.folder()?, 1.5),
    ];
    let theirs = [
        ("From Jena's Turtle", forms.by_jena("ttl", "ttl"), 1.5),
        ("From rdflib's Turtle", forms.by_rdflib("turtle", "ttl"), 1.5),
        ("From rdflib's RDF/XML", forms.by_rdflib("xml", "rdf"), 6.0),
        ("From rdflib's JSON-LD", forms.by_rdflib("json-ld", "jsonld"), 8.0),
    ];
    let skip = |name: &str, error| eprintln!("{name}: skipped: {error:#}");
    let inputs = ours.into_iter().map(|(name, path, most)| (name, Ok(path), most)).chain(theirs);

    let entry = |number: usize, name, input: &_, ending| {
        Entry::closure(bench, name, input, dir.path().join(format!("{number}.{ending}")))
    };
    let (mut entries, mut bounds) = (vec![entry(0, PLAIN, plain, "nt")?], Vec::new());
    for (name, input, most) in inputs {
        bounds.push((name, most));
        match input {
            Ok(input) => entries.push(entry(entries.len(), name, &input, "nt")?),
            Err(error) => skip(name, error),
        }
    }
    for (name, ending, most) in OUTPUTS {
        bounds.push((name, most));
        entries.push(entry(entries.len(), name, plain, ending)?);
    }
    match forms.by_bzip2() {
        Ok(input) => {
            let mut alone = Command::new("bzip2");
            alone.arg("-dc").arg(&input);
            entries.push(entry(entries.len(), BZIP2, &input, "nt")?);
            entries.push(Entry::new(BZIP2_ALONE, alone, None));
        }
        Err(error) => skip(BZIP2, error),
    }

    rounds::check(bench, &mut entries)?;
    let timings = rounds::time(bench, &mut entries, bench.runs.get())?;
    let title = "Formats: LUBM-10 under `core`, over N-Triples to N-Triples";
    Ok(Study { title, targets: judge(&timings, &bounds), timings })
}

fn judge(timings: &[Timing], bounds: &[(&'static str, f64)]) -> Vec<Target> {
    let find = |name| timings.iter().find(|timing| timing.name == name);
    let time = |name| Some(find(name)?.seconds.median);
    let peak = |name| Some(find(name)?.peak_bytes as f64);
    let others = [
        ("From JSON-LD: peak memory", Bound::AtMost(1.5), target::over(peak(JSON_LD), peak(PLAIN))),
        (
            "From bzip2, over `bzip2 -dc` alone",
            Bound::Under(0.7),
            target::over(time(BZIP2), time(BZIP2_ALONE)),
        ),
    ];
    let times = bounds
        .iter()
        .map(|&(name, most)| (name, Bound::AtMost(most), target::over(time(name), time(PLAIN))));
    times
        .chain(others)
        .map(|(name, bound, reached)| Target::new(name, bound, "×", reached))
        .collect()
}
