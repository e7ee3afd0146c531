//! A stretch of a document, which one thread writes by itself.

use std::io;

use hashbrown::HashSet;

use super::grammar::{Grammar, Place, Refusal, check_absolute};
use super::syntax::Syntax;
use crate::batch::hash;
use crate::{Error, ErrorKind, Format};

/// Appends a line of N-Triples or N-Quads.
#[inline]
pub fn push_line(out: &mut String, [s, p, o]: [&str; 3], graph: Option<&str>) {
    for term in [s, p, o] {
        out.push_str(term);
        out.push(' ');
    }
    if let Some(graph) = graph {
        out.extend([graph, " "]);
    }
    out.push_str(".\n");
}

/// The text of some statements. Those with the same subject and graph should come together.
///
/// It neither opens the graph of its first statement nor closes that of its last, so it can go on from
/// any other part.
pub struct Part<'a> {
    syntax: &'a Syntax,
    text: String,
    first_graph: Option<String>,
    /// The terms of the last statement. The subject is empty while there is none.
    graph: Option<String>,
    subject: String,
    predicate: String,
    /// The hashes of the open node's predicates, if none may come again.
    predicates: HashSet<u64>,
}

impl<'a> Part<'a> {
    /// An empty part.
    pub fn new(syntax: &'a Syntax) -> Self {
        let (text, first_graph, graph, subject, predicate, predicates) = Default::default();
        Self { syntax, text, first_graph, graph, subject, predicate, predicates }
    }

    /// The length of its text.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// Adds a legal triple, in a named graph or the default one.
    ///
    /// # Errors
    /// If the format cannot express the statement. The part is then of no use.
    #[inline(always)]
    pub fn push(&mut self, triple: [&str; 3], graph: Option<&str>) -> Result<(), Error> {
        let format = self.syntax.format;
        let outcome = match self.syntax.grammar() {
            _ if graph.is_some() && !format.has_graphs() => Err("a named graph"),
            Some(grammar) => self.push_grouped(grammar, triple, graph),
            None => {
                push_line(&mut self.text, triple, graph);
                Ok(())
            }
        };
        outcome.map_err(|cause| unwritable(format, cause, triple))
    }

    fn push_grouped(
        &mut self,
        grammar: &dyn Grammar,
        [s, p, o]: [&str; 3],
        graph: Option<&str>,
    ) -> Result<(), Refusal> {
        if o.starts_with("<<") && matches!(self.syntax.format, Format::N3 | Format::JsonLd) {
            return Err("a triple term");
        }
        [s, p, o].into_iter().chain(graph).try_for_each(check_absolute)?;
        let is_same_node = s == self.subject && graph == self.graph.as_deref();
        let place = if is_same_node && p == self.predicate {
            Place::SamePredicate
        } else if is_same_node && self.admits(grammar, p) {
            Place::NewPredicate
        } else {
            self.open_node(grammar, s, graph)?;
            self.admits(grammar, p);
            Place::First
        };
        if place != Place::SamePredicate {
            p.clone_into(&mut self.predicate);
        }
        grammar.property(&mut self.text, [p, o], place, graph.is_some())
    }

    /// Notes that the open node has a predicate, and says whether it may.
    fn admits(&mut self, grammar: &dyn Grammar, predicate: &str) -> bool {
        grammar.may_repeat_predicates() || self.predicates.insert(hash(predicate.as_bytes()))
    }

    fn open_node(
        &mut self,
        grammar: &dyn Grammar,
        subject: &str,
        graph: Option<&str>,
    ) -> Result<(), Refusal> {
        if self.subject.is_empty() {
            self.first_graph = graph.map(str::to_owned);
        } else {
            grammar.close_node(&mut self.text);
            grammar.between(&mut self.text, self.graph.as_deref(), graph);
        }
        if graph != self.graph.as_deref() {
            self.graph = graph.map(str::to_owned);
        }
        subject.clone_into(&mut self.subject);
        self.predicates.clear();
        self.predicates.shrink_to(64);
        grammar.open_node(&mut self.text, subject, graph.is_some())
    }

    /// Closes the last node, if there is one, and returns the graphs of the first and the last.
    pub(super) fn close(&mut self) -> Option<[Option<String>; 2]> {
        self.syntax.grammar().filter(|_| !self.subject.is_empty())?.close_node(&mut self.text);
        self.subject.clear();
        Some([self.first_graph.take(), self.graph.take()])
    }

    /// Hands over the text of a closed part, and forgets it.
    pub(super) fn drain(&mut self, write: impl FnOnce(&str) -> io::Result<()>) -> io::Result<()> {
        let outcome = write(&self.text);
        self.text.clear();
        outcome
    }
}

#[cold]
fn unwritable(format: Format, cause: Refusal, triple: [&str; 3]) -> Error {
    let message = format!("{format} cannot express {cause}, in: {}", triple.join(" "));
    Error::new(ErrorKind::Unwritable, message)
}
