//! The names of the profiles, and of the editions of RDF.

use std::fmt;

/// A set of rules and axioms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// No rules and no axioms.
    Simple,
    /// RDF entailment: rdfD2, GrdfD1 and the RDF axioms.
    Rdf,
    /// The six RDFS rules that say something new: rdfs2, 3, 5, 7, 9 and 11, with no axioms.
    Core,
    /// RDFS entailment: [`Profile::Rdf`], rdfs1 to rdfs13 and the RDFS axioms.
    #[default]
    Rdfs,
    /// [`Profile::Rdfs`], with domains and ranges carried up subclasses and down sub-properties.
    RdfsExt,
    /// [`Profile::Core`], with the OWL 2 RL rules for `owl:sameAs`, equivalence, and inverse,
    /// symmetric, transitive, functional and inverse functional properties.
    RdfsPlus,
    /// All rules of OWL 2 RL, without its optional axiomatic triples.
    OwlRl,
}

impl Profile {
    /// Every profile.
    pub const ALL: &[Self] = &[
        Self::Simple,
        Self::Rdf,
        Self::Core,
        Self::Rdfs,
        Self::RdfsExt,
        Self::RdfsPlus,
        Self::OwlRl,
    ];

    /// The name, such as `rdfs-ext`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Simple => "simple",
            Self::Rdf => "rdf",
            Self::Core => "core",
            Self::Rdfs => "rdfs",
            Self::RdfsExt => "rdfs-ext",
            Self::RdfsPlus => "rdfs-plus",
            Self::OwlRl => "owl-rl",
        }
    }

    /// The profile with this name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|profile| profile.name().eq_ignore_ascii_case(name))
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The edition of RDF Semantics to follow. The syntax of RDF 1.2 is read and written under either.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RdfVersion {
    /// RDF 1.1: triple terms are terms like any other.
    #[default]
    V1_1,
    /// RDF 1.2: triple terms are propositions, and `rdf:dirLangString` is recognised.
    V1_2,
}
