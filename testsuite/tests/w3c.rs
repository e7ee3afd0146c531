//! One test for each entry of the W3C suites, and tests of the runner itself.
//!
//! `RDF_TESTS` names a checkout of <https://github.com/w3c/rdf-tests>, and `THENCE_TEST_OWL` a folder
//! that has the OWL 2 test cases in `w3c/`. Without them, the suites are reported as ignored.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Result, ensure};
use libtest_mimic::{Arguments, Failed, Trial};
use oxrdf::{Graph, NamedNodeRef};
use thence_testsuite::w3c::{self, KNOWN_FAILURES, Outcome};

/// The folders of the manifests that are run.
const SUITES: &[&str] = &[
    "rdf/rdf11/rdf-n-triples",
    "rdf/rdf11/rdf-n-quads",
    "rdf/rdf11/rdf-turtle",
    "rdf/rdf11/rdf-trig",
    "rdf/rdf11/rdf-xml",
    "rdf/rdf12/rdf-n-triples",
    "rdf/rdf12/rdf-n-quads",
    "rdf/rdf12/rdf-turtle",
    "rdf/rdf12/rdf-trig",
    "rdf/rdf12/rdf-xml",
    "rdf/rdf11/rdf-mt",
    "rdf/rdf12/rdf-semantics",
    "sparql/sparql11/entailment",
];

/// How many entries of the suites on semantics must run.
const SIZES: [(&str, usize); 3] = [("rdf-mt", 48), ("rdf-semantics", 29), ("entailment", 40)];

fn main() -> Result<ExitCode> {
    let mut trials = match std::env::var_os("RDF_TESTS") {
        Some(root) => suites(&PathBuf::from(root).canonicalize()?)?,
        None => SUITES.iter().map(|name| ignored(name)).collect(),
    };
    match std::env::var_os("THENCE_TEST_OWL") {
        Some(root) => trials.extend(owl_cases(Path::new(&root))?),
        None => trials.push(ignored("owl")),
    }
    trials.extend([
        trial("runner::fails_what_is_wrong_unknown_or_missing", fails_what_is_wrong),
        trial("runner::refuses_a_manifest_without_tests", refuses_a_manifest_without_tests),
    ]);
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn trial(name: &str, test: impl FnOnce() -> Result<()> + Send + 'static) -> Trial {
    Trial::test(name, || test().map_err(|error| Failed::from(format!("{error:#}"))))
}

fn ignored(name: &str) -> Trial {
    Trial::test(name, || Err("set RDF_TESTS and THENCE_TEST_OWL".into())).with_ignored_flag(true)
}

fn suites(root: &Path) -> Result<Vec<Trial>> {
    let entries = w3c::entries(SUITES.iter().map(|suite| root.join(suite).join("manifest.ttl")))?;
    let entries: Vec<_> = entries.into_iter().filter(w3c::applies).collect();
    let sizes = SIZES.map(|(folder, _)| {
        (folder, entries.iter().filter(|entry| entry.folder.ends_with(folder)).count())
    });
    let stale: Vec<_> =
        KNOWN_FAILURES.iter().filter(|known| !entries.iter().any(|e| known.is(e))).collect();
    let mut trials = vec![trial("runner::every_known_failure_is_an_entry", move || {
        ensure!(stale.is_empty(), "no suite has {stale:?}");
        Ok(())
    })];
    trials.push(trial("runner::no_entry_on_semantics_is_missed", move || {
        ensure!(
            sizes.iter().zip(SIZES).all(|(found, least)| found.1 >= least.1),
            "found only {sizes:?}"
        );
        Ok(())
    }));
    for entry in entries {
        let name = format!("{}::{}", entry.folder.strip_prefix(root)?.display(), entry.name);
        let is_known = KNOWN_FAILURES.iter().any(|known| known.is(&entry));
        let test = passes(&name, entry);
        trials.push(if is_known { test.with_kind("known failure") } else { test });
    }
    Ok(trials)
}

fn owl_cases(root: &Path) -> Result<Vec<Trial>> {
    let entries = w3c::entries([root.join("w3c/cases.tsv")])?;
    Ok(entries.into_iter().map(|entry| passes(&format!("owl::{}", entry.name), entry)).collect())
}

fn passes(name: &str, entry: w3c::Entry) -> Trial {
    trial(name, move || match w3c::run(&entry) {
        Outcome::Passed | Outcome::Known(_) => Ok(()),
        Outcome::Failed(error) => Err(error),
    })
}

/// Runs the program on a manifest, and returns its exit code, its output and its report.
fn run_program(manifest: &str) -> Result<(Option<i32>, String, String)> {
    let folder = tempfile::Builder::new().prefix("a suite ").tempdir()?;
    let manifest = format!(
        "PREFIX mf: <http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#>
         PREFIX rdft: <http://www.w3.org/ns/rdftest#>
         {manifest}"
    );
    let files = [
        ("manifest.ttl", manifest.as_str()),
        ("one.nt", "<a:s> <a:p> \"1\" .\n"),
        ("two.nt", "<a:s> <a:p> \"2\" .\n"),
        ("bad.nt", "<a:s> <a:p> .\n"),
    ];
    files.iter().try_for_each(|(name, text)| std::fs::write(folder.path().join(name), text))?;
    let output = Command::new(env!("CARGO_BIN_EXE_thence-suite"))
        .current_dir(folder.path())
        .args(["manifest.ttl", "--earl", "earl.ttl"])
        .output()?;
    let report = std::fs::read_to_string(folder.path().join("earl.ttl")).unwrap_or_default();
    Ok((output.status.code(), String::from_utf8([output.stdout, output.stderr].concat())?, report))
}

fn fails_what_is_wrong() -> Result<()> {
    let (code, output, report) = run_program(
        "<> a mf:Manifest ; mf:entries (<#ok> <#a> <#b> <#c> <#d> <#e> <#f>) .
         <#ok> a rdft:TestTurtleEval ; mf:action <one.nt> ; mf:result <one.nt> .
         <#a> a rdft:TestTurtleEval ; mf:action <one.nt> ; mf:result <two.nt> .
         <#b> a rdft:TestNTriplesPositiveC14N ; mf:action <one.nt> ; mf:result <two.nt> .
         <#c> a rdft:TestTurtlePositiveSyntax ; mf:action <bad.nt> .
         <#d> a rdft:TestTurtleNegativeSyntax ; mf:action <one.nt> .
         <#e> a rdft:TestTurtleNegativeSyntax ; mf:action <missing.nt> .
         <#f> a rdft:TestOfPatience ; mf:action <one.nt> .",
    )?;
    assert_eq!(code, Some(1));
    assert!(output.contains("the test type rdft:TestOfPatience is unknown"), "{output}");
    assert!(output.ends_with("     1       0       6  total\n"), "{output}");
    let report: Graph = oxttl::TurtleParser::new().for_slice(&report).collect::<Result<_, _>>()?;
    let count = |iri| report.triples_for_object(NamedNodeRef::new_unchecked(iri)).count();
    assert_eq!(count("http://www.w3.org/ns/earl#passed"), 1);
    assert_eq!(count("http://www.w3.org/ns/earl#failed"), 6);
    Ok(())
}

fn refuses_a_manifest_without_tests() -> Result<()> {
    for manifest in
        ["", "<> a mf:Manifest ; mf:entries () .", "<> a mf:Manifest ; mf:include (<>) ."]
    {
        let (code, output, _) = run_program(manifest)?;
        assert_eq!(code, Some(2));
        assert!(output.contains("no tests"), "{output}");
    }
    Ok(())
}
