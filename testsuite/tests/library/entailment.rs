//! Entailment, against brute force and on its hard cases.

use std::time::Duration;

use itertools::Itertools;
use thence::Profile::{Rdf, Rdfs, Simple};
use thence::{Datatypes, Entailment, ErrorKind, Profile, Reasoner};
use thence_testsuite::names::{self, Fact, Facts, Name};
use thence_testsuite::random::seeds;
use thence_testsuite::reference::{Reference, datatype};

use crate::support::{Setup, load, under};

/// Applies `map` to each term, inside triple terms too.
fn rewrite(fact: Fact, map: &impl Fn(Name) -> Name) -> Fact {
    fact.map(|term| {
        names::parts(term).map_or_else(
            || map(term),
            |parts| names::keep(&format!("<<( {} )>>", rewrite(parts, map).join(" "))),
        )
    })
}

/// The terms of some triples, and of their triple terms.
fn terms(facts: &Facts) -> Vec<Name> {
    facts
        .iter()
        .flat_map(|&fact| std::iter::successors(Some(fact), |&[.., o]| names::parts(o)))
        .flatten()
        .unique()
        .collect()
}

/// `None` if the premise is inconsistent. The datatypes here are all disjoint.
fn brute_force(setup: &Setup, premise: &Facts, conclusion: &Facts) -> Option<bool> {
    let Reference { typing, axioms, .. } = &setup.reference;
    let has_integers = setup.label.contains("xsd:integer");
    let value = |term| {
        if has_integers && term == "\"01\"^^xsd:integer" { "\"1\"^^xsd:integer" } else { term }
    };
    let [mut premise, conclusion] = [premise, conclusion]
        .map(|facts| facts.iter().map(|&fact| rewrite(fact, &value)).collect::<Facts>());
    let (blank, ground): (Vec<Name>, Vec<Name>) = terms(&conclusion)
        .into_iter()
        .filter(|term| !term.starts_with('<'))
        .partition(|term| term.starts_with('_'));

    let typed = ["\"w\"", "\"w\"@en", "\"w\"@en--ltr", "\"7\"^^xsd:integer"]
        .into_iter()
        .chain(ground.iter().copied());
    premise.extend(typed.filter_map(|term| {
        Some([term, "rdf:type", datatype(term).filter(|datatype| typing.contains(datatype))?])
    }));
    if !typing.is_empty() {
        let members = ground
            .iter()
            .copied()
            .filter(|term| term.starts_with("rdf:_") && !term.starts_with("rdf:_0"));
        premise.extend(
            members.pad_using(1, |_| "rdf:_1").map(|member| [member, "rdf:type", "rdf:Property"]),
        );
    }
    if axioms.contains(&["rdfs:Datatype", "rdfs:subClassOf", "rdfs:Class"]) {
        premise.extend(ground.iter().map(|&term| [term, "rdf:type", "rdfs:Resource"]));
        premise.extend(typing.contains(&"rdf:dirLangString").then_some([
            "_:witness",
            "rdf:type",
            "rdfs:Proposition",
        ]));
    }
    let closure = setup.reference.generalised_closure(&premise);
    if !closure
        .iter()
        .filter(|[_, p, o]| *p == "rdf:type" && typing.contains(o))
        .map(|[s, ..]| s)
        .all_unique()
    {
        return None;
    }
    let mut mappings = std::iter::repeat_n(terms(&closure), blank.len()).multi_cartesian_product();
    Some(mappings.any(|images| {
        let image =
            |term| blank.iter().position(|&node| node == term).map_or(term, |at| images[at]);
        conclusion.iter().all(|&fact| closure.contains(&rewrite(fact, &image)))
    }))
}

#[test]
fn entailment_agrees_with_brute_force() {
    let mut answers = Vec::new();
    for (seed, profile) in itertools::iproduct!(seeds(120), [Simple, Rdf, Rdfs]) {
        let mut setup = Setup::new(seed, profile, 1 + seed as usize % 2);
        let mut premise = setup.random.graph(10);
        // A term in a datatype is consistent by itself, and often not with the rest.
        premise.extend((seed % 3 == 0).then(|| {
            [
                setup.random.fact()[1],
                "rdfs:range",
                setup.random.pick(&["xsd:string", "xsd:integer"]),
            ]
        }));
        premise.extend(
            (seed % 9 == 0)
                .then_some([":a", "rdf:type", "xsd:string"])
                .into_iter()
                .chain((seed % 18 == 0).then_some([":a", "rdf:type", "rdf:langString"])),
        );
        let (mut reasoner, closure) = (setup.load(&premise), setup.reference.closure(&premise));
        for _ in 0..4 {
            // Triples that hold, or nearly, with some of their terms hidden.
            let random = &mut setup.random;
            let mut sample = |_| {
                [random.rng.choice(&premise).copied(), random.rng.choice(&closure).copied()]
                    [random.rng.usize(..2)]
                .filter(|_| random.chance(0.85))
                .unwrap_or_else(|| random.fact())
            };
            let sample: Facts = (0..1 + seed % 4).map(&mut sample).collect();
            let hidden: Vec<(Name, Name)> = (0..3)
                .map(|_| (random.pick(&terms(&sample)), random.pick(&["_:x", "_:y"])))
                .collect();
            let hide = |term: Name| {
                hidden
                    .iter()
                    .find(|pair| pair.0 == term)
                    .map_or(if term == "_:z" { "_:x" } else { term }, |pair| pair.1)
            };
            let is_writable = |fact: &Fact| {
                std::iter::successors(Some(*fact), |&[.., o]| names::parts(o)).all(names::is_legal)
            };
            let conclusion: Facts =
                sample.iter().map(|&fact| rewrite(fact, &hide)).filter(is_writable).collect();

            let found =
                reasoner.entails(&names::turtle(&names::statements(&conclusion)), None).unwrap();
            let context = format!(
                "{}{}entails?\n{}{found:?}",
                setup.label,
                names::statements(&premise),
                names::statements(&conclusion)
            );
            let expected = brute_force(&setup, &premise, &conclusion);
            assert_eq!(
                (!matches!(found, Entailment::Inconsistent(_))).then(|| found.holds()),
                expected,
                "{context}"
            );
            assert_eq!(reasoner.check(0).unwrap().is_consistent(), expected.is_some(), "{context}");
            if let Entailment::NotEntailed(part) = found {
                let part = names::distinct(part);
                assert!(
                    part.is_subset(&conclusion)
                        && brute_force(&setup, &premise, &part) == Some(false),
                    "{context}"
                );
            }
            answers.push(expected);
        }
        assert_eq!(names::distinct(reasoner.iter()), closure, "{}", setup.label);
    }
    assert_eq!(answers.into_iter().unique().count(), 3, "some kind of answer was never tested");
}

