//! What `entails` found.

use std::io::{self, Write};

use thence::Entailment;

use super::names::Names;

/// The verdict and its reasons, which are about either the `premise` or the `conclusion`.
pub fn text(
    out: &mut dyn Write,
    [premise, conclusion]: [&Names; 2],
    found: &Entailment,
) -> io::Result<()> {
    match found {
        Entailment::NotEntailed(part) => {
            writeln!(out, "not entailed: this part of the conclusion has no match")?;
            super::names::triples(out, conclusion, part)
        }
        Entailment::Inconsistent(clash) => {
            writeln!(
                out,
                "entailed, because the premise is inconsistent and so entails everything"
            )?;
            super::clash::text(out, premise, clash)
        }
        _ => writeln!(out, "entailed"),
    }
}
