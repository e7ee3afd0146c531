//! OWL 2 RL, written out a second time. A list is walked along all its paths at once.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::rule::Rule;
use crate::names::{self, Fact, Facts, Name};

/// The rules with premises and no list. `ZERO` and `ONE` stand for each spelling of those numbers.
const RULES: &str = "\
eq-sym: ?a same ?b => ?b same ?a
eq-trans: ?a same ?b, ?b same ?c => ?a same ?c
eq-rep-s: ?a same ?b, ?a ?p ?o => ?b ?p ?o
eq-rep-p: ?a same ?b, ?s ?a ?o => ?s ?b ?o
eq-rep-o: ?a same ?b, ?s ?p ?a => ?s ?p ?b
eq-diff1: ?a same ?b, ?a owl:differentFrom ?b => false
prp-dom: ?p dom ?c, ?s ?p ?o => ?s a ?c
prp-rng: ?p rng ?c, ?s ?p ?o => ?o a ?c
prp-fp: ?p a owl:FunctionalProperty, ?s ?p ?a, ?s ?p ?b => ?a same ?b
prp-ifp: ?p a owl:InverseFunctionalProperty, ?a ?p ?o, ?b ?p ?o => ?a same ?b
prp-irp: ?p a owl:IrreflexiveProperty, ?a ?p ?a => false
prp-symp: ?p a owl:SymmetricProperty, ?s ?p ?o => ?o ?p ?s
prp-asyp: ?p a owl:AsymmetricProperty, ?s ?p ?o, ?o ?p ?s => false
prp-trp: ?p a owl:TransitiveProperty, ?a ?p ?b, ?b ?p ?c => ?a ?p ?c
prp-spo1: ?a sp ?b, ?s ?a ?o => ?s ?b ?o
prp-eqp1: ?a owl:equivalentProperty ?b, ?s ?a ?o => ?s ?b ?o
prp-eqp2: ?a owl:equivalentProperty ?b, ?s ?b ?o => ?s ?a ?o
prp-pdw: ?a owl:propertyDisjointWith ?b, ?s ?a ?o, ?s ?b ?o => false
prp-inv1: ?a owl:inverseOf ?b, ?s ?a ?o => ?o ?b ?s
prp-inv2: ?a owl:inverseOf ?b, ?s ?b ?o => ?o ?a ?s
prp-npa1: ?n owl:sourceIndividual ?s, ?n owl:assertionProperty ?p, ?n owl:targetIndividual ?o, ?s ?p ?o => false
prp-npa2: ?n owl:sourceIndividual ?s, ?n owl:assertionProperty ?p, ?n owl:targetValue ?o, ?s ?p ?o => false
cls-nothing2: ?s a owl:Nothing => false
cls-com: ?a owl:complementOf ?b, ?s a ?a, ?s a ?b => false
cls-svf1: ?r some ?c, ?r on ?p, ?s ?p ?o, ?o a ?c => ?s a ?r
cls-svf2: ?r some owl:Thing, ?r on ?p, ?s ?p ?o => ?s a ?r
cls-avf: ?r all ?c, ?r on ?p, ?s a ?r, ?s ?p ?o => ?o a ?c
cls-hv1: ?r owl:hasValue ?o, ?r on ?p, ?s a ?r => ?s ?p ?o
cls-hv2: ?r owl:hasValue ?o, ?r on ?p, ?s ?p ?o => ?s a ?r
cls-maxc1: ?r max ZERO, ?r on ?p, ?s a ?r, ?s ?p ?o => false
cls-maxc2: ?r max ONE, ?r on ?p, ?s a ?r, ?s ?p ?a, ?s ?p ?b => ?a same ?b
cls-maxqc1: ?r maxq ZERO, ?r on ?p, ?r owl:onClass ?c, ?s a ?r, ?s ?p ?o, ?o a ?c => false
cls-maxqc2: ?r maxq ZERO, ?r on ?p, ?r owl:onClass owl:Thing, ?s a ?r, ?s ?p ?o => false
cls-maxqc3: ?r maxq ONE, ?r on ?p, ?r owl:onClass ?c, ?s a ?r, ?s ?p ?a, ?a a ?c, ?s ?p ?b, ?b a ?c => ?a same ?b
cls-maxqc4: ?r maxq ONE, ?r on ?p, ?r owl:onClass owl:Thing, ?s a ?r, ?s ?p ?a, ?s ?p ?b => ?a same ?b
cax-sco: ?a sc ?b, ?s a ?a => ?s a ?b
cax-eqc1: ?a owl:equivalentClass ?b, ?s a ?a => ?s a ?b
cax-eqc2: ?a owl:equivalentClass ?b, ?s a ?b => ?s a ?a
cax-dw: ?a owl:disjointWith ?b, ?s a ?a, ?s a ?b => false
scm-cls: ?c a owl:Class => ?c sc ?c, ?c owl:equivalentClass ?c, ?c sc owl:Thing, owl:Nothing sc ?c
scm-sco: ?a sc ?b, ?b sc ?c => ?a sc ?c
scm-eqc1: ?a owl:equivalentClass ?b => ?a sc ?b, ?b sc ?a
scm-eqc2: ?a sc ?b, ?b sc ?a => ?a owl:equivalentClass ?b
scm-op: ?p a owl:ObjectProperty => ?p sp ?p, ?p owl:equivalentProperty ?p
scm-dp: ?p a owl:DatatypeProperty => ?p sp ?p, ?p owl:equivalentProperty ?p
scm-spo: ?a sp ?b, ?b sp ?c => ?a sp ?c
scm-eqp1: ?a owl:equivalentProperty ?b => ?a sp ?b, ?b sp ?a
scm-eqp2: ?a sp ?b, ?b sp ?a => ?a owl:equivalentProperty ?b
scm-dom1: ?p dom ?a, ?a sc ?b => ?p dom ?b
scm-dom2: ?b dom ?c, ?a sp ?b => ?a dom ?c
scm-rng1: ?p rng ?a, ?a sc ?b => ?p rng ?b
scm-rng2: ?b rng ?c, ?a sp ?b => ?a rng ?c
scm-hv: ?a owl:hasValue ?o, ?a on ?p, ?b owl:hasValue ?o, ?b on ?q, ?p sp ?q => ?a sc ?b
scm-svf1: ?a some ?c, ?a on ?p, ?b some ?d, ?b on ?p, ?c sc ?d => ?a sc ?b
scm-svf2: ?a some ?c, ?a on ?p, ?b some ?c, ?b on ?q, ?p sp ?q => ?a sc ?b
scm-avf1: ?a all ?c, ?a on ?p, ?b all ?d, ?b on ?p, ?c sc ?d => ?a sc ?b
scm-avf2: ?a all ?c, ?a on ?p, ?b all ?c, ?b on ?q, ?p sp ?q => ?b sc ?a";

