//! The closure, as spareval sees a dataset.

use std::convert::Infallible;
use std::rc::Rc;

use oxrdf::Term;
use spareval::{InternalQuad, QueryableDataset};
use thence_loader::Id;

use crate::closure::Closure;
use crate::model::Quad;
use crate::vocabulary::DEFAULT_GRAPH;

pub(super) struct Dataset<'a>(pub(super) Closure<'a>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Known(Id),
    /// A term that only the query has, or that it computed.
    Foreign(Rc<Term>),
}

impl Node {
    fn id(&self) -> Option<Id> {
        if let Self::Known(id) = *self { Some(id) } else { None }
    }
}

impl<'a> Dataset<'a> {
    /// `None` if the pattern has a foreign term. A `graph` of `None` is any named graph.
    fn quads(
        &self,
        [s, p, o]: [Option<&Node>; 3],
        graph: Option<Option<&Node>>,
    ) -> Option<Box<dyn Iterator<Item = Quad> + 'a>> {
        let encode = |node: Option<&Node>| node.map_or(Some(None), |node| node.id().map(Some));
        let (closure, pattern) = (self.0, [encode(s)?, encode(p)?, encode(o)?]);
        if graph == Some(None) {
            return Some(Box::new(closure.legal(pattern).map(|triple| (triple, DEFAULT_GRAPH))));
        }
        let (wanted, graphs) = (encode(graph.flatten())?, &closure.store.graphs);
        graphs.names().next()?;
        let asserted = closure.store.asserted.matching(pattern, closure.threads);
        let quads = asserted.flat_map(|triple| graphs.of(triple).map(move |graph| (triple, graph)));
        Some(Box::new(quads.filter(move |&(_, graph)| {
            wanted.map_or(graph != DEFAULT_GRAPH, |wanted| graph == wanted)
        })))
    }
}

impl<'a> QueryableDataset<'a> for Dataset<'a> {
    type InternalTerm = Node;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Node>,
        predicate: Option<&Node>,
        object: Option<&Node>,
        graph: Option<Option<&Node>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Node>, Infallible>> + use<'a> {
        self.quads([subject, predicate, object], graph).into_iter().flatten().map(
            |(triple, graph)| {
                let [subject, predicate, object] = triple.map(Node::Known);
                Ok(InternalQuad {
                    subject,
                    predicate,
                    object,
                    graph_name: (graph != DEFAULT_GRAPH).then_some(Node::Known(graph)),
                })
            },
        )
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Node, Infallible>> + use<'a> {
        self.0.store.graphs.names().map(|id| Ok(Node::Known(id)))
    }

    fn contains_internal_graph_name(&self, graph: &Node) -> Result<bool, Infallible> {
        Ok(graph.id().is_some_and(|id| self.0.store.graphs.is_name(id)))
    }

    fn internalize_term(&self, term: Term) -> Result<Node, Infallible> {
        Ok(self.0.id(&term).map_or_else(|| Node::Foreign(Rc::new(term)), Node::Known))
    }

    fn externalize_term(&self, node: Node) -> Result<Term, Infallible> {
        Ok(match node {
            Node::Known(id) => self.0.term(id),
            Node::Foreign(term) => Rc::unwrap_or_clone(term),
        })
    }
}
