//! The closure of a graph that is loaded at once.

use oxttl::NTriplesParser;
use thence::{Profile, Reasoner, WriteOptions};
use thence_testsuite::names::{self, Facts};
use thence_testsuite::random::seeds;

use crate::support::{Setup, assert_same, load};

fn written(reasoner: &Reasoner, options: &WriteOptions) -> String {
    let mut bytes = Vec::new();
    reasoner.write(&mut bytes, options).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn parse(text: &str) -> Facts {
    names::distinct(NTriplesParser::new().for_slice(text).map(Result::unwrap))
}

fn agrees_with_the_reference(mut setup: Setup, most: usize) {
    let graph = setup.random.graph(most);
    let (reasoner, expected) = (setup.load(&graph), setup.reference.closure(&graph));
    let context = || setup.label.clone() + &names::statements(&graph);
    assert_eq!(reasoner.len(), expected.len() as u64, "{}", context());
    assert_same(&parse(&written(&reasoner, &WriteOptions::new())), &expected, context);
    assert_same(
        &parse(&written(&reasoner, &WriteOptions::new().inferred_only(true))),
        &(&expected - &graph),
        context,
    );
    let credited: u64 = reasoner.rule_costs().iter().map(|cost| cost.triples).sum();
    assert_eq!(credited, (&expected - &graph).len() as u64, "{}", context());
    let sorted = written(&reasoner, &WriteOptions::new().sort(true));
    assert_same(&parse(&sorted), &expected, context);
    assert!(sorted.lines().is_sorted(), "{}", context());
}

#[test]
fn every_profile_agrees_with_the_reference() {
    for seed in seeds(100) {
        for (&profile, threads) in itertools::iproduct!(Profile::ALL, [1, 3]) {
            agrees_with_the_reference(
                Setup::new(seed, profile, threads),
                if profile == Profile::RdfsPlus { 12 } else { 24 },
            );
        }
    }
}

#[test]
fn random_rules_agree_with_the_reference() {
    seeds(400).for_each(|seed| {
        agrees_with_the_reference(Setup::with_rules(seed, 1 + 2 * (seed as usize % 2)), 14)
    });
}

#[test]
fn rules_of_common_shapes_agree_with_the_reference() {
    seeds(300).for_each(|seed| {
        agrees_with_the_reference(Setup::with_shapes(seed, 1 + seed as usize % 4), 30)
    });
}

#[test]
fn each_profile_agrees_with_its_printed_text_run_as_a_rule_file() {
    for (seed, &profile) in itertools::iproduct!(seeds(40), Profile::ALL) {
        let mut setup = Setup::new(seed, profile, 2);
        let mut graph = setup.random.graph(14);
        // What walks a list or looks inside terms is built in, and not in the text.
        graph.retain(|[_, p, o]| {
            profile != Profile::OwlRl
                || *p != "rdf:first"
                    && (!p.ends_with("Cardinality") || o.ends_with("NegativeInteger"))
        });
        let built_in = setup
            .reference
            .axioms_of(&graph)
            .into_iter()
            .filter(|axiom| !setup.reference.axioms.contains(axiom));
        let built_in: Facts = built_in
            .chain(
                graph.iter().flat_map(|&fact| setup.reference.built_in(fact)).map(|(_, fact)| fact),
            )
            .collect();
        if built_in.iter().flatten().any(|term| term.starts_with(['<', '_']) || term.contains("--"))
        {
            continue;
        }
        let general = Reasoner::builder()
            .profile(Profile::Simple)
            .threads(2)
            .rules("profile", setup.builder.profile_text());
        let general = load(
            general.rules("built-in", names::document(&names::statements(&built_in))),
            &names::statements(&graph),
        );
        let closure = names::distinct(setup.load(&graph).iter());
        assert_same(&closure, &names::distinct(general.iter()), || {
            setup.label.clone() + &names::statements(&graph)
        });
    }
}

#[test]
fn rows_of_any_length_and_many_terms_are_closed_and_sorted_alike_on_any_threads() {
    let data = (0..40_000)
        .map(|n| format!(":hub :p :n{n} . :n{n} :q{} _:b{} .\n", n % 700, n / 3))
        .collect::<String>();
    let text = data
        + ":p rdfs:range :C ; rdfs:subPropertyOf :r . :q7 rdfs:range :D . :C rdfs:subClassOf :E .";
    let sorted = [1, 3].map(|threads| {
        written(
            &load(Reasoner::builder().profile(Profile::Core).threads(threads), &text),
            &WriteOptions::new().sort(true),
        )
    });
    assert!(sorted[0] == sorted[1] && sorted[0].lines().is_sorted());
    assert_eq!(sorted[0].lines().count(), 4 + 5 * 40_000 + 58);
}
