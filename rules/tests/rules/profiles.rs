//! The built-in rules and axioms.

use std::collections::HashSet;

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedNode, Term, TermRef, Triple};
use thence_rules::{Datatypes, Profile, RdfVersion, Semantics};

use crate::support::set;

fn semantics(profile: Profile, version: RdfVersion) -> Semantics {
    Semantics { profile, version, datatypes: Datatypes::NONE }
}

/// A triple with the namespaces of its IRIs left out.
fn short(triple: &[Term; 3]) -> String {
    let name = |term: &Term| match term {
        Term::NamedNode(iri) => iri.as_str().rsplit(['#', ':']).next().unwrap().to_owned(),
        Term::Literal(literal) => literal.value().to_owned(),
        _ => "TRIPLE".to_owned(),
    };
    triple.each_ref().map(name).join(" ")
}

#[test]
fn each_profile_has_its_rules_by_name() {
    let core = "rdfs2 rdfs3 rdfs5 rdfs7 rdfs9 rdfs11";
    let rdfs = format!("rdfD2 {core} rdfs4a rdfs4b rdfs6 rdfs8 rdfs10 rdfs12 rdfs13");
    let owl = "prp-inv1 prp-inv2 prp-symp prp-trp prp-fp prp-ifp scm-eqc1 scm-eqc2 scm-eqp1 \
               scm-eqp2 eq-sym eq-trans eq-rep-s eq-rep-p eq-rep-o";
    let expected = [
        ("simple", ""),
        ("rdf", "rdfD2"),
        ("core", core),
        ("rdfs", &rdfs),
        ("rdfs-ext", &format!("{rdfs} scm-dom1 scm-rng1 scm-dom2 scm-rng2")),
        ("RDFS-Plus", &format!("{core} {owl}")),
    ];
    assert_eq!(expected.len() + ["owl-rl"].len(), Profile::ALL.len());
    for (name, names) in expected {
        for version in [RdfVersion::V1_1, RdfVersion::V1_2] {
            let profile = Profile::from_name(name).unwrap();
            let set = Semantics { profile, version, datatypes: Datatypes::ALL }.rules().unwrap();
            let found: Vec<_> = set.rules.iter().map(|rule| rule.name.as_str()).collect();
            assert_eq!(found.join(" "), names);
        }
    }
}

#[test]
fn owl_rl_names_every_rule_of_the_six_tables() {
    let tables = [
        ("eq", "ref sym trans rep-s rep-p rep-o diff1 diff2 diff3"),
        (
            "prp",
            "ap dom rng fp ifp irp symp asyp trp spo1 spo2 eqp1 eqp2 pdw adp inv1 inv2 key npa1 npa2",
        ),
        ("cls", "thing nothing1 nothing2 int1 int2 uni com svf1 svf2 avf hv1 hv2 oo"),
        ("cls", "maxc1 maxc2 maxqc1 maxqc2 maxqc3 maxqc4"),
        ("cax", "sco eqc1 eqc2 dw adc"),
        ("dt", "type1 type2 eq diff not-type"),
        (
            "scm",
            "cls sco eqc1 eqc2 op dp spo eqp1 eqp2 dom1 dom2 rng1 rng2 hv svf1 svf2 avf1 avf2 int uni",
        ),
    ];
    let names = tables
        .iter()
        .flat_map(|(table, rules)| rules.split(' ').map(move |it| format!("{table}-{it}")));
    let (names, semantics) =
        (HashSet::<_>::from_iter(names), semantics(Profile::OwlRl, RdfVersion::V1_1));
    let text = semantics.text();
    let words: HashSet<_> = text.split([' ', '\n', ',']).map(str::to_owned).collect();
    assert!(names.len() == 78 && names.is_subset(&words), "{:?}", names.difference(&words));
    let rules =
        semantics.rules().unwrap().rules.into_iter().chain(semantics.list_rules().unwrap().rules);
    let found: HashSet<_> = rules.map(|rule| rule.name).filter(|name| name != "LIST").collect();
    // The others have no premise, or are eq-ref and those of datatypes.
    assert!(found.is_subset(&names) && found.len() == 78 - 3 - 1 - 5, "{found:?}");
}

