//! What `instances_only` and `direct_types` leave of a closure.

use oxttl::NTriplesParser;
use thence::{Profile, Reasoner, WriteOptions};
use thence_testsuite::names::{self, Facts};
use thence_testsuite::random::seeds;

use crate::support::{Setup, assert_same, facts, lines, under};

fn written(reasoner: &Reasoner, options: WriteOptions) -> Facts {
    let mut bytes = Vec::new();
    let counts = reasoner.write(&mut bytes, &options).unwrap();
    let facts = names::distinct(NTriplesParser::new().for_slice(&bytes).map(Result::unwrap));
    assert_eq!(
        (counts.triples, counts.statements),
        (reasoner.iter().count() as u64, facts.len() as u64)
    );
    facts
}

#[test]
fn direct_types_are_those_that_no_other_named_type_is_strictly_below() {
    for (seed, &profile) in itertools::iproduct!(seeds(60), Profile::ALL) {
        let mut setup = Setup::new(seed, profile, 2);
        let graph = setup.random.graph(12);
        let (reasoner, all) = (setup.load(&graph), setup.reference.generalised_closure(&graph));
        let is_below = |a, b| all.contains(&[a, "rdfs:subClassOf", b]);
        let is_indirect = |&[s, p, class]: &[&'static str; 3]| {
            let mut types = all.iter().filter(|it| it[..2] == [s, p] && !it[2].starts_with('_'));
            p == "rdf:type"
                && (class.starts_with('_')
                    || types.any(|it| is_below(it[2], class) && !is_below(class, it[2])))
        };
        let expected: Facts =
            all.iter().copied().filter(|it| names::is_legal(*it) && !is_indirect(it)).collect();
        let (options, context) = (WriteOptions::new().direct_types(true), || {
            setup.label.clone() + &names::statements(&graph)
        });
        assert_same(&written(&reasoner, options.clone()), &expected, context);
        assert_same(
            &written(&reasoner, options.inferred_only(true)),
            &(&expected - &graph),
            context,
        );
    }
}

#[test]
fn each_instance_of_a_deep_hierarchy_keeps_one_type() {
    let types = lines(400, |n| format!(":x{n} a :c{n} ."));
    let reasoner = under(
        Profile::Rdfs,
        &(lines(400, |n| format!(":c{} rdfs:subClassOf :c{n} .", n + 1)) + &types),
    );
    assert_eq!(
        written(&reasoner, WriteOptions::new().direct_types(true).instances_only(true)),
        facts(&types)
    );
}

#[test]
fn instances_are_what_is_left_of_classes_properties_axioms_and_vocabularies() {
    let schema = ":A rdfs:subClassOf [ owl:onProperty :q ; owl:allValuesFrom [ owl:unionOf (:B :C) ] ] .
        :C rdfs:label 'c' . :Used rdfs:label 'class' . :used rdfs:label 'property' . :d a owl:DatatypeProperty .
        :r owl:propertyChainAxiom (:s :t) . :t rdfs:label 't' . :E owl:oneOf (:e) .
        [] a owl:AllDifferent ; owl:distinctMembers (:x :e) . [] a owl:AllDisjointClasses ; owl:members (:F :G) .
        :G rdfs:label 'g' . [] a owl:Axiom ; owl:annotatedSource :A ; rdfs:comment 'why' .
        [] owl:sourceIndividual :x ; owl:assertionProperty :r ; owl:targetIndividual :e .
        :Small owl:onDatatype xsd:int ; owl:withRestrictions ([ xsd:maxInclusive 3 ]) . xsd:int rdfs:label 'int' .";
    let data =
        ":x a :Used ; :used :list . :list rdf:first :e ; rdf:rest rdf:nil . :e rdfs:label 'e' .";
    for &profile in Profile::ALL {
        let reasoner = under(profile, &format!("{schema} {data}"));
        let mut expected = names::distinct(reasoner.iter());
        expected.retain(|[s, ..]| [":x", ":list", ":e"].contains(s));
        assert!(expected.is_superset(&facts(data)));
        assert_same(
            &written(&reasoner, WriteOptions::new().instances_only(true)),
            &expected,
            || profile.to_string(),
        );
    }
}
