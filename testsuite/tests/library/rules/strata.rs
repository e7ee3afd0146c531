//! Negation, and the order that it needs.

use itertools::Itertools;
use thence::{ErrorKind, Profile};
use thence_testsuite::names;

use super::{builder, follows, inferred, refusal};
use crate::support::{change, facts, lines, load};

const CHIEF: &str =
    "\n# chief\n{ ?x a :Person . [] log:notIncludes { ?x :boss [] } } => { ?x a :Chief } .";

#[test]
fn an_insertion_can_remove_and_a_retraction_add() {
    let mut reasoner = load(builder(Profile::Core, CHIEF), ":a a :Person .");
    follows(&mut reasoner, [":a :boss :b , :c .", ""], ["", ":a a :Chief ."]);
    follows(&mut reasoner, ["", ":a :boss :b ."], ["", ""]);
    follows(&mut reasoner, ["", ":a :boss :c ."], [":a a :Chief .", ""]);
}

#[test]
fn the_schema_alone_may_show_the_order() {
    let lone = "{ ?x a :Person . [] log:notIncludes { ?x a :Staff } } => { ?x a :Lone } .";
    for rules in [[CHIEF, lone], [lone, CHIEF]] {
        let mut reasoner = load(builder(Profile::Core, &rules.concat()), ":a a :Person .");
        follows(
            &mut reasoner,
            [":Chief rdfs:subClassOf :Staff .", ""],
            [":a a :Staff .", ":a a :Lone ."],
        );
        follows(&mut reasoner, [":a :boss :b .", ""], [":a a :Lone .", ":a a :Chief , :Staff ."]);
    }
}

#[test]
fn a_thousand_strata_settle_in_order() {
    let rule = |n| {
        format!("{{ ?x a :T . [] log:notIncludes {{ ?x a :C{n} }} }} => {{ ?x a :C{} }} .", n + 1)
    };
    let mut reasoner =
        load(builder(Profile::Core, &(0..1000).rev().map(rule).join("\n")), ":a a :T .");
    let [even, odd] = [2, 1].map(|first| lines(500, |n| format!(":a a :C{} .", first + 2 * n)));
    follows(&mut reasoner, [":a a :C0 .", ""], [&even, &odd]);
}

#[test]
fn what_only_a_stale_negation_would_start_is_never_run() {
    let rules =
        "{ ?x :n ?n . [] log:notIncludes { ?x a :Stopped } . (?n 1) math:sum ?m } => { ?x :n ?m } .
        { ?x a :T . [] log:notIncludes { ?x a :Free } } => { ?x a :Stopped } .";
    let mut reasoner = load(builder(Profile::Simple, rules), ":a :n :nothing .");
    follows(&mut reasoner, [":a a :T ; :n 0 .", ""], [":a a :Stopped .", ""]);
}

#[test]
fn an_inner_formula_may_use_any_variable_around_it() {
    let rules = "{ ?x :pay ?p . [] log:notIncludes { [] :pay ?q . ?q math:greaterThan ?p } } => { ?x a :Top } .
        { ?x :pay ?p . (?p 1) math:sum ?q . ?any log:includes { ?y :pay ?q } } => { ?x :below ?y } .";
    assert_eq!(
        inferred(rules, ":a :pay 1 . :b :pay 2 . :c :pay 2.0 ."),
        facts(":b a :Top . :c a :Top . :a :below :b , :c .")
    );
}

#[test]
fn a_cycle_in_the_rules_is_refused_with_their_names() {
    let cases = [
        ("{ ?x a :Chief } => { ?x :boss :board } .", "rules chief, other: "),
        ("{ ?x a :Chief . ?x :link ?p } => { ?x ?p ?x } .", "rules chief, other: "),
        ("{ ?x a ?any } => { ?x :boss ?any } .", "rules chief, other: "),
        (
            "{ ?x a :T . (1 { ?x :n [] } ?l) log:collectAllIn [] . ?l list:length ?n } => { ?x :n ?n } .",
            "rule other: ",
        ),
        (
            "{ ?x a :T . ({ ?x :p ?y } { ?y a :Good }) log:forAllIn [] } => { ?x a :Good } .",
            "rule other: ",
        ),
    ];
    for (other, start) in cases {
        let error =
            builder(Profile::Simple, &format!("{CHIEF}\n# other\n{other}")).build().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Rules);
        assert!(
            error.to_string().starts_with(start) && error.to_string().contains("depend on itself"),
            "{error}"
        );
    }
}

