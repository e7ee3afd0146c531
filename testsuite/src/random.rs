//! Seeded graphs and rules, with the vocabulary, blank nodes, literals and `rdf:_n` in every position.

use std::ops::Range;

use fastrand::Rng;
use thence::Profile;

use crate::names::{self, Fact, Facts, Name};
use crate::ontology;
use crate::reference::{Rule, substitute};

const OWN: &[Name] = &[":a", ":b", ":c", ":d", ":e", ":f"];
const SCHEMA: &[Name] =
    &["rdf:type", "rdfs:subClassOf", "rdfs:subPropertyOf", "rdfs:domain", "rdfs:range"];
const VOCABULARY: &[Name] = &[
    "rdfs:Class",
    "rdfs:Resource",
    "rdf:Property",
    "rdfs:Datatype",
    "rdfs:Literal",
    "rdfs:ContainerMembershipProperty",
    "rdfs:member",
    "xsd:string",
    "xsd:integer",
    "rdf:langString",
    "rdfs:Proposition",
    "rdf:reifies",
    "rdf:_1",
    "rdf:_2",
    "rdf:_18446744073709551617",
    "rdf:_01",
    "rdf:_0",
];
const OWL_PROPERTIES: &[Name] =
    &["owl:sameAs", "owl:inverseOf", "owl:equivalentClass", "owl:equivalentProperty"];
const OWL_CLASSES: &[Name] = &[
    "owl:SymmetricProperty",
    "owl:TransitiveProperty",
    "owl:FunctionalProperty",
    "owl:InverseFunctionalProperty",
];
const BLANK: &[Name] = &["_:x", "_:y", "_:z"];
const LITERALS: &[Name] = &[
    "\"s\"",
    "\"t\"",
    "\"s\"@en",
    "\"s\"@en--ltr",
    "\"1\"^^xsd:integer",
    "\"01\"^^xsd:integer",
    "\"s\"^^:a",
];
const VARIABLES: &[Name] = &["?u", "?v", "?w", "?x"];

/// Sets of rules, in which `P`, `Q` and `R` stand for any properties, and `C` and `D` for any terms.
const SHAPES: &[&str] = &[
    "?x P ?y => ?x Q ?y",
    "?x P ?y => ?y Q ?x",
    "?x P ?y => ?x a C, ?y a D",
    "?x a C => ?x a D",
    "?x a C, ?x a D => ?x P C",
    "?c P ?d, ?x a ?c, ?x a ?d => ?x Q ?d",
    "?c P ?d, ?x a ?d, ?x a ?c => ?x a C",
    "?p P ?q, ?x ?p ?y => ?y ?q ?x",
    "?c P ?d, ?x a ?d => ?x a ?c",
    "?x ?p ?y => ?y ?p ?x",
    "?x P ?y, ?y P ?z => ?x P ?z",
    "?x P ?y, ?y P ?z, ?x log:notEqualTo ?z => ?x P ?z",
    "?p a C, ?x ?p ?y, ?y ?p ?z => ?x ?p ?z",
    "?x P ?y, ?y P ?z => ?x P ?z; ?x P ?y => ?y P ?x",
    "?x P ?y, ?y P ?z => ?x P ?z; ?x P ?y, ?y P ?x => ?x Q ?y",
    "?x P ?y, ?y P ?z => ?x P ?z; ?x P ?y, ?y Q ?z => ?x R ?z",
    "?x P ?y, ?y Q ?z => ?x R ?z",
    "?x P ?y, ?y Q ?z, ?z R ?x => ?x P ?z",
    "?x P ?y => ?x Q ?y; ?x Q ?y, ?y P ?z => ?x Q ?z",
    "?x P ?y => ?x Q ?y; ?x P ?y, ?y Q ?z => ?x Q ?z",
    "?x P ?y, ?y Q ?z => ?x Q ?z",
    "?x Q ?y, ?y P ?z => ?x Q ?z",
    "?x a C, ?x P ?y => ?y a C",
    "?x a C, ?y P ?x, ?y a D => ?y a C",
    "?x a ?c, ?x P ?y => ?y a ?c",
    "?x Q C, ?x P ?y => ?y Q C",
    "C Q ?x, ?x P ?y, ?x log:notEqualTo D => C Q ?y",
    "?x a C, ?x P ?y => ?y a D; ?x a D, ?x P ?y => ?y a C",
    "?x P ?y, ?x ?p ?z => ?y ?p ?z",
    "?x a C, ?x ?p ?y, ?y ?q ?z => ?x P ?z",
    "?x ?p ?y, ?y ?q ?x, ?p log:notEqualTo ?q => ?p P ?q",
    "C ?p ?y, ?x ?q ?y, ?x ?p D => ?x Q ?y",
    "?x P ?k, ?y P ?k => ?x owl:sameAs ?y",
    "?x P ?k, ?y P ?k, ?x a C, ?y a C, ?x log:notEqualTo ?y => ?x owl:sameAs ?y",
    "?k P ?x, ?k P ?y => ?x Q ?y; ?x Q ?y => ?y Q ?x; ?x Q ?y, ?y Q ?z => ?x Q ?z",
    "?x P ?y => ?y P ?x; ?x P ?y, ?y P ?z => ?x P ?z; ?x P ?y, ?x ?p ?o => ?y ?p ?o; \
     ?x P ?y, ?s ?x ?o => ?s ?y ?o; ?x P ?y, ?s ?p ?x => ?s ?p ?y",
];

