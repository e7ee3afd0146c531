//! Leaves out a key that is no IRI, with all that stands under it.
//!
//! What a key means depends on the contexts around it, which only oxjsonld knows, and oxjsonld does
//! not say where a statement comes from. So it is asked, with edited copies of the document:
//!
//! 1. Each key is repeated, with a numbered mark as its value. A mark that comes back with a bad
//!    predicate gives its key away.
//! 2. Each such member gets a marked one on either side. What comes back between them is under it.
//! 3. Each such key is renamed to an unknown keyword, which JSON-LD ignores.

use std::borrow::Cow;
use std::ops::Range;

use json_event_parser::{JsonEvent, SliceJsonParser};
use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, NamedNode, Quad, Term, TermRef};

use super::{expand::Expander, json::string_length};
use crate::read::encode;
use crate::read::report::Fault;
use crate::{Error, ErrorKind, printable};

/// Refuses a statement whose key is no IRI.
pub(super) fn check(quad: &Quad, lenient: bool) -> Result<(), Error> {
    let key = quad.predicate.as_str();
    if !key.contains(':') || key.starts_with("_:") {
        let message = format!("the key '{key}' is not an IRI, and the context maps it to none");
        return Err(Error::new(ErrorKind::InvalidStatement, message));
    }
    if lenient { Ok(()) } else { encode::check(quad.predicate.as_ref().into()) }
}

pub(super) fn fault(error: Error, quad: &Quad) -> Fault {
    Fault { error, text: format!("{quad} .").replace(['\n', '\r'], " ").into_bytes() }
}

