//! Shortens terms with the prefixes of the input.

use std::collections::BTreeMap;
use std::io::{self, Write};

use itertools::Itertools;
use thence::Expression;
use thence::oxrdf::vocab::{rdf, xsd};
use thence::oxrdf::{LiteralRef, NamedNodeRef, Term, TermRef, Triple};

use super::spelling::count;

const BUILT_INS: &str = "http://www.w3.org/2000/10/swap/";

const WELL_KNOWN: [(&str, &str); 4] = [
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
];

/// The triples of one list that are shown as text.
const SHOWN: usize = 10;

/// Spells terms for people: as in Turtle, with prefixes, and safe for a terminal.
pub struct Names(BTreeMap<String, String>);

impl Names {
    /// These prefixes, and `rdf:`, `rdfs:`, `xsd:` and `owl:` where those names are free.
    pub fn new(mut prefixes: BTreeMap<String, String>) -> Self {
        for (name, iri) in WELL_KNOWN {
            prefixes.entry(name.into()).or_insert(iri.into());
        }
        Self(prefixes)
    }

    /// Each name with its IRI.
    pub fn prefixes(&self) -> impl Iterator<Item = (&String, &String)> {
        self.0.iter()
    }

    pub(crate) fn triple(&self, triple: &Triple) -> String {
        self.terms(super::spelling::terms(triple))
    }

    /// A triple, which need not be legal.
    pub fn terms(&self, [s, p, o]: [TermRef<'_>; 3]) -> String {
        let predicate = if p == rdf::TYPE.into() { "a".into() } else { self.term(p) };
        format!("{} {predicate} {}", self.term(s), self.term(o))
    }

    /// A statement of N3. Of a long list it has only the first members.
    pub fn statement(&self, [s, p, o]: &[Expression; 3]) -> String {
        let is_type = matches!(p, Expression::Term(it) if it.as_ref() == rdf::TYPE.into());
        let predicate = if is_type { "a".into() } else { self.expression(p) };
        format!("{} {predicate} {}", self.expression(s), self.expression(o))
    }

    fn expression(&self, expression: &Expression) -> String {
        match expression {
            Expression::Term(term) => {
                abbreviation(term).unwrap_or_else(|| self.term(term.as_ref()))
            }
            Expression::List(members) => {
                let shown = members.iter().take(SHOWN).map(|it| self.expression(it));
                let rest =
                    (members.len() > SHOWN).then(|| format!("and {} more", members.len() - SHOWN));
                format!("({})", shown.chain(rest).join(" "))
            }
            Expression::Formula(all) => {
                format!("{{ {} }}", all.iter().map(|it| self.statement(it)).join(" . "))
            }
            other => super::spelling::printable(&other.to_string()),
        }
    }

    pub(crate) fn term(&self, term: TermRef<'_>) -> String {
        super::spelling::printable(&match term {
            TermRef::NamedNode(iri) => self.iri(iri),
            TermRef::Literal(literal)
                if literal.language().is_none() && literal.datatype() != xsd::STRING =>
            {
                format!(
                    "{}^^{}",
                    LiteralRef::new_simple_literal(literal.value()),
                    self.iri(literal.datatype())
                )
            }
            TermRef::Triple(triple) => format!("<<( {} )>>", self.triple(triple)),
            other => other.to_string(),
        })
    }

    fn iri(&self, iri: NamedNodeRef<'_>) -> String {
        let is_plain = |local: &&str| {
            !local.starts_with('-')
                && local.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-')
        };
        let short = self.0.iter().filter_map(|(name, start)| {
            Some(format!("{name}:{}", iri.as_str().strip_prefix(start).filter(is_plain)?))
        });
        short.min_by_key(String::len).unwrap_or_else(|| iri.to_string())
    }
}

/// What a rule would write for a built-in or a number.
fn abbreviation(term: &Term) -> Option<String> {
    let is_word = |text: &str, is_part: fn(&u8) -> bool| {
        !text.is_empty() && text.bytes().all(|it| is_part(&it))
    };
    match term {
        Term::NamedNode(iri) => {
            let (family, name) = iri.as_str().strip_prefix(BUILT_INS)?.split_once('#')?;
            let is_plain = [family, name].iter().all(|it| is_word(it, u8::is_ascii_alphanumeric));
            is_plain.then(|| format!("{family}:{name}"))
        }
        Term::Literal(literal) => {
            let digits = literal.value().strip_prefix('-').unwrap_or(literal.value());
            let datatype = if digits.contains('.') { xsd::DECIMAL } else { xsd::INTEGER };
            let is_plain = digits.splitn(2, '.').all(|it| is_word(it, u8::is_ascii_digit));
            (is_plain && literal.datatype() == datatype).then(|| literal.value().to_owned())
        }
        _ => None,
    }
}

/// Lists the first triples, indented, and counts the rest.
pub(crate) fn triples(out: &mut dyn Write, names: &Names, triples: &[Triple]) -> io::Result<()> {
    triples
        .iter()
        .take(SHOWN)
        .try_for_each(|triple| writeln!(out, "    {} .", names.triple(triple)))?;
    match triples.len().saturating_sub(SHOWN) {
        0 => Ok(()),
        rest => writeln!(out, "    and {}", count(rest as u64, "more triple")),
    }
}
