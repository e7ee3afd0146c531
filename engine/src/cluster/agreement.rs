//! Makes sure, before any data flows, that all processes were given the same job.

use std::hash::Hash;
use std::time::Duration;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use thence_loader::{ReadOptions, Source};
use thence_rules::{RdfVersion, Semantics};

use super::mesh::{Links, hear, say};
use super::{exchange::hash, settings::Cluster};
use crate::program::Program;
use crate::runtime::{Error, ErrorKind};
use crate::services::write::WriteOptions;

/// Processes that hash this differently would not agree on who owns a term.
const PROBE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    /// The name and value of each setting that must be the same.
    settings: Vec<(String, String)>,
    threads: usize,
}

impl Job {
    pub(super) fn new(
        cluster: &Cluster,
        program: &Program,
        threads: usize,
        sources: &[Source<'_>],
        read: &ReadOptions,
        write: &WriteOptions,
    ) -> Result<Self, Error> {
        if let Some(rule) = program.rules.all.iter().find(|it| !it.body.conditions.is_empty()) {
            let cause =
                "a cluster runs no rule that negates, aggregates, computes or makes a blank node";
            return Err(Error::new(ErrorKind::Rules, format!("rule {}: {cause}", rule.name)));
        }
        let Semantics { profile, version, datatypes } = program.semantics;
        // A rule's name may hold the path of its file, which may differ.
        let rules = program.rules.all.iter();
        let rules = rules.map(|it| (&it.body.premises, &it.body.guards, &it.conclusions));
        let rules =
            (rules.collect_vec(), &program.axioms, program.terms.pinned().terms().collect_vec());
        let settings = [
            ("version of thence", env!("CARGO_PKG_VERSION").to_owned()),
            ("kind of processor", format!("{} {:x}", std::env::consts::ARCH, hash(PROBE))),
            ("list of hosts", cluster.hosts.join(" ")),
            ("profile", profile.to_string()),
            ("RDF version", if version == RdfVersion::V1_1 { "1.1" } else { "1.2" }.into()),
            ("set of datatypes", datatypes.iter().join(",")),
            ("set of rules", digest(rules)),
            ("choice of input options", digest(thence_loader::choices(read))),
            ("choice of output options", write.summary()),
            ("number of inputs", sources.len().to_string()),
        ];
        let mut settings: Vec<_> =
            settings.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        for (number, source) in (1..).zip(sources) {
            let name = format!("content, or kind of name, for input file {number}");
            settings.push((name, digest(thence_loader::fingerprint(source, read)?)));
        }
        Ok(Self { settings, threads })
    }

    /// Compares this job with that of every peer, and returns how many threads each will run.
    pub(super) fn agree(&self, links: &mut Links, timeout: Duration) -> Result<usize, Error> {
        let lost = |peer, cause| {
            Error::new(
                ErrorKind::Worker,
                format!("process {peer} was lost before the start: {cause}"),
            )
        };
        let speakers: Vec<_> = links.iter().flatten().map(|link| link.try_clone()).try_collect()?;
        // A job may be larger than a socket's buffer, so it is said while those of others are heard.
        let heard: Vec<(usize, Self)> = std::thread::scope(|scope| {
            for link in &speakers {
                scope.spawn(move || {
                    link.set_write_timeout(Some(timeout)).and_then(|()| say(link, self))
                });
            }
            let peers = links
                .iter_mut()
                .enumerate()
                .filter_map(|(peer, link)| Some((peer, link.as_mut()?)));
            let listen = |link: &mut std::net::TcpStream| {
                link.set_read_timeout(Some(timeout)).and_then(|()| hear(link))
            };
            peers
                .map(|(peer, link)| {
                    listen(link).map(|job| (peer, job)).map_err(|cause| lost(peer, cause))
                })
                .try_collect()
        })?;
        for (peer, theirs) in &heard {
            if let Some(((name, here), (_, there))) =
                self.settings.iter().zip(&theirs.settings).find(|(ours, theirs)| ours != theirs)
            {
                let message = format!(
                    "process {peer} has another {name}: '{there}' there, and '{here}' here"
                );
                return Err(Error::new(ErrorKind::Setting, message));
            }
        }
        Ok(heard.iter().map(|(_, job)| job.threads).fold(self.threads, usize::min))
    }
}

fn digest(value: impl Hash) -> String {
    format!("digest {:016x}", hash(value))
}
