//! The workloads: which input is closed under which rules, and by which peers.

use std::sync::LazyLock;

use anyhow::Result;
use clap::ValueEnum;
use thence_benches::shapes::{Shape, document};
use thence_rules::{Profile, RuleSet, Semantics};

use crate::bench::Bench;
use crate::input::{Form, Input};
use crate::roster::Tool;

const SMALL: usize = 1_300_000;
const CHAIN: usize = 2_500;
const LUBM: &str = "../data/lubm/lubm-10.nt.zst";
const LUBM_10: Input = Input::Ontology { name: "owl-lubm-10", path: LUBM, copies: 1 };
const LINKS: &[&str] = &["../owl/dbpedia-links.nt.zst"];
const MUSEUM: &[&str] = &["museum/cidoc_crm_v5.0.4.n3", "museum/amon-carter.nt.gz"];
const KBPEDIA: &[&str] = &["kbpedia/kbpedia.nt.zst"];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Case {
    pub(crate) name: &'static str,
    /// Cases with the same closure have the same name here, and are checked against each other.
    pub(crate) closure: &'static str,
    pub(crate) input: Input,
    pub(crate) profile: Profile,
    /// N3 rules on top of the profile.
    pub(crate) own_rules: Option<&'static str>,
    /// The same for Nemo, where they are more than [`Case::rules`] can give it.
    pub(crate) nemo_rules: Option<&'static str>,
    /// For thence, which otherwise takes all cores.
    pub(crate) threads: Option<usize>,
    /// Those that run by default. Others could, but would add many minutes.
    pub(crate) peers: &'static [Tool],
}

/// Every case, in the order they run.
pub(crate) fn all() -> Vec<Case> {
    use Profile::{Rdfs, RdfsPlus, Simple};
    use Tool::{Ascent, Copy, Jena, Nemo, Owlrl, Sophia, Souffle, Sparq};

    let lubm = |triples| Input::generated("lubm", triples);
    let everyone = &[Copy, Nemo, Jena, Souffle, Sparq, Ascent];
    let small = Case::new("lubm-small", lubm(SMALL), everyone);
    let large = large();
    let chain = Case::new("chain", Input::generated("chain", CHAIN), &[Nemo, Souffle, Ascent]);
    let closed_chain = Input::generated("closed-chain", CHAIN);
    let own_rules = Some(include_str!("own-rule.n3"));
    let museum = Input::Real { name: "museum", files: MUSEUM };
    let kbpedia = Input::Real { name: "kbpedia", files: KBPEDIA };
    let cases = [
        Case::new("ten-triples", Input::generated("chain", 11), &[Copy, Nemo]).under(Rdfs),
        Case::new("lubm-tiny-rdfs", lubm(SMALL / 50), &[Nemo, Sophia, Owlrl]).under(Rdfs),
        small,
        Case { peers: &[Nemo, Jena], ..small.in_form("lubm-small-turtle", Form::Turtle) },
        Case::new("lubm-small-rdfs", small.input, &[Nemo, Sophia]).under(Rdfs),
        Case { own_rules, ..Case::new("lubm-small-own-rule", small.input, &[Nemo]).under(Rdfs) },
        Case::new("lubm-small-rdfs-plus", small.input, &[Nemo, Souffle, Sparq]).under(RdfsPlus),
        large,
        Case::new("lubm-large-rdfs", large.input, &[]).under(Rdfs),
        large.in_form("lubm-large-gzipped", Form::Gzipped),
        Case { threads: Some(1), ..large.twin("lubm-large-1-thread") },
        Case { threads: Some(2), ..large.twin("lubm-large-2-threads") },
        chain,
        Case { input: closed_chain, peers: &[Copy], ..chain.twin("closed-chain").under(Simple) },
        Case::new("ragged", Input::generated("ragged", 1_000_000), everyone),
        Case::new("museum", museum, everyone),
        Case::new("kbpedia", kbpedia, &[Copy, Nemo, Souffle, Ascent]),
        Case::new("dbpedia-links", Input::Real { name: "links", files: LINKS }, &[Copy, Souffle]),
    ];
    cases.into_iter().chain(ontologies()).chain(n3()).chain(shapes()).collect()
}

