//! Entailment beyond the rules.

use std::time::Duration;

use thence::{Entailment, ErrorKind};
use thence_testsuite::names;

use super::owl;
use crate::support::{facts, lines};

/// The first conclusion follows, and the second does not. The questions leave no trace.
#[track_caller]
fn tells(premise: &str, yes: &str, no: &str) {
    let mut reasoner = owl(premise);
    let before = (names::distinct(reasoner.iter()), reasoner.term_count());
    assert_eq!(reasoner.entails(&names::turtle(yes), None).unwrap(), Entailment::Entailed, "{yes}");
    assert!(!reasoner.entails(&names::turtle(no), None).unwrap().holds(), "{no}");
    assert_eq!((names::distinct(reasoner.iter()), reasoner.term_count()), before);
}

#[test]
fn individuals_differ_if_they_cannot_be_the_same() {
    let premise = ":A owl:disjointWith :B . :age a owl:FunctionalProperty . :a a :A ; :age 1 . :b a :B ; :age 01 . :c :age 2 .";
    tells(premise, ":b owl:differentFrom :a, :c .", ":a owl:differentFrom :d .");
    tells(
        premise,
        "[] a owl:AllDifferent ; owl:distinctMembers (:c :a :b) .",
        "[] a owl:AllDifferent ; owl:members (:a :b :d) .",
    );
    tells(
        premise,
        "[] a owl:AllDifferent ; owl:members (:a :b) .",
        "[] a owl:AllDifferent ; owl:members (:a :b) ; :p :o .",
    );
    tells(
        premise,
        ":a owl:differentFrom :b .",
        ":named a owl:AllDifferent ; owl:members (:a :b) .",
    );
}

#[test]
fn what_cannot_be_in_a_class_is_in_its_complement() {
    let premise = ":A owl:disjointWith :B . :a a :A . :C a owl:Class . :NotB owl:complementOf :B . :b :p :o .";
    tells(
        premise,
        ":a a [ a owl:Class ; owl:complementOf :B ] .",
        ":a a [ owl:complementOf :C ] .",
    );
    tells(premise, ":a a :NotB .", ":b a :NotB .");
    tells(
        premise,
        ":A rdfs:subClassOf :NotB, [ owl:complementOf :B ] .",
        ":C rdfs:subClassOf [ owl:complementOf :B ] .",
    );
    tells(premise, "[] owl:complementOf :C .", ":a a _:c . :b a _:c . _:c owl:complementOf :B .");
}

#[test]
fn axioms_of_classes_hold_if_they_do_of_any_instance() {
    let premise = ":Both owl:intersectionOf (:A :B) . :X rdfs:subClassOf :A, :B . :Y owl:intersectionOf (:B :A) .
        :A owl:disjointWith :C . :D rdfs:subClassOf :C . :E owl:complementOf :B ; owl:disjointWith :C .";
    tells(premise, ":X rdfs:subClassOf :Both .", ":Both rdfs:subClassOf :X .");
    tells(premise, ":Y owl:equivalentClass :Both .", ":X owl:equivalentClass :Both .");
    tells(premise, ":D owl:disjointWith :X .", ":D owl:disjointWith :B .");
    let all = |members| format!("[] a owl:AllDisjointClasses ; owl:members ({members}) .");
    tells(premise, &all(":X :D :E"), &all(":A :D :E"));
}

#[test]
fn axioms_of_properties_hold_if_they_do_of_any_triple() {
    let typed = |p, kind| format!("{p} a owl:{kind}Property .");
    for kind in ["Functional", "InverseFunctional", "Irreflexive", "Asymmetric"] {
        let premise =
            typed(":p", kind) + ":sub rdfs:subPropertyOf :p . :p rdfs:subPropertyOf :super .";
        tells(&premise, &typed(":sub", kind), &typed(":super", kind));
    }
    tells(":p owl:inverseOf :p .", &typed(":p", "Symmetric"), &typed(":p", "Transitive"));
    tells(
        ":p owl:propertyChainAxiom (:p :p) .",
        &typed(":p", "Transitive"),
        &typed(":p", "Symmetric"),
    );
    tells(&typed(":p", "Asymmetric"), &typed(":p", "Irreflexive"), &typed(":p", "Functional"));
    let premise = ":p owl:inverseOf :q ; rdfs:domain :A . :r owl:inverseOf :q . :s rdfs:domain :B . :A owl:disjointWith :B .";
    tells(
        premise,
        ":p owl:equivalentProperty :r . :q owl:inverseOf :p .",
        ":p rdfs:subPropertyOf :q .",
    );
    tells(premise, ":q rdfs:range :A .", ":q rdfs:domain :A .");
    tells(premise, ":s owl:propertyDisjointWith :r .", ":s owl:propertyDisjointWith :q .");
    tells(
        ":p rdfs:range xsd:byte .",
        ":p rdfs:range xsd:short .",
        ":p rdfs:range xsd:unsignedByte .",
    );
}

