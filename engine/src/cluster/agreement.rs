//! Makes sure, before any data flows, that all processes were given the same job.

use std::time::Duration;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use thence_loader::{ReadOptions, Source};
use thence_rules::{Rule, Semantics};

use super::mesh::{Links, hear, say};
use super::{Cluster, post};
use crate::rulebook::Rulebook;
use crate::{Error, ErrorKind, WriteOptions};

/// Processes that hash this differently would not agree on who owns a term.
const PROBE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";

#[derive(Serialize, Deserialize)]
pub(super) struct Terms {
    /// The name and value of each setting that must be the same.
    settings: Vec<(String, String)>,
    threads: usize,
}

impl Terms {
    pub(super) fn new(
        cluster: &Cluster,
        rulebook: &Rulebook,
        threads: usize,
        sources: &[Source<'_>],
        read: &ReadOptions,
        write: &WriteOptions,
    ) -> Result<Self, Error> {
        let Semantics { profile, version, datatypes } = rulebook.semantics;
        // A rule's name may hold the path of its file, which may differ.
        let rules = rulebook
            .rules
            .iter()
            .map(|rule| Rule { name: String::new(), ..rule.clone() })
            .collect_vec();
        let rules =
            format!("{rules:?} {:?} {:?}", rulebook.axioms, rulebook.terms.terms().collect_vec());
        let settings = [
            ("version of thence", env!("CARGO_PKG_VERSION").to_owned()),
            ("kind of processor", format!("{} {:x}", std::env::consts::ARCH, post::hash(PROBE))),
            ("list of hosts", cluster.hosts.join(" ")),
            ("profile", profile.to_string()),
            ("RDF version", format!("{version:?}")),
            ("set of datatypes", datatypes.iter().join(",")),
            ("set of rules", digest(rules)),
            ("choice of input options", digest(format!("{read:?}"))),
            ("choice of output options", write.summary()),
            ("number of inputs", sources.len().to_string()),
        ];
        let mut settings: Vec<_> =
            settings.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        for (number, source) in (1..).zip(sources) {
            settings.push((
                format!("content, or kind of name, for input file {number}"),
                digest(thence_loader::fingerprint(source, read)?),
            ));
        }
        Ok(Self { settings, threads })
    }

    /// Compares these terms with those of every peer, and returns how many threads each will run.
    pub(super) fn settle(&self, links: &mut Links, timeout: Duration) -> Result<usize, Error> {
        let lost = |peer, cause| {
            Error::new(
                ErrorKind::Worker,
                format!("process {peer} was lost before the start: {cause}"),
            )
        };
        let speakers: Vec<_> = links.iter().flatten().map(|link| link.try_clone()).try_collect()?;
        // Terms may be larger than a socket's buffer, so they are said while those of others are heard.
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
                    listen(link).map(|terms| (peer, terms)).map_err(|cause| lost(peer, cause))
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
        Ok(heard.iter().map(|(_, terms)| terms.threads).fold(self.threads, usize::min))
    }
}

fn digest(bytes: impl AsRef<[u8]>) -> String {
    format!("digest {:02x}", Sha256::digest(bytes)[..8].iter().format(""))
}
