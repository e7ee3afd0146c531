//! Lines of triples as reasoners write them, which is more loosely than N-Triples allows: a
//! subject may be a literal, tabs may part the terms, and the final dot may be missing.

use std::borrow::Cow;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result};
use oxttl::NTriplesParser;

const BLANKS: [char; 2] = [' ', '\t'];

/// Calls `visit` for each line of the file: with its terms in canonical spelling, or with `None`
/// if it is a generalised triple.
pub(crate) fn read(
    path: &Path,
    mut visit: impl FnMut(Option<[&str; 3]>) -> Result<()>,
) -> Result<()> {
    let file = File::open(path).with_context(|| format!("opening {}", path.display()))?;
    let mut reader = BufReader::with_capacity(1 << 18, file);
    let mut buffer = String::new();
    while reader.read_line(&mut buffer)? > 0 {
        let line = buffer.trim_ascii();
        if !line.is_empty() {
            let terms = parse(line).with_context(|| format!("in {}: {line}", path.display()))?;
            visit(terms.as_ref().map(|terms| terms.each_ref().map(AsRef::as_ref)))?;
        }
        buffer.clear();
    }
    Ok(())
}

fn parse(line: &str) -> Result<Option<[Cow<'_, str>; 3]>> {
    if line.starts_with('"') || line.starts_with("<<") {
        return Ok(None);
    }
    let (s, rest) = first_term(line).context("no predicate")?;
    if !rest.starts_with('<') {
        return Ok(None);
    }
    let (p, rest) = first_term(rest).context("no object")?;
    let o = rest.strip_suffix('.').unwrap_or(rest).trim_end_matches(BLANKS);

    // Most lines can be spelled in one way only, and parsing them would take ten times as long.
    let is_plain_string = o.ends_with('"') && o.bytes().all(|byte| matches!(byte, b' '..=b'~'));
    if !line.contains('\\') && (is_plain_string || !o.starts_with('"')) {
        return Ok(Some([s, p, o].map(Cow::Borrowed)));
    }
    let statement = format!("{s} {p} {o} .");
    let triple = NTriplesParser::new().for_slice(&statement).next().context("no triple")??;
    let terms =
        [triple.subject.to_string(), triple.predicate.to_string(), triple.object.to_string()];
    Ok(Some(terms.map(Cow::Owned)))
}

fn first_term(text: &str) -> Option<(&str, &str)> {
    let (term, rest) = text.split_at(memchr::memchr2(b' ', b'\t', text.as_bytes())?);
    Some((term, rest.trim_start_matches(BLANKS)))
}
