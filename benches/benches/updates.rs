//! The cost of a commit, and of listing its delta, on closures of about 1.5 and 15 million triples.
//!
//! criterion drives the commits. Each is also timed by itself, for the table at the end.

use std::fs::File;
use std::time::{Duration, Instant};

use anyhow::Result;
use criterion::{BenchmarkId, Criterion, SamplingMode};
use thence::Reasoner;
use thence::oxrdf::vocab::rdfs;
use thence::oxrdf::{NamedNode, Triple};
use thence_benches::vocabulary::NAMESPACE;
use thence_benches::{Generator, Lubm};

const SIZES: [usize; 2] = [1_100_000, 11_000_000];
/// How many asserted triples are drawn to be retracted and asserted again.
const DRAWN: usize = 100_000;
/// Classes with ever more instances.
const CLASSES: [&str; 3] = ["Department", "Professor", "Person"];

struct Row {
    change: String,
    closure: u64,
    load: Duration,
    /// From the start of each transaction to its commit, and to the end of its delta.
    times: [Vec<Duration>; 2],
    listed: u64,
}

fn main() -> Result<()> {
    let (mut criterion, mut rows) =
        (Criterion::default().sample_size(10).configure_from_args(), Vec::new());
    for size in SIZES {
        let (mut reasoner, load) = load(size)?;
        let (closure, data) = (reasoner.len(), draw(&reasoner));
        let term = |name: &str| NamedNode::new_unchecked(format!("{NAMESPACE}{name}"));
        let links =
            CLASSES.map(|class| [Triple::new(term(class), rdfs::SUB_CLASS_OF, term("Audited"))]);
        let data_changes = [("1 data triple", 1), ("1,000 data triples", 1000)]
            .map(|(name, size)| (name.to_owned(), &data[..], size));
        // Those above leave the workers asleep, since their predicates and classes stay in use.
        let novel = [Triple::new(data[0].subject.clone(), term("auditedBy"), term("Auditor"))];
        let waking_change = ("1 triple with a new predicate".to_owned(), &novel[..], 1);
        let schema_changes = CLASSES
            .iter()
            .zip(&links)
            .map(|(class, link)| (format!("a superclass of {class}"), &link[..], 1));
        for (change, triples, size) in
            data_changes.into_iter().chain([waking_change]).chain(schema_changes)
        {
            let (mut batches, mut row) = (
                triples.chunks(size).cycle(),
                Row { change, closure, load, times: Default::default(), listed: 0 },
            );
            let mut group = criterion.benchmark_group(&row.change);
            group.sampling_mode(SamplingMode::Flat).bench_function(
                BenchmarkId::new("there and back", closure),
                |bencher| {
                    bencher.iter_custom(|count| {
                        batches
                            .by_ref()
                            .take(count as usize)
                            .map(|batch| toggle(&mut reasoner, batch, &mut row))
                            .sum()
                    });
                },
            );
            row.times.iter_mut().for_each(|times| times.sort_unstable());
            rows.extend((!row.times[0].is_empty()).then_some(row));
        }
    }
    println!(
        "| Change | Closure | Load s | Commit µs | Load ÷ commit | With the delta listed µs | Triples listed |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for Row { change, closure, load, times, listed } in rows {
        let micros = |times: &[Duration], percent: usize| {
            times[times.len() * percent / 100].as_secs_f64() * 1e6
        };
        let [alone, with_delta] = times
            .each_ref()
            .map(|times| format!("{:.1} / {:.1}", micros(times, 50), micros(times, 99)));
        let (load, listed) = (load.as_secs_f64(), listed as f64 / times[0].len() as f64);
        let ratio = load * 1e6 / micros(&times[0], 50);
        println!(
            "| {change} | {closure} | {load:.2} | {alone} | {ratio:.0} | {with_delta} | {listed:.1} |"
        );
    }
    println!("\nTimes are the median, and the 99th percentile.");
    Ok(())
}

/// A reasoner under `rdfs`, and how long it took to load a file and close it.
fn load(triples: usize) -> Result<(Reasoner, Duration)> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("data.nt");
    Lubm::new(triples).write_ntriples(File::create(&path)?)?;
    let started = Instant::now();
    let mut reasoner = Reasoner::builder().build()?;
    let mut transaction = reasoner.transaction();
    transaction.load_path(&path)?;
    transaction.commit()?;
    Ok((reasoner, started.elapsed()))
}

/// Asserted triples that are not schema, from all over the graph and in random order.
fn draw(reasoner: &Reasoner) -> Vec<Triple> {
    let is_data = |triple: &Triple| {
        !triple.subject.to_string().contains(NAMESPACE) && reasoner.is_asserted(triple)
    };
    let mut triples: Vec<_> = reasoner
        .iter()
        .step_by(reasoner.len() as usize / DRAWN / 2)
        .filter(is_data)
        .take(DRAWN)
        .collect();
    fastrand::Rng::with_seed(0).shuffle(&mut triples);
    triples.truncate(triples.len() / 1000 * 1000);
    triples
}

/// Retracts triples that are asserted, or the other way round, and undoes that in a second commit.
fn toggle(reasoner: &mut Reasoner, triples: &[Triple], row: &mut Row) -> Duration {
    let is_new = !reasoner.is_asserted(&triples[0]);
    let commit = |is_insert| {
        let started = Instant::now();
        let mut transaction = reasoner.transaction();
        triples.iter().for_each(|triple| {
            if is_insert { transaction.insert(triple) } else { transaction.remove(triple) }
        });
        let delta = transaction.commit().expect("a commit");
        row.times[0].push(started.elapsed());
        row.listed += delta.added().chain(delta.removed()).map(std::hint::black_box).count() as u64;
        *row.times[1].push_mut(started.elapsed())
    };
    [is_new, !is_new].into_iter().map(commit).sum()
}
