//! Proofs, replayed step by step against the reference's own rules.

use itertools::Itertools;
use thence::{Profile, Proof, RdfVersion, Reason, Reasoner};
use thence_testsuite::names::{self, Fact, Facts};
use thence_testsuite::random::seeds;
use thence_testsuite::reference::{Reference, owl, substitute, unify};

use crate::support::{Setup, change, facts, lines, load, under};

fn replay(
    proof: &Proof,
    goal: Fact,
    asserted: &Facts,
    reference: &Reference,
) -> Result<(), String> {
    let (mut proved, axioms) = (Vec::<Fact>::new(), reference.axioms_of(asserted));
    for step in proof.steps() {
        let fact = step.triple.each_ref().map(names::name);
        let holds = match &step.reason {
            Reason::Asserted => asserted.contains(&fact),
            Reason::Axiom => axioms.contains(&fact),
            Reason::Rule { name, premises, .. } => {
                let premises: Vec<Fact> = premises
                    .iter()
                    .map(|&at| proved.get(at).copied().ok_or("a premise comes later"))
                    .try_collect()?;
                let by_rule = reference
                    .rules
                    .iter()
                    .filter(|rule| rule.name == name && rule.premises.len() == premises.len())
                    .any(|rule| {
                        let bindings = rule
                            .premises
                            .iter()
                            .zip(&premises)
                            .try_fold(Vec::new(), |bindings, (&pattern, &premise)| {
                                unify(pattern, premise, &bindings)
                            });
                        bindings.is_some_and(|bindings| {
                            rule.admits(&bindings)
                                && rule
                                    .conclusions
                                    .iter()
                                    .any(|&head| substitute(head, &bindings) == fact)
                        })
                    });
                by_rule
                    || follows_by_list(name, &premises, fact, reference)
                    || matches!(premises[..], [premise] if reference.built_in(premise).contains(&(names::keep(name), fact)))
            }
            _ => false,
        };
        if !holds {
            return Err(format!("{fact:?} does not hold by {:?}", step.reason));
        }
        proved.push(fact);
    }
    if proved.last() == Some(&goal) && proved.iter().all_unique() {
        Ok(())
    } else {
        Err(format!("the steps are {proved:?}"))
    }
}

/// The cells of a list may be equal to others, and then bring the equations with them.
fn follows_by_list(name: &str, premises: &[Fact], fact: Fact, reference: &Reference) -> bool {
    let mut known = Facts::from_iter(premises.iter().copied());
    if known.iter().any(|it| it[1] == "owl:sameAs") {
        let mut equality = Reference::new(Profile::Simple, RdfVersion::V1_1, &[]);
        equality
            .rules
            .extend(reference.rules.iter().filter(|it| it.name.starts_with("eq-")).cloned());
        known = equality.generalised_closure(&known);
    }
    owl::by_lists(&known).contains(&(names::keep(name), fact))
}

fn proves_all(mut setup: Setup, most: usize) {
    let (mut graph, passing) = (setup.random.graph(most), setup.random.graph(4));
    let mut reasoner = setup.load(&(&graph | &passing));
    change(&mut reasoner, "", &names::statements(&passing));
    graph = &graph - &passing;
    let (closure, context) =
        (setup.reference.closure(&graph), setup.label + &names::statements(&graph));
    for &goal in &closure {
        let proof = reasoner
            .explain(&names::triple(goal))
            .unwrap_or_else(|| panic!("no proof of {goal:?}\n{context}"));
        assert_eq!(replay(&proof, goal, &graph, &setup.reference), Ok(()), "{goal:?}\n{context}");
    }
    assert!(
        (&passing - &closure)
            .into_iter()
            .all(|gone| reasoner.explain(&names::triple(gone)).is_none()),
        "{context}"
    );
}

#[test]
fn every_triple_of_every_profile_has_a_proof_that_replays() {
    itertools::iproduct!(seeds(20), Profile::ALL)
        .for_each(|(seed, &profile)| proves_all(Setup::new(seed, profile, 1), 12));
}

#[test]
fn every_triple_of_a_random_ontology_has_a_proof_that_replays() {
    seeds(120).for_each(|seed| proves_all(Setup::new(seed + 20, Profile::OwlRl, 1), 12));
}

