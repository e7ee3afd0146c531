//! Tells the terms of the schema from those of instances, by how the closure uses them. It knows the
//! vocabularies of RDFS and OWL, whatever the profile.

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;

use super::closure::View;
use crate::model::{Id, Layer, Role, Side, TYPE, walk};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Class,
    Property,
    /// An axiom's own node, or a cell of its list.
    Axiom,
}

const NAMESPACES: [(&str, &str); 4] = [
    ("rdf:", "<http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs:", "<http://www.w3.org/2000/01/rdf-schema#"),
    ("owl:", "<http://www.w3.org/2002/07/owl#"),
    ("xsd:", "<http://www.w3.org/2001/XMLSchema#"),
];

/// A term is of a sort if it stands on this side of one of these properties or classes.
const ROLES: [(Sort, Side, &str); 8] = [
    (
        Sort::Class,
        Side::Instance,
        "rdfs:Class rdfs:Datatype owl:Class owl:Restriction owl:DataRange owl:DeprecatedClass",
    ),
    (
        Sort::Class,
        Side::Subject,
        "rdfs:subClassOf owl:equivalentClass owl:disjointWith owl:complementOf owl:datatypeComplementOf \
         owl:onDatatype owl:onProperty owl:onProperties owl:intersectionOf owl:unionOf owl:disjointUnionOf \
         owl:oneOf owl:hasKey",
    ),
    (
        Sort::Class,
        Side::Object,
        "rdfs:subClassOf rdfs:domain rdfs:range owl:equivalentClass owl:disjointWith owl:complementOf \
         owl:datatypeComplementOf owl:onDatatype owl:someValuesFrom owl:allValuesFrom owl:onClass owl:onDataRange",
    ),
    (
        Sort::Property,
        Side::Instance,
        "rdf:Property rdfs:ContainerMembershipProperty owl:ObjectProperty owl:DatatypeProperty \
         owl:AnnotationProperty owl:OntologyProperty owl:DeprecatedProperty owl:FunctionalProperty \
         owl:InverseFunctionalProperty owl:ReflexiveProperty owl:IrreflexiveProperty owl:SymmetricProperty \
         owl:AsymmetricProperty owl:TransitiveProperty",
    ),
    (
        Sort::Property,
        Side::Subject,
        "rdfs:subPropertyOf rdfs:domain rdfs:range owl:equivalentProperty owl:propertyDisjointWith \
         owl:inverseOf owl:propertyChainAxiom",
    ),
    (
        Sort::Property,
        Side::Object,
        "rdfs:subPropertyOf owl:equivalentProperty owl:propertyDisjointWith owl:inverseOf owl:onProperty \
         owl:assertionProperty",
    ),
    (
        Sort::Axiom,
        Side::Instance,
        "owl:Axiom owl:Annotation owl:AllDifferent owl:AllDisjointClasses owl:AllDisjointProperties \
         owl:NegativePropertyAssertion",
    ),
    (
        Sort::Axiom,
        Side::Subject,
        "owl:members owl:distinctMembers owl:assertionProperty owl:annotatedSource",
    ),
];

/// The properties that lead to the list of an axiom, the class of that axiom if it matters, and the sort of
/// the members.
const LISTS: [(&str, Option<&str>, Option<Sort>); 6] = [
    ("owl:intersectionOf owl:unionOf owl:disjointUnionOf", None, Some(Sort::Class)),
    ("owl:propertyChainAxiom owl:hasKey owl:onProperties", None, Some(Sort::Property)),
    ("owl:withRestrictions", None, Some(Sort::Axiom)),
    ("owl:members", Some("owl:AllDisjointClasses"), Some(Sort::Class)),
    ("owl:members", Some("owl:AllDisjointProperties"), Some(Sort::Property)),
    ("owl:members owl:distinctMembers owl:oneOf", None, None),
];

pub(crate) struct Schema<'a> {
    view: View<'a>,
    /// The sorts that each role gives, a bit for each.
    by_role: HashMap<Role, u8>,
    /// The classes and properties that are in use, and the cells and members of lists.
    terms: HashSet<(Id, Sort)>,
}

impl View<'_> {
    /// The id of a term of RDF, RDFS, OWL or XSD, from a name such as `owl:Thing`.
    pub(crate) fn well_known(self, name: &str) -> Option<Id> {
        let spelling = NAMESPACES
            .iter()
            .find_map(|(prefix, it)| Some([it, name.strip_prefix(prefix)?, ">"].concat()));
        self.dictionary.get(&spelling?)
    }
}

impl<'a> Schema<'a> {
    pub(crate) fn new(view: View<'a>) -> Self {
        let ids = |names: &'static str| {
            names.split_whitespace().filter_map(move |it| view.well_known(it))
        };
        let mut by_role = HashMap::<Role, u8>::new();
        for (sort, side, names) in ROLES {
            for role in view.below(ids(names).map(|id| (side, id))) {
                *by_role.entry(role).or_default() |= 1 << sort as u8;
            }
        }
        let stored =
            Layer::STORED.into_iter().flat_map(|layer| view.store.layer(layer).partitions());
        let roles = stored.map(|it| it.role()).flat_map(|(side, id)| {
            [(side, id)].into_iter().chain((side == Side::Subject).then_some((Side::Object, id)))
        });
        let sort =
            |(side, id)| (id, if side == Side::Instance { Sort::Class } else { Sort::Property });
        let mut terms: HashSet<_> = view.above(roles).map(sort).collect();

        let objects = move |s, name| {
            ids(name).flat_map(move |p| view.matching([Some(s), Some(p), None]).map(|[.., o]| o))
        };
        for (properties, class, sort) in LISTS {
            let is_such =
                |s| class.is_none_or(|it| ids(it).any(|class| view.contains([s, TYPE, class])));
            let axioms = ids(properties).flat_map(|p| view.matching([None, Some(p), None]));
            let lists = axioms.filter(|&[s, ..]| is_such(s)).map(|[.., list]| list);
            for cell in walk(lists, |cell| objects(cell, "rdf:rest")) {
                terms.insert((cell, Sort::Axiom));
                terms.extend(objects(cell, "rdf:first").cartesian_product(sort));
            }
        }
        Self { view, by_role, terms }
    }

    pub(crate) fn is(&self, id: Id, sort: Sort) -> bool {
        self.terms.contains(&(id, sort)) || self.sorts_by_role(id) >> sort as u8 & 1 == 1
    }

    /// Whether a term is of any sort, or of the vocabularies themselves.
    pub(crate) fn has(&self, id: Id) -> bool {
        let spelling = self.view.dictionary.spelling(id);
        [Sort::Class, Sort::Property, Sort::Axiom]
            .iter()
            .any(|&sort| self.terms.contains(&(id, sort)))
            || NAMESPACES.iter().any(|(_, namespace)| spelling.starts_with(namespace))
            || self.sorts_by_role(id) != 0
    }

    fn sorts_by_role(&self, id: Id) -> u8 {
        self.view
            .roles(id)
            .filter_map(|role| self.by_role.get(&role))
            .fold(0, |all, sorts| all | sorts)
    }
}
