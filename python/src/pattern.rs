//! What a look-up asks for. A term that is not valid, or cannot stand where it does, just has no match.

use pyo3::prelude::*;
use thence::Reasoner;
use thence::oxrdf::{Term, Triple};

use crate::objects::{Library, invalid};
use crate::table::node;

/// `None` stands for any term.
pub(crate) struct Pattern([Option<Term>; 3]);

impl Pattern {
    pub(crate) fn read(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let parts: [Option<Bound<'_, PyAny>>; 3] = object.extract().map_err(|_| {
            invalid(object, "is not a triple: expected (subject, predicate, object)")
        })?;
        let [s, p, o] = parts
            .map(|part| part.map(|it| Library::Rdflib.read(&it).map(|it| it.term)).transpose());
        Ok(Self([s?, p?, o?]))
    }

    /// Without a subject, an index may have to be built first.
    pub(crate) fn has_subject(&self) -> bool {
        self.0[0].is_some()
    }

    pub(crate) fn matches<'a>(
        &self,
        reasoner: &'a Reasoner,
    ) -> impl Iterator<Item = Triple> + use<'a> {
        let [s, p, o] = &self.0;
        let subject = s.as_ref().map_or(Some(None), |it| node(it).map(Some));
        let predicate = match p {
            None => Some(None),
            Some(Term::NamedNode(iri)) => Some(Some(iri.as_ref())),
            Some(_) => None,
        };
        let found = subject
            .zip(predicate)
            .map(|(s, p)| reasoner.matching(s, p, o.as_ref().map(Term::as_ref)));
        found.into_iter().flatten()
    }
}

/// A whole triple, unless it is not a legal one.
pub(crate) fn triple(object: &Bound<'_, PyAny>) -> PyResult<Option<Triple>> {
    match Pattern::read(object)? {
        Pattern([Some(s), Some(p), Some(o)]) => Ok(Triple::from_terms(s, p, o).ok()),
        _ => Err(invalid(object, "is not a triple: None cannot stand for a term here")),
    }
}
