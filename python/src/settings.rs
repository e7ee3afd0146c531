//! What a reasoner is built from.

use std::path::PathBuf;

use itertools::Itertools;
use pyo3::prelude::*;
use thence::{Builder, Format, Profile, RdfVersion, Reasoner};

use crate::fault::Fault;

/// As `Plan` of `_settings.py`.
#[derive(FromPyObject)]
pub(crate) struct Settings {
    profile: String,
    rules: Vec<Rules>,
    base: Option<String>,
    datatypes: Option<String>,
    rdf_version: String,
    threads: Option<usize>,
    max_term_chain: Option<u32>,
    max_term_size: Option<usize>,
}

#[derive(FromPyObject)]
enum Rules {
    Path(PathBuf),
    /// A name and a text.
    Text(String, String),
}

impl Settings {
    /// Also returns whether a rule may join data with data, as those of RDFS do not.
    pub(crate) fn build(self) -> Result<(Reasoner, bool), Fault> {
        let Some(profile) = Profile::from_name(&self.profile.to_ascii_lowercase()) else {
            let known = Profile::ALL.iter().map(|profile| profile.name()).join(", ");
            return Err(Fault::setting(format!(
                "there is no profile '{}'; the profiles are {known}",
                self.profile
            )));
        };
        let version = match &self.rdf_version[..] {
            "1.1" => RdfVersion::V1_1,
            "1.2" => RdfVersion::V1_2,
            other => {
                return Err(Fault::setting(format!(
                    "rdf_version is '1.1' or '1.2', not '{other}'"
                )));
            }
        };
        let joins_data =
            !self.rules.is_empty() || matches!(profile, Profile::RdfsPlus | Profile::OwlRl);
        let mut builder = Reasoner::builder().profile(profile).rdf_version(version);
        if let Some(list) = self.datatypes {
            builder = builder.datatypes(list.parse()?);
        }
        builder = self.rules.into_iter().fold(builder, |builder, rules| match rules {
            Rules::Path(path) => builder.rules_path(path),
            Rules::Text(name, text) => builder.rules(name, text),
        });
        builder = self.base.into_iter().fold(builder, Builder::rules_base);
        builder = self.threads.into_iter().fold(builder, Builder::threads);
        builder = self.max_term_chain.into_iter().fold(builder, Builder::max_term_chain);
        builder = self.max_term_size.into_iter().fold(builder, Builder::max_term_size);
        Ok((builder.build()?, joins_data))
    }
}

/// The format with this name, if one is given.
pub(crate) fn format(name: Option<&str>) -> Result<Option<Format>, Fault> {
    let find = |name| {
        thence_cli::format(name)
            .map_err(|known| Fault::setting(format!("there is no format '{name}'; {known}")))
    };
    name.map(find).transpose()
}
