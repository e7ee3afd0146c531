//! SPARQL over the closure, evaluated by spareval on the reasoner's own indexes.

mod dataset;
mod deep;
mod syntax;

use std::fmt;

use oxrdf::{Term, Triple, Variable};
use spareval::{QueryEvaluationError, QueryEvaluator, QueryResults};
use spargebra::SparqlParser;

use self::deep::{Deep, Stack};
use crate::{Error, ErrorKind, Reasoner};

/// A SPARQL query, parsed.
pub struct Query(Deep<spargebra::Query>);

impl Query {
    /// Parses a SELECT, ASK, CONSTRUCT or DESCRIBE. Relative IRIs resolve against `base`.
    ///
    /// # Errors
    /// If the text is not such a query, is too large, or uses `SERVICE`: nothing is ever fetched.
    pub fn parse(text: &str, base: Option<&str>) -> Result<Self, Error> {
        let stack = Stack::for_query(text)?;
        let parser = base.into_iter().try_fold(SparqlParser::new(), SparqlParser::with_base_iri);
        let parser = parser
            .map_err(|cause| fault(format!("the query's base is not an absolute IRI: {cause}")))?;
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

fn fault(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Query, message)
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
pub struct Rows<'a, T>(Deep<Box<dyn Iterator<Item = Result<T, QueryEvaluationError>> + 'a>>);

impl<T> Iterator for Rows<'_, T> {
    type Item = Result<T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.with_mut(Iterator::next)??.map_err(failed))
    }
}

impl Reasoner {
    /// Evaluates a query. The default graph is the closure, and each named graph holds the triples
    /// asserted in it.
    ///
    /// # Errors
    /// If the query calls a function that is not known.
    pub fn query(&self, query: &Query) -> Result<Answer<'_>, Error> {
        let stack = query.0.stack();
        let results = query.0.with(|query| {
            QueryEvaluator::new().prepare(query).execute(dataset::Dataset(self.closure()))
        });
        Ok(match results.ok_or_else(|| fault("the query is gone"))?.map_err(failed)? {
            QueryResults::Boolean(answer) => Answer::Boolean(answer),
            QueryResults::Graph(triples) => Answer::Graph(Rows(stack.hold(Box::new(triples)))),
            QueryResults::Solutions(solutions) => {
                let variables = solutions.variables().to_vec();
                let rows = solutions.map(|solution| Ok(solution?.values().to_vec()));
                Answer::Solutions(variables, Rows(stack.hold(Box::new(rows))))
            }
        })
    }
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