#[test]
fn nothing_is_proved_of_a_term_that_may_be_no_class_or_property() {
    let premise = ":Empty rdfs:subClassOf owl:Nothing . :x a :A ; :p :y .";
    tells(
        premise,
        ":Empty rdfs:subClassOf :A . :A rdfs:subClassOf :A .",
        ":Empty rdfs:subClassOf :x .",
    );
    tells(premise, ":p rdfs:subPropertyOf :p .", ":new rdfs:subPropertyOf :new .");
}

#[test]
fn equal_values_and_each_term_are_the_same_as_themselves() {
    let premise = ":C owl:hasKey (:id) . :a a :C ; :id 1 . :b a :C ; :id 1.0 . :c a :C ; :id 1e0 .";
    tells(premise, ":a owl:sameAs :b ; :id '01'^^xsd:byte .", ":a owl:sameAs :c .");
    tells(
        premise,
        ":new owl:sameAs :new . _:x owl:sameAs _:y . _:x :id 1e0 .",
        ":new owl:sameAs :a .",
    );
}

#[test]
fn a_no_names_the_part_that_has_no_proof() {
    let conclusion = names::turtle(":b owl:differentFrom :a, :c . :B owl:disjointWith :A .");
    let answer =
        owl(":a owl:differentFrom :b . :A owl:disjointWith :B .").entails(&conclusion, None);
    let Entailment::NotEntailed(part) = answer.unwrap() else { panic!() };
    assert_eq!(names::distinct(part), facts(":b owl:differentFrom :c ."));
}

#[test]
fn assumptions_end_at_the_timeout() {
    let members = lines(300, |n| format!(":m{n} "));
    let mut reasoner = owl(&format!("[] a owl:AllDifferent ; owl:members ({members}) ."));
    let conclusion =
        names::turtle(&format!("[] a owl:AllDifferent ; owl:distinctMembers ({members}) ."));
    assert_eq!(
        reasoner.entails(&conclusion, Some(Duration::ZERO)).unwrap_err().kind(),
        ErrorKind::Timeout
    );
    assert!(!reasoner.has_clash());
}

#[test]
fn an_ill_typed_literal_in_the_conclusion_is_no_clash_of_the_premise() {
    for no in [
        ":x :y 'x'^^xsd:integer .",
        ":a owl:differentFrom '300'^^xsd:byte .",
        ":a :p <<( :a :p 'x'^^xsd:int )>> .",
    ] {
        tells(":a :p :b .", ":a :p :b .", no);
    }
}

#[test]
fn whatever_is_asked_about_is_a_thing() {
    let premise = "owl:Thing rdfs:subClassOf :C, [ owl:onProperty :p ; owl:maxCardinality 1 ] . :D rdfs:subClassOf :E .";
    tells(
        premise,
        ":p a owl:FunctionalProperty ; rdfs:domain owl:Thing .",
        ":p a owl:InverseFunctionalProperty .",
    );
    tells(premise, ":new a owl:Thing, :C . :D rdfs:subClassOf owl:Thing .", ":new a :D .");
}

#[test]
fn the_pairs_of_a_stated_list_are_different_unless_it_forks_between_them() {
    let all = |list: &str| format!("[] a owl:AllDifferent ; owl:members {list} .");
    let members = lines(500, |n| format!(":m{n} "));
    tells(&all(&format!("(:a {members})")), &all(&format!("({members} :a)")), &all("(:a :m1 :a)"));
    tells(&all("[ rdf:first :a ; rdf:rest (:b), (:c) ]"), &all("(:c :a)"), &all("(:b :c)"));
}