/// `text` without its bad keys. Each statement that goes with one is handed to `reject`, with the
/// offset of the key.
pub(super) fn leave_out<'t>(
    text: &'t [u8],
    expander: &Expander<'_>,
    mut reject: impl FnMut(Fault, usize) -> Result<(), Error>,
) -> Result<Cow<'t, [u8]>, Error> {
    let lenient = expander.document.job.options.lenient;
    let mut has_bad_key = false;
    expander.expand(text, |quad| quad.map(|quad| has_bad_key |= check(&quad, lenient).is_err()))?;
    if !has_bad_key {
        return Ok(text.into());
    }
    // A scheme that is random, so that no document has it.
    let mark = format!("t{}:", BlankNode::default().as_str());
    let bad = bad_members(text, expander, &mark)?;
    let fences = bad.iter().enumerate().flat_map(|(number, (Member { key, end, .. }, _))| {
        [
            (key.start..key.start, format!(r#""{mark}{number}":{{"@id":"{mark}"}},"#)),
            (*end..*end, format!(r#","{mark}end":{{"@id":"{mark}"}}"#)),
        ]
    });
    let mut open: Option<&(Member, NamedNode)> = None;
    expander.expand(&edit(text, fences), |quad| {
        let quad = quad?;
        if let Some(fence) = quad.predicate.as_str().strip_prefix(&mark) {
            open = fence.parse().ok().and_then(|number: usize| bad.get(number));
        } else if let Some((member, key)) = open {
            let error = match check(&quad, lenient) {
                Err(error) if quad.predicate == *key => error,
                _ => {
                    let key = printable(key.as_str());
                    let message = format!("this stands under the key '{key}', which is left out");
                    Error::new(ErrorKind::InvalidStatement, message)
                }
            };
            reject(fault(error, &quad), member.key.start)?;
        }
        Ok(())
    })?;
    let renamings = bad.into_iter().map(|(member, _)| (member.key, r#""@skipped""#.into()));
    Ok(edit(text, renamings).into())
}

/// The outermost members whose keys are no IRIs where they stand, each with what its key expands to.
fn bad_members(
    text: &[u8],
    expander: &Expander<'_>,
    mark: &str,
) -> Result<Vec<(Member, NamedNode)>, Error> {
    let members = members(text);
    let repeats = members.iter().enumerate().map(|(number, member)| {
        let key = String::from_utf8_lossy(&text[member.key.clone()]);
        // Any property takes an array of nodes, even a reversed one.
        (member.end..member.end, format!(r#",{key}:[{{"@id":"{mark}{number}"}}]"#))
    });
    let (mut bad, mut last_bad, mut uses) = (Vec::new(), None, vec![0; members.len()]);
    expander.expand(&edit(text, repeats), |quad| {
        // Repeating a key that stands for a keyword is a fault, which harms no other key.
        let Ok(quad) = quad else { return Ok(()) };
        // A key whose values are lists has its mark in the statement after its own.
        let is_in_list = |(_, list): &(NamedNode, Term)| {
            quad.predicate == rdf::FIRST && list.as_ref() == quad.subject.as_ref().into()
        };
        let is_bad = check(&quad, expander.document.job.options.lenient).is_err();
        let before = last_bad.take().filter(is_in_list);
        last_bad = is_bad.then(|| (quad.predicate.clone(), quad.object.clone()));
        let key = last_bad.as_ref().or(before.as_ref()).map(|(key, _)| key);
        for number in marks(&quad, mark) {
            if let Some(count) = uses.get_mut(number) {
                *count += 1_usize;
            }
            bad.extend(key.map(|key| (number, key.clone())));
        }
        Ok(())
    })?;
    // A mark that is used again has become the name of the node around it, by way of `@nest`.
    let values = bad.into_iter().filter(|(number, _)| uses.get(*number) == Some(&1));
    let mut bad: Vec<_> = values.map(|(number, key)| (members[number].clone(), key)).collect();
    bad.sort_unstable_by_key(|(member, _)| member.key.start);
    bad.dedup_by(|(inner, _), (outer, _)| inner.end <= outer.end);
    Ok(bad)
}

/// The numbers of the marks in a statement.
fn marks(quad: &Quad, mark: &str) -> impl Iterator<Item = usize> {
    let nodes = [quad.subject.as_ref().into(), quad.object.as_ref()];
    nodes.into_iter().filter_map(move |node| match node {
        TermRef::NamedNode(iri) => iri.as_str().strip_prefix(mark)?.parse().ok(),
        _ => None,
    })
}

/// A key and its value.
#[derive(Clone)]
struct Member {
    /// With its quotes.
    key: Range<usize>,
    end: usize,
}

/// The members of a JSON text, bar keywords and what is in contexts. The JSON parser gives no offsets.
fn members(text: &[u8]) -> Vec<Member> {
    // For each array or object that is open, the key whose value is being read.
    let mut open: Vec<Option<(Range<usize>, Cow<'_, str>)>> = Vec::new();
    let (mut members, mut string, mut contexts, mut at) = (Vec::new(), 0..0, 0_usize, 0);
    while let Some(&byte) = text.get(at) {
        match (byte, open.last_mut()) {
            (b'"', _) => {
                string = at..at + string_length(&text[at..]).unwrap_or(text.len() - at);
                at = string.end - 1;
            }
            (b'{' | b'[', _) => open.push(None),
            (b':', Some(current)) => {
                let name = name(&text[string.clone()]);
                contexts += usize::from(name == "@context");
                *current = Some((string.clone(), name));
            }
            (b',' | b'}' | b']', Some(current)) => {
                if let Some((key, name)) = current.take() {
                    contexts -= usize::from(name == "@context");
                    if contexts == 0 && !name.starts_with('@') {
                        members.push(Member { key, end: at });
                    }
                }
                if byte != b',' {
                    open.pop();
                }
            }
            _ => {}
        }
        at += 1;
    }
    members
}

/// What a JSON string says.
fn name(string: &[u8]) -> Cow<'_, str> {
    match SliceJsonParser::new(string).parse_next() {
        Ok(JsonEvent::String(name)) => name,
        _ => Cow::default(),
    }
}

/// `text` with spans, which do not overlap, replaced.
fn edit(text: &[u8], edits: impl Iterator<Item = (Range<usize>, String)>) -> Vec<u8> {
    let mut edits: Vec<_> = edits.collect();
    edits.sort_unstable_by_key(|(span, _)| span.start);
    let (mut edited, mut copied) = (Vec::with_capacity(text.len()), 0);
    for (span, replacement) in edits {
        edited.extend(&text[copied..span.start]);
        edited.extend(replacement.bytes());
        copied = span.end;
    }
    edited.extend(&text[copied..]);
    edited
}
