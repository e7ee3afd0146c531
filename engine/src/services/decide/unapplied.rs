//! Finds the OWL that a graph uses and no rule reads.

use itertools::Itertools;
use oxrdf::{NamedNode, Term};
use thence_rules::Slot;

use crate::model::{Id, Partition};
use crate::view::View;

const OWL: &str = "<http://www.w3.org/2002/07/owl#";

/// The terms that declare or annotate, and so could not make a graph inconsistent.
const INERT: &str = "AnnotationProperty Class DatatypeProperty NamedIndividual ObjectProperty Ontology \
    OntologyProperty Thing Annotation Axiom annotatedProperty annotatedSource annotatedTarget \
    DeprecatedClass DeprecatedProperty deprecated backwardCompatibleWith imports incompatibleWith \
    priorVersion versionIRI versionInfo";

/// The classes whose axioms OWL 2 RL knows by their properties alone.
const REDUNDANT: [&str; 2] = ["owl:Restriction", "owl:NegativePropertyAssertion"];

/// The properties that it reads only with 0 or 1.
const LIMITS: [&str; 2] = ["owl:maxCardinality", "owl:maxQualifiedCardinality"];

/// Those that asserted triples have as predicates or objects, in order.
pub(super) fn owl_terms(view: View<'_>) -> Vec<NamedNode> {
    let asserted = view.asserted();
    let has_meaning = |id: Id| {
        let name =
            view.dictionary.spelling(id).strip_prefix(OWL).and_then(|it| it.strip_suffix('>'));
        name.is_some_and(|name| !name.is_empty() && !INERT.split_whitespace().contains(&name))
    };
    let is_used = |id: Id| {
        asserted.count(Partition::Property(id)) + asserted.count(Partition::Class(id)) > 0
            || asserted.predicates_into(id).next().is_some()
    };
    let is_read = |id: Id| {
        let premises = view.program.rules.all.iter().flat_map(|rule| &rule.body.premises);
        premises.flatten().contains(&Slot::Term(id))
            || view.program.semantics.has_owl()
                && REDUNDANT.iter().any(|it| view.well_known(it) == Some(id))
    };
    let has_other_number = |id: Id| {
        let is_limit = LIMITS.iter().any(|it| view.well_known(it) == Some(id));
        let mut axioms = is_limit
            .then(|| asserted.matching([None, Some(id), None], view.threads))
            .into_iter()
            .flatten();
        view.program.semantics.has_owl()
            && axioms.any(|[.., number]| {
                view.program.rules.cardinality(view.dictionary, number).is_none()
            })
    };
    let ids = view.dictionary.terms().map(|(id, _)| id);
    let terms = ids
        .filter(|&id| has_meaning(id) && is_used(id) && (!is_read(id) || has_other_number(id)))
        .map(|id| view.term(id));
    terms
        .filter_map(|term| if let Term::NamedNode(iri) = term { Some(iri) } else { None })
        .sorted()
        .collect()
}
