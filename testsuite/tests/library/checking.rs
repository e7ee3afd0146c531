//! Consistency: each kind of clash, and its causes.

use thence::{ClashKind, Datatypes, Profile, Reasoner};
use thence_testsuite::names::{self, Facts, Name};

use crate::support::{change, facts, load};

fn reasoner(turtle: &str) -> Reasoner {
    load(Reasoner::builder().datatypes(Datatypes::ALL), turtle)
}

fn clashes(reasoner: &mut Reasoner) -> Vec<(ClashKind, Name, Vec<Name>, Facts)> {
    let found = reasoner.check(usize::MAX).unwrap();
    assert_eq!(found.total, found.clashes.len() as u64);
    let plain = |clash: thence::Clash| {
        (
            clash.kind,
            names::name(&clash.term),
            clash.datatypes.iter().map(names::name).collect(),
            names::distinct(clash.causes),
        )
    };
    found.clashes.into_iter().map(plain).collect()
}

#[test]
fn an_ill_typed_literal_is_reported_once_with_every_use() {
    let causes = ":a :p '300'^^xsd:byte . :b :q '300'^^xsd:byte .";
    let found = clashes(&mut reasoner(&format!("{causes} :c :p 300 .")));
    assert_eq!(
        found,
        [(ClashKind::IllTyped, "\"300\"^^xsd:byte", vec!["xsd:byte"], facts(causes))]
    );
}

#[test]
fn an_ill_typed_literal_is_found_inside_a_triple_term() {
    let cause = ":a :p <<( :s :p <<( :s :p 'x'^^xsd:date )>> )>> .";
    assert_eq!(
        clashes(&mut reasoner(cause)),
        [(ClashKind::IllTyped, "\"x\"^^xsd:date", vec!["xsd:date"], facts(cause))]
    );
}

#[test]
fn a_value_outside_a_range_is_put_down_to_the_data_and_the_schema() {
    let causes = ":age rdfs:subPropertyOf :count . :count rdfs:range xsd:nonNegativeInteger . :a :age -1 . :b :age -1 .";
    let mut reasoner = reasoner(&format!("{causes} :c :age 1 ; :debt -1 ."));
    assert_eq!(
        clashes(&mut reasoner),
        [(
            ClashKind::OutsideDatatype,
            "\"-1\"^^xsd:integer",
            vec!["xsd:nonNegativeInteger"],
            facts(causes)
        )]
    );
    change(&mut reasoner, "", ":a :age -1 . :b :age -1 .");
    assert_eq!(clashes(&mut reasoner), []);
}

#[test]
fn a_term_in_disjoint_datatypes_is_reported_with_just_those() {
    let causes = ":x a xsd:positiveInteger . :p rdfs:range xsd:negativeInteger . :a :p :x .";
    let found = clashes(&mut reasoner(&format!("{causes} :x a xsd:decimal .")));
    assert_eq!(
        found,
        [(
            ClashKind::DisjointDatatypes,
            ":x",
            vec!["xsd:positiveInteger", "xsd:negativeInteger"],
            facts(causes)
        )]
    );
}

#[test]
fn a_datatype_inside_one_that_lacks_its_values_is_one_clash() {
    let cause = "xsd:integer rdfs:subClassOf xsd:byte .";
    let found = clashes(&mut reasoner(cause));
    assert!(
        matches!(&found[..], [(ClashKind::OutsideDatatype, _, _, causes)] if *causes == facts(cause)),
        "{found:?}"
    );
    assert_eq!(clashes(&mut reasoner("xsd:byte rdfs:subClassOf xsd:integer .")), []);
}

#[test]
fn clashes_beyond_the_limit_are_counted() {
    let data: String = (0..500).map(|n| format!(":a :p 'x{n}'^^xsd:int .")).collect();
    let found = reasoner(&data).check(3).unwrap();
    assert_eq!((found.total, found.clashes.len()), (500, 3));
}

#[test]
fn only_recognised_datatypes_clash() {
    let data = ":p rdfs:range xsd:int . :a :p 'x', 'y'^^xsd:int .";
    assert_eq!(clashes(&mut load(Reasoner::builder(), data)), []);
    assert_eq!(
        clashes(&mut load(
            Reasoner::builder().profile(Profile::Simple).datatypes(Datatypes::ALL),
            data
        ))
        .len(),
        1
    );
    assert_eq!(clashes(&mut reasoner(data)).len(), 2);
}
