//! The blank nodes and literals that rules make, and the limits on them.

use itertools::Itertools;
use thence::{ErrorKind, Profile, ReadOptions, Source};
use thence_testsuite::names::{self, Facts};

use super::{builder, follows, inferred, refusal};
use crate::support::{change, facts, lines, load};

const CONTRACT: &str = "{ ?x :boss ?b ; :since ?any } => { ?x :contract [ :with ?b ] } .";

fn nodes(facts: &Facts) -> usize {
    facts.iter().flatten().filter(|it| it.starts_with("_:")).unique().count()
}

#[test]
fn a_node_is_made_for_each_binding_of_the_conclusion_and_goes_with_it() {
    let data = ":a :boss :b , :c ; :since 1 , 2 . :d :boss :b ; :since 1 .";
    let made = inferred(CONTRACT, data);
    assert_eq!((made.len(), nodes(&made)), (6, 3));
    // No order shows in a label, and nor does the place or the name of the rule.
    let mut reasoner = load(
        builder(
            Profile::Simple,
            "{ :x :y :z } => false .\n# named\n{ ?x :since ?any . ?x :boss ?b } => { ?x :contract [ :with ?b ] } .",
        ),
        "",
    );
    change(&mut reasoner, ":d :boss :b ; :since 1 .", "");
    change(&mut reasoner, ":a :since 2 , 1 ; :boss :c , :b .", "");
    assert_eq!(names::distinct(reasoner.iter()), &made | &facts(data));
    follows(&mut reasoner, ["", ":a :since 1 ."], ["", ""]);
    change(&mut reasoner, "", data);
    drop(reasoner.transaction());
    assert_eq!((reasoner.len(), reasoner.term_count()), (0, 0));
}

#[test]
fn each_rule_and_each_blank_node_of_a_conclusion_has_its_own() {
    let rules = "{ ?x :p _:b } => { ?x :q _:b , [] , (?x) } . { ?x :r [] } => { ?x :q [] } .";
    assert_eq!(nodes(&inferred(rules, ":a :p :b ; :r :b .")), 4);
}

#[test]
fn a_label_in_a_file_never_names_a_made_node_and_one_in_a_call_does() {
    let data = ":a :boss :b ; :since 1 .";
    let closure = &inferred(CONTRACT, data) | &facts(data);
    let again = names::distinct(
        load(builder(Profile::Simple, CONTRACT), &names::statements(&closure)).iter(),
    );
    assert!(again.is_superset(&closure) && nodes(&again) == 2, "{again:?}");

    let mut reasoner = load(builder(Profile::Simple, CONTRACT), data);
    let node = closure.iter().find(|it| it[1] == ":with").unwrap()[0];
    follows(&mut reasoner, [&format!("{node} a :Signed ."), ""], ["", ""]);
    follows(&mut reasoner, ["", &format!("{node} a :Signed .")], ["", ""]);
    let text = names::document(&names::statements(&closure));
    let mut transaction = reasoner.transaction();
    transaction
        .load(Source::reader("a.ttl", text.as_bytes()).with_own_blank_labels(), &ReadOptions::new())
        .unwrap();
    assert_eq!(names::distinct(transaction.commit().unwrap().added()), &again - &closure);
}

#[test]
fn a_rule_that_never_stops_is_named_however_widely_it_branches() {
    let cases = [
        ("{ ?x :n ?n . (?n 1) math:sum ?m } => { ?x :n ?m } .", "chain"),
        ("{ ?x :n ?n } => { ?x :mother [ :n ?n ] ; :father [ :n ?n ] } .", "chain"),
        (
            "{ ?x :n ?n . ?d list:in ('a' 'b' 'c') . (?n ?d) string:concatenation ?m } => { ?x :n ?m } .",
            "chain",
        ),
        (
            "{ ?x :n ?n . ?x log:uri ?u . (?u 'x') string:concatenation ?v . ?y log:uri ?v } => { ?y :n ?n } .",
            "chain",
        ),
        ("{ ?x :n 2 . ?y :n 3 } => { [] :n 2 , 3 ; :left ?x ; :right ?y } .", "chain"),
        ("{ ?x :n ?n . (?n ?n) string:concatenation ?m } => { ?x :n ?m } .", "bytes"),
        ("{ ?x :n ?n . (?n ?n) math:product ?m } => { ?x :n ?m } .", "bytes"),
        (
            "{ ?x :n ?n . (?n 99999999999999999999) math:exponentiation ?m } => { ?x :m ?m } .",
            "bytes",
        ),
        ("{ ?x :n ?n . ('%99999999999d' ?n) string:format ?m } => { ?x :m ?m } .", "bytes"),
    ];
    for (rule, limit) in cases {
        let builder =
            builder(Profile::Core, &format!("\n# endless\n{rule}{CONTRACT}")).max_term_size(20_000);
        let mut reasoner = load(builder.max_term_chain(300), ":a :boss :b ; :since 1 .");
        let error =
            refusal(&mut reasoner, &lines(2_000, |n| format!(":x{n} :n {} .", n % 100 + 2)));
        assert_eq!(error.kind(), ErrorKind::Limit, "{rule}");
        assert!(
            error.to_string().starts_with("rule endless: ") && error.to_string().contains(limit),
            "{error}"
        );
        assert_eq!(change(&mut reasoner, "", ":a :since 1 .").1.len(), 3);
    }
}

