//! The fast path: node objects, with values, lists and named graphs. It never rejects; see [`Builder`].

use std::borrow::Cow;

use json_event_parser::JsonEvent;
use oxrdf::vocab::xsd;

use super::context::{Against, Context, Keyword, Strings, Values};
use super::expand::Expander;
use super::json::{self, Json, Tape};
use crate::read::builder::{Builder, Node, Tail};
use crate::search::trimmed;

/// The most contexts of nodes that one piece takes in.
const CONTEXTS: usize = 16;

pub(super) struct Scanner<'a> {
    outer: &'a Context,
    /// Tries out the contexts of nodes, if it is enough for that to see the node.
    expander: Option<&'a Expander<'a>>,
    contexts: Vec<(Tape<'a>, Option<Context>)>,
    tape: Tape<'a>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(outer: &'a Context, expander: Option<&'a Expander<'a>>) -> Self {
        Self { outer, expander, contexts: Vec::new(), tape: Vec::new() }
    }

    /// Adds the statements of a node object, which may be a whole document.
    pub(super) fn node(
        &mut self,
        text: &'a [u8],
        is_root: bool,
        builder: &mut Builder<'_>,
    ) -> Option<()> {
        trimmed(text).starts_with(b"{").then_some(())?;
        let node = json::parse(text, &mut self.tape)?;
        let mut own = node.members()?.filter(|(key, _)| *key == "@context");
        let context = match (own.next(), own.next()) {
            (None, _) => self.outer,
            (Some((_, own)), None) => {
                let (known, expander) =
                    (self.contexts.iter().position(|it| it.0 == own.0), self.expander?);
                let at = known.unwrap_or(self.contexts.len());
                if known.is_none() && at < CONTEXTS {
                    let mut context = self.outer.clone();
                    let is_taken = expander
                        .try_out(text)
                        .and_then(|_| context.extend(own, expander.document.job.options, 0));
                    self.contexts.push((own.0.to_vec(), is_taken.map(|()| context)));
                }
                self.contexts.get(at)?.1.as_ref()?
            }
            _ => return None,
        };
        let (mut walk, members) =
            (Walk { context, builder }, node.members()?.filter(|it| it.0 != "@context"));
        match (members.clone().next(), members.clone().nth(1)) {
            (Some(("@graph", nodes)), None) if is_root => walk.nodes(nodes),
            _ => walk.node(members, None),
        }
    }
}

/// The number of the graph that an `@id` names.
pub(super) fn graph(name: &str, context: &Context, builder: &mut Builder<'_>) -> Option<u32> {
    Walk { context, builder }.resource(name, Against::Base)
}

struct Walk<'a, 'b> {
    context: &'a Context,
    builder: &'a mut Builder<'b>,
}

/// A subject and a predicate, which wait for their object.
type Link<'a> = (&'a mut Node, u32);

impl Walk<'_, '_> {
    fn nodes(&mut self, nodes: Json<'_, '_>) -> Option<()> {
        nodes.items().try_for_each(|node| self.node(node.members()?, None))
    }

    fn node<'j, 't: 'j>(
        &mut self,
        members: impl Iterator<Item = (&'j str, Json<'j, 't>)> + Clone,
        link: Option<Link<'_>>,
    ) -> Option<()> {
        let [id, types, graph] =
            self.keywords(members.clone(), [Keyword::Id, Keyword::Type, Keyword::Graph])?;
        let mut subject = match id {
            Some(id) => self.resource(id.as_str()?, Against::Base)?.into(),
            None => Node::ANONYMOUS,
        };
        link.into_iter()
            .for_each(|(from, predicate)| self.builder.push(from, predicate, &mut subject));
        for class in types.into_iter().flat_map(Json::items) {
            let (predicate, class) = (
                self.builder.rdf_type(),
                self.resource(class.as_str()?, Against::VocabularyOrBase)?,
            );
            self.builder.push(&mut subject, predicate, &mut class.into());
        }
        for (key, value) in members.filter(|(key, _)| self.context.keyword(key).is_none()) {
            let ((start, end), values) = self.context.property(key)?;
            let predicate = self.builder.iri([start, &end])?;
            if values.is_list {
                self.list((&mut subject, predicate), value, values)?;
            } else {
                value
                    .items()
                    .try_for_each(|item| self.object((&mut subject, predicate), item, values))?;
            }
        }
        if let Some(nodes) = graph {
            let outer = self.builder.graph.replace(id.and(subject.0)?);
            self.nodes(nodes)?;
            self.builder.graph = outer;
        }
        Some(())
    }

    /// The value of each of the `allowed` keywords, unless there is another or one is there twice.
    #[inline]
    fn keywords<'j, 't: 'j, const N: usize>(
        &self,
        members: impl Iterator<Item = (&'j str, Json<'j, 't>)>,
        allowed: [Keyword; N],
    ) -> Option<[Option<Json<'j, 't>>; N]> {
        let mut values = [None; N];
        for (key, value) in members {
            if let Some(keyword) = self.context.keyword(key)
                && values[allowed.iter().position(|&it| it == keyword)?].replace(value).is_some()
            {
                return None;
            }
        }
        Some(values)
    }

