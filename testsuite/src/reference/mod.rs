//! A reasoner that is slow and plainly right. It shares nothing with the engine, not even rule files.

mod rule;
mod specification;

use std::collections::HashMap;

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
    /// The datatypes to which GrdfD1 applies.
    pub typing: Vec<Name>,
    has_rdfs: bool,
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
        let typing = mandatory
            .chain(datatypes.iter().copied())
            .filter(|_| has_rdfs || profile == Profile::Rdf)
            .collect_vec();
        let mut axioms = specification::axioms(!typing.is_empty(), has_rdfs, is_1_2);
        axioms.extend(
            typing
                .iter()
                .filter(|_| has_rdfs)
                .map(|&datatype| [datatype, "rdf:type", "rdfs:Datatype"]),
        );
        Self { rules: specification::rules(profile), axioms, typing, has_rdfs, is_1_2 }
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
            let mut index = Index::new();
            for (&fact, open) in known.iter().cartesian_product(0..8) {
                let pattern = std::array::from_fn(|at| (open >> at & 1 == 0).then_some(fact[at]));
                index.entry(pattern).or_default().push(fact);
            }
            let mut found = known
                .iter()
                .flat_map(|&fact| self.built_in(fact))
                .map(|(_, fact)| fact)
                .collect_vec();
            for rule in &self.rules {
                let solutions =
                    rule.premises.iter().fold(vec![Bindings::new()], |solutions, &premise| {
                        solutions
                            .iter()
                            .flat_map(|bindings| matches(premise, bindings, &index))
                            .collect()
                    });
                for bindings in solutions.iter().filter(|bindings| rule.admits(bindings)) {
                    found.extend(
                        rule.conclusions.iter().map(|&conclusion| substitute(conclusion, bindings)),
                    );
                }
            }
            found.retain(|fact| !index.contains_key(&fact.map(Some)));
            if found.is_empty() {
                return known;
            }
            known.extend(found);
        }
    }

    /// The axioms, with those of each `rdf:_n` that occurs.
    pub fn axioms_of(&self, asserted: &Facts) -> Facts {
        let inner = asserted.iter().flat_map(|&fact| self.nested(fact)).map(|(_, parts)| parts);
        let terms = asserted.iter().copied().chain(inner).flatten();
        let is_number = |text: &str| {
            !text.is_empty() && !text.starts_with('0') && text.chars().all(|c| c.is_ascii_digit())
        };
        let members = terms.filter(|term| {
            !self.typing.is_empty() && term.strip_prefix("rdf:_").is_some_and(is_number)
        });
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
            open(object).filter(|_| self.is_1_2 && !self.typing.is_empty()),
            move |&(_, [.., inner])| open(inner),
        )
    }
}

/// The triples that have some terms in some places.
type Index = HashMap<[Option<Name>; 3], Vec<Fact>>;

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