#[test]
fn a_cycle_through_the_schema_is_refused_whatever_the_instances_and_changes_nothing() {
    let rules = "\n# odd\n{ ?x a :T . [] log:notIncludes { ?x a :No . ?x :no [] } } => { ?x a :Yes ; :yes ?x } .";
    let cases = [
        (Profile::Rdfs, ":Yes rdfs:subClassOf :M . :M rdfs:subClassOf :No ."),
        (Profile::Core, ":yes rdfs:subPropertyOf :no ."),
        (Profile::Core, ":yes rdfs:range :No ."),
        (Profile::Core, ":yes rdfs:subPropertyOf rdf:type ."),
        (Profile::Core, "rdf:type rdfs:domain :No ."),
        (Profile::Core, ":sub rdfs:subPropertyOf rdfs:subClassOf . :Yes :sub :No ."),
        (Profile::RdfsPlus, ":no owl:inverseOf :yes ."),
        (Profile::RdfsPlus, ":No owl:sameAs :Yes ."),
        (Profile::OwlRl, ":No owl:intersectionOf (:Other :Yes) ."),
        (Profile::OwlRl, ":no owl:propertyChainAxiom (:other :yes) ."),
        (Profile::OwlRl, ":No owl:onProperty :other ; owl:someValuesFrom :Yes ."),
        (Profile::OwlRl, ":No owl:onProperty :yes ; owl:hasValue :v ."),
        (Profile::OwlRl, ":Yes owl:onProperty :no ; owl:hasValue :v ."),
        (
            Profile::OwlRl,
            ":Yes rdfs:subClassOf [ owl:onProperty :other ; owl:allValuesFrom :No ] .",
        ),
    ];
    for (profile, schema) in cases {
        let mut reasoner = load(builder(profile, rules), ":a :p :b .");
        let error = refusal(&mut reasoner, schema).to_string();
        assert!(
            error.starts_with("rule odd: ") && error.contains("depend on itself"),
            "{schema}: {error}"
        );
        assert!(change(&mut reasoner, ":a a :T .", "").0.is_superset(&facts(":a a :Yes .")));
    }
}

#[test]
fn a_commit_may_turn_an_order_round() {
    let rules = "{ ?x a :T . [] log:notIncludes { ?x a :NoA } } => { ?x a :A } .
        { ?x a :T . [] log:notIncludes { ?x a :NoB } } => { ?x a :B } .";
    let [one, other] = [":A rdfs:subClassOf :NoB .", ":B rdfs:subClassOf :NoA ."];
    let mut reasoner = load(builder(Profile::Core, rules), &format!(":x a :T . {one}"));
    refusal(&mut reasoner, other);
    follows(&mut reasoner, [other, one], [":x a :B , :NoA .", ":x a :A , :NoB ."]);
}

#[test]
fn no_schema_triple_may_follow_from_a_negation() {
    let direct = format!("{CHIEF} {{ ?x a :Chief }} => {{ ?x rdfs:subClassOf :Y }} .");
    builder(Profile::Simple, &direct).build().unwrap();
    let error = builder(Profile::Core, &direct).build().unwrap_err().to_string();
    assert!(error.starts_with("rule chief leads to") && error.contains("subClassOf"), "{error}");
    for schema in [":Chief owl:hasKey (:id) .", ":Chief owl:onProperty :p ; owl:maxCardinality 1 ."]
    {
        let error = refusal(&mut load(builder(Profile::OwlRl, CHIEF), ""), schema).to_string();
        assert!(error.starts_with("rule chief leads to") && error.contains("sameAs"), "{error}");
    }
    load(
        builder(Profile::OwlRl, CHIEF),
        ":Chief owl:onProperty :p ; owl:maxCardinality 0 ; owl:disjointWith :D .",
    );
}