#[test]
fn there_are_8_rdf_axioms_and_38_rdfs_axioms_and_rdf_1_2_adds_4() {
    let count = |profile, version| {
        let facts = semantics(profile, version).rules().unwrap().facts;
        let axioms = facts.iter().map(short).filter(|fact| !fact.ends_with("type Datatype"));
        axioms.collect::<HashSet<_>>().len()
    };
    let counts = |version| Profile::ALL.iter().map(|&p| count(p, version)).collect::<Vec<_>>();
    assert_eq!(counts(RdfVersion::V1_1), [0, 8, 0, 8 + 38, 8 + 38, 0, 11]);
    assert_eq!(counts(RdfVersion::V1_2), [0, 9, 0, 8 + 38 + 4, 8 + 38 + 4, 0, 11]);
}

#[test]
fn rdfs1_types_the_recognised_datatypes() {
    let typed = |version, datatypes| {
        let facts = Semantics { profile: Profile::Rdfs, version, datatypes }.rules().unwrap().facts;
        let name = |fact| Some(short(fact).strip_suffix(" type Datatype")?.to_owned());
        facts.iter().filter_map(name).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(typed(RdfVersion::V1_1, set("")), "string langString");
    assert_eq!(typed(RdfVersion::V1_2, set("int")), "string langString dirLangString int");
}

#[test]
fn simple_entailment_recognises_datatypes_only_when_given_some() {
    let simple = semantics(Profile::Simple, RdfVersion::V1_1);
    assert_eq!(simple.recognised(), Datatypes::NONE);
    let given = Semantics { datatypes: set("int"), ..simple };
    assert_eq!(given.recognised(), set("int string rdf:langString"));
}

#[test]
fn a_membership_property_has_the_axioms_of_its_profile() {
    let seventh = NamedNode::new_unchecked("http://www.w3.org/1999/02/22-rdf-syntax-ns#_7");
    let axioms = |profile| -> Vec<_> {
        let all = semantics(profile, RdfVersion::V1_1).facts_of(seventh.as_ref().into(), |_| true);
        all.iter().map(|fact| short(&fact.triple)).collect()
    };
    let expected = [
        "_7 type Property",
        "_7 type ContainerMembershipProperty",
        "_7 domain Resource",
        "_7 range Resource",
    ];
    assert_eq!(axioms(Profile::Rdfs), expected);
    assert_eq!(axioms(Profile::Rdf), expected[..1]);
    assert_eq!(axioms(Profile::Core), expected[..0]);
}

#[test]
fn rdf_1_2_looks_inside_triple_terms() {
    let iri = |name: &str| NamedNode::new_unchecked(format!("a:{name}"));
    let inner = Triple::new(iri("s"), iri("_1"), Literal::new_typed_literal("x", xsd::STRING));
    let term = Term::from(Triple::new(iri("t"), rdf::VALUE, inner));
    let facts = |profile, version| -> Vec<_> {
        let is_membership = |term: TermRef<'_>| term == iri("_1").as_ref().into();
        let facts = semantics(profile, version).facts_of(term.as_ref(), is_membership);
        let show =
            |rule: Option<_>, triple| format!("{}: {}", rule.unwrap_or("axiom"), short(triple));
        facts.iter().map(|fact| show(fact.rule, &fact.triple)).collect()
    };
    let under_rdf = [
        "rdfD2: value type Property",
        "rdfD2: _1 type Property",
        "GrdfD1: x type string",
        "axiom: _1 type Property",
    ];
    assert_eq!(facts(Profile::Rdf, RdfVersion::V1_2), under_rdf);
    let under_rdfs = facts(Profile::Rdfs, RdfVersion::V1_2);
    let count = |fact| under_rdfs.iter().filter(|found| *found == fact).count();
    assert_eq!(count("rdfs14: TRIPLE type Proposition"), 2);
    assert_eq!((count("rdfs4a: s type Resource"), count("rdfs4b: x type Resource")), (1, 1));
    assert!(facts(Profile::Rdfs, RdfVersion::V1_1).is_empty());
    assert!(facts(Profile::Core, RdfVersion::V1_2).is_empty());
}