#[test]
fn the_limit_is_on_the_length_of_a_chain_and_can_be_raised() {
    let rules = "{ ?x :n ?n ; :to ?end . ?n math:lessThan ?end . (?n -1) math:product ?l . (1 ?l) math:difference ?m }
        => { ?x :n ?m } .";
    let counting = |end| format!(":a :n 0 ; :to {end} .");
    assert_eq!(inferred(rules, &counting(1200)).len(), 1200);
    refusal(&mut load(builder(Profile::Simple, rules), ""), &counting(1201));
    assert_eq!(
        load(builder(Profile::Simple, rules).max_term_chain(1201), &counting(1201)).len(),
        1203
    );
    let wide = lines(3_000, |n| format!(":x{n} :n {} ; :to {} .", 100 * n, 100 * n + 20));
    assert_eq!(load(builder(Profile::Simple, rules).max_term_chain(30), &wide).len(), 3_000 * 22);
}

#[test]
fn a_long_recursion_that_computes_only_from_its_data_is_no_chain() {
    let rules = "{ ?x a :Reached ; :next ?y . ?y :n ?n . (?n 0.5) math:sum ?m } => { ?y a :Reached ; :m ?m ; :note [] } .";
    let data = lines(300, |n| format!(":x{n} :next :x{} ; :n {n} .", n + 1)) + ":x0 a :Reached .";
    assert_eq!(load(builder(Profile::Simple, rules).max_term_chain(5), &data).len(), 601 + 3 * 299);
}

#[test]
fn to_pick_a_term_or_to_meet_known_ones_is_no_chain() {
    let rules = "{ ?x :least ?a ; :odd ?o ; :next ?y . ?y :n ?b . (?a ?b) math:min ?m . (1 ?o) math:difference ?p }
        => { ?y :least ?m ; :odd ?p } .";
    let data = lines(300, |n| format!(":x{n} :next :x{} ; :n {} .", n + 1, 500 - n))
        + ":x0 :least 500 ; :odd 0 .";
    assert_eq!(load(builder(Profile::Simple, rules).max_term_chain(5), &data).len(), 602 + 2 * 299);
}

#[test]
fn what_many_commits_have_made_survives_one_that_fails() {
    let rules =
        "{ ?x :n ?n ; :to ?end . ?n math:lessThan ?end . (?n 1) math:sum ?m } => { ?x :n ?m } .";
    let mut reasoner = load(builder(Profile::Simple, rules).max_term_chain(20), ":a :n 0 .");
    (1..=5).for_each(|n| _ = change(&mut reasoner, &format!(":a :to {} .", 15 * n), ""));
    refusal(&mut reasoner, ":a :to 1000 .");
    follows(&mut reasoner, [":a :to 76 .", ""], [":a :n 76 .", ""]);
}

#[test]
fn computed_terms_keep_no_cycle_alive() {
    let rules = "{ ?x :n ?n . (?n 1) math:sum ?l . (?l 3) math:remainder ?m } => { ?x :n ?m } .";
    let mut reasoner = load(builder(Profile::Simple, rules), ":a :n 0 .");
    follows(&mut reasoner, ["", ":a :n 0 ."], ["", ":a :n 1 , 2 ."]);
}

#[test]
fn a_result_may_be_as_long_as_what_it_is_made_from() {
    let rules = "{ ?x :text ?t . ?t string:upperCase ?u } => { ?x :loud ?u } .";
    let [small, large] = ["a", "A"].map(|it| it.repeat(1 << 20));
    assert_eq!(
        inferred(rules, &format!(":a :text '{small}' .")),
        facts(&format!(":a :loud '{large}' ."))
    );
}
