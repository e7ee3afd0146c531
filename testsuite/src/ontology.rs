//! Seeded ontologies, with every construct of OWL 2 RL, and lists of every shape.

use fastrand::Rng;
use itertools::Itertools;

use crate::names::{self, Fact, Name};
use crate::reference::owl::CARDINALITIES;

/// Each capital letter is drawn anew: a class, a property, an individual, a value, a cardinality, or
/// a list of the first three. `N` is the axiom's own node, and `p` one property throughout.
const AXIOMS: &[&str] = &[
    "C rdfs:subClassOf C, C rdf:type owl:Class",
    "C owl:equivalentClass C",
    "p rdfs:subPropertyOf P, p rdf:type owl:ObjectProperty",
    "P owl:equivalentProperty P, P rdf:type owl:DatatypeProperty",
    "P rdfs:domain C",
    "P rdfs:range C",
    "P owl:inverseOf P",
    "P rdf:type owl:SymmetricProperty",
    "P rdf:type owl:TransitiveProperty",
    "P rdf:type owl:FunctionalProperty",
    "P rdf:type owl:InverseFunctionalProperty",
    "P rdf:type owl:IrreflexiveProperty",
    "P rdf:type owl:AsymmetricProperty",
    "P owl:propertyDisjointWith P",
    "I owl:sameAs I",
    "I owl:differentFrom I",
    "C owl:disjointWith C",
    "C owl:complementOf C",
    "C owl:intersectionOf (C)",
    "N owl:intersectionOf (C), N owl:equivalentClass C",
    "C owl:unionOf (C)",
    "C owl:oneOf (I)",
    "P owl:propertyChainAxiom (P)",
    "P owl:propertyChainAxiom (P)",
    "C owl:hasKey (P)",
    "C owl:hasKey (p), I p I",
    "N rdf:type owl:AllDifferent, N owl:members (I)",
    "N rdf:type owl:AllDifferent, N owl:distinctMembers (I)",
    "N rdf:type owl:AllDisjointClasses, N owl:members (C)",
    "N rdf:type owl:AllDisjointProperties, N owl:members (P)",
    "N owl:sourceIndividual I, N owl:assertionProperty P, N owl:targetIndividual I",
    "N owl:sourceIndividual I, N owl:assertionProperty P, N owl:targetValue V",
    "N owl:onProperty P, N owl:someValuesFrom C, N rdfs:subClassOf C",
    "N owl:onProperty P, N owl:someValuesFrom C, C rdfs:subClassOf N",
    "N owl:onProperty P, N owl:allValuesFrom C, C rdfs:subClassOf N",
    "N owl:onProperty P, N owl:allValuesFrom C, N rdfs:subClassOf C",
    "N owl:onProperty P, N owl:hasValue I, N owl:equivalentClass C",
    "N owl:onProperty P, N owl:hasValue V, N owl:equivalentClass C",
    "N owl:onProperty P, N owl:maxCardinality K, C rdfs:subClassOf N",
    "N owl:onProperty P, N owl:maxQualifiedCardinality K, N owl:onClass C, C rdfs:subClassOf N",
];
const DATA: &[&str] = &["I P I", "I P I", "I P I", "I P V", "I rdf:type C", "I rdf:type C"];

const CLASSES: &[Name] = &[":A", ":B", ":C", ":A", ":B", ":C", ":D", "owl:Thing"];
const PROPERTIES: &[Name] = &[":p", ":q", ":r"];
const INDIVIDUALS: &[Name] = &[":a", ":b", ":c", ":d", "_:x"];
const VALUES: &[Name] = &["\"s\"", "\"t\"@en", "\"1\"^^xsd:integer", "\"01\"^^xsd:integer"];
const ODD: &[Name] = &[
    ":A",
    ":p",
    ":a",
    ":cell1",
    "rdf:type",
    "rdf:first",
    "rdf:rest",
    "rdf:nil",
    "rdfs:subClassOf",
    "rdfs:Literal",
    "owl:sameAs",
    "owl:Nothing",
    "xsd:integer",
];

struct Writer<'a> {
    rng: &'a mut Rng,
    oddness: f64,
    facts: Vec<Fact>,
    cells: Vec<Name>,
}

/// Some axioms and data. `oddness` is how often a term is out of its place, or a list is malformed.
pub(crate) fn draw(rng: &mut Rng, oddness: f64) -> Vec<Fact> {
    // A few kinds at a time meet each other more often than all would.
    let kinds = (0..rng.usize(2..8)).map(|_| AXIOMS[rng.usize(..AXIOMS.len())]).collect_vec();
    let axioms = (0..rng.usize(3..9)).map(|_| kinds[rng.usize(..kinds.len())]).collect_vec();
    let data = (0..rng.usize(6..16)).map(|_| DATA[rng.usize(..DATA.len())]).collect_vec();
    let mut writer = Writer { rng, oddness, facts: Vec::new(), cells: Vec::new() };
    for (number, template) in axioms.into_iter().chain(data).enumerate() {
        let own = [names::keep(&format!("_:axiom{number}")), writer.pick(PROPERTIES)];
        for fact in template.split(',') {
            let terms = fact.split_whitespace().map(|word| writer.term(word, own)).collect_array();
            writer.facts.extend(terms);
        }
    }
    writer.facts
}

impl Writer<'_> {
    fn pick(&mut self, names: &[Name]) -> Name {
        names[self.rng.usize(..names.len())]
    }

    fn term(&mut self, word: Name, own @ [node, property]: [Name; 2]) -> Name {
        match word {
            "C" | "P" | "I" if self.rng.f64() < self.oddness / 6.0 => self.pick(ODD),
            "C" => self.pick(CLASSES),
            "P" => self.pick(PROPERTIES),
            "I" => self.pick(INDIVIDUALS),
            "V" => self.pick(VALUES),
            "K" => {
                let is_one = self.rng.u8(..4) > 0;
                self.pick(&CARDINALITIES[usize::from(is_one)])
            }
            "N" => node,
            "p" => property,
            _ if word.starts_with('(') => self.list(&word[1..2], own),
            constant => constant,
        }
    }

    /// It may fork, loop, or share its end with another.
    fn list(&mut self, member: Name, own: [Name; 2]) -> Name {
        let mut rest = "rdf:nil";
        for _ in 0..[0, 1, 2, 2, 2, 2, 3, 3, 4, 5, 6][self.rng.usize(..11)] {
            let (cell, first) =
                (names::keep(&format!(":cell{}", self.cells.len())), self.term(member, own));
            self.cells.push(cell);
            self.facts.extend([[cell, "rdf:first", first], [cell, "rdf:rest", rest]]);
            if self.rng.f64() < self.oddness / 2.0 {
                let (other, first) =
                    (self.cells[self.rng.usize(..self.cells.len())], self.term(member, own));
                let odd = [
                    [cell, "rdf:first", first],
                    [cell, "rdf:rest", other],
                    [other, "rdf:rest", cell],
                ];
                self.facts.push(odd[self.rng.usize(..3)]);
            }
            rest = cell;
        }
        rest
    }
}