#[test]
fn every_triple_under_random_rules_has_a_proof_that_replays() {
    seeds(100).for_each(|seed| proves_all(Setup::with_rules(seed, 1), 12));
}

#[test]
fn every_triple_under_rules_of_common_shapes_has_a_proof_that_replays() {
    seeds(90).for_each(|seed| proves_all(Setup::with_shapes(seed, 1), 12));
}

#[test]
fn a_proof_takes_the_shortest_way_along_links_and_equations() {
    for (p, start, goal, steps) in [
        (":p", ":p a owl:TransitiveProperty .", [":n100", ":p", ":n103"], 6),
        (":p", ":p a owl:TransitiveProperty .", [":n0", ":p", ":n5000"], 10_000),
        ("rdfs:subClassOf", ":x a :n0 .", [":x", "rdf:type", ":n5000"], 10_001),
        ("owl:sameAs", ":n0 :q :v .", [":n3", ":q", ":v"], 7),
        ("owl:sameAs", ":v :q :n0 .", [":v", ":q", ":n5000"], 10_001),
    ] {
        let text = lines(5000, |n| format!(":n{n} {p} :n{} .", n + 1)) + start;
        let proof = under(Profile::RdfsPlus, &text).explain(&names::triple(goal)).unwrap();
        let reference = Reference::new(Profile::RdfsPlus, RdfVersion::V1_1, &[]);
        assert_eq!(
            (replay(&proof, goal, &facts(&text), &reference), proof.steps().len()),
            (Ok(()), steps)
        );
    }
}

#[test]
fn the_checker_refuses_a_proof_from_other_premises() {
    let (goal, reference) =
        ([":x", "rdf:type", ":B"], Reference::new(Profile::Core, RdfVersion::V1_1, &[]));
    let text = ":A rdfs:subClassOf :B . :x a :A .";
    let proof = under(Profile::Core, text).explain(&names::triple(goal)).unwrap();
    assert_eq!(replay(&proof, goal, &facts(text), &reference), Ok(()));
    assert!(replay(&proof, goal, &facts(":x a :A ."), &reference).is_err());
    assert!(
        replay(&proof, goal, &facts(text), &Reference::new(Profile::Simple, RdfVersion::V1_1, &[]))
            .is_err()
    );
}

#[test]
fn a_short_cut_is_preferred_to_a_long_way_round() {
    let chain = (0..50).map(|n| format!(":c{n} rdfs:subClassOf :c{} .", n + 1)).join("\n");
    let reasoner = under(Profile::Rdfs, &(chain + ":x a :c0 ; :p :y . :p rdfs:domain :c49 ."));
    assert_eq!(reasoner.explain(&names::triple([":x", "a", ":c50"])).unwrap().steps().len(), 5);
}

#[test]
fn a_long_cycle_of_classes_has_a_proof_of_linear_length() {
    let cycle =
        (0..1000).map(|n| format!(":c{n} rdfs:subClassOf :c{} .", (n + 1) % 1000)).join("\n")
            + ":x a :c0 .";
    let (reasoner, reference) =
        (under(Profile::Rdfs, &cycle), Reference::new(Profile::Rdfs, RdfVersion::V1_1, &[]));
    for goal in [[":x", "rdf:type", ":c999"], [":c1", "rdfs:subClassOf", ":c0"]] {
        let proof = reasoner.explain(&names::triple(goal)).unwrap();
        assert_eq!(replay(&proof, goal, &facts(&cycle), &reference), Ok(()));
        assert!(proof.steps().len() <= 2001, "{} steps", proof.steps().len());
    }
}

#[test]
fn a_very_long_chain_of_a_users_rule_needs_no_stack() {
    let rule = names::document("{ ?x a :Reached . ?x :next ?y } => { ?y a :Reached } .");
    let chain =
        (0..10_000).map(|n| format!(":n{n} :next :n{} .", n + 1)).join("\n") + ":n0 a :Reached .";
    let reasoner =
        load(Reasoner::builder().profile(Profile::Core).threads(1).rules("reach.n3", rule), &chain);
    let proof = reasoner.explain(&names::triple([":n10000", "a", ":Reached"])).unwrap();
    assert_eq!(proof.steps().len(), 20_001);
    assert!(
        matches!(&proof.steps()[20_000].reason, Reason::Rule { name, .. } if name == "reach.n3:2")
    );
}
