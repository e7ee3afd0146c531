//! The cost of a commit, and of listing its delta, on closures of about 1.5 and 15 million triples.
//!
//! Where `THENCE_TEST_OWL` is set, also on LUBM-10 under `owl-rl`.
//!
//! criterion drives the commits. Each is also timed by itself, for the table at the end.

use std::fs::File;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use criterion::{BenchmarkId, Criterion, SamplingMode};
use thence::oxrdf::vocab::rdfs;
use thence::oxrdf::{NamedNode, Triple};
use thence::{Profile, Reasoner};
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
    let (term, folder) =
        (|name: &str| NamedNode::new_unchecked(format!("{NAMESPACE}{name}")), tempfile::tempdir()?);
    for size in SIZES {
        let path = folder.path().join("data.nt");
        Lubm::new(size).write_ntriples(File::create(&path)?)?;
        let mut loaded = load(&path, Profile::Rdfs)?;
        let (data, mut measure) = (draw(&loaded.0), |name: &str, triples: &[Triple], size| {
            rows.extend(measure(&mut criterion, &mut loaded, name, triples.chunks(size)));
        });
        measure("1 data triple", &data, 1);
        measure("1,000 data triples", &data, 1000);
        // Those above leave the workers asleep, since their predicates and classes stay in use.
        let novel = Triple::new(data[0].subject.clone(), term("auditedBy"), term("Auditor"));
        measure("1 triple with a new predicate", &[novel], 1);
        for class in CLASSES {
            let link = Triple::new(term(class), rdfs::SUB_CLASS_OF, term("Audited"));
            measure(&format!("a superclass of {class}"), &[link], 1);
        }
    }
    if let Some(ontologies) = std::env::var_os("THENCE_TEST_OWL") {
        let mut loaded =
            load(&Path::new(&ontologies).join("../data/lubm/lubm-10.nt.zst"), Profile::OwlRl)?;
        // Each is read by cls-svf1. The second makes a Chair, by cls-int1.
        for name in ["takesCourse", "headOf"] {
            let is_named = |triple: &Triple| triple.predicate.as_str().ends_with(name);
            let mut triples = Vec::from_iter(loaded.0.iter().filter(is_named));
            fastrand::Rng::with_seed(0).shuffle(&mut triples);
            rows.extend(measure(
                &mut criterion,
                &mut loaded,
                &format!("1 {name} under owl-rl"),
                triples.chunks(1),
            ));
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

/// Makes each change and takes it back, again and again. There is no row if criterion has left it out.
fn measure(
    criterion: &mut Criterion,
    (reasoner, load): &mut (Reasoner, Duration),
    name: &str,
    changes: std::slice::Chunks<'_, Triple>,
) -> Option<Row> {
    let (mut changes, closure) = (changes.cycle(), reasoner.len());
    let mut row =
        Row { change: name.to_owned(), closure, load: *load, times: Default::default(), listed: 0 };
    let id = BenchmarkId::new("there and back", closure);
    criterion.benchmark_group(name).sampling_mode(SamplingMode::Flat).bench_function(
        id,
        |bencher| {
            bencher.iter_custom(|count| {
                changes.by_ref().take(count as usize).map(|it| toggle(reasoner, it, &mut row)).sum()
            });
        },
    );
    row.times.iter_mut().for_each(|times| times.sort_unstable());
    (!row.times[0].is_empty()).then_some(row)
}

/// A reasoner, and how long it took to load a file and close it.
fn load(path: &Path, profile: Profile) -> Result<(Reasoner, Duration)> {
    let started = Instant::now();
    let mut reasoner = Reasoner::builder().profile(profile).build()?;
    let mut transaction = reasoner.transaction();
    transaction.load_path(path)?;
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
