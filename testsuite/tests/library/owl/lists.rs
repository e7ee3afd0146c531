//! Lists that are long, or malformed.

use itertools::Itertools;
use thence::Reason;
use thence_testsuite::names;

use super::{holds, owl};
use crate::support::{change, lines};

/// The cells `:l0`, `:l1` and so on, with the members `:m0`, `:m1` and so on.
fn cells(length: usize) -> String {
    let rest = |n| if n == length { "rdf:nil".into() } else { format!(":l{n}") };
    lines(length, |n| format!(":l{n} rdf:first :m{n} ; rdf:rest {} .", rest(n + 1)))
}

#[test]
fn a_long_list_fires_its_rule_for_as_long_as_it_has_every_cell() {
    const N: usize = 1500;
    let all = |line: fn(usize) -> String| lines(N, line);
    let keyed = all(|n| format!(":x :m{n} {n} . :y :m{n} {n} .")) + ":x a :C . :y a :C .";
    for (rule, axiom, data, conclusion) in [
        ("cls-int1", ":C owl:intersectionOf", all(|n| format!(":x a :m{n} .")), ":x a :C ."),
        ("cls-int2", ":C owl:intersectionOf", ":x a :C .".into(), ":x a :m700 ."),
        ("cls-uni", ":C owl:unionOf", ":x a :m3 .".into(), ":x a :C ."),
        ("cls-oo", ":C owl:oneOf", String::new(), ":m1499 a :C ."),
        (
            "prp-spo2",
            ":p owl:propertyChainAxiom",
            all(|n| format!(":n{n} :m{n} :n{} .", n + 1)),
            ":n0 :p :n1500 .",
        ),
        ("prp-key", ":C owl:hasKey", keyed, ":x owl:sameAs :y ."),
    ] {
        let mut reasoner = owl(&format!("{axiom} :l0 . {} {data}", cells(N)));
        let proof = reasoner.explain(&names::turtle(conclusion)[0]).expect(rule);
        let asserted = proof.steps().iter().filter(|step| step.reason == Reason::Asserted).count();
        assert!(asserted > 2 * N, "{rule} rests on {asserted} triples");
        for cell in [":l750 rdf:first :m750 .", ":l1499 rdf:rest rdf:nil ."] {
            let (_, removed) = change(&mut reasoner, "", cell);
            assert!(!holds(&reasoner, conclusion), "{rule} without {cell}");
            assert_eq!(change(&mut reasoner, cell, "").0, removed, "{rule} with {cell}");
            assert!(holds(&reasoner, conclusion), "{rule} with {cell}");
        }
    }
}

#[test]
fn a_long_list_of_different_or_disjoint_members_clashes_in_just_the_pair_that_meets() {
    for (rule, class, data, offence) in [
        ("eq-diff2", "AllDifferent", "", ":m17 owl:sameAs :m4000 ."),
        ("cax-adc", "AllDisjointClasses", "a :mN", ":x17 a :m4000 ."),
        ("prp-adp", "AllDisjointProperties", ":mN :y", ":x17 :m4000 :y ."),
    ] {
        let data = lines(if data.is_empty() { 0 } else { 5000 }, |n| {
            format!(":xN {data} .").replace('N', &n.to_string())
        });
        let mut reasoner =
            owl(&format!(":all a owl:{class} ; owl:members :l0 . {} {data}", cells(5000)));
        assert!(reasoner.check(0).unwrap().is_consistent(), "{rule}");
        change(&mut reasoner, offence, "");
        let found = reasoner.check(9).unwrap().clashes;
        assert_eq!(found.iter().map(|clash| clash.rule.as_deref()).collect_vec(), [Some(rule)]);
        change(&mut reasoner, "", ":l4999 rdf:rest rdf:nil .");
        assert!(!reasoner.has_clash(), "{rule}");
    }
}

#[test]
fn a_list_is_any_path_that_ends() {
    let members = |list: &str| {
        let reasoner = owl(&format!(":C owl:oneOf :l . :l rdf:first :a . {list}"));
        ["a", "b", "c"].into_iter().filter(|it| holds(&reasoner, &format!(":{it} a :C ."))).join("")
    };
    assert_eq!(members(""), "");
    assert_eq!(members(":l rdf:rest :l ."), "");
    assert_eq!(members(":l rdf:rest [ rdf:rest (:b) ] ."), "");
    assert_eq!(members(":l rdf:rest (:b), (:c) ."), "abc");
    assert_eq!(members(":l rdf:rest (:b), [ rdf:first :c ] ."), "ab");
    assert_eq!(members(":l rdf:rest rdf:nil, [ rdf:first :c ; rdf:rest :l ] ."), "ac");
    assert!(!holds(&owl(":C owl:intersectionOf () . :x a :D ."), ":x a :C ."));

    // Two to the power of 60 paths, and a chain that may go round any number of times.
    let forks = lines(60, |n| {
        format!(":l{n} rdf:first :p, :q ; rdf:rest :l{} . :n{n} :q :n{} .", n + 1, n + 1)
    });
    let chain = forks + ":l60 rdf:first :p ; rdf:rest :l60, rdf:nil . :n60 :p :a . :a :p :b .";
    assert!(holds(&owl(&(chain + ":r owl:propertyChainAxiom :l0 .")), ":n0 :r :a, :b ."));
    let different = |rest| {
        owl(&format!(
            "[] a owl:AllDifferent ; owl:members :l . :l rdf:first :a ; rdf:rest {rest} ."
        ))
    };
    assert!(!different("(:b), (:b)").has_clash() && different(":l, rdf:nil").has_clash());
}

#[test]
fn a_key_relates_only_those_that_agree_in_all_its_properties() {
    for length in 1..=6 {
        let value = |x: usize, n: usize| format!(":x{x} :m{n} {} .", usize::from(x == n));
        let data = lines(8, |x| format!(":x{x} a :C .") + &lines(length, |n| value(x, n)));
        let reasoner = owl(&format!(":C owl:hasKey :l0 . {} {data}", cells(length)));
        let same = (0..8).filter(|x| holds(&reasoner, &format!(":x{x} owl:sameAs :x7 .")));
        assert_eq!(same.collect_vec(), (length..8).collect_vec());
    }
}
