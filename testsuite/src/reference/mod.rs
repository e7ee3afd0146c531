//! A reasoner that is slow and plainly right. It shares nothing with the engine, not even rule files.

pub mod owl;
mod rule;
mod specification;
pub mod stratified;

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;
use thence::{Profile, RdfVersion};

pub use self::rule::{Bindings, Rule, substitute, unify};
use crate::names::{self, Fact, Facts, Name};

/// Rules and axioms.
#[derive(Clone, Debug)]
pub struct Reference {
    /// The rules, to which a test may add.
    pub rules: Vec<Rule>,
    /// The axioms, to which a test may add.
    pub axioms: Facts,
    /// The datatypes to which GrdfD1 or dt-type2 applies.
    pub typing: Vec<Name>,
    has_rdf: bool,
    has_rdfs: bool,
    has_owl: bool,
    is_1_2: bool,
}

impl Reference {
    /// A profile, which recognises `datatypes` as well as the mandatory ones.
    pub fn new(profile: Profile, version: RdfVersion, datatypes: &[Name]) -> Self {
        let (has_rdfs, is_1_2) =
            (matches!(profile, Profile::Rdfs | Profile::RdfsExt), version == RdfVersion::V1_2);
        let mandatory = ["xsd:string", "rdf:langString"]
            .into_iter()
            .chain(is_1_2.then_some("rdf:dirLangString"));
        let (has_rdf, has_owl) = (has_rdfs || profile == Profile::Rdf, profile == Profile::OwlRl);
        let typing =
            mandatory.chain(datatypes.iter().copied()).filter(|_| has_rdf || has_owl).collect_vec();
        let (rules, mut axioms) = match has_owl {
            true => (owl::rules(), owl::axioms()),
            false => {
                (specification::rules(profile), specification::axioms(has_rdf, has_rdfs, is_1_2))
            }
        };
        axioms.extend(
            typing
                .iter()
                .filter(|_| has_rdfs || has_owl)
                .map(|&datatype| [datatype, "rdf:type", "rdfs:Datatype"]),
        );
        Self { rules, axioms, typing, has_rdf, has_rdfs, has_owl, is_1_2 }
    }

    /// The legal triples of the closure.
    pub fn closure(&self, asserted: &Facts) -> Facts {
        self.generalised_closure(asserted)
            .into_iter()
            .filter(|&fact| names::is_legal(fact))
            .collect()
    }

    /// Applies every rule to everything, until nothing is new.
    pub fn generalised_closure(&self, asserted: &Facts) -> Facts {
        let mut known: Facts = asserted.iter().copied().chain(self.axioms_of(asserted)).collect();
        loop {
            let index = index(&known);
            let mut found = known
                .iter()
                .flat_map(|&fact| self.built_in(fact))
                .map(|(_, fact)| fact)
                .collect_vec();
            for rule in self.rules.iter().filter(|rule| !rule.conclusions.is_empty()) {
                for bindings in solutions(rule, &index) {
                    found.extend(rule.conclusions.iter().map(|&it| substitute(it, &bindings)));
                }
            }
            if self.has_owl {
                found.extend(owl::by_lists(&known).into_iter().map(|(_, fact)| fact));
            }
            found.retain(|fact| !index.contains_key(&fact.map(Some)));
            if found.is_empty() {
                return known;
            }
            known.extend(found);
        }
    }

    /// The rules of OWL 2 RL that conclude false and have a match, once eq-ref, dt-eq and dt-diff hold. Two
    /// of the recognised datatypes are taken to have no value in common.
    pub fn clashes(&self, asserted: &Facts) -> BTreeSet<Name> {
        let value = |term: Name| {
            let datatype = datatype(term).filter(|it| self.typing.contains(it))?;
            let number = term.split('"').nth(1).and_then(|it| it.parse::<i64>().ok());
            Some((datatype, number.filter(|_| datatype == "xsd:integer").ok_or(term)))
        };
        let samples = ["\"some\"", "\"some\"@en", "\"some\"@en--ltr", "\"77\"^^xsd:integer"];
        let samples =
            samples.into_iter().filter_map(|term| Some([term, "rdf:type", value(term)?.0]));
        let mut truths: Facts = asserted.iter().copied().chain(samples).collect();
        let terms: BTreeSet<Name> =
            self.generalised_closure(&truths).into_iter().flatten().collect();
        let twins = terms.iter().cartesian_product(&terms);
        let twins = twins.filter(|&(a, b)| a == b || value(a).is_some() && value(a) == value(b));
        truths.extend(twins.map(|(&a, &b)| [a, "owl:sameAs", b]));
        let known = self.generalised_closure(&truths);
        let index = index(&known);
        let rules = self
            .rules
            .iter()
            .filter(|it| it.conclusions.is_empty() && !solutions(it, &index).is_empty());
        let by_values = known.iter().filter_map(|&[s, p, o]| match p {
            "owl:sameAs" if value(s).zip(value(o)).is_some_and(|(a, b)| a != b) => Some("dt-diff"),
            "rdf:type" if self.typing.contains(&o) => {
                let mut others = self.typing.iter().filter(|&&it| it != o);
                others.any(|&it| known.contains(&[s, p, it])).then_some("dt-not-type")
            }
            _ => None,
        });
        rules.map(|rule| rule.name).chain(owl::clashes_by_lists(&known)).chain(by_values).collect()
    }

