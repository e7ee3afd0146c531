//! The closure and the named graphs, or those that FROM chooses, as spareval sees a dataset.

use std::convert::Infallible;
use std::rc::Rc;

use hashbrown::HashSet;
use itertools::{Either, Itertools};
use oxrdf::{NamedNode, Term};
use spareval::{ExpressionTerm, InternalQuad, QueryableDataset};
use spargebra::algebra::QueryDataset;

use super::{by_graph::ByGraph, cancel, value::spelling};
use crate::model::{DEFAULT_GRAPH, Id, Pattern, Quad, Triple};
use crate::view::View;

pub(super) struct Dataset<'a> {
    view: View<'a>,
    graphs: ByGraph<'a>,
    /// The graphs whose union is the default graph, if that is not the closure.
    from: Option<Rc<HashSet<Id>>>,
    /// The named graphs, if they are not all there are.
    from_named: Option<Rc<HashSet<Node>>>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Node {
    Known(Id),
    /// A term that only the query has, or that it computed.
    Foreign(Rc<Term>),
}

impl Node {
    fn new(view: View<'_>, term: Term) -> Self {
        view.id(&term).map_or_else(|| Self::Foreign(Rc::new(term)), Self::Known)
    }

    fn id(&self) -> Option<Id> {
        if let Self::Known(id) = *self { Some(id) } else { None }
    }
}

impl Clone for Node {
    #[inline]
    fn clone(&self) -> Self {
        cancel::checkpoint();
        match self {
            Self::Known(id) => Self::Known(*id),
            Self::Foreign(term) => Self::Foreign(Rc::clone(term)),
        }
    }
}

impl<'a> Dataset<'a> {
    pub(super) fn new(view: View<'a>, clauses: Option<QueryDataset>) -> Self {
        let (from, from_named) = clauses.map(|clauses| (clauses.default, clauses.named)).unzip();
        let node = |name: NamedNode| Node::new(view, name.into());
        Self {
            view,
            graphs: ByGraph::new(view),
            from: from
                .map(|names| Rc::new(names.iter().filter_map(|name| view.id(name)).collect())),
            from_named: from_named
                .flatten()
                .map(|names| Rc::new(names.into_iter().map(node).collect())),
        }
    }

    pub(super) fn has_graph(&self, name: &NamedNode) -> bool {
        self.is_graph(&Node::new(self.view, name.clone().into()))
    }

    fn is_graph(&self, node: &Node) -> bool {
        match &self.from_named {
            Some(names) => names.contains(node),
            None => node.id().is_some_and(|id| self.view.graphs().is_name(id)),
        }
    }

    /// `None` if nothing can match. A `graph` of `None` is any named graph.
    fn quads(
        &self,
        [s, p, o]: [Option<&Node>; 3],
        graph: Option<Option<&Node>>,
    ) -> Option<Box<dyn Iterator<Item = Quad> + 'a>> {
        let encode = |node: Option<&Node>| node.map_or(Some(None), |node| node.id().map(Some));
        let pattern = [encode(s)?, encode(p)?, encode(o)?];
        Some(match graph {
            Some(None) => {
                Box::new(self.default_graph(pattern).map(|triple| (triple, DEFAULT_GRAPH)))
            }
            Some(Some(name)) => {
                self.graphs.in_one(pattern, name.id().filter(|_| self.is_graph(name))?)
            }
            None => {
                let names = self.from_named.clone();
                Box::new(self.graphs.in_any(pattern).filter(move |&(_, graph)| {
                    names.as_ref().is_none_or(|names| names.contains(&Node::Known(graph)))
                }))
            }
        })
    }

    fn default_graph(&self, pattern: Pattern) -> impl Iterator<Item = Triple> + use<'a> {
        let Some(from) = self.from.clone() else {
            return Either::Left(self.view.legal(pattern));
        };
        let quads = match from.iter().copied().exactly_one().ok() {
            Some(graph) => self.graphs.in_one(pattern, graph),
            None => {
                Box::new(self.graphs.in_any(pattern).filter(move |(_, graph)| from.contains(graph)))
            }
        };
        Either::Right(quads.map(|(triple, _)| triple).dedup())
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
                cancel::checkpoint();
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
        let names = match &self.from_named {
            Some(names) => Either::Left(names.iter().cloned().collect_vec().into_iter()),
            None => Either::Right(self.view.graphs().names().map(Node::Known)),
        };
        names.map(Ok)
    }

    fn contains_internal_graph_name(&self, graph: &Node) -> Result<bool, Infallible> {
        Ok(self.is_graph(graph))
    }

    fn internalize_term(&self, term: Term) -> Result<Node, Infallible> {
        Ok(Node::new(self.view, spelling::unseal(term)))
    }

    fn externalize_term(&self, node: Node) -> Result<Term, Infallible> {
        Ok(match node {
            Node::Known(id) => self.view.term(id),
            Node::Foreign(term) => Rc::unwrap_or_clone(term),
        })
    }

    fn externalize_expression_term(&self, node: Node) -> Result<ExpressionTerm, Infallible> {
        Ok(spelling::seal(self.externalize_term(node)?).into())
    }
}
