//! Runs the W3C test suites from their manifests.
//!
//! [`entries`] lists the tests of a manifest. [`run`] hands each to the module that knows its type,
//! and holds the result against the [`KNOWN_FAILURES`].

mod earl;
mod entailment;
mod entry;
mod known;
mod manifest;
mod node;
mod owl;
mod sparql;
mod syntax;

use anyhow::{Result, bail};
use thence_loader::Format::{NQuads, NTriples, RdfXml, TriG, Turtle};

pub use self::earl::write_earl;
pub use self::entry::Entry;
pub use self::known::{KNOWN_FAILURES, KnownFailure, Outcome};
pub use self::manifest::entries;
pub use self::node::Node;

/// Whether an entry is for a regime that thence has. Only SPARQL entries for OWL or RIF are not.
pub fn applies(entry: &Entry) -> bool {
    sparql::regimes(entry).is_none_or(|regimes| !regimes.is_empty())
}

/// Runs an entry.
pub fn run(entry: &Entry) -> Outcome {
    match (check(entry), KNOWN_FAILURES.iter().find(|known| known.is(entry))) {
        (Ok(()), None) => Outcome::Passed,
        (Err(error), None) => entry.excuse.map_or(Outcome::Failed(error), Outcome::Known),
        (Err(_), Some(known)) => Outcome::Known(known.cause),
        (Ok(()), Some(_)) => {
            Outcome::Failed(anyhow::anyhow!("this passes now; take it off the known failures"))
        }
    }
}

/// The one place that knows the types of tests.
fn check(entry: &Entry) -> Result<()> {
    match entry.kind()?.as_str() {
        "rdft:TestNTriplesPositiveSyntax" => syntax::accepts(entry, NTriples),
        "rdft:TestNTriplesNegativeSyntax" => syntax::rejects(entry, NTriples),
        "rdft:TestNTriplesPositiveC14N" => syntax::canonicalises(entry, NTriples),
        "rdft:TestNQuadsPositiveSyntax" => syntax::accepts(entry, NQuads),
        "rdft:TestNQuadsNegativeSyntax" => syntax::rejects(entry, NQuads),
        "rdft:TestNQuadsPositiveC14N" => syntax::canonicalises(entry, NQuads),
        "rdft:TestTurtlePositiveSyntax" => syntax::accepts(entry, Turtle),
        "rdft:TestTurtleNegativeSyntax" => syntax::rejects(entry, Turtle),
        "rdft:TestTurtleNegativeEval" => syntax::rejects(entry, Turtle),
        "rdft:TestTurtleEval" => syntax::evaluates(entry, Turtle),
        "rdft:TestTrigPositiveSyntax" => syntax::accepts(entry, TriG),
        "rdft:TestTrigNegativeSyntax" => syntax::rejects(entry, TriG),
        "rdft:TestTrigNegativeEval" => syntax::rejects(entry, TriG),
        "rdft:TestTrigEval" => syntax::evaluates(entry, TriG),
        "rdft:TestXMLNegativeSyntax" => syntax::rejects(entry, RdfXml),
        "rdft:TestXMLEval" => syntax::evaluates(entry, RdfXml),
        "mf:PositiveEntailmentTest" => entailment::decides(entry, true),
        "mf:NegativeEntailmentTest" => entailment::decides(entry, false),
        "mf:QueryEvaluationTest" => sparql::evaluates(entry),
        "test:ConsistencyTest" => owl::is_consistent(entry, true),
        "test:InconsistencyTest" => owl::is_consistent(entry, false),
        "test:PositiveEntailmentTest" => owl::entails(entry, "test:rdfXmlConclusionOntology", true),
        "test:NegativeEntailmentTest" => {
            owl::entails(entry, "test:rdfXmlNonConclusionOntology", false)
        }
        other => bail!("the test type {other} is unknown"),
    }
}
