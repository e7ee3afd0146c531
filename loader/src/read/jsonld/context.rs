//! The common part of JSON-LD's contexts, for the scanner. Each has passed oxjsonld, so none is checked here.
//!
//! `None` is anything beyond that part. A term that is defined in another way spoils only what uses it.

use std::borrow::Cow;

use hashbrown::HashMap;
use json_event_parser::JsonEvent;
use oxiri::Iri;

use super::json::{self, Json};
use crate::read::builder::{self, DEPTH};
use crate::read::job::Document;
use crate::read::{canonical, options::ReadOptions};

#[derive(Clone, Default)]
pub(super) struct Context {
    base: Option<Iri<String>>,
    vocabulary: Option<String>,
    pub(super) language: Option<String>,
    terms: HashMap<String, Option<Term>>,
}

#[derive(Clone)]
enum Term {
    Alias(Keyword),
    Iri { iri: String, is_prefix: bool, values: Values },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keyword {
    Context,
    Graph,
    Id,
    Language,
    List,
    Type,
    Value,
}

/// How the values of a property are read.
#[derive(Clone)]
pub(super) struct Values {
    pub(super) is_list: bool,
    pub(super) strings: Strings,
}

#[derive(Clone)]
pub(super) enum Strings {
    InDefaultLanguage,
    InLanguage(Option<String>),
    Nodes,
    Typed(String),
}

const PLAIN: &Values = &Values { is_list: false, strings: Strings::InDefaultLanguage };

/// An IRI in two halves, valid or not. Those of a blank node are `_:` and its label.
pub(super) type Halves<'a> = (&'a str, Cow<'a, str>);

/// What a name is resolved against, if it is no IRI.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Against {
    Base,
    Vocabulary,
    VocabularyOrBase,
}

/// The definitions of a context that have not been read yet.
type Pending<'a, 't> = HashMap<&'a str, Json<'a, 't>>;

fn keyword(name: &str) -> Option<Keyword> {
    Some(match name {
        "@context" => Keyword::Context,
        "@graph" => Keyword::Graph,
        "@id" => Keyword::Id,
        "@language" => Keyword::Language,
        "@list" => Keyword::List,
        "@type" => Keyword::Type,
        "@value" => Keyword::Value,
        _ => return None,
    })
}

/// A string, or null.
fn optional(value: Json<'_, '_>) -> Option<Option<String>> {
    if *value.event() == JsonEvent::Null { Some(None) } else { Some(Some(value.as_str()?.into())) }
}

impl Context {
    /// The context outside of all others.
    pub(super) fn new(document: &Document<'_>) -> Self {
        Self { base: document.base.clone(), ..Self::default() }
    }

    #[inline]
    pub(super) fn keyword(&self, key: &str) -> Option<Keyword> {
        keyword(key).or_else(|| {
            if let Some(Term::Alias(keyword)) = self.terms.get(key)? {
                Some(*keyword)
            } else {
                None
            }
        })
    }

