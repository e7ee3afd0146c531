//! The remote contexts that the user supplies, abridged for each document.
//!
//! oxjsonld works through a context wherever a document names it, and schema.org's has thousands of terms.
//! A term matters only if it is a string, or the prefix of a string, in the document or in a definition that matters.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;
use json_event_parser::{JsonEvent, SliceJsonParser};

use super::expand::Prefixes;
use super::{outline::node_ends, shape::Shape};
use crate::{Error, ErrorKind};

#[derive(Default)]
pub(crate) struct Remote {
    /// The bytes of stack that the contexts may take.
    pub(super) stack: usize,
    by_url: BTreeMap<String, Given>,
    /// Each as an object with one member.
    definitions: Vec<Vec<u8>>,
    by_term: HashMap<String, Vec<usize>>,
    /// What every document gets.
    needed: Needed,
}

struct Given {
    text: Arc<[u8]>,
    /// Those of its definitions, if it may be abridged.
    numbers: Option<Range<usize>>,
}

/// The numbers of some definitions.
pub(super) type Needed = BTreeSet<usize>;

impl Remote {
    /// Contexts that are all kept whole.
    pub(super) fn whole(given: &BTreeMap<String, Arc<[u8]>>) -> Result<Self, Error> {
        let mut remote = Self::default();
        for (url, text) in given {
            let in_context = |kind, cause: &str| {
                Error::new(kind, format!("in the context for <{url}>: {cause}"))
            };
            let shape = Shape::of(text, &|error, _| error)
                .map_err(|error| in_context(error.kind, &error.message))?;
            if !shape.has_context {
                let cause = "it must be an object with the key @context";
                return Err(in_context(ErrorKind::Syntax, cause));
            }
            remote.stack += shape.stack();
            remote.by_url.insert(url.clone(), Given { text: Arc::clone(text), numbers: None });
        }
        Ok(remote)
    }

    /// The same contexts, ready to be abridged. `try_out` gives the prefixes of one that has no fault.
    pub(super) fn indexed(&self, try_out: impl Fn(&[u8]) -> Option<Prefixes>) -> Self {
        let (mut remote, mut roots) = (Self { stack: self.stack, ..Self::default() }, Vec::new());
        for (url, Given { text, .. }) in &self.by_url {
            // A fault shows whether its term is used or not, and so does a protected term.
            let is_plain = strings(text).all(|it| it != "@protected");
            let parts = definitions(text).filter(|_| is_plain);
            let numbers = parts.and_then(|parts| {
                roots.extend(try_out(text)?.into_keys().map(Cow::from));
                let start = remote.definitions.len();
                for definition in parts {
                    let term = strings(&definition).next().unwrap_or_default().into_owned();
                    roots.extend(term.starts_with('@').then(|| term.clone().into()));
                    remote.by_term.entry(term).or_default().push(remote.definitions.len());
                    remote.definitions.push(definition);
                }
                Some(start..remote.definitions.len())
            });
            roots.extend(numbers.is_none().then(|| strings(text)).into_iter().flatten());
            remote.by_url.insert(url.clone(), Given { text: Arc::clone(text), numbers });
        }
        remote.needed = remote.reach(roots.into_iter());
        remote
    }

    /// The definitions that matter to a document.
    pub(super) fn needed_by(&self, text: &[u8]) -> Needed {
        if self.definitions.is_empty() { Needed::new() } else { self.reach(strings(text)) }
    }

    fn reach<'a>(&'a self, mut words: impl Iterator<Item = Cow<'a, str>>) -> Needed {
        let (mut needed, mut pending) = (self.needed.clone(), Vec::new());
        while let Some(word) = pending.pop().or_else(|| words.next()) {
            let terms = [&*word].into_iter().chain(word.split_once(':').map(|(prefix, _)| prefix));
            for &number in terms.filter_map(|term| self.by_term.get(term)).flatten() {
                if needed.insert(number) {
                    pending.extend(strings(&self.definitions[number]));
                }
            }
        }
        needed
    }

    /// The document at `url`, with no definitions but those that are needed.
    pub(super) fn get(&self, url: &str, needed: &Needed) -> Option<Vec<u8>> {
        let Given { text, numbers } = self.by_url.get(url)?;
        let Some(numbers) = numbers.clone() else { return Some(text.to_vec()) };
        let kept = needed.range(numbers).map(|&number| &self.definitions[number]);
        let members = Vec::from_iter(kept.map(|object| &object[1..object.len() - 1]));
        Some([br#"{"@context":{"#, &members.join(&b',')[..], b"}}"].concat())
    }
}

/// Each definition as an object, if `text` is one map of them and nothing else.
fn definitions(text: &[u8]) -> Option<Vec<Vec<u8>>> {
    let tokens = ["{", "\"@context\"", ":", "{"].map(str::as_bytes);
    let map = tokens.iter().try_fold(text, |rest, it| rest.trim_ascii_start().strip_prefix(*it))?;
    let (mut objects, mut start) = (Vec::new(), 0);
    for (end, is_last) in node_ends(map) {
        objects.push([b"{", &map[start..end - 1], b"}"].concat());
        if is_last {
            return (map[end..].trim_ascii() == b"}").then_some(objects);
        }
        start = end;
    }
    None
}

/// The keys and the strings of a JSON text, up to its first fault.
fn strings(text: &[u8]) -> impl Iterator<Item = Cow<'_, str>> {
    let mut parser = SliceJsonParser::new(text);
    let events =
        std::iter::from_fn(move || parser.parse_next().ok().filter(|it| *it != JsonEvent::Eof));
    events.filter_map(|event| match event {
        JsonEvent::String(text) | JsonEvent::ObjectKey(text) => Some(text),
        _ => None,
    })
}