    #[inline]
    fn resource(&mut self, name: &str, against: Against) -> Option<u32> {
        match self.context.expand(name, against)? {
            ("_:", label) => self.builder.blank(&label),
            (start, end) => self.builder.iri([start, &end]),
        }
    }

    fn list(
        &mut self,
        (mut previous, mut predicate): Link<'_>,
        items: Json<'_, '_>,
        values: &Values,
    ) -> Option<()> {
        let mut cell = None;
        for item in items.items() {
            let (mut next, [first, rest]) = (Node::ANONYMOUS, self.builder.list_properties());
            self.builder.push(previous, predicate, &mut next);
            self.object((&mut next, first), item, values)?;
            (previous, predicate) = (cell.insert(next), rest);
        }
        let mut nil = self.builder.nil();
        self.builder.push(previous, predicate, &mut nil);
        Some(())
    }

    #[inline]
    fn object(&mut self, link: Link<'_>, value: Json<'_, '_>, values: &Values) -> Option<()> {
        let object = match (value.members(), value.as_str(), &values.strings) {
            (Some(members), ..) => {
                let mut keywords =
                    members.clone().map(|(key, value)| (self.context.keyword(key), value));
                match keywords
                    .clone()
                    .find(|it| matches!(it.0, Some(Keyword::Value | Keyword::List)))
                {
                    None => return self.node(members, Some(link)),
                    Some((Some(Keyword::Value), _)) if keywords.all(|it| it.0.is_some()) => {
                        self.value_object(value)?
                    }
                    Some((Some(Keyword::List), items))
                        if !values.is_list && members.count() == 1 =>
                    {
                        return self.list(link, items, values);
                    }
                    Some(_) => return None,
                }
            }
            (_, Some(name), Strings::Nodes) => self.resource(name, Against::Base)?,
            (.., Strings::Typed(datatype)) => {
                self.literal(value, Tail::Datatype([datatype, ""]))?
            }
            (_, Some(_), Strings::InLanguage(tag)) => {
                self.literal(value, tag.as_deref().map_or(Tail::Plain, Tail::Language))?
            }
            (_, Some(_), _) => self.literal(
                value,
                self.context.language.as_deref().map_or(Tail::Plain, Tail::Language),
            )?,
            _ => self.literal(value, Tail::Plain)?,
        };
        self.builder.push(link.0, link.1, &mut object.into());
        Some(())
    }

    fn value_object(&mut self, object: Json<'_, '_>) -> Option<u32> {
        match self
            .keywords(object.members()?, [Keyword::Value, Keyword::Type, Keyword::Language])?
        {
            [value, None, None] => self.literal(value?, Tail::Plain),
            [value, None, Some(tag)] => {
                self.builder.literal(value?.as_str()?, Tail::Language(tag.as_str()?))
            }
            [value, Some(datatype), None] => {
                let (start, end) =
                    self.context.expand(datatype.as_str()?, Against::VocabularyOrBase)?;
                self.literal(value?, Tail::Datatype([start, &end]))
            }
            _ => None,
        }
    }

    /// A string, or a number or a boolean, which has a datatype of its own unless `tail` has one.
    #[inline]
    fn literal(&mut self, value: Json<'_, '_>, tail: Tail<'_>) -> Option<u32> {
        let (text, own) = match (value.event(), tail) {
            (JsonEvent::String(text), _) => return self.builder.literal(text, tail),
            (_, Tail::Datatype([start, end]))
                if xsd::DOUBLE.as_str().strip_prefix(start) == Some(end) =>
            {
                return None;
            }
            (JsonEvent::Boolean(value), _) => (value.to_string().into(), xsd::BOOLEAN),
            (JsonEvent::Number(number), _) if number.contains('.') => {
                (double(number)?.into(), xsd::DOUBLE)
            }
            (JsonEvent::Number(number), _)
                if number.len() < 16 && number != "-0" && !number.contains(['e', 'E']) =>
            {
                (Cow::from(&**number), xsd::INTEGER)
            }
            _ => return None,
        };
        self.builder.literal(
            &text,
            if let Tail::Plain = tail { Tail::Datatype([own.as_str(), ""]) } else { tail },
        )
    }
}

/// The canonical form of a number that has a fraction, and no exponent.
fn double(number: &str) -> Option<String> {
    let (sign, digits) = number.split_at(usize::from(number.starts_with('-')));
    let (whole, fraction) = digits.trim_end_matches('0').split_once('.')?;
    let all = (!fraction.is_empty() && !number.contains(['e', 'E']))
        .then(|| [whole, fraction].concat())?;
    let (first, rest) = all.trim_start_matches('0').split_at(1);
    let exponent = rest.len() as isize - fraction.len() as isize;
    Some(format!("{sign}{first}.{}E{exponent}", if rest.is_empty() { "0" } else { rest }))
}