#[test]
fn a_declaration_makes_no_dependency_and_no_hang() {
    let rules = "{ ?x a :T . [] log:notIncludes { ?x a rdfs:Class } } => { ?x a :Plain } .";
    let reasoner = load(builder(Profile::Rdfs, rules), ":a a :T . :b a :T , rdfs:Class .");
    assert!(reasoner.contains(&names::triple([":a", "a", ":Plain"])));
    assert!(!reasoner.contains(&names::triple([":b", "a", ":Plain"])));
    let rules =
        "\n# liar\n{ ?x a :T . [] log:notIncludes { :q a rdf:Property } } => { ?x :q ?x } .";
    let error = refusal(&mut load(builder(Profile::Rdfs, rules), ""), ":a a :T .");
    assert!(error.to_string().starts_with("rule liar: "), "{error}");
}

#[test]
fn what_a_question_makes_up_lacks_nothing() {
    let mut reasoner =
        load(builder(Profile::OwlRl, CHIEF), ":Person a owl:Class . :Chief a owl:Class .");
    let claim = names::triple([":Person", "rdfs:subClassOf", ":Chief"]);
    assert!(!reasoner.entails([&claim], None).unwrap().holds());
}

#[test]
fn a_pattern_and_its_negation_never_both_hold_of_a_computed_value() {
    let total = "?o :count ?c ; :price ?p . (?c ?p) math:product ?t";
    let rules = format!(
        "{{ {total} . ?o :paid ?t }} => {{ ?o a :Paid }} .
        {{ {total} . [] log:notIncludes {{ ?o :paid ?t }} }} => {{ ?o a :Unpaid }} .
        {{ {total} . (?x {{ ?x :paid ?t }} ?all) log:collectAllIn [] . ?all list:length ?n }} => {{ ?o :alike ?n }} ."
    );
    let data =
        ":a :count 4 ; :price 12.50 ; :paid 50.00 . :b :count 5 ; :price 10 ; :paid '50'^^xsd:int .
        :c :count 1 ; :price 1 ; :paid 2 .";
    assert_eq!(
        inferred(&rules, data),
        facts(":a a :Paid ; :alike 2 . :b a :Paid ; :alike 2 . :c a :Unpaid ; :alike 0 .")
    );
}

#[test]
fn a_rule_may_read_one_list_and_make_another_but_not_change_what_it_reads() {
    let reading = "?x :p ?l . ?l math:sum ?s";
    let made = inferred(&format!("{{ {reading} }} => {{ ?x :pair (?s) }} ."), ":a :p (1 2) .");
    assert!(made.iter().any(|it| it[1..] == ["rdf:first", "\"3\"^^xsd:integer"]), "{made:?}");
    let error = builder(Profile::Simple, &format!("{{ {reading} }} => {{ ?l rdf:rest (?s) }} ."))
        .build()
        .unwrap_err();
    assert!(error.to_string().contains("a function of a whole list"), "{error}");
}

#[test]
fn a_count_of_what_is_declared_follows_the_nodes_that_a_later_stratum_makes() {
    let rules = "{ (?x { ?x a rdfs:Resource } ?all) log:collectAllIn [] . ?all list:length ?n } => { :all :size ?n } .
        { ?x :next ?y ; a :Open . [] log:notIncludes { ?x a :Shut } } => { ?y :gate [ :to ?y ] } .
        { ?y :gate [] } => { ?y a :Open } .";
    let data = lines(12, |n| format!(":x{n} :next :x{} .", n + 1)) + ":x0 a :Open .";
    let closure = names::distinct(load(builder(Profile::Rdfs, rules), &data).iter());
    let count = |p| closure.iter().filter(|it| it[1] == p).count();
    assert_eq!((count(":gate"), count(":size")), (12, 1));
}
