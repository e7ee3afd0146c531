//! Seeded stratified programs under random transactions, held against recomputation after each.

use oxrdf::Graph;
use oxrdf::graph::CanonicalizationAlgorithm;
use thence::{Profile, RdfVersion, Reasoner};
use thence_testsuite::names::{self, Facts};
use thence_testsuite::program::Programs;
use thence_testsuite::random::seeds;
use thence_testsuite::reference::{Reference, stratified};

use crate::support::{assert_same, change, load};

/// With labels that depend only on the graph.
fn canonical(facts: &Facts) -> Facts {
    let mut graph = Graph::from_iter(names::turtle(&names::statements(facts)));
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph.iter().map(names::fact).collect()
}

fn follows_the_reference(seed: u64, profile: Profile) {
    let mut programs = Programs::new(seed, profile);
    let (strata, reference) = (programs.strata(), Reference::new(profile, RdfVersion::V1_1, &[]));
    let mut log = programs.text(&strata);
    let builder =
        Reasoner::builder().profile(profile).threads(1 + seed as usize % 3).rules("own.n3", &log);
    let mut asserted: Facts = (0..programs.rng.usize(..12)).map(|_| programs.fact()).collect();
    log += &format!("seed {seed}, {profile}\n{}", names::statements(&asserted));
    let empty = builder.clone().build().unwrap_or_else(|error| panic!("{error}\n{log}"));
    let mut reasoner = load(builder, &names::statements(&asserted));
    let mut closure = names::distinct(reasoner.iter());
    for step in 0..=12 {
        let mut next = asserted.clone();
        for _ in 0..[1, 1, 2, 5][programs.rng.usize(..4)] {
            match programs
                .rng
                .choice(&asserted)
                .filter(|_| programs.rng.usize(..24) < asserted.len())
            {
                Some(fact) => next.remove(fact),
                None => next.insert(programs.fact()),
            };
        }
        next.retain(|_| step < 12);
        let [insert, remove] =
            [&next - &asserted, &asserted - &next].map(|it| names::statements(&it));
        log += &format!("insert\n{insert}remove\n{remove}");
        let ((added, removed), context) = (change(&mut reasoner, &insert, &remove), || log.clone());
        let found = names::distinct(reasoner.iter());
        assert_same(
            &canonical(&found),
            &canonical(&stratified::closure(&reference, &strata, &next)),
            context,
        );
        assert_same(&added, &(&found - &closure), context);
        assert_same(&removed, &(&closure - &found), context);
        for &fact in &added {
            assert!(
                reasoner.explain(&names::triple(fact)).is_some(),
                "no proof of {fact:?}\n{log}"
            );
        }
        // A question must leave no trace.
        if let Some(&fact) =
            added.iter().find(|fact| step % 4 == 0 && !fact.concat().contains("_:"))
        {
            assert!(reasoner.entails([&names::triple(fact)], None).unwrap().holds(), "{log}");
        }
        (asserted, closure) = (next, found);
    }
    drop(reasoner.transaction());
    assert_eq!(
        reasoner.term_count(),
        empty.term_count(),
        "terms have outlived their triples\n{log}"
    );
}

#[test]
fn stratified_programs_follow_the_reference() {
    let profiles = [Profile::Simple, Profile::Core, Profile::Core, Profile::RdfsPlus];
    seeds(300).for_each(|seed| follows_the_reference(seed, profiles[seed as usize % 4]));
}

#[test]
fn stratified_programs_follow_the_reference_under_rdfs() {
    seeds(12).for_each(|seed| follows_the_reference(seed, Profile::Rdfs));
}
