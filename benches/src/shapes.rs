//! Graphs and rules that are hard for their shape, and not for their size.

use std::io;

use clap::ValueEnum;
use fastrand::Rng;
use itertools::Itertools;
use thence_rules::Profile;

use crate::vocabulary::NAMESPACE;
use crate::{Emit, Generator};

const PREFIXES: [(&str, &str); 7] = [
    ("", NAMESPACE),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("list", "http://www.w3.org/2000/10/swap/list#"),
    ("log", "http://www.w3.org/2000/10/swap/log#"),
    ("math", "http://www.w3.org/2000/10/swap/math#"),
];

/// The rules of [`Shape::ManyRules`].
const RULES: usize = 100;

/// A kind of workload.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Shape {
    /// A chain of classes, each with an instance
    Taxonomy,
    /// The closure of that
    ClosedTaxonomy,
    /// Classes with an instance and four superclasses each
    Tangled,
    /// One sequence, with the axioms of each rdf:_n
    Sequence,
    /// A chain of a property that is declared transitive
    Transitive,
    /// A square grid, and a rule of transitivity
    Grid,
    /// Records that all have one value of an inverse functional property
    SharedKey,
    /// Named things that are the same in threes
    SameAs,
    /// A rule that hands a type along a chain
    Reach,
    /// Two rules that take turns along a chain, which is no known shape
    Recursion,
    /// Subjects with 100 predicates, and a rule that joins each to the next
    ManyRules,
    /// People in ten towns, and a rule whose first two premises join each to a tenth of all
    JoinOrder,
    /// Triangles around one hub
    Triangles,
}

/// A [`Shape`] with this many nodes.
#[derive(Clone, Copy, Debug)]
pub struct Shaped(pub Shape, pub usize);

/// The IRI of a name such as `:a` or `rdf:type`.
pub fn iri(name: &str) -> String {
    let expand =
        |(prefix, start)| Some(format!("{start}{}", name.strip_prefix(prefix)?.strip_prefix(':')?));
    PREFIXES.into_iter().find_map(expand).unwrap_or_else(|| name.to_owned())
}

/// Some N3, after the prefixes that it may use.
pub fn document(text: &str) -> String {
    PREFIXES.iter().map(|(name, iri)| format!("@prefix {name}: <{iri}> .\n")).join("") + text
}

impl Shape {
    /// What the command line calls it.
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    /// How many nodes it has in the benchmarks.
    pub fn size(self) -> usize {
        match self {
            Self::ClosedTaxonomy | Self::SharedKey => 1_000,
            Self::Taxonomy | Self::Tangled | Self::Transitive => 1_500,
            Self::Grid => 2_025,
            Self::ManyRules => 8_000,
            Self::Reach | Self::Recursion => 20_000,
            Self::Sequence | Self::Triangles => 100_000,
            Self::JoinOrder => 200_000,
            Self::SameAs => 300_000,
        }
    }

    /// The profile that it is closed under.
    pub fn profile(self) -> Profile {
        match self {
            Self::Taxonomy | Self::ClosedTaxonomy | Self::Tangled => Profile::Core,
            Self::Sequence => Profile::Rdfs,
            Self::Transitive | Self::SharedKey | Self::SameAs => Profile::RdfsPlus,
            _ => Profile::Simple,
        }
    }

    /// The rules that it adds to that, as N3.
    pub fn rules(self) -> Option<String> {
        let joins =
            |p| format!("{{ ?a :p{p} ?b . ?b :p{} ?c }} => {{ ?a :q{p} ?c }} .", (p + 1) % RULES);
        Some(document(&match self {
            Self::Grid => "{ ?a :next ?b . ?b :next ?c } => { ?a :next ?c } .".to_owned(),
            Self::Reach => "{ ?a a :Even . ?a :next ?b } => { ?b a :Even } .".to_owned(),
            Self::Recursion => "{ ?a a :Even . ?a :next ?b } => { ?b a :Odd } .
                { ?a a :Odd . ?a :next ?b } => { ?b a :Even } ."
                .to_owned(),
            Self::ManyRules => (0..RULES).map(joins).join("\n"),
            Self::JoinOrder => {
                "{ ?a :town ?t . ?b :town ?t . ?a :knows ?b } => { ?a :visits ?b } .".to_owned()
            }
            Self::Triangles => {
                "{ ?a :next ?b . ?b :next ?c . ?c :next ?a } => { ?a :side ?b } .".to_owned()
            }
            _ => return None,
        }))
    }
}