/// The spellings of 0 and of 1 that tests use.
pub const CARDINALITIES: [[Name; 3]; 2] = [
    ["\"0\"^^xsd:nonNegativeInteger", "\"0\"^^xsd:integer", "\"-0\"^^xsd:int"],
    ["\"1\"^^xsd:nonNegativeInteger", "\"1\"^^xsd:integer", "\"01\"^^xsd:integer"],
];

pub(super) fn rules() -> Vec<Rule> {
    let lines = RULES.lines().cartesian_product(0..3).map(|(line, at)| {
        names::keep(
            &line.replace("ZERO", CARDINALITIES[0][at]).replace("ONE", CARDINALITIES[1][at]),
        )
    });
    lines.unique().map(Rule::parse).collect()
}

pub(super) fn axioms() -> Facts {
    let annotations = "rdfs:label rdfs:comment rdfs:seeAlso rdfs:isDefinedBy owl:deprecated owl:versionInfo \
                       owl:priorVersion owl:backwardCompatibleWith owl:incompatibleWith";
    let annotations =
        annotations.split_whitespace().map(|p| [p, "rdf:type", "owl:AnnotationProperty"]);
    let classes = ["owl:Thing", "owl:Nothing"].map(|class| [class, "rdf:type", "owl:Class"]);
    annotations.chain(classes).chain([["rdfs:Literal", "rdf:type", "rdfs:Datatype"]]).collect()
}

fn objects(known: &Facts, s: Name, p: Name) -> impl Iterator<Item = Name> {
    known.range([s, p, ""]..).take_while(move |it| it[..2] == [s, p]).map(|it| it[2])
}

fn pairs(known: &Facts, p: Name) -> impl Iterator<Item = [Name; 2]> {
    known.iter().filter(move |it| it[1] == p).map(|it| [it[0], it[2]])
}