    /// What a key that is no keyword stands for.
    #[inline]
    pub(super) fn property<'a>(&'a self, key: &'a str) -> Option<(Halves<'a>, &'a Values)> {
        match self.terms.get(key) {
            Some(Some(Term::Iri { iri, values, .. })) => Some(((iri, "".into()), values)),
            _ => Some((self.expand(key, Against::Vocabulary)?, PLAIN)),
        }
    }

    #[inline]
    pub(super) fn expand<'a>(&'a self, name: &'a str, against: Against) -> Option<Halves<'a>> {
        match self.terms.get(name) {
            Some(Some(Term::Iri { iri, .. })) if against != Against::Base => {
                return Some((iri, "".into()));
            }
            Some(Some(Term::Alias(_)) | None) => return None,
            _ if name.starts_with('@') => return None,
            _ => {}
        }
        let Some(colon) = name.bytes().position(|byte| byte == b':') else {
            return match &self.vocabulary {
                Some(vocabulary) if against != Against::Base => Some((vocabulary, name.into())),
                _ if against == Against::Vocabulary => None,
                _ => Some(("", builder::resolve(self.base.as_ref(), name)?)),
            };
        };
        let (scheme, suffix) = name.split_at(colon + 1);
        match (scheme != "_:" && !suffix.starts_with("//"))
            .then(|| self.terms.get(&name[..colon]))
            .flatten()
        {
            Some(Some(Term::Iri { iri, is_prefix: true, .. })) => Some((iri, suffix.into())),
            Some(None) => None,
            _ => Some((scheme, suffix.into())),
        }
    }

    /// Takes in the value of an `@context`, which stands within so many remote ones.
    pub(super) fn extend(
        &mut self,
        value: Json<'_, '_>,
        options: &ReadOptions,
        remote: usize,
    ) -> Option<()> {
        for context in value.items() {
            let Some(url) = context.as_str() else {
                self.extend_local(context.members()?.collect(), remote > 0)?;
                continue;
            };
            let (text, mut tape) = (
                options.contexts.get(url).filter(|_| remote < 4 && canonical::is_iri(url))?,
                Vec::new(),
            );
            let (_, inner) =
                json::parse(text, &mut tape)?.members()?.filter(|it| it.0 == "@context").last()?;
            self.extend(inner, options, remote + 1)?;
        }
        Some(())
    }

    fn extend_local(&mut self, mut pending: Pending<'_, '_>, is_remote: bool) -> Option<()> {
        if let Some(base) = pending.remove("@base") {
            let base = builder::resolve(self.base.as_ref(), base.as_str().filter(|_| !is_remote)?)?;
            self.base = Some(Iri::parse(base.into_owned()).ok()?);
        }
        if let Some(vocabulary) = pending.remove("@vocab") {
            self.vocabulary = Some(self.iri(vocabulary.as_str()?, Against::VocabularyOrBase)?);
        }
        if let Some(language) = pending.remove("@language") {
            self.language = optional(language)?;
        }
        pending.retain(|name, _| !["@version", "@protected"].contains(name));
        for name in Vec::from_iter(pending.keys().copied()) {
            (!name.starts_with('@')).then(|| self.define(name, &mut pending, 0))?;
        }
        Some(())
    }

    /// The valid IRI that a name expands to.
    fn iri(&self, name: &str, against: Against) -> Option<String> {
        let (start, end) = self.expand(name, against)?;
        Some([start, &end].concat()).filter(|iri| canonical::is_iri(iri))
    }

    fn define(&mut self, name: &str, pending: &mut Pending<'_, '_>, depth: usize) {
        if let Some(definition) = pending.remove(name) {
            self.terms.insert(name.into(), None);
            let term = (depth < DEPTH).then(|| self.term(name, definition, pending, depth + 1));
            self.terms.insert(name.into(), term.flatten());
        }
    }

    /// What a name in a definition stands for, once the terms that it may use are defined.
    fn dependent(
        &mut self,
        name: &str,
        pending: &mut Pending<'_, '_>,
        depth: usize,
    ) -> Option<String> {
        self.define(name, pending, depth);
        if let Some((prefix, _)) = name.split_once(':').filter(|(_, rest)| !rest.starts_with("//"))
        {
            self.define(prefix, pending, depth);
        }
        self.iri(name, Against::Vocabulary)
    }

    fn term(
        &mut self,
        name: &str,
        definition: Json<'_, '_>,
        pending: &mut Pending<'_, '_>,
        depth: usize,
    ) -> Option<Term> {
        let (mut id, mut is_prefix, mut values) = (definition.as_str(), None, PLAIN.clone());
        if let Some(keyword) = id.and_then(keyword) {
            return Some(Term::Alias(keyword));
        }
        let members = if id.is_some() { Pending::new() } else { definition.members()?.collect() };
        for (key, value) in members {
            match (key, value.as_str()) {
                ("@id", text) => id = Some(text?),
                ("@type", Some("@id")) => values.strings = Strings::Nodes,
                ("@type", text) => {
                    values.strings = Strings::Typed(self.dependent(text?, pending, depth)?)
                }
                ("@language", _) => values.strings = Strings::InLanguage(optional(value)?),
                ("@container", Some(container @ ("@list" | "@set"))) => {
                    values.is_list = container == "@list"
                }
                ("@prefix", _) => is_prefix = Some(*value.event() == JsonEvent::Boolean(true)),
                ("@protected", _) => {}
                _ => return None,
            }
        }
        let (id, is_simple) = (id.filter(|&id| id != name), !name.contains([':', '/']));
        let iri = match (id, name.split_once(':')) {
            (Some(id), _) => self.dependent(id, pending, depth)?,
            (None, None) if is_simple => format!("{}{name}", self.vocabulary.as_ref()?),
            (None, None | Some(("", _))) => return None,
            (None, Some((prefix, suffix))) => {
                self.define(prefix, pending, depth);
                match self.terms.get(prefix) {
                    Some(Some(Term::Iri { iri, .. })) => format!("{iri}{suffix}"),
                    Some(_) => return None,
                    None => name.into(),
                }
            }
        };
        let ends_as_prefix =
            id.is_some() && is_simple && iri.ends_with([':', '/', '?', '#', '[', ']', '@']);
        canonical::is_iri(&iri).then_some(Term::Iri {
            iri,
            is_prefix: is_prefix.unwrap_or(ends_as_prefix),
            values,
        })
    }
}
