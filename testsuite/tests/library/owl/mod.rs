//! The profile `owl-rl`: its closure under change, its clashes, and what it proves by assumption.

mod assumption;
mod clashes;
mod lists;

use std::collections::BTreeSet;

use itertools::Itertools;
use thence::{ClashKind, Profile, Reasoner};
use thence_testsuite::names::{self, Fact, Facts};
use thence_testsuite::random::seeds;

use crate::support::{Setup, assert_look_ups, assert_same, change, facts, load, under};

fn owl(turtle: &str) -> Reasoner {
    under(Profile::OwlRl, turtle)
}

fn holds(reasoner: &Reasoner, turtle: &str) -> bool {
    names::turtle(turtle).iter().all(|triple| reasoner.contains(triple))
}

/// The same rules have clashes as for the reference, and the causes of each are enough for one.
fn assert_clashes(reasoner: &mut Reasoner, setup: &Setup, asserted: &Facts, log: &str) {
    let (found, expected) =
        (reasoner.check(usize::MAX).unwrap(), setup.reference.clashes(asserted));
    assert_eq!(found.is_consistent(), expected.is_empty(), "{expected:?} {found:?}\n{log}");
    assert!(!reasoner.has_clash() || !found.is_consistent(), "{log}");
    let by_rule = found.clashes.iter().filter(|clash| clash.kind == ClashKind::Rule);
    let by_rule = by_rule.unique_by(|clash| &clash.rule).collect_vec();
    let names: BTreeSet<_> = by_rule.iter().filter_map(|clash| clash.rule.as_deref()).collect();
    assert_eq!(names, expected.into_iter().filter(|it| !it.starts_with("dt-")).collect(), "{log}");
    for clash in by_rule {
        let causes = names::distinct(clash.causes.clone());
        let again = setup.reference.clashes(&causes);
        assert!(
            causes.is_subset(asserted) && again.contains(clash.rule.as_deref().unwrap()),
            "{clash:?}\n{log}"
        );
    }
}

#[test]
fn random_ontologies_follow_the_reference_in_closure_delta_and_consistency() {
    for seed in seeds(150) {
        let mut setup = Setup::new(seed, Profile::OwlRl, 1 + seed as usize % 4);
        let mut asserted = setup.random.graph(usize::MAX);
        let (mut reasoner, mut closure) =
            (setup.load(&asserted), setup.reference.closure(&asserted));
        let (mut log, mut absent) =
            (setup.label.clone() + &names::statements(&asserted), Vec::<Fact>::new());
        for step in 0..12 {
            // What goes mostly comes back, so that the axioms stay whole enough to matter.
            let mut toggled: Facts =
                (0..setup.random.pick(&[1, 1, 2, 6])).map(|_| setup.random.fact()).collect();
            toggled.extend(absent.extract_if(.., |_| setup.random.chance(0.6)));
            let (insert, remove) = (&toggled - &asserted, &toggled & &asserted);
            (asserted, log) = (&asserted ^ &toggled, format!("{log}+ {insert:?} - {remove:?}\n"));
            absent.extend(&remove);
            let (added, removed) =
                change(&mut reasoner, &names::statements(&insert), &names::statements(&remove));
            let (expected, context) = (setup.reference.closure(&asserted), || log.clone());
            assert_same(&names::distinct(reasoner.iter()), &expected, context);
            assert_same(&added, &(&expected - &closure), context);
            assert_same(&removed, &(&closure - &expected), context);
            for probe in toggled.first().into_iter().chain(added.first()).chain(removed.last()) {
                assert_look_ups(&reasoner, &expected, *probe, context);
            }
            if step % 4 == 0 {
                assert_clashes(&mut reasoner, &setup, &asserted, &log);
            }
            closure = expected;
        }
        change(&mut reasoner, "", &names::statements(&asserted));
        drop(reasoner.transaction());
        assert!(reasoner.term_count() == 0 && !reasoner.has_clash(), "{log}");
    }
}

#[test]
fn a_literal_is_in_each_recognised_datatype_that_has_its_value() {
    let classes = ["xsd:byte", "xsd:decimal", "xsd:string", "xsd:date", "rdfs:Literal"];
    let schema = classes
        .iter()
        .enumerate()
        .map(|(at, it)| format!(":R{at} owl:onProperty :p ; owl:someValuesFrom {it} ."));
    let text = schema.format("").to_string()
        + ":a :p 1.0 . :b :p 300 . :c :p 'x'^^xsd:token . :d :p '2000-01-01'^^xsd:date . :e :p 'x'^^xsd:int .";
    let types = |reasoner: Reasoner| {
        let of = |s| (0..5).filter(|at| holds(&reasoner, &format!("{s} a :R{at} ."))).join("");
        [":a", ":b", ":c", ":d", ":e"].map(of)
    };
    assert_eq!(types(owl(&text)), ["014", "14", "24", "4", "4"]);
    let dates = Reasoner::builder().datatypes("xsd:date".parse().unwrap()).profile(Profile::OwlRl);
    assert_eq!(types(load(dates, &text)), ["4", "4", "4", "34", "4"]);
}

#[test]
fn a_cardinality_matches_by_value_in_any_integer_datatype() {
    let data = ":R owl:onProperty :p . :x a :R ; :p :a, :b .";
    let mut reasoner = owl(data);
    for (number, is_one) in [
        ("1", true),
        ("'+01'^^xsd:unsignedByte", true),
        ("'1'^^xsd:positiveInteger", true),
        ("'1'", false),
        ("1.0", false),
        ("'1'^^xsd:negativeInteger", false),
        ("11", false),
    ] {
        let axiom = format!(":R owl:maxCardinality {number} .");
        let (added, _) = change(&mut reasoner, &axiom, "");
        assert_eq!(added.is_superset(&facts(":a owl:sameAs :b .")), is_one, "{number}");
        assert_eq!(change(&mut reasoner, "", &axiom).1, added);
        let stated =
            Reasoner::builder().profile(Profile::OwlRl).rules("a.n3", names::document(&axiom));
        assert_eq!(holds(&load(stated, data), ":a owl:sameAs :b ."), is_one, "{number}");
    }
}

#[test]
fn a_construct_that_is_not_used_has_no_match() {
    let reasoner = owl(":A rdfs:subClassOf :B . :x a :A ; :p (1 2 3) . :R owl:onProperty :p .");
    let costs = reasoner.rule_costs().into_iter().filter(|cost| cost.matches > 0);
    let names = costs
        .map(|cost| cost.name)
        .filter(|name| !name.starts_with("scm-") && !name.starts_with("cax-"));
    assert_eq!(names.collect_vec(), [""; 0]);
}