fn ontologies() -> [Case; 6] {
    use Tool::{Owlrl, Reasonable, Sparq};

    let case = |name, path, copies, peers| {
        Case::new(name, Input::Ontology { name, path, copies }, peers).under(Profile::OwlRl)
    };
    let lubm = case("owl-lubm-10", LUBM, 1, &[Sparq]);
    [
        case("owl-go-cam", "go-cam", 1, &[Sparq, Reasonable, Owlrl]),
        case("owl-brick", "brick", 1, &[Sparq, Reasonable, Owlrl]),
        case("owl-fhkb", "fhkb", 1, &[Sparq, Reasonable]),
        lubm,
        Case::new("owl-lubm-10-core", lubm.input, &[]),
        case("owl-lubm-10-ten-times", LUBM, 10, &[]),
    ]
}

/// A rule of each kind that is more than Datalog, and Deep Taxonomy as rules.
fn n3() -> [Case; 3] {
    static TAXONOMY: LazyLock<String> = LazyLock::new(|| {
        let rule = |n| format!("{{ ?x a :C{n} }} => {{ ?x a :C{0} , :I{0} , :J{0} }} .\n", n + 1);
        document(&(0..10_000).map(rule).collect::<String>())
    });
    let taxonomy = Case::new("n3-deep-taxonomy", Input::generated("taxonomy", 1), &[Tool::Eye]);
    [
        Case::new("n3-lubm-10-without", LUBM_10, &[]),
        Case {
            own_rules: Some(include_str!("conditions.n3")),
            nemo_rules: Some(include_str!("conditions.rls")),
            ..Case::new("n3-lubm-10", LUBM_10, &[Tool::Nemo])
        },
        Case { own_rules: Some(&TAXONOMY), ..taxonomy.under(Profile::Simple) },
    ]
}

/// A case for each shape.
pub(crate) fn shapes() -> impl Iterator<Item = Case> {
    static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
        let case = |&shape: &Shape| {
            let (name, peers) = (&*shape.name().leak(), &[Tool::Nemo, Tool::Souffle, Tool::Sparq]);
            let case = Case::new(name, Input::generated(name, shape.size()), peers);
            Case {
                own_rules: shape.rules().map(|text| &*text.leak()),
                ..case.under(shape.profile())
            }
        };
        Shape::value_variants().iter().map(case).collect()
    });
    CASES.iter().copied()
}

/// 13 million LUBM-style triples under `core`.
pub(crate) fn large() -> Case {
    let peers = &[Tool::Copy, Tool::Nemo, Tool::Souffle];
    Case::new("lubm-large", Input::generated("lubm", 10 * SMALL), peers)
}

/// LUBM-10, or generated triples like it where it is missing or too large.
pub(crate) fn lubm_10(bench: &Bench) -> Input {
    let is_real = LUBM_10.is_available() && bench.shrink.get() == 1;
    if is_real { LUBM_10 } else { Input::generated("lubm", SMALL) }
}

impl Case {
    fn new(name: &'static str, input: Input, peers: &'static [Tool]) -> Self {
        let profile = Profile::Core;
        let (own_rules, nemo_rules, threads) = Default::default();
        Self { name, closure: name, input, profile, own_rules, nemo_rules, threads, peers }
    }

    fn under(self, profile: Profile) -> Self {
        Self { profile, ..self }
    }

    /// Another way for thence to reach the same closure.
    fn twin(self, name: &'static str) -> Self {
        Self { name, peers: &[], ..self }
    }

    fn in_form(self, name: &'static str, form: Form) -> Self {
        Self { input: self.input.in_form(form), ..self.twin(name) }
    }

    /// The rules and axioms, parsed from the very text that thence runs. Those that Nemo has its own
    /// text for are left out.
    pub(crate) fn rules(&self) -> Result<RuleSet> {
        let mut all = Semantics { profile: self.profile, ..Semantics::default() }.rules()?;
        let own = self.own_rules.filter(|_| self.nemo_rules.is_none()).unwrap_or_default();
        let own = RuleSet::parse(self.name, own, None, "")?;
        all.rules.extend(own.rules);
        all.facts.extend(own.facts);
        Ok(all)
    }
}
