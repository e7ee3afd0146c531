//! One test for each row of `expected.tsv`, in the folder that `THENCE_TEST_DATA` names.
//!
//! A row lists files, and gives their invalid lines, the sizes of three closures, and a digest of the
//! sorted lines of the `rdfs` closure that have no blank node.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use libtest_mimic::{Arguments, Trial};
use sha2::{Digest, Sha256};
use thence::{ErrorKind, Profile, ReadOptions, Reasoner, Source, WriteOptions};

fn main() -> Result<ExitCode> {
    let trials = match std::env::var_os("THENCE_TEST_DATA") {
        Some(root) => trials(root.into())?,
        None => vec![
            Trial::test("real_data", || Err("set THENCE_TEST_DATA".into())).with_ignored_flag(true),
        ],
    };
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn trials(root: PathBuf) -> Result<Vec<Trial>> {
    let table =
        std::fs::read_to_string(root.join("expected.tsv")).context("reading expected.tsv")?;
    let mut trials = Vec::new();
    for row in table.lines().skip(1) {
        let (root, (files, expected)) =
            (root.clone(), row.split_once('\t').context("a row has one column")?);
        let (files, expected) = (files.to_owned(), expected.to_owned());
        trials.push(Trial::test(files.clone(), move || Ok(holds(&root, &files, &expected)?)));
    }
    ensure!(!trials.is_empty(), "expected.tsv has no rows");
    trials.push(Trial::test("owl_xml_is_refused_by_name", move || {
        let mut reasoner = Reasoner::builder().build()?;
        let error =
            reasoner.transaction().load_path(root.join("awkward/GCI-Foundation.owl")).unwrap_err();
        assert!(
            error.kind() == ErrorKind::UnsupportedFormat && error.to_string().contains("OWL/XML"),
            "{error}"
        );
        Ok(())
    }));
    Ok(trials)
}

fn holds(root: &Path, files: &str, expected: &str) -> Result<()> {
    let options = ReadOptions::new().base("http://example.org/base").skip_invalid(|_| Ok(()));
    let mut found = Vec::new();
    for profile in [Profile::Simple, Profile::Core, Profile::Rdfs] {
        let mut reasoner = Reasoner::builder().profile(profile).build()?;
        let mut transaction = reasoner.transaction();
        let loads =
            files.split(' ').map(|file| transaction.load(Source::path(root.join(file)), &options));
        let skipped: u64 = loads.map_ok(|loaded| loaded.skipped).sum::<Result<_, _>>()?;
        transaction.commit()?;
        found.extend((profile == Profile::Simple).then(|| skipped.to_string()));
        found.push(reasoner.len().to_string());
        if profile == Profile::Rdfs {
            let mut text = Vec::new();
            reasoner.write(&mut text, &WriteOptions::new().sort(true))?;
            let ground =
                str::from_utf8(&text)?.split_inclusive('\n').filter(|line| !line.contains("_:"));
            let digest = ground.fold(Sha256::new(), Sha256::chain_update).finalize();
            found.push(format!("{:02x}", digest[..8].iter().format("")));
        }
    }
    ensure!(found.join("\t") == expected, "expected {expected}, found {found:?}");
    Ok(())
}
