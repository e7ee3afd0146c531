//! The settings of a reasoner, and its start.

use std::fmt;
use std::num::NonZero;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use oxrdf::NamedNodeRef;
use thence_rules::{Profile, RdfVersion, RuleSet, Semantics};

use super::reasoner::Reasoner;
use crate::dataflow::{Fabric, Workers};
use crate::maintain::Maintainer;
use crate::program::{Limits, Program};
use crate::runtime::{Error, ErrorKind};

/// More threads than this only slow each other down, since every worker talks to every other.
const MOST_THREADS: usize = 256;

/// The settings of a [`Reasoner`], which are fixed for its life.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    profile: Profile,
    version: RdfVersion,
    datatypes: Option<Datatypes>,
    threads: Option<usize>,
    rules: Vec<RuleSource>,
    rules_base: Option<String>,
    limits: Limits,
}

#[derive(Clone, Debug)]
enum RuleSource {
    Text { name: String, text: String },
    Path(PathBuf),
}

impl Reasoner {
    /// The default settings, to be changed.
    pub fn builder() -> Builder {
        Builder::default()
    }

    fn start(program: Arc<Program>, threads: usize) -> Result<Self, Error> {
        let workers = Workers::start(program.clone(), Fabric::local(threads)?)?;
        Ok(Self { maintainer: Maintainer::new(program, workers.into())? })
    }
}

impl Builder {
    /// The rules and axioms. The default is [`Profile::Rdfs`].
    pub fn profile(mut self, profile: Profile) -> Self {
        self.profile = profile;
        self
    }

    /// The edition of RDF Semantics. The default is 1.1.
    pub fn rdf_version(mut self, version: RdfVersion) -> Self {
        self.version = version;
        self
    }

    /// The datatypes to recognise beyond the mandatory ones. The default is none or, under
    /// [`Profile::OwlRl`], those of OWL 2 RL.
    pub fn datatypes(mut self, datatypes: Datatypes) -> Self {
        self.datatypes = Some(datatypes);
        self
    }

    /// How many threads read, reason and write: from 1 to 256. The default is one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Adds the rules and facts of an N3 document. Errors and proofs call it `name`.
    pub fn rules(mut self, name: impl Into<String>, n3: impl Into<String>) -> Self {
        self.rules.push(RuleSource::Text { name: name.into(), text: n3.into() });
        self
    }

    /// Adds the rules and facts of an N3 file, which [`Builder::build`] reads.
    pub fn rules_path(mut self, path: impl Into<PathBuf>) -> Self {
        self.rules.push(RuleSource::Path(path.into()));
        self
    }

    /// How long a chain of terms one commit may make, each computed by a rule from the one before. The
    /// default is 1,200. A longer one is an error of the kind [`ErrorKind::Limit`].
    pub fn max_term_chain(mut self, terms: u32) -> Self {
        self.limits.chain = terms;
        self
    }

    /// How large a term a rule may compute, unless it is given one as large. The default is 256 KiB. A larger
    /// one is an error of the kind [`ErrorKind::Limit`].
    pub fn max_term_size(mut self, bytes: usize) -> Self {
        self.limits.bytes = bytes;
        self
    }

    /// Resolves the relative IRIs of all rules against this, rather than each file's own URL.
    pub fn rules_base(mut self, iri: impl Into<String>) -> Self {
        self.rules_base = Some(iri.into());
        self
    }

    /// The rules and axioms of the profile, as an N3 document that [`Builder::rules`] would accept.
    pub fn profile_text(&self) -> String {
        self.semantics().text()
    }

    /// Starts a reasoner in which nothing is asserted yet.
    ///
    /// # Errors
    /// If a rule file cannot be read or is refused, or the threads cannot start.
    pub fn build(self) -> Result<Reasoner, Error> {
        Reasoner::start(self.program()?, self.thread_count()?)
    }

    fn semantics(&self) -> Semantics {
        let &Self { profile, version, datatypes, .. } = self;
        let usual = (profile == Profile::OwlRl).then(thence_rules::Datatypes::owl_rl);
        Semantics {
            profile,
            version,
            datatypes: datatypes.map(|it| it.0).or(usual).unwrap_or_default(),
        }
    }

    pub(crate) fn thread_count(&self) -> Result<usize, Error> {
        match self.threads {
            None => {
                Ok(std::thread::available_parallelism().map_or(1, NonZero::get).min(MOST_THREADS))
            }
            Some(threads @ 1..=MOST_THREADS) => Ok(threads),
            Some(threads) => {
                let message = format!(
                    "the number of threads must be from 1 to {MOST_THREADS}, not {threads}"
                );
                Err(Error::new(ErrorKind::Setting, message))
            }
        }
    }

    pub(crate) fn program(&self) -> Result<Arc<Program>, Error> {
        let own = (1..).zip(&self.rules).map(|(number, source)| {
            source.parse(self.rules_base.as_deref(), &format!("r{number}_"))
        });
        let mut program = Program::new(self.semantics(), own.collect::<Result<_, _>>()?)?;
        program.limits = self.limits;
        Ok(program.into())
    }
}