/// The states in which some path of one cell or more comes to `rdf:nil`. `step` takes each member in turn.
fn fold<S: Clone + Ord>(
    known: &Facts,
    list: Name,
    starts: impl IntoIterator<Item = S>,
    step: impl Fn(&S, Name) -> Vec<S>,
) -> impl Iterator<Item = S> {
    let (mut open, mut reached) =
        (starts.into_iter().map(|it| (list, it)).collect_vec(), BTreeSet::new());
    while let Some((cell, state)) = open.pop() {
        let states =
            objects(known, cell, "rdf:first").flat_map(|member| step(&state, member)).collect_vec();
        let next = objects(known, cell, "rdf:rest").cartesian_product(states);
        open.extend(next.filter(|it| reached.insert(it.clone())));
    }
    reached.into_iter().filter(|&(cell, _)| cell == "rdf:nil").map(|(_, state)| state)
}

/// Each choice of `N` members at different places of one list.
fn choices<const N: usize>(known: &Facts, list: Name) -> impl Iterator<Item = [Name; N]> {
    let step = |chosen: &Vec<Name>, member| {
        [chosen.clone(), [&chosen[..], &[member]].concat()]
            .into_iter()
            .filter(|it| it.len() <= N)
            .collect()
    };
    fold(known, list, [Vec::new()], step).filter_map(|chosen| chosen.try_into().ok())
}

/// What the rules that walk a list conclude from `known` in one step, with their names.
pub fn by_lists(known: &Facts) -> Vec<(Name, Fact)> {
    let instances =
        |class| pairs(known, "rdf:type").filter(move |it| it[1] == class).map(|it| it[0]);
    let (terms, mut found) = (known.iter().map(|it| it[0]).dedup().collect_vec(), Vec::new());
    for [c, list] in pairs(known, "owl:intersectionOf") {
        let step = |&y: &Name, member| {
            Vec::from_iter(known.contains(&[y, "rdf:type", member]).then_some(y))
        };
        found.extend(
            fold(known, list, terms.clone(), step).map(|y| ("cls-int1", [y, "rdf:type", c])),
        );
        for [member] in choices(known, list) {
            found.extend(instances(c).map(|y| ("cls-int2", [y, "rdf:type", member])));
            found.push(("scm-int", [c, "rdfs:subClassOf", member]));
        }
    }
    for [c, list] in pairs(known, "owl:unionOf") {
        for [member] in choices(known, list) {
            found.extend(instances(member).map(|y| ("cls-uni", [y, "rdf:type", c])));
            found.push(("scm-uni", [member, "rdfs:subClassOf", c]));
        }
    }
    for [c, list] in pairs(known, "owl:oneOf") {
        found.extend(choices(known, list).map(|[y]| ("cls-oo", [y, "rdf:type", c])));
    }
    for [p, list] in pairs(known, "owl:propertyChainAxiom") {
        let step =
            |&[x, y]: &[Name; 2], member| objects(known, y, member).map(|z| [x, z]).collect();
        found.extend(
            fold(known, list, terms.iter().map(|&x| [x, x]), step)
                .map(|[x, z]| ("prp-spo2", [x, p, z])),
        );
    }
    for [c, list] in pairs(known, "owl:hasKey") {
        let step = |&(x, y): &(Name, Name), p| {
            Vec::from_iter(
                objects(known, x, p).any(|z| known.contains(&[y, p, z])).then_some((x, y)),
            )
        };
        let all = instances(c).cartesian_product(instances(c).collect_vec());
        found.extend(fold(known, list, all, step).map(|(x, y)| ("prp-key", [x, "owl:sameAs", y])));
    }
    found
}

/// The rules that walk a list, conclude false, and have a match.
pub(super) fn clashes_by_lists(known: &Facts) -> impl Iterator<Item = Name> {
    let kinds = [
        ("eq-diff2", "owl:AllDifferent", "owl:members"),
        ("eq-diff3", "owl:AllDifferent", "owl:distinctMembers"),
        ("cax-adc", "owl:AllDisjointClasses", "owl:members"),
        ("prp-adp", "owl:AllDisjointProperties", "owl:members"),
    ];
    kinds.into_iter().filter_map(|(rule, class, members)| {
        let axioms =
            pairs(known, members).filter(|&[x, _]| known.contains(&[x, "rdf:type", class]));
        let meet = |[a, b]: [Name; 2]| match rule {
            "cax-adc" => {
                pairs(known, "rdf:type").any(|[z, c]| c == a && known.contains(&[z, "rdf:type", b]))
            }
            "prp-adp" => pairs(known, a).any(|[u, v]| known.contains(&[u, b, v])),
            _ => known.contains(&[a, "owl:sameAs", b]),
        };
        axioms.flat_map(|[_, list]| choices(known, list)).any(meet).then_some(rule)
    })
}