    /// The axioms, with those of each `rdf:_n` that occurs.
    pub fn axioms_of(&self, asserted: &Facts) -> Facts {
        let inner = asserted.iter().flat_map(|&fact| self.nested(fact)).map(|(_, parts)| parts);
        let terms = asserted.iter().copied().chain(inner).flatten();
        let is_number = |text: &str| {
            !text.is_empty() && !text.starts_with('0') && text.chars().all(|c| c.is_ascii_digit())
        };
        let members =
            terms.filter(|term| self.has_rdf && term.strip_prefix("rdf:_").is_some_and(is_number));
        members
            .flat_map(|member| specification::membership(member, self.has_rdfs))
            .chain(self.axioms.iter().copied())
            .collect()
    }

    /// What the rules that look inside terms conclude from one triple, with their names.
    pub fn built_in(&self, fact: Fact) -> Vec<(Name, Fact)> {
        let typed = |term: Name| {
            datatype(term)
                .filter(|datatype| self.typing.contains(datatype))
                .map(|datatype| ("GrdfD1", [term, "rdf:type", datatype]))
        };
        let mut found = Vec::from_iter(typed(fact[2]));
        if self.has_owl {
            let literal = datatype(fact[2]).map(|_| [fact[2], "rdf:type", "rdfs:Literal"]);
            return found
                .into_iter()
                .map(|it| it.1)
                .chain(literal)
                .map(|it| ("dt-type2", it))
                .collect();
        }
        for (whole, [s, p, o]) in self.nested(fact) {
            found.extend(typed(o).into_iter().chain([("rdfD2", [p, "rdf:type", "rdf:Property"])]));
            let types = [
                ("rdfs14", whole, "rdfs:Proposition"),
                ("rdfs4a", s, "rdfs:Resource"),
                ("rdfs4b", o, "rdfs:Resource"),
            ];
            found.extend(
                types
                    .into_iter()
                    .filter(|_| self.has_rdfs)
                    .map(|(rule, term, class)| (rule, [term, "rdf:type", class])),
            );
        }
        found
    }

    /// The triple terms in a triple's object, with their parts, if rules look inside them.
    fn nested(&self, [.., object]: Fact) -> impl Iterator<Item = (Name, Fact)> + use<> {
        let open = |term| Some((term, names::parts(term)?));
        std::iter::successors(
            open(object).filter(|_| self.is_1_2 && self.has_rdf),
            move |&(_, [.., inner])| open(inner),
        )
    }
}

/// The triples that have some terms in some places.
type Index = HashMap<[Option<Name>; 3], Vec<Fact>>;

fn index(known: &Facts) -> Index {
    let mut index = Index::new();
    for (&fact, open) in known.iter().cartesian_product(0..8) {
        let pattern = std::array::from_fn(|at| (open >> at & 1 == 0).then_some(fact[at]));
        index.entry(pattern).or_default().push(fact);
    }
    index
}

fn solutions(rule: &Rule, index: &Index) -> Vec<Bindings> {
    let mut solutions = rule.premises.iter().fold(vec![Bindings::new()], |solutions, &premise| {
        solutions.iter().flat_map(|bindings| matches(premise, bindings, index)).collect()
    });
    solutions.retain(|bindings| rule.admits(bindings));
    solutions
}

fn matches(pattern: Fact, bindings: &Bindings, index: &Index) -> Vec<Bindings> {
    let pattern = substitute(pattern, bindings);
    let candidates = index.get(&pattern.map(|slot| (!slot.starts_with('?')).then_some(slot)));
    candidates.into_iter().flatten().filter_map(|&fact| unify(pattern, fact, bindings)).collect()
}

/// The datatype of a literal.
pub fn datatype(term: Name) -> Option<Name> {
    Some(match term.strip_prefix('"')?.rsplit_once('"')?.1 {
        "" => "xsd:string",
        tag if tag.contains("--") => "rdf:dirLangString",
        tag if tag.starts_with('@') => "rdf:langString",
        suffix => &suffix[2..],
    })
}