impl Shaped {
    /// The triples about one node, as names with spaces between them.
    pub fn statements(self, n: usize) -> Vec<String> {
        let (Self(shape, size), mut rng) = (self, Rng::with_seed(n as u64));
        let (next, first) = ((n + 1 < size).then_some(n + 1), (n == 0).then_some(()));
        let mut all = Vec::new();
        match shape {
            Shape::Taxonomy | Shape::ClosedTaxonomy | Shape::Tangled => {
                let (classes, parents) = match shape {
                    Shape::ClosedTaxonomy => (n..size, (n + 1..size).collect()),
                    Shape::Tangled => (n..n + 1, (0..4).map(|_| n + rng.usize(1..40)).collect()),
                    _ => (n..n + 1, Vec::from_iter(next)),
                };
                all.extend(parents.iter().unique().map(|m| format!(":C{n} rdfs:subClassOf :C{m}")));
                all.extend(classes.map(|m| format!(":x{n} rdf:type :C{m}")));
            }
            Shape::Sequence => {
                all.push(format!(":list rdf:_{} :x{n}", n + 1));
                let axioms = [
                    "rdf:type rdfs:ContainerMembershipProperty",
                    "rdfs:domain rdfs:Resource",
                    "rdfs:range rdfs:Resource",
                ];
                all.extend(axioms.map(|axiom| format!("rdf:_{} {axiom}", n + 1)));
            }
            Shape::Transitive | Shape::Reach | Shape::Recursion => {
                all.extend(next.map(|m| format!(":x{n} :next :x{m}")));
                let start = if shape != Shape::Transitive {
                    ":x0 rdf:type :Even"
                } else {
                    ":next rdf:type owl:TransitiveProperty"
                };
                all.extend(first.map(|()| start.to_owned()));
            }
            Shape::Grid => {
                let side = size.isqrt();
                let (right, below) =
                    (next.filter(|m| m % side > 0), Some(n + side).filter(|&m| m < size));
                all.extend(right.into_iter().chain(below).map(|m| format!(":x{n} :next :x{m}")));
            }
            Shape::SharedKey => {
                all.push(format!(":x{n} :key :none"));
                all.extend(
                    first.map(|()| ":key rdf:type owl:InverseFunctionalProperty".to_owned()),
                );
            }
            Shape::SameAs => {
                all.extend(next.filter(|m| m % 3 > 0).map(|m| format!(":x{n} owl:sameAs :x{m}")));
                all.push(format!(":x{n} :name :name{n}"));
            }
            Shape::ManyRules => {
                all.extend((0..RULES).map(|p| format!(":x{n} :p{p} :x{}", rng.usize(..size))))
            }
            Shape::JoinOrder => {
                all.push(format!(":x{n} :knows :x{}", rng.usize(..size) / 10 * 10 + n % 10));
                all.push(format!(":x{n} :town :town{}", n % 10));
            }
            Shape::Triangles => {
                all.extend(next.filter(|m| m % 2 > 0).map(|m| format!(":x{n} :next :x{m}")));
                all.extend([format!(":hub :next :x{n}"), format!(":x{n} :next :hub")]);
            }
        }
        all
    }
}

impl Generator for Shaped {
    fn generate(&self, emit: &mut Emit<'_>) -> io::Result<()> {
        for statement in (0..self.1).flat_map(|n| self.statements(n)) {
            let terms = statement.split(' ').map(|name| format!("<{}>", iri(name))).collect_vec();
            emit([&terms[0], &terms[1], &terms[2]])?;
        }
        Ok(())
    }
}
