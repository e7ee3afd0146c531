//! Each phase of a batch run by itself, in memory, on 300,000 LUBM-style triples.

use std::sync::Mutex;

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use thence::{Format, Profile, ReadOptions, Reasoner, Source, WriteOptions};
use thence_benches::{Generator, Lubm};
use thence_loader::{Batch, Dictionary, Job};

const TRIPLES: usize = 300_000;

fn document(format: Format) -> Vec<u8> {
    let (data, mut bytes) = (Lubm::new(TRIPLES), Vec::new());
    if format == Format::Turtle {
        data.write_turtle(&mut bytes)
    } else {
        data.write_ntriples(&mut bytes)
    }
    .expect("data");
    bytes
}

/// Parses on one thread.
fn read(bytes: &[u8], format: Format, take: impl Fn(&Batch) + Sync) {
    let sink = |batch: &Batch| {
        take(batch);
        Ok(())
    };
    let options = ReadOptions::new().format(format);
    let job = Job::new(&options, 1, &sink);
    thence_loader::read(Source::reader("data", bytes), job).expect("valid data");
}

fn reading(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("reading");
    for format in [Format::NTriples, Format::Turtle] {
        let bytes = document(format);
        group.throughput(Throughput::Bytes(bytes.len() as u64));
        group
            .bench_function(format.name(), |bencher| bencher.iter(|| read(&bytes, format, |_| {})));
    }
}

fn dictionary(criterion: &mut Criterion) {
    let batches = Mutex::new(Vec::new());
    read(&document(Format::NTriples), Format::NTriples, |batch| {
        batches.lock().expect("no panic").push(batch.clone())
    });
    let batches = batches.into_inner().expect("no panic");
    let intern = |dictionary: &mut Dictionary| {
        let interner = dictionary.interner();
        batches.iter().map(|batch| interner.intern(batch).expect("room").len()).sum::<usize>()
    };
    let empty = || Dictionary::new(Batch::default(), 0..u32::MAX);
    let (mut group, mut full) = (criterion.benchmark_group("dictionary"), empty());
    group.throughput(Throughput::Elements(intern(&mut full) as u64));
    group.bench_function("new terms", |bencher| {
        bencher.iter_batched_ref(empty, intern, BatchSize::PerIteration)
    });
    group.bench_function("known terms", |bencher| bencher.iter(|| intern(&mut full)));
}

/// A reasoner that has loaded `bytes`, and how long its commit took.
fn close(bytes: &[u8], profile: Profile) -> (Reasoner, std::time::Duration) {
    let mut reasoner = Reasoner::builder().profile(profile).build().expect("threads");
    let mut transaction = reasoner.transaction();
    transaction.load(Source::reader("data.nt", bytes), &ReadOptions::new()).expect("valid data");
    let started = std::time::Instant::now();
    transaction.commit().expect("a commit");
    (reasoner, started.elapsed())
}

fn closure(criterion: &mut Criterion) {
    let (mut group, bytes) = (criterion.benchmark_group("closure"), document(Format::NTriples));
    group.throughput(Throughput::Elements(TRIPLES as u64));
    for profile in [Profile::Core, Profile::Rdfs, Profile::RdfsPlus] {
        group.bench_function(profile.name(), |bencher| {
            bencher.iter_custom(|count| (0..count).map(|_| close(&bytes, profile).1).sum())
        });
    }
}

fn writing(criterion: &mut Criterion) {
    let (mut group, (reasoner, _)) =
        (criterion.benchmark_group("writing"), close(&document(Format::NTriples), Profile::Rdfs));
    group.throughput(Throughput::Elements(reasoner.len()));
    let plain = WriteOptions::new;
    for (name, options) in [
        ("ntriples", plain()),
        ("sorted", plain().sort(true)),
        ("turtle", plain().format(Format::Turtle)),
    ] {
        group.bench_function(name, |bencher| {
            bencher.iter(|| reasoner.write(std::io::sink(), &options).expect("a sink"))
        });
    }
}

criterion_group! {
    name = phases;
    config = Criterion::default().sample_size(10);
    targets = reading, dictionary, closure, writing
}
criterion_main!(phases);
