//! What the formats that group statements by subject have in common.

use crate::spelling::{self, Parts, Suffix};

/// What a format cannot express.
pub(super) type Refusal = &'static str;

/// What a statement shares with the one before it, besides the subject.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// There is none before it.
    First,
    NewPredicate,
    SamePredicate,
}

/// A format in which a *node* has the statements of one subject, and nodes may stand in graphs.
/// Each method appends to `out`.
pub(super) trait Grammar: Send + Sync {
    fn head(&self, out: &mut String);

    fn open_node(&self, out: &mut String, subject: &str, is_in_graph: bool) -> Result<(), Refusal>;

    fn property(
        &self,
        out: &mut String,
        predicate_and_object: [&str; 2],
        place: Place,
        is_in_graph: bool,
    ) -> Result<(), Refusal>;

    fn close_node(&self, out: &mut String);

    fn open_graph(&self, _out: &mut String, _name: &str) {}

    fn close_graph(&self, _out: &mut String) {}

    /// What stands between two nodes or graphs.
    fn separator(&self, _out: &mut String) {}

    fn tail(&self, _out: &mut String) {}

    /// Whether a node may come back to a predicate after another.
    fn may_repeat_predicates(&self) -> bool {
        true
    }

    /// A document without statements.
    fn empty(&self, out: &mut String) {
        self.head(out);
        self.tail(out);
    }

    /// All before the first node, which is in this graph.
    fn start(&self, out: &mut String, graph: Option<&str>) {
        self.head(out);
        graph.into_iter().for_each(|name| self.open_graph(out, name));
    }

    /// All between two nodes, which are in these graphs.
    fn between(&self, out: &mut String, from: Option<&str>, to: Option<&str>) {
        if from.is_some() && from != to {
            self.close_graph(out);
        }
        self.separator(out);
        to.filter(|_| from != to).into_iter().for_each(|name| self.open_graph(out, name));
    }

    /// All after the last node, which is in this graph.
    fn end(&self, out: &mut String, graph: Option<&str>) {
        graph.into_iter().for_each(|_| self.close_graph(out));
        self.tail(out);
    }
}

/// Refuses a term with an IRI that has no scheme, which would be resolved when it is read back.
#[inline]
pub(super) fn check_absolute(term: &str) -> Result<(), Refusal> {
    if term.starts_with("<http:") || !term.ends_with('>') {
        return Ok(());
    }
    match spelling::parts(term) {
        Parts::Iri(iri) | Parts::Literal(_, Suffix::Datatype(iri))
            if !spelling::has_scheme(iri.as_bytes()) =>
        {
            Err("an IRI without a scheme")
        }
        Parts::Triple(terms) => terms.into_iter().try_for_each(check_absolute),
        _ => Ok(()),
    }
}
