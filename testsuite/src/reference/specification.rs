//! The rules and axioms of RDF Semantics and of `rdfs-plus`, written out a second time.

use itertools::Itertools;
use thence::Profile;

use super::rule::Rule;
use crate::names::{Fact, Facts, Name};

const RDF: &str = "rdfD2: ?s ?p ?o => ?p a rdf:Property";

const CORE: &str = "\
rdfs2: ?p dom ?c, ?s ?p ?o => ?s a ?c
rdfs3: ?p rng ?c, ?s ?p ?o => ?o a ?c
rdfs5: ?a sp ?b, ?b sp ?c => ?a sp ?c
rdfs7: ?a sp ?b, ?s ?a ?o => ?s ?b ?o
rdfs9: ?a sc ?b, ?s a ?a => ?s a ?b
rdfs11: ?a sc ?b, ?b sc ?c => ?a sc ?c";

const RDFS: &str = "\
rdfs4a: ?s ?p ?o => ?s a rdfs:Resource
rdfs4b: ?s ?p ?o => ?o a rdfs:Resource
rdfs6: ?s a rdf:Property => ?s sp ?s
rdfs8: ?s a rdfs:Class => ?s sc rdfs:Resource
rdfs10: ?s a rdfs:Class => ?s sc ?s
rdfs12: ?s a rdfs:ContainerMembershipProperty => ?s sp rdfs:member
rdfs13: ?s a rdfs:Datatype => ?s sc rdfs:Literal";

const EXTENSIONAL: &str = "\
scm-dom1: ?p dom ?a, ?a sc ?b => ?p dom ?b
scm-rng1: ?p rng ?a, ?a sc ?b => ?p rng ?b
scm-dom2: ?b dom ?c, ?a sp ?b => ?a dom ?c
scm-rng2: ?b rng ?c, ?a sp ?b => ?a rng ?c";

const OWL: &str = "\
prp-inv1: ?a owl:inverseOf ?b, ?s ?a ?o => ?o ?b ?s
prp-inv2: ?a owl:inverseOf ?b, ?s ?b ?o => ?o ?a ?s
prp-symp: ?p a owl:SymmetricProperty, ?s ?p ?o => ?o ?p ?s
prp-trp: ?p a owl:TransitiveProperty, ?a ?p ?b, ?b ?p ?c => ?a ?p ?c
prp-fp: ?p a owl:FunctionalProperty, ?s ?p ?a, ?s ?p ?b => ?a owl:sameAs ?b
prp-ifp: ?p a owl:InverseFunctionalProperty, ?a ?p ?o, ?b ?p ?o => ?a owl:sameAs ?b
scm-eqc1: ?a owl:equivalentClass ?b => ?a sc ?b, ?b sc ?a
scm-eqc2: ?a sc ?b, ?b sc ?a => ?a owl:equivalentClass ?b
scm-eqp1: ?a owl:equivalentProperty ?b => ?a sp ?b, ?b sp ?a
scm-eqp2: ?a sp ?b, ?b sp ?a => ?a owl:equivalentProperty ?b
eq-sym: ?a owl:sameAs ?b => ?b owl:sameAs ?a
eq-trans: ?a owl:sameAs ?b, ?b owl:sameAs ?c => ?a owl:sameAs ?c
eq-rep-s: ?a owl:sameAs ?b, ?a ?p ?o => ?b ?p ?o
eq-rep-p: ?a owl:sameAs ?b, ?s ?a ?o => ?s ?b ?o
eq-rep-o: ?a owl:sameAs ?b, ?s ?p ?a => ?s ?p ?b";

/// Each property of the vocabulary, with its domain and its range.
const SIGNATURES: &str = "\
a rdfs:Resource rdfs:Class, dom rdf:Property rdfs:Class, rng rdf:Property rdfs:Class,
sp rdf:Property rdf:Property, sc rdfs:Class rdfs:Class, rdf:subject rdf:Statement rdfs:Resource,
rdf:predicate rdf:Statement rdfs:Resource, rdf:object rdf:Statement rdfs:Resource,
rdfs:member rdfs:Resource rdfs:Resource, rdf:first rdf:List rdfs:Resource, rdf:rest rdf:List rdf:List,
rdfs:seeAlso rdfs:Resource rdfs:Resource, rdfs:isDefinedBy rdfs:Resource rdfs:Resource,
rdfs:comment rdfs:Resource rdfs:Literal, rdfs:label rdfs:Resource rdfs:Literal,
rdf:value rdfs:Resource rdfs:Resource";