fn entails(profile: Profile, premise: &str, conclusion: &str) -> bool {
    let mut reasoner =
        load(Reasoner::builder().profile(profile).datatypes(Datatypes::ALL), premise);
    let found = reasoner.entails(&names::turtle(conclusion), None).unwrap();
    assert!(!matches!(found, Entailment::Inconsistent(_)), "{found:?}");
    found.holds()
}

#[test]
fn equal_values_stand_for_each_other() {
    let big = "123456789012345678901234567890123456789012345678901234567890";
    assert!(entails(Simple, &format!(":a :p {big} ."), &format!(":a :p +0{big}.000 .")));
    assert!(!entails(Simple, &format!(":a :p {big}1 ."), &format!(":a :p {big}2 .")));
    assert!(entails(Simple, ":a :p '1'^^xsd:byte . :b :q 1.0 .", ":a :p _:v . :b :q _:v ."));
    assert!(!entails(Simple, ":a :p 1 . :b :q 1e0 .", ":a :p _:v . :b :q _:v ."));
    assert!(entails(
        Simple,
        ":a :p <<( :s :p 01 )>> . :b :q <<( :s :p 1 )>> .",
        ":a :p _:t . :b :q _:t ."
    ));
    assert!(entails(Rdfs, ":p rdfs:subPropertyOf :q . :a :p 'x'^^xsd:token .", ":a :q 'x' ."));
}

#[test]
fn a_value_has_every_datatype_that_holds_it() {
    assert!(entails(Rdf, ":a :p 200 .", ":a :p [ a xsd:unsignedByte, xsd:decimal ] ."));
    assert!(!entails(Rdf, ":a :p 200 .", ":a :p [ a xsd:byte ] ."));
    assert!(!entails(Simple, ":a :p 200 .", ":a :p [ a xsd:integer ] ."));
    assert!(entails(
        Rdfs,
        "xsd:short rdfs:subClassOf :Small . :a :p 200 .",
        ":a :p [ a :Small ] ."
    ));
    assert!(entails(Rdf, ":a a xsd:byte, xsd:nonNegativeInteger .", ":a a xsd:unsignedByte ."));
    assert!(entails(Rdf, "", "[] a xsd:byte, xsd:negativeInteger ."));
    assert!(!entails(Rdf, "", "[] a xsd:positiveInteger, xsd:negativeInteger ."));
}

#[test]
fn an_ill_typed_conclusion_is_false() {
    assert!(!entails(
        Rdfs,
        "rdfs:Resource rdfs:subClassOf rdfs:Class .",
        "[] rdfs:subClassOf 'x'^^xsd:int ."
    ));
    assert!(entails(
        Rdfs,
        "rdfs:Resource rdfs:subClassOf rdfs:Class .",
        "[] rdfs:subClassOf '1'^^xsd:int ."
    ));
}

#[test]
fn a_list_of_ten_thousand_items_is_ordinary() {
    for item in [|n: u32| n.to_string(), |_| "0".into(), |_| "[]".into()] {
        let list = |length| format!(":a :p ( {} ) .", (0..length).map(item).join(" "));
        let mut reasoner = under(Rdfs, &list(10_000));
        assert!(reasoner.entails(&names::turtle(&list(10_000)), None).unwrap().holds());
        assert!(!reasoner.entails(&names::turtle(&list(9_999)), None).unwrap().holds());
    }
}

#[test]
fn a_part_without_a_match_is_found_among_many_that_have_one() {
    let mut reasoner = under(Simple, ":a :p :b, :c, :d . :b :q :c . :c :q :d .");
    let conclusion =
        (0..200).map(|n| format!(":a :p _:v{n} . ")).join("") + "_:x :q _:y . _:y :q _:x .";
    let found = reasoner.entails(&names::turtle(&conclusion), None).unwrap();
    assert_eq!(found, Entailment::NotEntailed(names::turtle("_:x :q _:y . _:y :q _:x .")));
}

#[test]
fn a_hard_search_ends_in_an_error_and_not_in_a_no() {
    let clique = |size, prefix| {
        (0..size)
            .permutations(2)
            .map(|pair: Vec<u8>| format!("{prefix}{} :edge {prefix}{} .", pair[0], pair[1]))
            .join("\n")
    };
    let mut reasoner = under(Rdfs, &clique(15, ":n"));
    let before = reasoner.len();
    let error = reasoner
        .entails(&names::turtle(&clique(16, "_:n")), Some(Duration::from_millis(50)))
        .unwrap_err();
    assert_eq!((error.kind(), reasoner.iter().count() as u64), (ErrorKind::Timeout, before));
    assert!(reasoner.entails(&names::turtle(&clique(15, "_:n")), None).unwrap().holds());
}
