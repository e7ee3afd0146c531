//! Holds the LUBM-style generator against the output of Lehigh's own, for ten universities.
//!
//! It needs `THENCE_TEST_DATA`. To see the figures, run it with `--nocapture`.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::{env, io};

use anyhow::{Context, Result, ensure};
use libtest_mimic::{Arguments, Trial};
use thence_benches::{Generator, Lubm};

/// How far a figure may lie from the real one, as a share of it.
const TOLERANCE: f64 = 0.05;

/// Rarer predicates are those of the schemas, which have no wording in common.
const RAREST_PREDICATE: f64 = 0.0001;

fn main() {
    let data = env::var_os("THENCE_TEST_DATA");
    let is_ignored = data.is_none();
    let trial = Trial::test("generated_data_resembles_lubm", move || {
        let data = data.ok_or("THENCE_TEST_DATA is not set")?;
        Ok(compare(&Path::new(&data).join("lubm/lubm-10.nt.zst"))?)
    });
    libtest_mimic::run(&Arguments::from_args(), vec![trial.with_ignored_flag(is_ignored)]).exit();
}

fn compare(lubm_10: &Path) -> Result<()> {
    let dir = tempfile::tempdir()?;
    let (real, generated) = (dir.path().join("real.nt"), dir.path().join("generated.nt"));
    io::copy(&mut zstd::Decoder::new(File::open(lubm_10)?)?, &mut File::create(&real)?)?;
    Lubm::new(1_300_000).write_ntriples(File::create(&generated)?)?;

    let (real, generated) = (figures(&real)?, figures(&generated)?);
    ensure!(real.keys().eq(generated.keys()), "{:?} are not {:?}", generated.keys(), real.keys());
    let mut unlike = Vec::new();
    println!("\n{:45} {:>12} {:>12}", "", "LUBM", "generated");
    for ((name, real), generated) in real.iter().zip(generated.values()) {
        println!("{name:45} {real:12.3} {generated:12.3}");
        if (generated / real - 1.0).abs() > TOLERANCE {
            unlike.push(name);
        }
    }
    ensure!(unlike.is_empty(), "unlike LUBM in {unlike:?}");
    Ok(())
}

fn figures(path: &Path) -> Result<BTreeMap<String, f64>> {
    let text = fs::read_to_string(path)?;
    let lines = text.lines().count() as f64;
    let triples: HashSet<_> = text.lines().collect();
    let distinct = triples.len() as f64;

    let mut terms = HashSet::new();
    let mut shares = BTreeMap::<_, f64>::new();
    for triple in triples {
        let (s, rest) = triple.split_once(' ').context("no predicate")?;
        let (p, o) = rest.split_once(' ').context("no object")?;
        terms.extend([s, p, o.trim_end_matches(" .")]);
        let (_, local_name) = p.trim_end_matches('>').split_once('#').context("no local name")?;
        *shares.entry(local_name).or_default() += 1.0 / distinct;
    }

    let totals = [
        ("lines", lines),
        ("distinct triples", distinct),
        ("distinct terms", terms.len() as f64),
        ("bytes per line", text.len() as f64 / lines),
        ("inferred under core, % of asserted", 100.0 * (core_closure(path)? / distinct - 1.0)),
    ];
    let shares = shares
        .into_iter()
        .filter(|&(_, share)| share >= RAREST_PREDICATE)
        .map(|(name, share)| (format!("share of {name}, %"), 100.0 * share));
    Ok(totals.into_iter().map(|(name, value)| (name.to_owned(), value)).chain(shares).collect())
}

/// How many triples Ascent finds in the closure.
fn core_closure(path: &Path) -> Result<f64> {
    let bench = || Command::new(env!("CARGO_BIN_EXE_thence-bench"));
    let closure = path.with_extension("closure");
    ensure!(bench().args(["peer", "ascent"]).args([path, &closure]).status()?.success());
    let digest = bench().arg("digest").arg(closure).output()?.stdout;
    serde_json::from_slice::<serde_json::Value>(&digest)?["triples"].as_f64().context("no count")
}
