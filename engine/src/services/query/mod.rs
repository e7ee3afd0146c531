//! SPARQL over the closure, evaluated by spareval on the reasoner's own indexes.
//!
//! Where spareval departs from the specification, [`rewrite`] hands it an equivalent query that it
//! gets right.

mod by_graph;
mod cancel;
mod dataset;
mod deep;
mod rewrite;
mod syntax;
mod value;

use std::fmt;

use oxrdf::{NamedNodeRef, Term, Triple, Variable};
use spareval::{QueryEvaluationError, QueryResults};
use spargebra::SparqlParser;

use self::deep::{Deep, Stack};
use self::rewrite::Plan;
use self::syntax::fault;
use crate::runtime::{Cancellation, Error};
use crate::view::View;

/// A SPARQL query, parsed.
pub struct Query(Deep<spargebra::Query>);

impl Query {
    /// Parses a SELECT, ASK, CONSTRUCT or DESCRIBE. Relative IRIs resolve against `base`.
    ///
    /// # Errors
    /// If the text is not such a query, is too large, or uses `SERVICE`: nothing is ever fetched.
    pub fn parse(text: &str, base: Option<&str>) -> Result<Self, Error> {
        Self::parse_with_prefixes(text, base, std::iter::empty::<(&str, &str)>())
    }

    /// Like [`parse`](Self::parse), for a query that may use `prefixes` without declaring them. Each
    /// is a name, without its colon, and an IRI. The query's own `PREFIX` overrides one, and one that
    /// is ill-formed is passed over.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse).
    pub fn parse_with_prefixes(
        text: &str,
        base: Option<&str>,
        prefixes: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Self, Error> {
        let stack = Stack::for_query(text)?;
        let parser =
            base.map_or(Ok(SparqlParser::new()), |it| SparqlParser::new().with_base_iri(it));
        let parser = parser
            .map_err(|cause| fault(format!("the query's base is not an absolute IRI: {cause}")))?;
        let parser = prefixes
            .into_iter()
            .filter(|(_, iri)| NamedNodeRef::new(iri.as_ref()).is_ok())
            .try_fold(parser, |parser, (name, iri)| parser.with_prefix(name.as_ref(), iri.as_ref()))
            .map_err(|cause| fault(format!("a prefix is not an absolute IRI: {cause}")))?;
        let query = stack.run(|| {
            let query = parser
                .clone()
                .parse_query(text)
                .map_err(|cause| syntax::explain(&parser, text, &cause))?;
            if uses_service(&query) {
                return Err(fault("the query uses SERVICE, and nothing is ever fetched"));
            }
            Ok(query)
        })?;
        Ok(Self(stack.hold(query)))
    }
}

/// In the algebra's S-expression, only a string can hold a quote, or look like an operator.
fn uses_service(query: &spargebra::Query) -> bool {
    let algebra = query.to_sse().replace("\\\\", "").replace("\\\"", "");
    algebra.split('"').step_by(2).any(|outside| outside.contains("(service "))
}

fn failed(cause: QueryEvaluationError) -> Error {
    fault(format!("the query failed: {cause}"))
}

/// The result of a [`Query`].
#[derive(Debug)]
pub enum Answer<'a> {
    /// That of an ASK.
    Boolean(bool),
    /// That of a SELECT: its variables, and for each solution their values, where they are bound.
    Solutions(Vec<Variable>, Rows<'a, Vec<Option<Term>>>),
    /// That of a CONSTRUCT or a DESCRIBE.
    Graph(Rows<'a, Triple>),
}

/// Results, which are computed as they are taken.
pub struct Rows<'a, T> {
    /// `None` once the query is cancelled.
    rest: Option<Deep<Results<'a, T>>>,
    cancellation: Cancellation,
}

type Results<'a, T> = Box<dyn Iterator<Item = Result<T, QueryEvaluationError>> + 'a>;

impl<'a, T> Rows<'a, T> {
    fn new(results: Results<'a, T>, stack: Stack, cancellation: &Cancellation) -> Self {
        Self { rest: Some(stack.hold(results)), cancellation: cancellation.clone() }
    }
}

impl<T> Iterator for Rows<'_, T> {
    type Item = Result<T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let rest = self.rest.as_mut()?;
        match rest.with_mut(|rest| cancel::unless(&self.cancellation, || rest.next()))? {
            Ok(row) => Some(row?.map_err(failed)),
            Err(error) => {
                self.rest = None;
                Some(Err(error))
            }
        }
    }
}

pub(crate) fn evaluate<'a>(
    view: View<'a>,
    query: &Query,
    cancellation: &Cancellation,
) -> Result<Answer<'a>, Error> {
    let gone = || fault("the query is gone");
    let plan = query.0.with(|parsed| Plan::new(parsed, view, query.0.stack()));
    let Plan { query, evaluator, dataset } = plan.ok_or_else(gone)??;
    let stack = query.stack();
    let answer = query.with(|query| {
        let results = cancel::unless(cancellation, || evaluator.prepare(query).execute(dataset))?;
        Ok(match results.map_err(failed)? {
            QueryResults::Boolean(answer) => Answer::Boolean(answer),
            QueryResults::Graph(triples) => {
                Answer::Graph(Rows::new(Box::new(triples), stack, cancellation))
            }
            QueryResults::Solutions(solutions) => {
                let variables = solutions.variables().to_vec();
                let rows = solutions.map(|solution| Ok(solution?.values().to_vec()));
                Answer::Solutions(variables, Rows::new(Box::new(rows), stack, cancellation))
            }
        })
    });
    answer.ok_or_else(gone)?
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query").finish_non_exhaustive()
    }
}

impl<T> fmt::Debug for Rows<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rows").finish_non_exhaustive()
    }
}