const HIERARCHY: &str = "\
rdf:Alt sc rdfs:Container, rdf:Bag sc rdfs:Container, rdf:Seq sc rdfs:Container,
rdfs:ContainerMembershipProperty sc rdf:Property, rdfs:isDefinedBy sp rdfs:seeAlso,
rdfs:Datatype sc rdfs:Class";

fn facts(text: &'static str) -> Vec<Fact> {
    let expand = |word| match word {
        "a" => "rdf:type",
        "sc" => "rdfs:subClassOf",
        "sp" => "rdfs:subPropertyOf",
        "dom" => "rdfs:domain",
        "rng" => "rdfs:range",
        "same" => "owl:sameAs",
        "on" => "owl:onProperty",
        "some" => "owl:someValuesFrom",
        "all" => "owl:allValuesFrom",
        "max" => "owl:maxCardinality",
        "maxq" => "owl:maxQualifiedCardinality",
        other => other,
    };
    text.split(',')
        .map(|fact| fact.split_whitespace().map(expand).collect_array().expect("three terms"))
        .collect()
}

impl Rule {
    /// Reads `name: ?a sc ?b, ?b log:notEqualTo :c => ?a a :d`.
    ///
    /// # Panics
    /// If it is not of that form.
    pub fn parse(line: &'static str) -> Self {
        let (name, rule) = line.split_once(": ").expect("a name");
        let (body, head) = rule.split_once("=>").expect("an arrow");
        let (guards, premises) = facts(body).into_iter().partition(|it| it[1].starts_with("log:"));
        let conclusions = if head.trim() == "false" { Vec::new() } else { facts(head) };
        Self { name, premises, guards, conclusions }
    }
}

pub(super) fn rules(profile: Profile) -> Vec<Rule> {
    let texts: &[&str] = match profile {
        Profile::Simple => &[],
        Profile::Rdf => &[RDF],
        Profile::Core => &[CORE],
        Profile::Rdfs => &[RDF, CORE, RDFS],
        Profile::RdfsExt => &[RDF, CORE, RDFS, EXTENSIONAL],
        Profile::RdfsPlus => &[CORE, OWL],
        other => panic!("the reference does not know {other}"),
    };
    texts.iter().flat_map(|text| text.lines()).map(Rule::parse).collect()
}

pub(super) fn axioms(has_rdf: bool, has_rdfs: bool, is_1_2: bool) -> Facts {
    let mut axioms = Facts::new();
    if has_rdf {
        let properties =
            "rdf:type rdf:subject rdf:predicate rdf:object rdf:first rdf:rest rdf:value".split(' ');
        axioms.extend(
            properties
                .chain(is_1_2.then_some("rdf:reifies"))
                .map(|p| [p, "rdf:type", "rdf:Property"]),
        );
        axioms.insert(["rdf:nil", "rdf:type", "rdf:List"]);
    }
    if has_rdfs {
        let signatures = facts(SIGNATURES).into_iter().chain(is_1_2.then_some([
            "rdf:reifies",
            "rdfs:Resource",
            "rdfs:Proposition",
        ]));
        axioms.extend(
            signatures.flat_map(|[p, domain, range]| {
                [[p, "rdfs:domain", domain], [p, "rdfs:range", range]]
            }),
        );
        axioms.extend(facts(HIERARCHY));
        axioms.extend(is_1_2.then_some(["rdfs:Proposition", "rdfs:subClassOf", "rdfs:Resource"]));
    }
    axioms
}

/// The axioms of one of `rdf:_1`, `rdf:_2` and so on.
pub(super) fn membership(p: Name, has_rdfs: bool) -> Vec<Fact> {
    let mut axioms = vec![[p, "rdf:type", "rdf:Property"]];
    if has_rdfs {
        axioms.push([p, "rdf:type", "rdfs:ContainerMembershipProperty"]);
        axioms.extend([[p, "rdfs:domain", "rdfs:Resource"], [p, "rdfs:range", "rdfs:Resource"]]);
    }
    axioms
}
