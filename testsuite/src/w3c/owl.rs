//! The test cases of OWL 2. They are one RDF/XML export, in which each holds its documents as strings.

use std::path::Path;

use anyhow::{Context as _, Result, bail, ensure};
use itertools::Itertools;
use thence::{Profile, ReadOptions, Reasoner, Source};

use super::{entry::Entry, node::Node};

/// The export, which lies beside the table.
const EXPORT: &str = "all.rdf.zst";

/// The entries that a table lists: the identifier of a case, its kind, its profile and what it needs.
pub(super) fn entries(table: &Path) -> Result<Vec<Entry>> {
    let cases = Node::subjects(&table.with_file_name(EXPORT), "test:identifier")?;
    let entry = |row: &str| {
        let [name, kind, _, needs] =
            row.split('\t').collect_array().context("a row needs four columns")?;
        let is_named =
            |case: &&Node| case.all("test:identifier").iter().any(|it| it.text() == name);
        Ok(Entry {
            folder: table.parent().unwrap_or(table).to_owned(),
            name: format!("{name}-{kind}"),
            node: cases
                .iter()
                .find(is_named)
                .with_context(|| format!("no case is named {name}"))?
                .clone(),
            kind: Some(format!("test:{kind}Test")),
            excuse: (needs == "beyond")
                .then_some("it needs more than the rules and reasoning by assumption"),
        })
    };
    std::fs::read_to_string(table)?.lines().skip(1).map(entry).collect()
}

pub(super) fn is_consistent(entry: &Entry, expected: bool) -> Result<()> {
    let found = premise(entry)?.check(1)?;
    ensure!(found.is_consistent() == expected, "found {found:?}");
    Ok(())
}

/// `conclusion` is the property that holds it.
pub(super) fn entails(entry: &Entry, conclusion: &str, expected: bool) -> Result<()> {
    let conclusion = load(Profile::Simple, &[entry.node.one(conclusion)?])?.iter().collect_vec();
    match premise(entry)?.entails(&conclusion, None)? {
        thence::Entailment::Inconsistent(clash) => bail!("the premise has the clash {clash:?}"),
        found if found.holds() != expected => bail!("found {found:?}"),
        _ => Ok(()),
    }
}

/// With the ontologies that it imports.
fn premise(entry: &Entry) -> Result<Reasoner> {
    let imports = entry
        .node
        .all("test:importedOntology")
        .into_iter()
        .map(|it| it.one("test:rdfXmlInputOntology"));
    load(
        Profile::OwlRl,
        &imports
            .chain([entry.node.one("test:rdfXmlPremiseOntology")])
            .collect::<Result<Vec<_>>>()?,
    )
}

fn load(profile: Profile, documents: &[Node]) -> Result<Reasoner> {
    let mut reasoner = Reasoner::builder().profile(profile).threads(2).build()?;
    let mut transaction = reasoner.transaction();
    for (number, document) in documents.iter().enumerate() {
        let source = Source::reader(format!("{number}.rdf"), document.text().as_bytes());
        transaction.load(source, &ReadOptions::new().base("http://example.org/base"))?;
    }
    transaction.commit()?;
    Ok(reasoner)
}
