//! Real ontologies under `owl-rl`, from the folder that `THENCE_TEST_OWL` names.
//!
//! A row of its `expected.tsv` lists files, relative to the folder above. It gives their triples, those of the
//! closure that are not about the vocabularies, and a digest of those among them that have no blank node.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use libtest_mimic::{Arguments, Trial};
use sha2::{Digest, Sha256};
use thence::{Answer, Profile, Query, ReadOptions, Reasoner, Source, WriteOptions};

const VOCABULARIES: [&str; 4] =
    ["1999/02/22-rdf-syntax-ns#", "2000/01/rdf-schema#", "2002/07/owl#", "2001/XMLSchema#"];

fn main() -> Result<ExitCode> {
    let trials = match std::env::var_os("THENCE_TEST_OWL") {
        Some(root) => trials(root.into())?,
        None => vec![
            Trial::test("real_owl", || Err("set THENCE_TEST_OWL".into())).with_ignored_flag(true),
        ],
    };
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn trials(root: PathBuf) -> Result<Vec<Trial>> {
    let table =
        std::fs::read_to_string(root.join("expected.tsv")).context("reading expected.tsv")?;
    let mut trials = Vec::new();
    for row in table.lines().skip(1) {
        let [name, files, expected] =
            row.splitn(3, '\t').collect_array().context("a row is too short")?;
        let files = files.split(' ').map(|file| Source::find(root.join("..").join(file)));
        let (files, expected): (Vec<_>, _) =
            (files.flatten_ok().try_collect()?, expected.to_owned());
        trials.push(Trial::test(name, move || Ok(closes(&files, &expected)?)));
    }
    ensure!(!trials.is_empty(), "expected.tsv has no rows");
    let modules = root.join("cco/cco-modules");
    trials.push(Trial::test("imports_follow_a_protege_catalogue", move || Ok(imports(&modules)?)));
    trials
        .push(Trial::test("lubm_queries_give_the_published_answers", move || Ok(queries(&root)?)));
    Ok(trials)
}

fn load(files: &[PathBuf]) -> Result<Reasoner> {
    let mut reasoner = Reasoner::builder().profile(Profile::OwlRl).build()?;
    let mut transaction = reasoner.transaction();
    for file in files {
        transaction
            .load(Source::path(file), &ReadOptions::new().base("http://example.org/base"))?;
    }
    transaction.commit()?;
    Ok(reasoner)
}

fn closes(files: &[PathBuf], expected: &str) -> Result<()> {
    let (mut reasoner, mut text) = (load(files)?, Vec::new());
    reasoner.write(&mut text, &WriteOptions::new().sort(true))?;
    let is_built_in = |line: &str| {
        line.strip_prefix("<http://www.w3.org/")
            .is_some_and(|rest| VOCABULARIES.iter().any(|it| rest.starts_with(it)))
    };
    let about = str::from_utf8(&text)?.split_inclusive('\n').filter(|line| !is_built_in(line));
    let digest = about
        .clone()
        .filter(|line| !line.contains("_:"))
        .fold(Sha256::new(), Sha256::chain_update)
        .finalize();
    let found = format!(
        "{}\t{}\t{:02x}",
        reasoner.asserted_len(),
        about.count(),
        digest[..8].iter().format("")
    );
    ensure!(found == expected, "expected {expected}, found {found}");
    let consistency = reasoner.check(1)?;
    ensure!(consistency.is_consistent() && !reasoner.has_clash(), "{consistency:?}");
    Ok(())
}

fn imports(modules: &Path) -> Result<()> {
    let root = Source::path(modules.join("InformationEntityOntology.ttl"));
    let files = thence::find_imports(vec![root], &[], &ReadOptions::new())?.files;
    let found = files.iter().filter_map(|file| file.file_stem()?.to_str()).sorted().join(" ");
    ensure!(
        found == "ExtendedRelationOntology GeospatialOntology TimeOntology bfo-core",
        "{found}"
    );
    Ok(())
}

/// The first line of each ends in the number of its answers.
fn queries(root: &Path) -> Result<()> {
    let reasoner = load(&[root.join("../data/lubm/lubm-1.nt.zst")])?;
    for number in 1..=14 {
        let text = std::fs::read_to_string(root.join(format!("lubm/q{number:02}.rq")))?;
        let expected: usize = text
            .lines()
            .next()
            .and_then(|it| it.rsplit(' ').next())
            .context("no count")?
            .parse()?;
        let Answer::Solutions(_, rows) = reasoner.query(&Query::parse(&text, None)?)? else {
            anyhow::bail!("no SELECT")
        };
        let found = rows.process_results(|rows| rows.count())?;
        ensure!(found == expected, "query {number} has {found} answers, not {expected}");
    }
    Ok(())
}
