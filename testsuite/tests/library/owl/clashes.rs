//! Each rule that concludes false, and what is said of its match.

use itertools::Itertools;
use thence::{ClashKind, Profile, Reasoner};
use thence_testsuite::names;

use super::{holds, owl};
use crate::support::{change, facts, lines, load};

#[test]
fn each_is_named_and_is_put_down_to_just_the_triples_that_it_needs() {
    let pair = ":l rdf:first :a ; rdf:rest :m . :m rdf:first :b ; rdf:rest rdf:nil .";
    let on = ":R owl:onProperty :p . :x a :R ; :p :y .";
    for (rule, term, causes) in [
        ("eq-diff1", ":a", ":a owl:differentFrom :b ; owl:sameAs :c . :b owl:sameAs :c .".into()),
        ("eq-diff1", ":a", ":a owl:differentFrom :a .".into()),
        ("eq-diff2", ":a", format!(":x a owl:AllDifferent ; owl:members :l . {pair} :b owl:sameAs :a .")),
        ("eq-diff3", ":a", format!(":x a owl:AllDifferent ; owl:distinctMembers :l . {pair} :a owl:sameAs :b .")),
        ("prp-irp", ":x", ":p a owl:IrreflexiveProperty . :x :q :x . :q rdfs:subPropertyOf :p .".into()),
        ("prp-asyp", ":x", ":p a owl:AsymmetricProperty . :x :p :y . :y :p :x .".into()),
        ("prp-pdw", ":x", ":p owl:propertyDisjointWith :q . :x :p :y ; :q :y .".into()),
        ("prp-adp", ":x", format!(":n a owl:AllDisjointProperties ; owl:members :l . {pair} :x :a :y ; :b :y .")),
        ("prp-npa1", ":x", ":n owl:sourceIndividual :x ; owl:assertionProperty :p ; owl:targetIndividual :y . :x :p :y .".into()),
        ("prp-npa2", ":x", ":n owl:sourceIndividual :x ; owl:assertionProperty :p ; owl:targetValue 7 . :x :p 7.0 .".into()),
        ("cls-nothing2", ":x", ":A rdfs:subClassOf owl:Nothing . :x a :A .".into()),
        ("cls-com", ":x", ":A owl:complementOf :B . :x a :A, :B .".into()),
        ("cls-maxc1", ":x", format!("{on} :R owl:maxCardinality 0 .")),
        ("cls-maxqc1", ":y", format!("{on} :R owl:maxQualifiedCardinality 0 ; owl:onClass :C . :y a :C .")),
        ("cls-maxqc2", ":x", format!("{on} :R owl:maxQualifiedCardinality 0 ; owl:onClass owl:Thing .")),
        ("cax-dw", ":x", ":A owl:disjointWith :B . :x a :A ; owl:sameAs :y . :y a :B .".into()),
        ("cax-adc", ":x", format!(":n a owl:AllDisjointClasses ; owl:members :l . {pair} :x a :a, :b .")),
        ("dt-not-type", "\"old\"", ":age rdfs:range xsd:integer . :x :age 'old' .".into()),
        ("dt-diff", "\"2\"^^xsd:integer", ":p a owl:FunctionalProperty . :x :p 1, 2 .".into()),
    ] {
        let mut reasoner = owl(&format!("{causes} :other :r 1, :else ."));
        let found = reasoner.check(9).unwrap();
        let [clash] = &found.clashes[..] else { panic!("{rule}: {found:?}") };
        assert_eq!((clash.rule.as_deref(), names::name(&clash.term)), (Some(rule), term));
        assert_eq!((names::distinct(clash.causes.clone()), &found.unapplied[..]), (facts(&causes), &[][..]), "{rule}");
        // The closure does not merge the spellings of a value.
        assert_eq!(reasoner.has_clash(), rule != "prp-npa2", "{rule}");
        for cause in facts(&causes).iter().map(|it| names::statements([it])) {
            change(&mut reasoner, "", &cause);
            assert!(reasoner.check(0).unwrap().is_consistent(), "{rule} without {cause}");
            change(&mut reasoner, &cause, "");
        }
    }
}

