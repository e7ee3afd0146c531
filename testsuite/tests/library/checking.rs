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

#[test]
fn different_values_that_come_out_equal_clash() {
    let plus = |turtle: &str| {
        load(Reasoner::builder().profile(Profile::RdfsPlus).datatypes(Datatypes::ALL), turtle)
    };
    let functional = ":p a owl:FunctionalProperty .";
    for (causes, pair) in [
        (format!("{functional} :a :p 30, 31 ."), ["\"31\"^^xsd:integer", "\"30\"^^xsd:integer"]),
        (
            format!("{functional} :a :p 1 . :b :p 1e0 . :a owl:sameAs :b ."),
            ["\"1e0\"^^xsd:double", "\"1\"^^xsd:integer"],
        ),
        (
            format!("{functional} :q rdfs:subPropertyOf :p . :a :q 'x'@en, 'x'@fr ."),
            ["\"x\"@fr", "\"x\"@en"],
        ),
        (":a owl:sameAs 'x', 'y' .".into(), ["\"y\"", "\"x\""]),
    ] {
        let mut reasoner = plus(&format!("{causes} :other :p 30 ."));
        let [clash] = &reasoner.check(9).unwrap().clashes[..] else { panic!("{causes}") };
        let found = [&clash.term, clash.equal_to.as_ref().unwrap()].map(names::name);
        assert_eq!((clash.kind, found), (ClashKind::DifferentValues, pair));
        assert_eq!(names::distinct(clash.causes.clone()), facts(&causes));
        assert!(reasoner.entails(&names::turtle(":any :thing :else ."), None).unwrap().holds());
    }
    assert_eq!(clashes(&mut plus(&format!("{functional} :a :p 1, 2, 3, :b ."))).len(), 2);
    assert_eq!(
        clashes(&mut plus(&format!("{functional} :a :p 30, 030, 30.0, '31'^^:unknown ."))),
        []
    );
    assert_eq!(clashes(&mut reasoner(":a owl:sameAs 1, 2 .")), []);
}

#[test]
fn owl_that_no_rule_reads_is_listed() {
    let turtle = ":o a owl:Ontology ; owl:versionInfo 1 . :A a owl:Class ; owl:disjointWith :B ; rdfs:subClassOf owl:Nothing . \
                  :p a owl:SymmetricProperty, owl:IrreflexiveProperty . :x owl:sameAs :y . owl:hasKey rdfs:label 'unused' .";
    let unapplied = |builder: thence::Builder| -> Vec<_> {
        load(builder, turtle).check(0).unwrap().unapplied.iter().map(names::name).collect()
    };
    let plus = Reasoner::builder().profile(Profile::RdfsPlus);
    assert_eq!(
        unapplied(plus.clone()),
        ["owl:IrreflexiveProperty", "owl:Nothing", "owl:disjointWith"]
    );
    let rule = names::document("{ ?a owl:disjointWith ?b . ?x a ?a, ?b } => { ?x a :Fault } .");
    assert_eq!(unapplied(plus.rules("a.n3", rule)), ["owl:IrreflexiveProperty", "owl:Nothing"]);
    assert_eq!(unapplied(Reasoner::builder()).len(), 5);
}
