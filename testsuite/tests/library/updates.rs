//! Long random sequences of transactions, held against recomputation after each.

use std::collections::BTreeSet;

use itertools::Itertools;
use thence::Profile;
use thence::oxrdf::{GraphName, NamedNode};
use thence_testsuite::names::{self, Fact, Facts};
use thence_testsuite::random::{Random, seeds};

use crate::support::{Setup, assert_look_ups, assert_same};

/// A triple, and the number of its graph. 0 is the default graph.
type Quad = (Fact, u8);

fn operation(random: &mut Random, asserted: &BTreeSet<Quad>, most: usize) -> (bool, Quad) {
    let graph = if random.chance(0.8) { 0 } else { random.rng.u8(1..3) };
    match random.rng.choice(asserted) {
        Some(&quad) if random.chance(asserted.len() as f64 / most as f64 * 0.6) => (false, quad),
        Some(&(fact, _)) if random.chance(0.15) => (random.chance(0.6), (fact, graph)),
        _ => (random.chance(0.95), (random.fact(), graph)),
    }
}

fn follows_the_reference(setup: Setup, steps: usize, most: usize) {
    let mut setup = setup;
    let start = if setup.random.chance(0.5) { setup.random.graph(most) } else { Facts::new() };
    let (mut reasoner, mut closure) = (setup.load(&start), setup.reference.closure(&start));
    let Setup { reference, mut random, label, .. } = setup;
    let mut log = label + &names::statements(&start);
    let mut asserted: BTreeSet<Quad> = start.into_iter().map(|fact| (fact, 0)).collect();
    for step in 0..=steps {
        let (mut next, mut transaction) = (asserted.clone(), reasoner.transaction());
        let operations = match step == steps {
            true => asserted.iter().map(|&quad| (false, quad)).collect_vec(),
            false => (0..random.pick(&[1, 1, 1, 2, 3, 8]))
                .map(|_| operation(&mut random, &asserted, most))
                .collect(),
        };
        let (mut matched, mut removed) = (BTreeSet::new(), BTreeSet::new());
        for &(is_insert, quad @ (fact, graph)) in &operations {
            let graph = if graph == 0 {
                GraphName::DefaultGraph
            } else {
                NamedNode::new(format!("graph:{graph}")).unwrap().into()
            };
            if is_insert {
                transaction.insert_quad(&names::triple(fact).in_graph(graph));
                next.insert(quad);
            } else {
                transaction.remove_quad(&names::triple(fact).in_graph(graph));
                removed.insert(quad);
                matched.extend(next.take(&quad));
            }
        }
        if step < steps && random.chance(0.08) {
            continue;
        }
        log += &format!("commit {operations:?}\n");
        let graph: Facts = next.iter().map(|&(fact, _)| fact).collect();
        let (delta, expected, context) =
            (transaction.commit().unwrap(), reference.closure(&graph), || log.clone());
        assert_same(&names::distinct(delta.reasoner().iter()), &expected, context);
        assert_same(&names::distinct(delta.added()), &(&expected - &closure), || {
            format!("added\n{log}")
        });
        assert_same(&names::distinct(delta.removed()), &(&closure - &expected), || {
            format!("removed\n{log}")
        });
        assert_eq!(delta.is_empty(), expected == closure, "{log}");
        assert_eq!(delta.unmatched_removals(), (&removed - &matched).len() as u64, "{log}");
        // Questions must leave no trace, and counts must be right whether or not they were followed.
        if random.chance(0.1) {
            reasoner.entails([&names::triple(random.fact())], None).unwrap();
        }
        if random.chance(0.7) {
            assert_eq!(
                (reasoner.len(), reasoner.asserted_len()),
                (expected.len() as u64, graph.len() as u64),
                "{log}"
            );
        }
        let inferred = random.rng.choice(&expected - &graph);
        for probe in [operations.first().map(|&(_, (fact, _))| fact), inferred, Some(random.fact())]
            .into_iter()
            .flatten()
        {
            assert_look_ups(&reasoner, &expected, probe, context);
            assert_eq!(
                reasoner.is_asserted(&names::triple(probe)),
                graph.contains(&probe),
                "{log}"
            );
        }
        (asserted, closure) = (next, expected);
    }
    drop(reasoner.transaction());
    assert_eq!(reasoner.term_count(), 0, "terms have outlived their triples\n{log}");
}

fn profile_follows_the_reference(profile: Profile, runs: u64, most: usize) {
    for (seed, threads) in itertools::iproduct!(seeds(runs), [1, 3]) {
        follows_the_reference(Setup::new(seed, profile, threads), 60, most);
    }
}

#[test]
fn simple_and_rdf_follow_the_reference() {
    profile_follows_the_reference(Profile::Simple, 4, 16);
    profile_follows_the_reference(Profile::Rdf, 8, 16);
}

#[test]
fn core_follows_the_reference() {
    profile_follows_the_reference(Profile::Core, 40, 16);
}

#[test]
fn rdfs_follows_the_reference() {
    profile_follows_the_reference(Profile::Rdfs, 12, 12);
}

#[test]
fn rdfs_ext_follows_the_reference() {
    profile_follows_the_reference(Profile::RdfsExt, 4, 8);
}

#[test]
fn rdfs_plus_follows_the_reference() {
    profile_follows_the_reference(Profile::RdfsPlus, 12, 8);
}

#[test]
fn random_rules_follow_the_reference() {
    seeds(80).for_each(|seed| {
        follows_the_reference(Setup::with_rules(seed, 1 + 2 * (seed as usize % 2)), 20, 10)
    });
}

#[test]
fn rules_of_common_shapes_follow_the_reference() {
    seeds(120).for_each(|seed| {
        follows_the_reference(Setup::with_shapes(seed, 1 + seed as usize % 4), 20, 16)
    });
}
