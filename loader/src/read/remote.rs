//! The remote contexts of JSON-LD that the user supplies, abridged for each document.
//!
//! oxjsonld works through a context wherever a document names it, and schema.org's has thousands of terms.
//! A term matters only if it is a string, or the prefix of a string, in the document or in a definition that matters.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;
use json_event_parser::{JsonEvent, SliceJsonParser};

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

/// The definitions of a context, and the terms among them that are prefixes.
pub(super) type Terms = (Vec<Vec<u8>>, Vec<String>);

impl Remote {
    /// Contexts by their URLs. One that `take_apart` gives no terms for is kept whole.
    pub(super) fn new(
        given: &BTreeMap<String, Arc<[u8]>>,
        stack: usize,
        take_apart: impl Fn(&[u8]) -> Option<Terms>,
    ) -> Self {
        let (mut remote, mut roots) = (Self { stack, ..Self::default() }, Vec::new());
        for (url, text) in given {
            // A protected term has an effect whether it is used or not.
            let parts = take_apart(text).filter(|_| strings(text).all(|it| it != "@protected"));
            let numbers = parts.map(|(parts, prefixes)| {
                roots.extend(prefixes.into_iter().map(Cow::from));
                let start = remote.definitions.len();
                for definition in parts {
                    let term = strings(&definition).next().unwrap_or_default().into_owned();
                    roots.extend(term.starts_with('@').then(|| term.clone().into()));
                    remote.by_term.entry(term).or_default().push(remote.definitions.len());
                    remote.definitions.push(definition);
                }
                start..remote.definitions.len()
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
