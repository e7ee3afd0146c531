//! Which predicates and classes the profile's rules make depend on which, given the schema and whatever
//! the instances. A conclusion that only declares a term makes no dependency.

use itertools::Itertools;
use thence_rules::{Profile, Slot};

use super::closure::View;
use crate::model::vocabulary::{PROPERTY, RESOURCE};
use crate::model::{Id, Partition, Side, TYPE, walk};

/// Stands for all classes at once.
pub(crate) const EVERY_CLASS: Partition = Partition::Class(Id::NONE);

impl<'a> View<'a> {
    /// The partitions that the profile's rules read as schema. Equality is among them, since all depends on it.
    pub(crate) fn schema_partitions(self) -> Vec<Partition> {
        let book = &self.program.rules;
        let rules =
            book.all.iter().enumerate().filter(|(at, it)| !book.is_own(*at) && !it.is_constraint);
        let read =
            rules.flat_map(|(_, rule)| &rule.body.premises).filter_map(|&[_, p, o]| match p {
                Slot::Term(TYPE) => o.term().copied().map(Partition::Class),
                _ => p.term().copied().map(Partition::Property),
            });
        read.filter(|&it| !self.program.is_hidden(it.term()) && !self.declares(it))
            .unique()
            .collect()
    }

    fn declares(self, partition: Partition) -> bool {
        let Partition::Class(class) = partition else { return false };
        [PROPERTY, RESOURCE].contains(&class) || self.well_known("rdfs:Class") == Some(class)
    }

    /// Those that depend directly on one. For `rdf:type` as a property, those that depend on any class.
    pub(crate) fn dependents(self, partition: Partition) -> Vec<Partition> {
        let (side, id) = partition.role();
        let roles =
            [(side, id)].into_iter().chain((side == Side::Subject).then_some((Side::Object, id)));
        let roles = roles.filter(|_| id != Id::NONE);
        let mut all = roles
            .flat_map(|it| self.inclusions(it))
            .map(|it| Partition::giving(it.to))
            .collect_vec();
        let semantics = self.program.semantics;
        if id != Id::NONE {
            all.extend(self.equals(id).into_iter().map(|it| Partition::giving((side, it))));
        }
        if semantics.has_core() && side == Side::Subject {
            all.extend(
                self.of_types(id, semantics.has_owl() || semantics.profile == Profile::RdfsPlus),
            );
        }
        if semantics.has_owl() || semantics.profile == Profile::RdfsPlus {
            let keys = ["owl:FunctionalProperty", "owl:InverseFunctionalProperty"];
            let mut keys = keys.into_iter().filter_map(|it| self.well_known(it));
            let is_key = side == Side::Subject && keys.any(|it| self.contains([id, TYPE, it]));
            all.extend(self.equality().filter(|_| is_key));
        }
        if semantics.has_owl() {
            let term = Some(id).filter(|&id| id != Id::NONE);
            all.extend(
                self.by_restrictions(side, term).into_iter().chain(self.by_lists(side, term)),
            );
        }
        let is_real = |it: &Partition| *it != partition && !self.declares(*it);
        let widened = |it| if it == Partition::Property(TYPE) { EVERY_CLASS } else { it };
        all.into_iter().filter(is_real).map(widened).unique().collect()
    }

    fn equality(self) -> Option<Partition> {
        self.program.equality.map(|it| Partition::Property(it.predicate))
    }

    /// The ends of the triples of a property of RDF, RDFS or OWL.
    fn ends(
        self,
        s: Option<Id>,
        name: &str,
        o: Option<Id>,
    ) -> impl Iterator<Item = [Id; 2]> + use<'a> {
        let triples = self.well_known(name).map(|p| self.matching([s, Some(p), o]));
        triples.into_iter().flatten().map(|[s, _, o]| [s, o])
    }

    fn objects_of(self, s: Id, name: &str) -> impl Iterator<Item = Id> + use<'a> {
        self.ends(Some(s), name, None).map(|[_, o]| o)
    }

    fn subjects_of(self, name: &str, o: Option<Id>) -> impl Iterator<Item = Id> + use<'a> {
        self.ends(None, name, o).map(|[s, _]| s)
    }

    /// What follows where the schema speaks of `rdf:type`, which has no roles.
    fn of_types(self, property: Id, has_inverses: bool) -> Vec<Partition> {
        let inverses = || {
            self.objects_of(TYPE, "owl:inverseOf")
                .chain(self.subjects_of("owl:inverseOf", Some(TYPE)))
        };
        let inverses = has_inverses.then(inverses).into_iter().flatten();
        if property != TYPE {
            let mut below = self.subjects_of("rdfs:subPropertyOf", Some(TYPE)).chain(inverses);
            return Vec::from_iter(below.contains(&property).then_some(EVERY_CLASS));
        }
        let above = self.objects_of(TYPE, "rdfs:subPropertyOf").chain(inverses);
        let classes =
            self.objects_of(TYPE, "rdfs:domain").chain(self.objects_of(TYPE, "rdfs:range"));
        above.map(Partition::Property).chain(classes.map(Partition::Class)).collect()
    }

    /// Of a property or a class; with no term, of all classes.
    fn by_restrictions(self, side: Side, term: Option<Id>) -> Vec<Partition> {
        let has = |it: Id, name| self.objects_of(it, name).next().is_some();
        let own = |name| self.ends(term, name, None).map(|[s, _]| s);
        let (mut all, restrictions) = (
            Vec::new(),
            if side == Side::Subject {
                self.subjects_of("owl:onProperty", term).collect_vec()
            } else {
                own("owl:onProperty").collect_vec()
            },
        );
        let bounded = self.subjects_of("owl:onClass", term).filter(|_| side == Side::Instance);
        for it in restrictions.iter().copied().chain(bounded) {
            let bounds = ["owl:maxCardinality", "owl:maxQualifiedCardinality"];
            let mut bounds = bounds.into_iter().flat_map(|name| self.objects_of(it, name));
            let is_one = bounds.any(|bound| self.program.rules.is_one(self.dictionary, bound));
            all.extend(self.equality().filter(|_| is_one));
        }
        for it in restrictions {
            all.extend(self.objects_of(it, "owl:allValuesFrom").map(Partition::Class));
            if side == Side::Subject && (has(it, "owl:someValuesFrom") || has(it, "owl:hasValue")) {
                all.push(Partition::Class(it));
            } else if has(it, "owl:hasValue") {
                all.extend(self.objects_of(it, "owl:onProperty").map(Partition::Property));
            }
        }
        if side == Side::Instance {
            all.extend(self.subjects_of("owl:someValuesFrom", term).map(Partition::Class));
            all.extend(own("owl:hasKey").next().and(self.equality()));
        }
        all
    }

    fn by_lists(self, side: Side, term: Option<Id>) -> Vec<Partition> {
        let cells = term.into_iter().flat_map(|it| self.subjects_of("rdf:first", Some(it)));
        let mut all = Vec::new();
        for list in walk(cells, |cell| self.subjects_of("rdf:rest", Some(cell))).map(Some) {
            if side == Side::Instance {
                all.extend(self.subjects_of("owl:intersectionOf", list).map(Partition::Class));
            } else {
                all.extend(
                    self.subjects_of("owl:propertyChainAxiom", list).map(Partition::Property),
                );
                all.extend(self.subjects_of("owl:hasKey", list).next().and(self.equality()));
            }
        }
        if term.is_none() {
            all.extend(self.subjects_of("owl:intersectionOf", None).map(Partition::Class));
        }
        all
    }
}
