//! Counts, sums and extremes, and the constraints and proofs that use them.

use itertools::Itertools;
use thence::{Datatypes, Profile, Reason};
use thence_testsuite::names;

use super::{builder, follows, inferred};
use crate::support::{facts, lines, load};

fn over(function: &str) -> String {
    format!(
        "{{ ?x a :G . (?v {{ ?y :in ?x ; :v ?v }} ?all) log:collectAllIn [] . ?all {function} ?r }} => {{ ?x :r ?r }} ."
    )
}

#[test]
fn each_match_counts_once_whatever_its_value() {
    let cases = [
        ("list:length", "", "0"),
        ("math:sum", "", "0"),
        ("math:max", "", ""),
        ("list:length", "1 1 :a", "3"),
        ("math:sum", "1 1 '2'", "4"),
        ("math:sum", "0.1 0.2 0.7", "1.0"),
        ("math:sum", "1e100 1e0 -1e100", "1.0e0"),
        ("math:sum", "9223372036854775807 1", "9223372036854775808"),
        ("math:sum", "1 :a", ""),
        ("math:min", "2 1.5 1e1", "1.5"),
        ("math:max", "9 '10'", "10"),
        ("math:max", "'2001-01-01'^^xsd:date '1999-01-01'^^xsd:date", "'2001-01-01'^^xsd:date"),
        ("math:max", "'2001-01-01'^^xsd:date 1", ""),
    ];
    for (function, values, result) in cases {
        let data = values
            .split_whitespace()
            .enumerate()
            .map(|(n, it)| format!(":m{n} :in :g ; :v {it} ."));
        let expected = if result.is_empty() { String::new() } else { format!(":g :r {result} .") };
        let found = inferred(&over(function), &format!(":g a :G . {}", data.format(" ")));
        assert_eq!(found, facts(&expected), "{function} of {values}");
    }
}

#[test]
fn a_sum_forgets_what_has_gone() {
    let mut reasoner =
        load(builder(Profile::Simple, &over("math:sum")), ":g a :G . :a :in :g ; :v 1 .");
    for (odd, result) in [
        ("0.5", ":g :r 1.5 ."),
        ("1e300", ":g :r 1.0e300 ."),
        ("'NaN'^^xsd:double", ":g :r 'NaN'^^xsd:double ."),
        (":b", ""),
    ] {
        let odd = format!(":a :v {odd} .");
        follows(&mut reasoner, [&odd, ""], [result, ":g :r 1 ."]);
        follows(&mut reasoner, ["", &odd], [":g :r 1 .", result]);
    }
}

#[test]
fn a_triple_that_holds_in_two_ways_is_one_member() {
    let data = ":g a :G . :a :in :g ; :inside :g ; :v 1 . :inside rdfs:subPropertyOf :in .";
    let mut reasoner = load(builder(Profile::Core, &over("list:length")), data);
    assert!(reasoner.contains(&names::triple([":g", ":r", "1"])));
    follows(&mut reasoner, [":b :inside :g ; :v 1 .", ""], [":b :in :g . :g :r 2 .", ":g :r 1 ."]);
}

#[test]
fn one_list_serves_several_functions_and_a_large_group_is_exact() {
    let rules = "{ (?v { [] :v ?v } ?all) log:collectAllIn [] . ?all math:sum ?s ; list:length ?n .
        (?s ?n) math:quotient ?mean } => { :all :mean ?mean } .";
    let mut reasoner =
        load(builder(Profile::Simple, rules), &lines(70_000, |n| format!(":m{n} :v {n} .")));
    follows(&mut reasoner, ["", ":m0 :v 0 ."], [":all :mean 35000.0 .", ":all :mean 34999.5 ."]);
}

const CROWDED: &str = "\n# crowded\n{ ?x a :Room . (?v { ?x :holds ?v } ?all) log:collectAllIn [] .
    ?all list:length ?n . ?n math:greaterThan 1 } => false .";

