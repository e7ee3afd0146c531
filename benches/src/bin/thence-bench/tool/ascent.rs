//! Ascent: the `core` rules compiled into this program, over integers.
//!
//! Ascent is a macro, so its rules cannot be translated at run time as Nemo's are. The check of the
//! results holds them to ours.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use ascent::{ascent, ascent_par, ascent_source};
use clap::Args;
use foldhash::HashMap;
use thence_benches::vocabulary;

use super::job::{Encoding, Job};
use crate::{ntriples, process};

pub(super) const VERSION: &str = "0.8";
pub(super) const DESCRIPTION: &str = "The `core` rules compiled to Rust, over split tables of \
    32-bit ids, serial or parallel. It has no RDF of its own, so a plain driver reads and writes for \
    it on one thread, and checks no term.";

const TYPE: u32 = 0;
const SUB_CLASS_OF: u32 = 1;
const SUB_PROPERTY_OF: u32 = 2;
const DOMAIN: u32 = 3;
const RANGE: u32 = 4;

type Triple = (u32, u32, u32);

ascent_source! {
    /// The rules, for both programs below.
    core_rules:

    // What is asserted, or follows by rdfs5 or rdfs7.
    relation triple(u32, u32, u32);
    relation instance(u32, u32);
    relation parent(u32, u32);
    relation subclass(u32, u32);
    relation subproperty(u32, u32);
    relation domain(u32, u32);
    relation range(u32, u32);

    instance(x, c) <-- triple(x, &TYPE, c);
    parent(c, d) <-- triple(c, &SUB_CLASS_OF, d);
    subproperty(p, q) <-- triple(p, &SUB_PROPERTY_OF, q);
    domain(p, c) <-- triple(p, &DOMAIN, c);
    range(p, c) <-- triple(p, &RANGE, c);

    // rdfs2
    instance(x, c) <-- domain(p, c), triple(x, p, _);
    instance(x, c) <-- domain(&TYPE, c), instance(x, _);
    // rdfs3
    instance(y, c) <-- range(p, c), triple(_, p, y);
    instance(y, c) <-- range(&TYPE, c), instance(_, y);
    // rdfs5
    triple(p, SUB_PROPERTY_OF, r) <-- subproperty(p, q), subproperty(q, r);
    // rdfs7
    triple(x, q, y) <-- subproperty(p, q), triple(x, p, y);
    triple(x, q, y) <-- subproperty(&TYPE, q), instance(x, y);
    triple(x, q, y) <-- subproperty(&SUB_CLASS_OF, q), subclass(x, y);
    // rdfs9
    instance(x, d) <-- parent(c, d), instance(x, c);
    // rdfs11
    subclass(c, d) <-- parent(c, d);
    subclass(c, e) <-- parent(c, d), subclass(d, e);
}

ascent! {
    struct Serial;
    include_source!(core_rules);
}

ascent_par! {
    struct Parallel;
    include_source!(core_rules);
}

#[derive(Args)]
pub(crate) struct Options {
    input: PathBuf,
    output: PathBuf,
    #[arg(long)]
    parallel: bool,
}

pub(super) fn command(job: &Job<'_>) -> Result<Command> {
    let mut command = process::this_program("peer")?;
    command.arg("ascent").arg(job.input).arg(job.output());
    command.args((job.encoding == Encoding::Parallel).then_some("--parallel"));
    Ok(command)
}

pub(super) fn run(options: &Options) -> Result<()> {
    let (terms, triples) = read(&options.input)?;
    let mut out = BufWriter::with_capacity(1 << 16, File::create(&options.output)?);

    // The two programs have the same fields, but no type or trait in common.
    macro_rules! close {
        ($program:ty) => {{
            let mut program = <$program>::default();
            program.triple = triples.into_iter().collect();
            program.run();

            let others =
                program.triple.iter().filter(|(_, p, _)| ![TYPE, SUB_CLASS_OF].contains(p));
            let instances = program.instance.iter().map(|&(x, c)| (x, TYPE, c));
            let subclasses = program.subclass.iter().map(|&(c, d)| (c, SUB_CLASS_OF, d));
            for (s, p, o) in others.copied().chain(instances).chain(subclasses) {
                let [s, p, o] = [s, p, o].map(|id| &terms[id as usize]);
                writeln!(out, "{s} {p} {o} .")?;
            }
        }};
    }
    if options.parallel {
        close!(Parallel)
    } else {
        close!(Serial)
    }
    Ok(out.flush()?)
}

/// The terms by id, and the distinct triples.
fn read(path: &Path) -> Result<(Vec<String>, Vec<Triple>)> {
    let known = [
        (vocabulary::TYPE, TYPE),
        (vocabulary::SUB_CLASS_OF, SUB_CLASS_OF),
        (vocabulary::SUB_PROPERTY_OF, SUB_PROPERTY_OF),
        (vocabulary::DOMAIN, DOMAIN),
        (vocabulary::RANGE, RANGE),
    ];
    let mut ids: HashMap<_, _> =
        known.into_iter().map(|(term, id)| (term.to_owned(), id)).collect();
    let mut triples = Vec::new();
    ntriples::read(path, |triple| {
        let mut id = |term: &str| {
            let next = u32::try_from(ids.len())?;
            anyhow::Ok(*ids.entry(term.to_owned()).or_insert(next))
        };
        if let Some([s, p, o]) = triple {
            triples.push((id(s)?, id(p)?, id(o)?));
        }
        Ok(())
    })?;
    triples.sort_unstable();
    triples.dedup();

    let mut terms = vec![String::new(); ids.len()];
    for (term, id) in ids {
        terms[id as usize] = term;
    }
    Ok((terms, triples))
}
