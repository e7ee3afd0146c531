//! The options that several commands share.

use std::path::PathBuf;

use anyhow::Result;
use bytesize::ByteSize;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use thence::{Builder, Datatypes, Profile, RdfVersion, Reasoner};

use crate::input::Input;

/// Below this many bytes of input, workers would spend longer on waking each other than on the work.
const TINY: u64 = 16 << 10;

/// What follows from what.
#[derive(Args)]
#[command(next_help_heading = "Semantics")]
pub(crate) struct Semantics {
    /// The rules and axioms
    #[arg(long, default_value = "rdfs", value_parser = profile(), ignore_case = true)]
    profile: Profile,
    /// Datatypes to recognise: all, none, or a list such as xsd:integer,rdf:JSON [default: none; for
    /// owl-rl, those of OWL 2 RL; for check, all]
    #[arg(long, value_name = "LIST")]
    datatypes: Option<Datatypes>,
    /// The edition of RDF Semantics; the syntax of 1.2 is read under either
    #[arg(long, value_name = "VERSION", default_value = "1.1")]
    rdf_version: Version,
}

#[derive(Clone, Copy, ValueEnum)]
enum Version {
    #[value(name = "1.1")]
    V1_1,
    #[value(name = "1.2")]
    V1_2,
}

impl Semantics {
    pub(crate) fn builder(&self, default_datatypes: Option<Datatypes>) -> Builder {
        let version = match self.rdf_version {
            Version::V1_1 => RdfVersion::V1_1,
            Version::V1_2 => RdfVersion::V1_2,
        };
        let builder = Reasoner::builder().profile(self.profile).rdf_version(version);
        self.datatypes.or(default_datatypes).into_iter().fold(builder, Builder::datatypes)
    }
}

/// All that a reasoner is built from.
#[derive(Args)]
pub(crate) struct Reasoning {
    #[command(flatten)]
    semantics: Semantics,
    /// Add the N3 rules and facts of a file to the profile (repeatable)
    #[arg(long, value_name = "FILE", help_heading = "Semantics")]
    pub(crate) rules: Vec<PathBuf>,
    /// Threads that read, reason and write [default: one for each core; one for a tiny input]
    #[arg(long, value_name = "N", help_heading = "Resources")]
    threads: Option<usize>,
    /// Stop with an error beyond this much memory, such as 8GiB [default: what the machine or
    /// container has left]
    #[arg(long, value_name = "SIZE", help_heading = "Resources")]
    max_memory: Option<ByteSize>,
    /// Stop with an error when rules make a longer chain of terms, each from the one before
    /// [default: 1200]
    #[arg(long, value_name = "N", help_heading = "Resources")]
    max_term_chain: Option<u32>,
    /// Stop with an error when a rule computes a larger term [default: 256KiB]
    #[arg(long, value_name = "SIZE", help_heading = "Resources")]
    max_term_size: Option<ByteSize>,
}

impl Reasoning {
    /// Starts to watch memory, and returns the settings.
    pub(crate) fn start(
        &self,
        input: &Input,
        default_datatypes: Option<Datatypes>,
    ) -> Result<Builder> {
        crate::memory::watch(self.max_memory)?;
        let builder = self.semantics.builder(default_datatypes);
        let mut builder = self.rules.iter().fold(builder, Builder::rules_path);
        builder = self.max_term_chain.into_iter().fold(builder, Builder::max_term_chain);
        if let Some(size) = self.max_term_size {
            builder = builder.max_term_size(size.as_u64().try_into().unwrap_or(usize::MAX));
        }
        if let Some(base) = &input.base {
            builder = builder.rules_base(base);
        }
        let is_tiny = input.size.is_some_and(|bytes| bytes < TINY);
        if let Some(threads) = self.threads.or(is_tiny.then_some(1)) {
            builder = builder.threads(threads);
        }
        Ok(builder)
    }
}

fn profile() -> impl TypedValueParser<Value = Profile> {
    let names = Profile::ALL.iter().map(|profile| PossibleValue::new(profile.name()));
    PossibleValuesParser::new(names)
        .try_map(|name| Profile::from_name(&name).ok_or("no such profile"))
}