#[test]
fn a_clash_has_the_terms_as_the_input_names_them_and_gives_no_triple() {
    let mut reasoner = owl(":a owl:differentFrom :b . :c owl:sameAs :a, :b, :d . :d :p :e .");
    let clash = reasoner.check(9).unwrap().clashes.into_iter().exactly_one().unwrap();
    let premises = clash.premises.iter().map(|it| it.each_ref().map(names::name)).collect_vec();
    assert_eq!(premises, [[":a", "owl:sameAs", ":b"], [":a", "owl:differentFrom", ":b"]]);
    let bindings = clash.bindings.iter().map(|(name, term)| (&name[..], names::name(term)));
    assert_eq!(
        (clash.kind, bindings.collect_vec()),
        (ClashKind::Rule, vec![("x", ":a"), ("y", ":b")])
    );
    assert!(holds(&reasoner, ":a :p :e .") && !holds(&reasoner, ":e :p :a ."));
    assert!(reasoner.entails(&names::turtle(":e :p :a ."), None).unwrap().holds());
}

#[test]
fn a_disjointness_that_is_stated_twice_is_one_clash_for_each_offender() {
    let mut reasoner =
        owl(":A owl:disjointWith :B . :B owl:disjointWith :A . :x a :A, :B . :y a :A, :B .");
    let found = reasoner.check(1).unwrap();
    assert_eq!((found.total, found.clashes.len()), (2, 1));
}

#[test]
fn every_term_is_the_same_as_itself_in_a_question_only() {
    let mut reasoner =
        owl("owl:sameAs rdfs:subPropertyOf :near . :near a owl:IrreflexiveProperty .");
    assert!(!reasoner.has_clash() && !reasoner.check(0).unwrap().is_consistent());
    assert!(!holds(&reasoner, ":near owl:sameAs :near ."));
}

#[test]
fn a_users_rule_may_conclude_false_under_any_profile() {
    let rule =
        names::document("\n# two-heads\n{ ?team :head ?a, ?b . ?a log:notEqualTo ?b } => false .");
    let builder = Reasoner::builder().profile(Profile::Core).rules("a.n3", rule);
    let mut reasoner = load(builder, ":chair rdfs:subPropertyOf :head . :t :head :ann .");
    assert!(!reasoner.has_clash());
    assert_eq!(
        change(&mut reasoner, ":t :chair :bob .", "").0,
        facts(":t :chair :bob ; :head :bob .")
    );
    let clash = reasoner.check(9).unwrap().clashes.into_iter().exactly_one().unwrap();
    assert_eq!(
        (clash.rule.as_deref(), clash.causes.len(), clash.bindings.len()),
        (Some("two-heads"), 3, 3)
    );
}

#[test]
fn values_that_differ_clash_as_such_and_not_in_each_others_datatypes() {
    let chain = lines(60, |n| format!(":a{n} :p {n}, {} .", n + 1));
    for (data, count) in [
        (":a :p 1, 300 .", 1),
        (":a :p 0, 1, :b .", 1),
        (":a :p 'Bob', 'Bob Smith' .", 1),
        (&chain, 60),
    ] {
        let found =
            owl(&format!(":p a owl:FunctionalProperty . {data}")).check(99).unwrap().clashes;
        assert_eq!(
            found.iter().map(|clash| clash.kind).collect_vec(),
            vec![ClashKind::DifferentValues; count]
        );
    }
}

#[test]
fn a_made_up_value_is_shown_only_where_no_term_of_the_input_clashes() {
    let terms = |turtle| {
        owl(turtle).check(99).unwrap().clashes.iter().map(|it| names::name(&it.term)).collect_vec()
    };
    assert_eq!(
        terms("xsd:int owl:disjointWith xsd:long . :a :p 7777 ."),
        ["\"7777\"^^xsd:integer"]
    );
    assert_eq!(terms("xsd:int owl:disjointWith xsd:long .").len(), 1);
}

#[test]
fn a_limit_other_than_0_or_1_is_named_as_not_applied() {
    let found =
        owl(":A owl:maxCardinality 1, 2 . :B owl:maxQualifiedCardinality 1 .").check(0).unwrap();
    assert_eq!(found.unapplied.iter().map(names::name).collect_vec(), ["owl:maxCardinality"]);
}
