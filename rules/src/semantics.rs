//! Which rules, axioms and datatypes a choice of profile comes to.

use std::fmt::Write as _;
use std::sync::LazyLock;

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNodeRef, Term, TermRef};

use crate::{Datatype, Datatypes, Error, Profile, RdfVersion, RuleSet};

const RDF_MEMBERSHIP: &str = include_str!("../profiles/rdf-membership.ttl");
const RDFS_MEMBERSHIP: &str = include_str!("../profiles/rdfs-membership.ttl");
const PROPOSITION: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/2000/01/rdf-schema#Proposition");

/// Everything that decides what a graph entails, apart from users' rules.
#[derive(Clone, Copy, Debug, Default)]
pub struct Semantics {
    /// The rules and axioms.
    pub profile: Profile,
    /// The edition of the specification.
    pub version: RdfVersion,
    /// The datatypes recognised beyond the mandatory ones.
    pub datatypes: Datatypes,
}

/// A triple that holds because some term occurs.
#[derive(Clone, Debug)]
pub struct Fact {
    /// The rule that says so, or `None` for an axiom of `rdf:_n`.
    pub rule: Option<&'static str>,
    /// A generalised triple.
    pub triple: [Term; 3],
}

impl Semantics {
    /// Whether rdfD2, GrdfD1 and the RDF axioms hold.
    pub fn has_rdf(self) -> bool {
        self.profile == Profile::Rdf || self.has_rdfs()
    }

    /// Whether rdfs2, 3, 5, 7, 9 and 11 hold, by these names or others.
    pub fn has_core(self) -> bool {
        !matches!(self.profile, Profile::Simple | Profile::Rdf)
    }

    /// Whether all RDFS rules and axioms hold.
    pub fn has_rdfs(self) -> bool {
        matches!(self.profile, Profile::Rdfs | Profile::RdfsExt)
    }

    /// Whether the rules of OWL 2 RL hold.
    pub fn has_owl(self) -> bool {
        self.profile == Profile::OwlRl
    }

    /// The datatypes whose literals have values. Simple entailment proper has none.
    pub fn recognised(self) -> Datatypes {
        if self.profile == Profile::Simple && self.datatypes == Datatypes::NONE {
            return Datatypes::NONE;
        }
        let always = self.datatypes.with(Datatype::STRING).with(Datatype::LANG_STRING);
        if self.version == RdfVersion::V1_2 {
            always.with(Datatype::DIR_LANG_STRING)
        } else {
            always
        }
    }

    /// The datatypes whose literals are instances of them.
    pub fn typing(self) -> Datatypes {
        if self.has_rdf() || self.has_owl() { self.recognised() } else { Datatypes::NONE }
    }

    /// The rules and axioms as one N3 document.
    pub fn text(self) -> String {
        let is_1_2 = self.version == RdfVersion::V1_2;
        let files = [
            (self.has_rdf(), include_str!("../profiles/rdf.n3")),
            (self.has_core() && !self.has_owl(), include_str!("../profiles/core.n3")),
            (self.has_rdfs(), include_str!("../profiles/rdfs.n3")),
            (self.profile == Profile::RdfsExt, include_str!("../profiles/rdfs-ext.n3")),
            (self.profile == Profile::RdfsPlus, include_str!("../profiles/rdfs-plus.n3")),
            (self.has_owl(), include_str!("../profiles/owl-rl.n3")),
            (self.has_rdf(), include_str!("../profiles/rdf-axioms.ttl")),
            (self.has_rdf() && is_1_2, include_str!("../profiles/rdf-axioms-1.2.ttl")),
            (self.has_rdfs(), include_str!("../profiles/rdfs-axioms.ttl")),
            (self.has_rdfs() && is_1_2, include_str!("../profiles/rdfs-axioms-1.2.ttl")),
        ];
        let (mut prefixes, mut body) = (Vec::new(), String::new());
        for line in files.iter().filter(|(holds, _)| *holds).flat_map(|(_, text)| text.lines()) {
            if !line.starts_with("@prefix") {
                body.extend([line, "\n"]);
            } else if !prefixes.contains(&line) {
                prefixes.push(line);
            }
        }
        if self.has_rdfs() || self.has_owl() {
            let rule = if self.has_owl() { "dt-type1" } else { "rdfs1" };
            let _ = writeln!(body, "\n# By {rule}, each recognised datatype is a datatype.");
            let recognised = self.recognised().iter().map(Datatype::iri);
            for datatype in recognised.chain(self.has_owl().then_some(rdfs::LITERAL)) {
                let _ = writeln!(body, "{datatype} a rdfs:Datatype .");
            }
        }
        if self.has_rdf() {
            body.push_str("\n# Built in: each of rdf:_1, rdf:_2, ... has these axioms while it occurs in an asserted triple.\n");
            let texts =
                [RDF_MEMBERSHIP].into_iter().chain(self.has_rdfs().then_some(RDFS_MEMBERSHIP));
            body.extend(
                texts
                    .flat_map(str::lines)
                    .filter(|line| line.starts_with("rdf:_n"))
                    .flat_map(|line| ["#   ", line, "\n"]),
            );
        }
        let prefixes: String = prefixes.iter().flat_map(|line| [line, "\n"]).collect();
        format!("# The profile {}.\n{prefixes}{body}", self.profile)
    }