impl RuleSource {
    fn parse(&self, base: Option<&str>, blank_prefix: &str) -> Result<RuleSet, Error> {
        let (name, text, url) = match self {
            Self::Text { name, text } => (name.clone(), text.clone(), None),
            Self::Path(path) => {
                let name = path.display().to_string();
                let text = std::fs::read_to_string(path)
                    .map_err(|error| Error::from(error).placed(&name, "", None))?;
                (name, text, thence_loader::file_url(path))
            }
        };
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(&text);
        RuleSet::parse(&name, text, base.or(url.as_deref()), blank_prefix).map_err(|error| {
            Error::new(ErrorKind::Rules, error.message).placed(&name, text, error.offset)
        })
    }
}

/// A set of datatypes whose literals are known by their values.
///
/// It parses from `all`, `none`, or prefixed names and IRIs between commas, such as
/// `xsd:integer,rdf:JSON`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Datatypes(thence_rules::Datatypes);

impl Datatypes {
    /// Only those that the profile always recognises.
    pub const NONE: Self = Self(thence_rules::Datatypes::NONE);
    /// The RDF-compatible XSD datatypes, `rdf:XMLLiteral`, `rdf:JSON` and the tagged strings.
    pub const ALL: Self = Self(thence_rules::Datatypes::ALL);

    /// The IRIs of the members.
    pub fn iter(self) -> impl Iterator<Item = NamedNodeRef<'static>> {
        self.0.iter().map(thence_rules::Datatype::iri)
    }
}

impl FromStr for Datatypes {
    type Err = Error;

    fn from_str(list: &str) -> Result<Self, Error> {
        list.parse()
            .map(Self)
            .map_err(|error: thence_rules::Error| Error::new(ErrorKind::Setting, error.message))
    }
}

impl fmt::Debug for Datatypes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter().map(NamedNodeRef::as_str)).finish()
    }
}

#[cfg(test)]
mod tests {
    use oxrdf::{NamedNode, Triple};
    use thence_loader::{ReadOptions, Source};
    use thence_rules::{Guard, Slot};

    use super::*;
    use crate::program::{Head, Plan};

    const PREFIXES: &str =
        "@prefix : <a:> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .";

    /// A reasoner whose workers panic when this premise has a match.
    fn doomed(premise: &str) -> Reasoner {
        let text = format!("{PREFIXES} {{ {premise} }} => {{ :x a :y }} .");
        let rules = RuleSet::parse("a.n3", &text, None, "").unwrap();
        let mut program = Program::new(Semantics::default(), vec![rules]).unwrap();
        let (own, plans) = (program.rules.all.len() as u32 - 1, &mut program.plans);
        // Its match makes an instance of a plan that reads a variable which the match lacks.
        let instance = Head::Instance(plans.all.len() as u32);
        plans.all.iter_mut().find(|plan| plan.rule == own).unwrap().heads = vec![instance];
        let guards = vec![Guard { sides: [Slot::Variable(7); 2], is_equal: true }];
        plans.all.push(Plan { variables: 8, guards, ..Plan::default() });
        Reasoner::start(program.into(), 2).unwrap()
    }

    fn change(reasoner: &mut Reasoner, load: &str, unload: &str) -> Result<(), Error> {
        let mut transaction = reasoner.transaction();
        let source =
            |text| Source::reader("a.trig", std::io::Cursor::new(format!("{PREFIXES}{text}")));
        transaction.load(source(load), &ReadOptions::new())?;
        if !unload.is_empty() {
            transaction.unload(source(unload), &ReadOptions::new())?;
        }
        transaction.commit().map(drop)
    }

    fn state(reasoner: &Reasoner) -> (String, u64, u64, usize) {
        let (mut text, len) = (Vec::new(), reasoner.len());
        let options = crate::WriteOptions::new().format(crate::Format::NQuads).sort(true);
        reasoner.write(&mut text, &options).unwrap();
        let typed =
            reasoner.matching(None, None, Some(oxrdf::vocab::rdfs::RESOURCE.into())).count();
        (String::from_utf8(text).unwrap(), len, reasoner.term_count(), typed)
    }

    #[test]
    fn after_a_worker_fails_look_ups_answer_from_the_last_whole_commit() {
        let old = ":A rdfs:subClassOf :B . :x a :A ; :p 'old' . :g { :x :p 'old', 'named' }";
        // The fatal triple is demanded only once a round has been stored.
        let fatal = ":B rdfs:subClassOf :C . :q rdfs:subPropertyOf :fatal . :h { :x a :A ; :q :ly, 'new'@en }";
        for start in ["", old] {
            let mut reasoner = doomed("?x :fatal :ly");
            change(&mut reasoner, start, "").unwrap();
            let before = state(&reasoner);
            assert_eq!(change(&mut reasoner, fatal, start).unwrap_err().kind(), ErrorKind::Worker);
            assert_eq!(state(&reasoner), before);
            assert_eq!(change(&mut reasoner, old, "").unwrap_err().kind(), ErrorKind::Worker);
            assert_eq!(state(&reasoner), before);
        }
    }

    #[test]
    fn a_worker_that_fails_during_a_question_leaves_no_assumption_behind() {
        // The terms of a conclusion are assumed to be resources.
        let mut reasoner = doomed(":new a rdfs:Resource");
        let (before, new) = (state(&reasoner), || NamedNode::new_unchecked("a:new"));
        let error = reasoner.entails([&Triple::new(new(), new(), new())], None).unwrap_err();
        assert_eq!((error.kind(), state(&reasoner)), (ErrorKind::Worker, before));
    }
}
