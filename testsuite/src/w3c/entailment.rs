//! Entries that test entailment, or inconsistency.

use anyhow::{Result, bail, ensure};
use itertools::Itertools;
use thence::{Builder, Datatypes, Profile, RdfVersion, ReadOptions, Reasoner, Source};

use super::{entry::Entry, node::Node};

pub(super) fn decides(entry: &Entry, is_positive: bool) -> Result<()> {
    let profile = match entry.node.one("mf:entailmentRegime")?.text() {
        "simple" => Profile::Simple,
        "RDF" => Profile::Rdf,
        "RDFS" => Profile::Rdfs,
        "RDFS-Plus" => Profile::RdfsPlus,
        other => bail!("the regime {other} is unknown"),
    };
    let recognised =
        entry.node.one("mf:recognizedDatatypes")?.list()?.iter().map(Node::text).join(",");
    let datatypes = if recognised.is_empty() { Datatypes::NONE } else { recognised.parse()? };
    // The suite of RDF 1.2 includes that of 1.1, so an entry of the older must hold under both.
    let is_older =
        entry.node.published().contains("/rdf11/") || entry.node.published().contains("/2013/");
    let versions = is_older.then_some(RdfVersion::V1_1).into_iter().chain([RdfVersion::V1_2]);
    for version in versions {
        let builder =
            Reasoner::builder().profile(profile).datatypes(datatypes).rdf_version(version);
        let (mut premise, result) =
            (load(builder, &[entry.node.one("mf:action")?])?, entry.node.one("mf:result")?);
        if result.term().is_literal() {
            ensure!(result.text() == "false", "the result {result} is neither a file nor false");
            let found = premise.check(1)?;
            ensure!(found.is_consistent() != is_positive, "under {version:?}, found {found:?}");
        } else {
            let conclusion =
                load(Reasoner::builder().profile(Profile::Simple), &[result])?.iter().collect_vec();
            let found = premise.entails(&conclusion, None)?;
            ensure!(found.holds() == is_positive, "under {version:?}, found {found:?}");
        }
    }
    Ok(())
}

pub(super) fn load(builder: Builder, files: &[Node]) -> Result<Reasoner> {
    let mut reasoner = builder.threads(2).build()?;
    let mut transaction = reasoner.transaction();
    for file in files {
        transaction.load(Source::path(file.path()?), &ReadOptions::new().base(file.published()))?;
    }
    transaction.commit()?;
    Ok(reasoner)
}
