//! Writes Turtle and TriG. A spelling is Turtle already, so this only abbreviates.

use std::cmp::Reverse;

use super::grammar::{Grammar, Place, Refusal};
use crate::lexer::{self, LOCAL_ESCAPES};
use crate::spelling::{self, Parts, Suffix, parts};
use crate::xml::name::{is_name_char, is_name_start};

pub(super) struct Turtle {
    /// In the order of their IRIs, each of which is there once.
    prefixes: Vec<Prefix>,
    declarations: String,
}

struct Prefix {
    name: String,
    iri: String,
    /// The longest other one whose IRI starts this one's.
    parent: Option<usize>,
}

impl Turtle {
    pub(super) fn new<'a>(given: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let mut given = Vec::from_iter(given);
        given.sort_by_key(|(_, iri)| Reverse(iri.len()));
        let declarations =
            given.iter().flat_map(|(name, iri)| ["@prefix ", name, ": <", iri, "> .\n"]);
        let mut turtle = Self { declarations: declarations.collect(), prefixes: Vec::new() };
        given.sort_by_key(|&(_, iri)| iri);
        given.dedup_by_key(|(_, iri)| *iri);
        for (name, iri) in given {
            let parent = turtle.starting(iri).next();
            turtle.prefixes.push(Prefix { name: name.into(), iri: iri.into(), parent });
        }
        turtle
    }

    /// The prefixes that start `iri`, the longest first. All of them start the last one that sorts before it.
    fn starting(&self, iri: &str) -> impl Iterator<Item = usize> {
        let last = self.prefixes.partition_point(|prefix| *prefix.iri <= *iri).checked_sub(1);
        std::iter::successors(last, |&at| self.prefixes[at].parent)
            .filter(move |&at| iri.starts_with(&self.prefixes[at].iri))
    }

    fn iri(&self, out: &mut String, iri: &str) {
        let start = out.len();
        for Prefix { name, iri: namespace, .. } in self.starting(iri).map(|at| &self.prefixes[at]) {
            out.extend([name, ":"]);
            if push_local_name(out, &iri[namespace.len()..]) {
                return;
            }
            out.truncate(start);
        }
        out.extend(["<", iri, ">"]);
    }

    fn term(&self, out: &mut String, term: &str) {
        if !term.ends_with('>') {
            return out.push_str(term);
        }
        match parts(term) {
            Parts::Iri(iri) => self.iri(out, iri),
            Parts::Literal(lexical, Suffix::Datatype(datatype)) => {
                if lexer::bare_datatype(lexical) == Some(datatype) {
                    return out.push_str(lexical);
                }
                out.extend(["\"", lexical, "\"^^"]);
                self.iri(out, datatype);
            }
            Parts::Triple(terms) => {
                out.push_str("<<( ");
                for term in terms {
                    self.term(out, term);
                    out.push(' ');
                }
                out.push_str(")>>");
            }
            Parts::Blank(_) | Parts::Literal(..) => out.push_str(term),
        }
    }
}

/// Appends what follows the colon of a prefixed name, and says whether that can stand there.
fn push_local_name(out: &mut String, local: &str) -> bool {
    if local
        .bytes()
        .fold(true, |is_word, byte| is_word & (byte.is_ascii_alphanumeric() | (byte == b'_')))
    {
        out.push_str(local);
        return true;
    }
    // A dot at the end could be escaped, but rdflib does not read that.
    !local.ends_with('.')
        && local.char_indices().all(|(at, c)| {
            let is_bare = match c {
                ':' | '0'..='9' => true,
                _ if at == 0 => is_name_start(c),
                _ => is_name_char(c),
            };
            out.extend((!is_bare).then_some('\\').into_iter().chain([c]));
            is_bare || LOCAL_ESCAPES.contains(c)
        })
}

impl Grammar for Turtle {
    fn head(&self, out: &mut String) {
        out.push_str(&self.declarations);
    }

    fn open_node(&self, out: &mut String, subject: &str, is_in_graph: bool) -> Result<(), Refusal> {
        out.extend(is_in_graph.then_some('\t'));
        self.term(out, subject);
        Ok(())
    }

    fn property(
        &self,
        out: &mut String,
        [p, o]: [&str; 2],
        place: Place,
        is_in_graph: bool,
    ) -> Result<(), Refusal> {
        out.push_str(match place {
            Place::First => " ",
            Place::NewPredicate if is_in_graph => " ;\n\t\t",
            Place::NewPredicate => " ;\n\t",
            Place::SamePredicate => " ,",
        });
        match (place, p) {
            (Place::SamePredicate, _) => {}
            (_, spelling::TYPE) => out.push('a'),
            _ => self.term(out, p),
        }
        out.push(' ');
        self.term(out, o);
        Ok(())
    }

    fn close_node(&self, out: &mut String) {
        out.push_str(" .\n");
    }

    fn open_graph(&self, out: &mut String, name: &str) {
        self.term(out, name);
        out.push_str(" {\n");
    }

    fn close_graph(&self, out: &mut String) {
        out.push_str("}\n");
    }

    fn empty(&self, _: &mut String) {}
}