    /// What [`Semantics::text`] says.
    ///
    /// # Errors
    /// Only if one of our own files is wrong.
    pub fn rules(self) -> Result<RuleSet, Error> {
        RuleSet::parse(self.profile.name(), &self.text(), None, "")
    }

    /// The rules that walk a list, which [`Semantics::text`] has as comments. Their file says how to read them.
    ///
    /// # Errors
    /// Only if that file is wrong.
    pub fn list_rules(self) -> Result<RuleSet, Error> {
        let text = if self.has_owl() { include_str!("../profiles/owl-rl-lists.n3") } else { "" };
        RuleSet::parse(self.profile.name(), text, None, "")
    }

    /// The axioms of `rdf:_n`, which stands for each of `rdf:_1`, `rdf:_2` and so on.
    pub fn membership_axioms(self) -> impl Iterator<Item = &'static [Term; 3]> {
        static TEMPLATES: LazyLock<[RuleSet; 2]> = LazyLock::new(|| {
            [RDF_MEMBERSHIP, RDFS_MEMBERSHIP]
                .map(|text| RuleSet::parse("", text, None, "").unwrap_or_default())
        });
        let templates = &TEMPLATES[..usize::from(self.has_rdf()) + usize::from(self.has_rdfs())];
        templates.iter().flat_map(|set| &set.facts)
    }

    /// What holds because an `rdf:_n` or a triple term occurs. `is_membership` tells the former.
    pub fn facts_of(
        self,
        mut term: TermRef<'_>,
        is_membership: impl Fn(TermRef<'_>) -> bool,
    ) -> Vec<Fact> {
        let axioms = |term: TermRef<'_>| {
            let term = term.into_owned();
            self.membership_axioms().map(move |[_, p, o]| Fact {
                rule: None,
                triple: [term.clone(), p.clone(), o.clone()],
            })
        };
        if is_membership(term) {
            return axioms(term).collect();
        }
        let mut facts = Vec::new();
        if !self.has_rdf() || self.version != RdfVersion::V1_2 {
            return facts;
        }
        let typed = |rule, term: TermRef<'_>, class: NamedNodeRef<'_>| Fact {
            rule: Some(rule),
            triple: [term.into_owned(), rdf::TYPE.into(), class.into()],
        };
        while let TermRef::Triple(triple) = term {
            let [s, p, o] = [
                triple.subject.as_ref().into(),
                triple.predicate.as_ref().into(),
                triple.object.as_ref(),
            ];
            facts.push(typed("rdfD2", p, rdf::PROPERTY));
            if self.has_rdfs() {
                facts.extend([
                    typed("rdfs14", term, PROPOSITION),
                    typed("rdfs4a", s, rdfs::RESOURCE),
                    typed("rdfs4b", o, rdfs::RESOURCE),
                ]);
            }
            if let TermRef::Literal(literal) = o
                && self.typing().get(literal.datatype()).is_some()
            {
                facts.push(typed("GrdfD1", o, literal.datatype()));
            }
            let members = [s, p, o].into_iter().filter(|&part| is_membership(part));
            facts.extend(members.flat_map(axioms));
            term = o;
        }
        facts
    }
}
