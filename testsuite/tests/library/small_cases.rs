//! Faults that other reasoners have had, as Turtle in and Turtle out.

use thence::Profile::{Core, Rdf, Rdfs, RdfsExt, Simple};
use thence_testsuite::names::{self, Facts};

use crate::support::{change, facts, under};

fn inferred(turtle: &str) -> Facts {
    &names::distinct(under(Core, turtle).iter()) - &facts(turtle)
}

#[test]
fn the_empty_graph_entails_only_what_the_axioms_do() {
    assert_eq!([Simple, Rdf, Core, Rdfs].map(|profile| under(profile, "").len()), [0, 8, 0, 147]);
    assert_eq!([Core, Rdfs].map(|profile| under(profile, "").is_empty()), [true, false]);
}

#[test]
fn a_literal_never_shows_as_a_subject() {
    assert_eq!(inferred(":p rdfs:range :C . :a :p 'x' ."), facts(""));
}

#[test]
fn a_literal_subject_takes_part_in_derivations() {
    let found = inferred(":p rdfs:range :C . :a :p 'x' . rdf:type rdfs:range :K .");
    assert_eq!(found, facts(":C a :K . :K a :K ."));
}

#[test]
fn a_sub_property_of_type_gives_types() {
    let found =
        inferred(":kind rdfs:subPropertyOf rdf:type . :r :kind :Cat . :Cat rdfs:subClassOf :Pet .");
    assert_eq!(found, facts(":r a :Cat, :Pet ."));
}

#[test]
fn a_sub_property_of_sub_class_of_gives_subclasses() {
    let found =
        inferred(":narrower rdfs:subPropertyOf rdfs:subClassOf . :A :narrower :B . :x a :A .");
    assert_eq!(found, facts(":A rdfs:subClassOf :B . :x a :B ."));
}

#[test]
fn a_blank_predicate_takes_part_in_derivations() {
    assert_eq!(
        inferred(":p rdfs:subPropertyOf _:b . _:b rdfs:domain :C . :x :p :y ."),
        facts(":x a :C .")
    );
}

#[test]
fn a_cycle_of_properties_ends() {
    let found = inferred(":p rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :p . :a :p :b .");
    assert_eq!(found, facts(":a :q :b . :p rdfs:subPropertyOf :p . :q rdfs:subPropertyOf :q ."));
}

#[test]
fn an_instance_of_a_metaclass_is_a_class() {
    let closure =
        names::distinct(under(Rdfs, ":Meta rdfs:subClassOf rdfs:Class . :A a :Meta .").iter());
    assert!(closure.is_superset(&facts(":A rdfs:subClassOf :A, rdfs:Resource .")));
}

#[test]
fn the_axioms_of_a_membership_property_come_and_go_with_it() {
    let mut reasoner = under(Rdfs, "");
    let (added, removed) = change(&mut reasoner, ":s rdf:_7 :o .", "");
    assert!(added.is_superset(&facts(
        ":s rdfs:member :o . rdf:_7 a rdfs:ContainerMembershipProperty ; rdfs:range rdfs:Resource ."
    )));
    assert_eq!(change(&mut reasoner, "", ":s rdf:_7 :o ."), (removed, added));
    assert_eq!(reasoner.len(), 147);
}

#[test]
fn retracting_one_link_of_a_chain_keeps_the_rest() {
    let mut reasoner =
        under(Core, ":A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :C rdfs:subClassOf :D .");
    assert_eq!(
        change(&mut reasoner, "", ":A rdfs:subClassOf :B ."),
        (facts(""), facts(":A rdfs:subClassOf :B, :C, :D ."))
    );
    assert!(reasoner.contains(&names::triple([":B", "rdfs:subClassOf", ":D"])));
}

#[test]
fn a_retracted_triple_that_still_follows_stays() {
    let (mut reasoner, triple) =
        (under(Core, ":A rdfs:subClassOf :B . :x a :A, :B ."), names::triple([":x", "a", ":B"]));
    assert!(reasoner.is_asserted(&triple));
    assert_eq!(change(&mut reasoner, "", ":x a :B ."), (facts(""), facts("")));
    assert!(reasoner.contains(&triple) && !reasoner.is_asserted(&triple));
}

#[test]
fn a_cycle_does_not_keep_itself_alive() {
    let mut reasoner = under(Core, ":A rdfs:subClassOf :B . :B rdfs:subClassOf :A . :x a :A .");
    assert_eq!(change(&mut reasoner, "", ":x a :A ."), (facts(""), facts(":x a :A, :B .")));
}

#[test]
fn only_the_extensional_profile_carries_a_domain_along() {
    let schema = ":p rdfs:domain :A . :A rdfs:subClassOf :B . :q rdfs:subPropertyOf :p .";
    let carried = names::triple([":q", "rdfs:domain", ":B"]);
    assert_eq!(
        [Rdfs, RdfsExt].map(|profile| under(profile, schema).contains(&carried)),
        [false, true]
    );
}
