//! Graphs that are large, wide or odd enough for the engine to change its method, held against the
//! reference. Each test names the constants that it must stay beyond.

use thence::Profile;
use thence_testsuite::names::{self, Facts};
use thence_testsuite::random::seeds;

use crate::support::{Setup, assert_look_ups, assert_same, facts};

/// Loads `turtle` in bulk. Each commit then leaves a random share of it asserted.
fn follows_the_reference(mut setup: Setup, turtle: &str, shares: &[f64]) {
    let all = facts(turtle);
    let mut reasoner = setup.load(&all);
    let (mut asserted, mut closure) = (all.clone(), setup.reference.closure(&all));
    for (step, &share) in [1.0].iter().chain(shares).enumerate() {
        let context = || format!("{}step {step}", setup.label);
        let next: Facts = all.iter().copied().filter(|_| setup.random.chance(share)).collect();
        let expected =
            if next == asserted { closure.clone() } else { setup.reference.closure(&next) };
        let mut transaction = reasoner.transaction();
        next.difference(&asserted).for_each(|&fact| transaction.insert(&names::triple(fact)));
        asserted.difference(&next).for_each(|&fact| transaction.remove(&names::triple(fact)));
        let delta = transaction.commit().unwrap();
        assert_same(&names::distinct(delta.added()), &(&expected - &closure), context);
        assert_same(&names::distinct(delta.removed()), &(&closure - &expected), context);
        assert_same(&names::distinct(reasoner.iter()), &expected, context);
        assert_eq!(reasoner.len(), expected.len() as u64, "{}", context());
        // One triple of each predicate, of those that are there and of those that have just gone.
        let mut probes = Vec::from_iter(expected.union(&closure).copied());
        setup.random.rng.shuffle(&mut probes);
        probes.sort_by_key(|fact| (fact[1], expected.contains(fact)));
        probes.dedup_by_key(|fact| (fact[1], expected.contains(fact)));
        probes.into_iter().for_each(|probe| assert_look_ups(&reasoner, &expected, probe, context));
        (asserted, closure) = (next, expected);
    }
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// Beyond `FEW`, and below it again once enough are retracted.
#[test]
fn a_property_with_many_sub_properties() {
    let below = lines(40, |n| {
        let (parent, s, o) = ([":top", ":middle"][n % 2], n % 3, n % 5);
        format!(":p{n} rdfs:subPropertyOf {parent} . :s{s} :p{n} :o{o} . :s{s} :other :o{n} .\n")
    });
    let turtle = below
        + ":middle rdfs:subPropertyOf :top ; rdfs:domain :C . :C rdfs:subClassOf :D .
           rdf:type rdfs:subPropertyOf :top . rdfs:subClassOf rdfs:subPropertyOf :middle .";
    for (seed, profile) in itertools::iproduct!(seeds(2), [Profile::Core, Profile::Rdfs]) {
        follows_the_reference(Setup::new(seed, profile, 2), &turtle, &[0.9, 0.3, 1.0]);
    }
}

/// Beyond `SCANS`: each link is schema only by the one before it, and so takes a round of its own.
#[test]
fn a_schema_that_unfolds_over_many_rounds() {
    let links = lines(20, |n| {
        format!(":p{} :p{n} rdfs:subPropertyOf . :a{n} :p{n} :b{n} . :x :a{n} :y{n} .\n", n + 1)
    });
    let turtle = links + ":p0 rdfs:subPropertyOf rdfs:subPropertyOf . :b19 rdfs:range :C .";
    for (seed, threads) in itertools::iproduct!(seeds(2), [1, 3]) {
        let setup = Setup::new(seed, Profile::Core, threads);
        follows_the_reference(setup, &turtle, &[0.95, 1.0, 0.0, 0.97, 1.0]);
    }
}

/// Commits on both sides of `CHEAP` and of `BULK`, with a subject beyond `LONGEST_PACKED`.
#[test]
fn commits_of_thousands_of_triples() {
    let data = lines(3000, |n| format!(":hub :p :n{n} . :n{n} :q{} 'text {}' .\n", n % 3, n / 2));
    let turtle = data
        + ":p rdfs:range :C ; rdfs:subPropertyOf :r . :q1 rdfs:domain :D . :C rdfs:subClassOf :E .";
    for (seed, profile) in seeds(2).zip([Profile::Core, Profile::Rdfs].into_iter().cycle()) {
        let shares = [0.999, 0.1, 1.0, 0.0, 0.9];
        follows_the_reference(Setup::new(seed, profile, 2), &turtle, &shares);
    }
}