/// The seeds of a test. `THENCE_TEST_SEEDS=1000..2000` runs others.
///
/// # Panics
/// If that variable is not a range.
pub fn seeds(count: u64) -> Range<u64> {
    let range = |text: String| {
        text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?))
    };
    std::env::var("THENCE_TEST_SEEDS")
        .map_or(0..count, |text| range(text).expect("a range such as 0..100"))
}

/// A source of random triples and rules.
#[derive(Debug)]
pub struct Random {
    /// The numbers behind it.
    pub rng: Rng,
    /// How often the vocabulary stands where a user's term would.
    oddness: f64,
    has_owl: bool,
    /// Under `owl-rl`, the triples that most are drawn from. Any others would seldom make a whole axiom.
    ontology: Vec<Fact>,
}

impl Random {
    /// One that uses the vocabulary of `profile`, as oddly as the seed has it.
    pub fn new(seed: u64, profile: Profile) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (oddness, is_rl) = ([0.03, 0.15, 0.3, 0.5][rng.usize(..4)], profile == Profile::OwlRl);
        let ontology = if is_rl { ontology::draw(&mut rng, oddness) } else { Vec::new() };
        Self { rng, oddness, has_owl: is_rl || profile == Profile::RdfsPlus, ontology }
    }

    /// True with this probability.
    pub fn chance(&mut self, probability: f64) -> bool {
        self.rng.f64() < probability
    }

    /// One of `items`.
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    fn iri(&mut self) -> Name {
        let odd = if self.has_owl {
            [SCHEMA, SCHEMA, OWL_PROPERTIES]
        } else {
            [SCHEMA, SCHEMA, VOCABULARY]
        };
        let names = if self.chance(self.oddness) { self.pick(&odd) } else { OWN };
        self.pick(names)
    }

    fn subject(&mut self) -> Name {
        if self.chance(0.12) { self.pick(BLANK) } else { self.iri() }
    }

    fn predicate(&mut self) -> Name {
        match self.rng.u8(..10) {
            0 if self.has_owl => self.pick(OWL_PROPERTIES),
            0..6 => self.pick(SCHEMA),
            _ => self.iri(),
        }
    }

    /// A legal triple.
    pub fn fact(&mut self) -> Fact {
        if !self.ontology.is_empty() && self.chance(0.95) {
            return self.ontology[self.rng.usize(..self.ontology.len())];
        }
        let (s, p) = (self.subject(), self.predicate());
        let o = match self.rng.u8(..25) {
            0..3 => self.pick(LITERALS),
            3 => names::keep(&format!("<<( {} )>>", self.fact().join(" "))),
            4..16 if self.has_owl && p == "rdf:type" => self.pick(OWL_CLASSES),
            _ => self.subject(),
        };
        [s, p, o]
    }

    /// Up to `most` legal triples or, under `owl-rl` and for more than a few, nearly all of an ontology.
    pub fn graph(&mut self, most: usize) -> Facts {
        if !self.ontology.is_empty() && most > 8 {
            return self.ontology.iter().copied().filter(|_| self.rng.f64() < 0.97).collect();
        }
        (0..self.rng.usize(..=most)).map(|_| self.fact()).collect()
    }

    /// A generalised triple that a rule file can hold.
    pub fn constant_fact(&mut self) -> Fact {
        self.pattern(&[], 0.0)
    }

    fn pattern(&mut self, variables: &[Name], openness: f64) -> Fact {
        std::array::from_fn(|at| match at {
            _ if !variables.is_empty()
                && self.chance(if at == 1 { openness / 4.0 } else { openness }) =>
            {
                self.pick(variables)
            }
            _ if self.chance(0.06) => self.pick(&[LITERALS[0], LITERALS[2], LITERALS[4]]),
            1 => self.predicate(),
            _ => self.iri(),
        })
    }

    /// A few rules of the kinds that people write, which random ones seldom are.
    pub fn shaped_rules(&mut self) -> Vec<Rule> {
        let mut rules = Vec::new();
        for _ in 0..self.rng.usize(1..=3) {
            let terms = ["P", "Q", "R", "C", "D"].map(|letter| {
                let is_schema = letter > "D" && self.chance(0.4);
                (letter, if is_schema { self.predicate() } else { self.pick(OWN) })
            });
            for text in self.pick(SHAPES).split(';') {
                let mut rule = Rule::parse(names::keep(&format!("own{}: {text}", rules.len())));
                let all = [&mut rule.premises, &mut rule.guards, &mut rule.conclusions];
                all.into_iter().flatten().for_each(|it| *it = substitute(*it, &terms.into()));
                rules.push(rule);
            }
        }
        rules
    }

    /// A positive Datalog rule.
    pub fn rule(&mut self, name: Name) -> Rule {
        let premises: Vec<Fact> =
            (0..self.rng.usize(1..=3)).map(|_| self.pattern(VARIABLES, 0.8)).collect();
        let bound: Vec<Name> =
            premises.iter().flatten().copied().filter(|term| term.starts_with('?')).collect();
        let guards = (0..self.rng.usize(..5) / 3).map(|_| {
            let [left, _, right] = self.pattern(&bound, 0.8);
            [left, self.pick(&["log:equalTo", "log:notEqualTo", "log:notEqualTo"]), right]
        });
        let guards = guards.collect();
        let conclusions = (0..self.rng.usize(1..=2)).map(|_| self.pattern(&bound, 0.8)).collect();
        Rule { name, premises, guards, conclusions }
    }
}
