//! Reports in the W3C's Evaluation and Report Language.

use std::io::{self, Write};

use oxrdf::{Literal, NamedNode};

use super::{entry::Entry, known::Outcome};

const HEAD: &str = concat!(
    "PREFIX doap: <http://usefulinc.com/ns/doap#>\n",
    "PREFIX earl: <http://www.w3.org/ns/earl#>\n\n",
    "_:thence a doap:Project, earl:Software, earl:TestSubject ;\n",
    "    doap:name \"thence\" ;\n",
    "    doap:programming-language \"Rust\" ;\n",
    "    doap:release [ doap:revision \"",
    env!("CARGO_PKG_VERSION"),
    "\" ] .\n\n",
    "_:runner a earl:Assertor, earl:Software ;\n",
    "    doap:name \"thence-suite\" .\n",
);

/// Writes the report in Turtle. A known failure is a failure like any other.
///
/// # Errors
/// If `out` fails.
pub fn write_earl(mut out: impl Write, results: &[(Entry, Outcome)]) -> io::Result<()> {
    out.write_all(HEAD.as_bytes())?;
    for (entry, outcome) in results {
        let failed = |cause: String| format!("earl:failed ; earl:info {}", Literal::from(cause));
        let outcome = match outcome {
            Outcome::Passed => "earl:passed".to_owned(),
            Outcome::Known(cause) => failed((*cause).to_owned()),
            Outcome::Failed(error) => failed(format!("{error:#}")),
        };
        let test = NamedNode::new(entry.node.published())
            .map_or_else(|_| "[]".to_owned(), |iri| iri.to_string());
        writeln!(out, "\n[] a earl:Assertion ;")?;
        writeln!(out, "    earl:assertedBy _:runner ;")?;
        writeln!(out, "    earl:subject _:thence ;")?;
        writeln!(out, "    earl:test {test} ;")?;
        if let Some(kind) = &entry.kind {
            writeln!(out, "    earl:info {} ;", Literal::from(format!("run as a {kind}")))?;
        }
        writeln!(out, "    earl:mode earl:automatic ;")?;
        writeln!(out, "    earl:result [ a earl:TestResult ; earl:outcome {outcome} ] .")?;
    }
    out.flush()
}
