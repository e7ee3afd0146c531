//! Terms as the short strings that Turtle would have, such as `:a`, `rdf:type` or `"1"^^xsd:int`.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashSet};

use itertools::Itertools;
use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, TermRef, Triple, TripleRef};
use oxttl::TurtleParser;

/// A term, or in a rule a variable such as `?x`.
pub type Name = &'static str;
/// A generalised triple.
pub type Fact = [Name; 3];
/// A set of them.
pub type Facts = BTreeSet<Fact>;

const PREFIXES: [(&str, &str); 10] = [
    ("", "http://example.org/"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("log", "http://www.w3.org/2000/10/swap/log#"),
    ("math", "http://www.w3.org/2000/10/swap/math#"),
    ("string", "http://www.w3.org/2000/10/swap/string#"),
    ("list", "http://www.w3.org/2000/10/swap/list#"),
    ("time", "http://www.w3.org/2000/10/swap/time#"),
];

/// `text` after one line that declares the prefixes.
pub fn document(text: &str) -> String {
    format!(
        "{}\n{text}",
        PREFIXES.iter().map(|(name, iri)| format!("@prefix {name}: <{iri}> .")).join(" ")
    )
}

/// The name with this text, which lives as long as the tests do.
pub fn keep(text: &str) -> Name {
    thread_local!(static KEPT: RefCell<HashSet<Name>> = RefCell::default());
    KEPT.with_borrow_mut(|kept| {
        let name = kept.get(text).copied().unwrap_or_else(|| String::leak(text.to_owned()));
        kept.insert(name);
        name
    })
}

/// The name of a term.
pub fn name<'a>(term: impl Into<TermRef<'a>>) -> Name {
    keep(&match term.into() {
        TermRef::NamedNode(iri) => {
            let short = PREFIXES.iter().find_map(|(name, start)| {
                Some(format!("{name}:{}", iri.as_str().strip_prefix(start)?))
            });
            short.unwrap_or_else(|| iri.to_string())
        }
        TermRef::Literal(literal)
            if literal.language().is_none() && literal.datatype() != xsd::STRING =>
        {
            format!(
                "{}^^{}",
                LiteralRef::new_simple_literal(literal.value()),
                name(literal.datatype())
            )
        }
        TermRef::Triple(triple) => format!("<<( {} )>>", fact(triple).join(" ")),
        other => other.to_string(),
    })
}

/// The names of a triple's terms.
pub fn fact<'a>(triple: impl Into<TripleRef<'a>>) -> Fact {
    let triple = triple.into();
    [name(triple.subject), name(triple.predicate), name(triple.object)]
}

/// The parts of a triple term.
pub fn parts(term: Name) -> Option<Fact> {
    term.strip_prefix("<<( ")?.strip_suffix(" )>>")?.splitn(3, ' ').collect_array()
}

/// Whether a triple may be shown.
pub fn is_legal([s, p, _]: Fact) -> bool {
    !s.starts_with('"') && parts(s).is_none() && !p.starts_with(['"', '_']) && parts(p).is_none()
}

/// The triples of some Turtle, which may use the prefixes.
///
/// # Panics
/// If it is not Turtle.
pub fn turtle(text: &str) -> Vec<Triple> {
    TurtleParser::new()
        .for_slice(&document(text))
        .try_collect()
        .unwrap_or_else(|error| panic!("{error} in {text}"))
}

/// Legal triples as Turtle, without the prefixes.
pub fn statements<'a>(facts: impl IntoIterator<Item = &'a Fact>) -> String {
    facts.into_iter().map(|fact| fact.join(" ") + " .\n").collect()
}

/// A legal triple, as oxrdf has it.
pub fn triple(fact: Fact) -> Triple {
    turtle(&statements([&fact])).remove(0)
}

/// The names of some triples.
///
/// # Panics
/// If one is repeated.
pub fn distinct(triples: impl IntoIterator<Item = Triple>) -> Facts {
    let mut facts = Facts::new();
    triples
        .into_iter()
        .for_each(|triple| assert!(facts.insert(fact(&triple)), "{triple} is repeated"));
    facts
}
