use std::fmt;
use std::num::NonZero;
use std::path::PathBuf;
use std::str::FromStr;

use oxrdf::NamedNodeRef;
use thence_rules::{Profile, RdfVersion, RuleSet, Semantics};

use crate::dataflow::Fabric;
use crate::rulebook::Rulebook;
use crate::{Error, ErrorKind, Reasoner};

/// More threads than this only slow each other down, since every worker talks to every other.
const MOST_THREADS: usize = 256;

/// The settings of a [`Reasoner`], which are fixed for its life.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    semantics: Semantics,
    threads: Option<usize>,
    rules: Vec<RuleSource>,
    rules_base: Option<String>,
}

#[derive(Clone, Debug)]
enum RuleSource {
    Text { name: String, text: String },
    Path(PathBuf),
}

impl Builder {
    /// The rules and axioms. The default is [`Profile::Rdfs`].
    pub fn profile(mut self, profile: Profile) -> Self {
        self.semantics.profile = profile;
        self
    }

    /// The edition of RDF Semantics. The default is 1.1.
    pub fn rdf_version(mut self, version: RdfVersion) -> Self {
        self.semantics.version = version;
        self
    }

    /// The datatypes to recognise beyond the mandatory ones. The default is none.
    pub fn datatypes(mut self, datatypes: Datatypes) -> Self {
        self.semantics.datatypes = datatypes.0;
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

    /// Resolves the relative IRIs of all rules against this, rather than each file's own URL.
    pub fn rules_base(mut self, iri: impl Into<String>) -> Self {
        self.rules_base = Some(iri.into());
        self
    }

    /// The rules and axioms of the profile, as an N3 document that [`Builder::rules`] would accept.
    pub fn profile_text(&self) -> String {
        self.semantics.text()
    }

    /// Starts a reasoner in which nothing is asserted yet.
    ///
    /// # Errors
    /// If a rule file cannot be read or is not positive Datalog, or the threads cannot start.
    pub fn build(self) -> Result<Reasoner, Error> {
        Reasoner::start(self.rulebook()?, Fabric::local(self.thread_count()?)?)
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

    pub(crate) fn rulebook(&self) -> Result<Rulebook, Error> {
        let own = (1..).zip(&self.rules).map(|(number, source)| {
            source.parse(self.rules_base.as_deref(), &format!("r{number}_"))
        });
        Rulebook::new(self.semantics, own.collect::<Result<_, _>>()?)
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
