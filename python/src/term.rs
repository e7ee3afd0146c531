//! Terms, with what rdflib tells apart and RDF does not.

use std::fmt::Write as _;

use thence::oxrdf::vocab::rdf;
use thence::oxrdf::{BaseDirection, BlankNode, BlankNodeRef, Literal, NamedNodeRef, Term, TermRef};

/// Starts the label of a blank node whose id is no label, or starts so itself.
const ESCAPED: &str = "esc_";

/// A way to write a literal other than the canonical one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Spelling {
    /// With the datatype `xsd:string`.
    Typed,
    /// With this language tag, which has capitals.
    Tag(Box<str>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Spelled {
    pub(crate) term: Term,
    pub(crate) spelling: Option<Spelling>,
}

impl<T: Into<Term>> From<T> for Spelled {
    fn from(term: T) -> Self {
        Self { term: term.into(), spelling: None }
    }
}

/// A literal whose `tag` may end in a base direction, as in N-Triples.
pub(crate) fn tagged(value: String, tag: &str) -> Spelled {
    let lower = tag.to_ascii_lowercase();
    let spelling = (lower != tag).then(|| Spelling::Tag(tag.into()));
    let directed = |value, language: &str, direction| {
        Literal::new_directional_language_tagged_literal_unchecked(value, language, direction)
    };
    let literal = match lower.rsplit_once("--") {
        Some((language, "ltr")) => directed(value, language, BaseDirection::Ltr),
        Some((language, "rtl")) => directed(value, language, BaseDirection::Rtl),
        _ => Literal::new_language_tagged_literal_unchecked(value, lower),
    };
    Spelled { term: literal.into(), spelling }
}

/// The blank node with any `id`. No two ids share one.
pub(crate) fn blank_node(id: &str) -> BlankNode {
    if BlankNodeRef::new(id).is_ok() && !id.contains(':') && !id.starts_with(ESCAPED) {
        return BlankNode::new_unchecked(id);
    }
    let mut label = String::from(ESCAPED);
    for c in id.chars() {
        _ = match c.is_ascii_alphanumeric() {
            true => label.write_char(c),
            false => write!(label, "_{:x}_", u32::from(c)),
        };
    }
    BlankNode::new_unchecked(label)
}

/// The inverse of [`blank_node`].
pub(crate) fn blank_id(node: &BlankNode) -> String {
    let Some(escaped) = node.as_str().strip_prefix(ESCAPED) else { return node.as_str().into() };
    let mut id = String::new();
    for (at, part) in escaped.split('_').enumerate() {
        match at % 2 {
            0 => id += part,
            _ => id.extend(u32::from_str_radix(part, 16).ok().and_then(char::from_u32)),
        }
    }
    id
}

/// Why a term is not valid RDF. These are the faults that lenient reading lets in.
pub(crate) fn flaw(term: TermRef<'_>) -> Option<String> {
    let of_iri = |iri: NamedNodeRef<'_>| NamedNodeRef::new(iri.as_str()).err();
    match term {
        TermRef::NamedNode(iri) => Some(format!("is not a valid IRI: {}", of_iri(iri)?)),
        TermRef::BlankNode(_) => None,
        TermRef::Literal(literal) => match (literal.language(), literal.datatype()) {
            (Some(tag), _) => {
                let cause = Literal::new_language_tagged_literal("", tag).err()?;
                Some(format!("has an invalid language tag: {cause}"))
            }
            (None, rdf::LANG_STRING | rdf::DIR_LANG_STRING) => Some("has no language tag".into()),
            (None, datatype) => {
                Some(format!("has an invalid IRI as its datatype: {}", of_iri(datatype)?))
            }
        },
        TermRef::Triple(triple) => {
            let (s, p) = (triple.subject.as_ref().into(), triple.predicate.as_ref().into());
            let flaw = [s, p, triple.object.as_ref()].into_iter().find_map(flaw)?;
            Some(format!("holds a term that {flaw}"))
        }
    }
}