#[test]
fn a_clash_has_its_bindings_and_the_members_among_its_causes() {
    let data = ":r a :Room ; :holds :a , :b .";
    let mut reasoner =
        load(builder(Profile::Rdfs, CROWDED), &format!("{data} :s a :Room ; :holds :a ."));
    let [clash] = &reasoner.check(9).unwrap().clashes[..] else { panic!("not one clash") };
    let bindings = clash.bindings.iter().map(|(name, term)| (&name[..], names::name(term)));
    assert_eq!(bindings.collect_vec(), [("x", ":r"), ("n", "\"2\"^^xsd:integer")]);
    assert_eq!(
        (clash.rule.as_deref(), names::distinct(clash.causes.clone())),
        (Some("crowded"), facts(data))
    );
}

#[test]
fn a_constraint_needs_no_premise() {
    let rules = "{ [] log:notIncludes { [] a :Admin } } => false .";
    let mut reasoner = load(builder(Profile::Core, rules), "");
    assert_eq!(reasoner.check(1).unwrap().total, 1);
    follows(&mut reasoner, [":a a :Admin .", ""], ["", ""]);
    assert!(reasoner.check(1).unwrap().is_consistent());
}

#[test]
fn a_question_counts_no_other_spelling_of_a_value() {
    for profile in [Profile::Rdfs, Profile::OwlRl] {
        let builder = builder(profile, CROWDED).datatypes(Datatypes::ALL);
        let mut reasoner =
            load(builder, ":o :p 1 . :r a :Room ; :holds 1.0 . :s a :Room ; :holds 01 .");
        assert!(reasoner.check(1).unwrap().is_consistent(), "{profile}");
        assert!(!reasoner.entails([&names::triple([":r", ":p", ":s"])], None).unwrap().holds());
        crate::support::change(&mut reasoner, ":r :holds 2 .", "");
        let clashes = reasoner.check(9).unwrap().clashes;
        assert_eq!(
            clashes.iter().map(|it| names::name(&it.bindings[1].1)).collect_vec(),
            ["\"2\"^^xsd:integer"]
        );
    }
}

#[test]
fn a_proof_shows_the_built_in_what_is_absent_and_the_members() {
    let rules = "{ ?x a :G . (?v { ?x :v ?v } ?all) log:collectAllIn [] . ?all math:sum ?s .
        (?s 2) math:product ?r . [] log:notIncludes { ?x :no ?any } } => { ?x :r ?r } .";
    let reasoner = load(builder(Profile::Simple, rules), ":g a :G ; :v 1 , 2 .");
    let proof = reasoner.explain(&names::triple([":g", ":r", "6"])).unwrap();
    let Reason::Rule { premises, conditions, .. } = &proof.steps()[3].reason else {
        panic!("{proof:?}")
    };
    let local = |text: String| {
        text.split(['<', '>']).map(|it| it.rsplit(['#', '/']).next().unwrap()).join("")
    };
    let shown = conditions
        .iter()
        .map(|it| local(it.iter().join(" ")).replace("^^integer", "").replace('"', ""));
    let expected = [
        "(?v { g v ?v } (1 2)) collectAllIn []",
        "(1 2) sum 3",
        "(3 2) product 6",
        "[] notIncludes { g no ?any }",
    ];
    assert_eq!(
        (&premises[..], shown.collect_vec()),
        (&[0, 1, 2][..], expected.map(String::from).into())
    );
}

#[test]
fn equal_members_of_a_written_list_count_apart() {
    let rules = "{ ?o :a ?a ; :b ?b . (?m { ?m list:in (?a ?b 5) } ?all) log:collectAllIn [] . ?all math:sum ?s }
        => { ?o :total ?s } .";
    assert_eq!(inferred(rules, ":o :a 5 ; :b 5 ."), facts(":o :total 15 ."));
}
