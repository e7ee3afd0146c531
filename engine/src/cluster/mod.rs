//! Closes one graph on several processes, with the same dataflow on timely's TCP transport.
//!
//! A term belongs to the process that its hash picks, and a triple to the owner of its subject.
//! [`mesh`] connects the processes, [`agreement`] makes sure that they do the same job, and [`watch`]
//! that they all still do. [`load`] and [`write`] move terms and triples through the [`post`].

mod agreement;
mod labels;
mod load;
mod mesh;
mod post;
mod transport;
mod watch;
mod write;

use std::fmt;
use std::io::Write;
use std::time::{Duration, Instant};

use thence_loader::{Loaded, ReadOptions, Source};

use self::post::Post;
use self::watch::{Alarm, Watch};
use crate::placement::Placement;
use crate::{Builder, Error, ErrorKind, Reasoner, WriteOptions, Written};

/// Each process has two connections and three threads for each of the others.
const MOST_PROCESSES: usize = 256;

/// One process's view of a cluster. Every process makes the same calls, with its own number.
///
/// Traffic is not encrypted. Each run leaves one thread for each peer parked until the process ends.
#[must_use]
pub struct Cluster {
    hosts: Vec<String>,
    process: usize,
    token: Vec<u8>,
    bind: Option<String>,
    connect_timeout: Duration,
    stall_timeout: Duration,
    alarm: Option<Alarm>,
}

impl Cluster {
    /// This is the process that listens on `hosts[process]`, each host being a `host:port`. Peers
    /// must show that they know `token`.
    pub fn new(hosts: Vec<String>, process: usize, token: impl Into<Vec<u8>>) -> Self {
        let minute = Duration::from_secs(60);
        Self {
            hosts,
            process,
            token: token.into(),
            bind: None,
            connect_timeout: minute,
            stall_timeout: minute,
            alarm: None,
        }
    }

    /// Listens on this `host:port`, such as `0.0.0.0:7101`, while the others still dial the one in
    /// the list of hosts. That is for a process in a container, or behind a forwarded port.
    pub fn bind(mut self, address: impl Into<String>) -> Self {
        self.bind = Some(address.into());
        self
    }

    /// How long to wait for the others to start. The default is a minute.
    pub fn connect_timeout(mut self, timeout: Duration) -> Self {
        self.connect_timeout = timeout;
        self
    }

    /// How long a process may be silent, or do nothing while it has work. The default is a minute.
    pub fn stall_timeout(mut self, timeout: Duration) -> Self {
        self.stall_timeout = timeout;
        self
    }

    /// Calls `alarm` on another thread as soon as a process is known to have failed or stalled. The
    /// call that is in progress returns the same error, unless it is what has stalled.
    pub fn on_failure(mut self, alarm: impl Fn(&Error) + Send + Sync + 'static) -> Self {
        self.alarm = Some(Box::new(alarm));
        self
    }

    /// Joins the others, reads this process's share of the files, and reasons.
    ///
    /// # Errors
    /// If a source is not a regular file, the output is to be sorted, the processes do not all meet
    /// or do not agree on their settings and inputs, or any of them fails.
    pub fn close(
        mut self,
        builder: &Builder,
        sources: Vec<Source<'_>>,
        read: &ReadOptions,
        write: &WriteOptions,
    ) -> Result<Part, Error> {
        self.validate(write)?;
        let rulebook = builder.rulebook()?;
        let terms = agreement::Terms::new(
            &self,
            &rulebook,
            builder.thread_count()?,
            &sources,
            read,
            write,
        )?;
        let (mut control, data) = mesh::connect(&self)?;
        let threads = terms.settle(&mut control, self.connect_timeout)?;
        let placement = Placement { process: self.process, processes: self.hosts.len() };
        let watch = Watch::start(control, self.process, self.stall_timeout, self.alarm.take())?;
        let (reasoner, loaded, loaded_by_all, read_time) = watch.guard(|| {
            let fabric = transport::fabric(data, placement, threads, &watch)?;
            let mut reasoner = watch.wait(|| Reasoner::start(rulebook, fabric))?;
            let (post, started) = (Post::new(placement, &watch), Instant::now());
            let (loaded, chunks) = load::read(&mut reasoner, &post, sources, read)?;
            let loaded_by_all = load::sum(&reasoner, &post, &loaded)?;
            let read_time = started.elapsed();
            load::close(&mut reasoner, &post, chunks)?;
            Ok((reasoner, loaded, loaded_by_all, read_time))
        })?;
        Ok(Part { reasoner, loaded, loaded_by_all, read_time, options: write.clone(), watch })
    }

    fn validate(&self, write: &WriteOptions) -> Result<(), Error> {
        let count = self.hosts.len();
        let has_port = |host: &str| {
            host.rsplit_once(':')
                .is_some_and(|(_, port)| port.parse::<u16>().is_ok_and(|port| port > 0))
        };
        let repeated =
            self.hosts.iter().enumerate().find(|&(at, host)| self.hosts[..at].contains(host));
        let fault = if !(1..=MOST_PROCESSES).contains(&count) {
            format!("a cluster has from 1 to {MOST_PROCESSES} hosts, not {count}")
        } else if self.process >= count {
            format!("there is no process {}: the {count} hosts are numbered from 0", self.process)
        } else if let Some(host) = self.hosts.iter().chain(&self.bind).find(|host| !has_port(host))
        {
            format!("the host '{host}' is not of the form host:port")
        } else if let Some((_, host)) = repeated {
            format!("the host '{host}' is listed twice")
        } else if self.token.is_empty() {
            "the cluster's token is empty".into()
        } else if self.connect_timeout.is_zero() || self.stall_timeout.is_zero() {
            "a cluster's timeouts must be above zero".into()
        } else if write.sort {
            "a cluster cannot sort, since each process writes a part of its own".into()
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::Setting, fault))
    }
}

/// The triples of the closure whose subjects belong to this process. To drop it unfinished fails the
/// other processes.
pub struct Part {
    reasoner: Reasoner,
    loaded: Loaded,
    loaded_by_all: Loaded,
    read_time: Duration,
    options: WriteOptions,
    watch: Watch,
}

impl Part {
    /// What this process read.
    pub fn loaded(&self) -> &Loaded {
        &self.loaded
    }

    /// What all processes read together.
    pub fn loaded_by_all(&self) -> &Loaded {
        &self.loaded_by_all
    }

    /// How long it took to read, and to send terms and triples to their owners.
    pub fn read_time(&self) -> Duration {
        self.read_time
    }

    /// The number of distinct asserted triples in this part.
    pub fn asserted_len(&self) -> u64 {
        self.reasoner.asserted_len()
    }

    /// The number of terms that belong to this process.
    pub fn term_count(&self) -> u64 {
        self.reasoner.term_count()
    }

    /// How many threads each process has: the fewest that any asked for.
    pub fn threads(&self) -> usize {
        self.reasoner.threads
    }

    /// The bytes that this process has sent to the others so far.
    pub fn bytes_sent(&self) -> u64 {
        self.watch.bytes_sent()
    }

    /// Writes the part, while the others write theirs, and flushes `sink`.
    ///
    /// # Errors
    /// As [`Reasoner::write`], or if another process fails.
    pub fn write(&self, mut sink: impl Write + Send) -> Result<Written, Error> {
        let post = Post::new(self.reasoner.placement, &self.watch);
        let options = self
            .loaded_by_all
            .prefixes
            .iter()
            .fold(self.options.clone(), |options, (name, iri)| options.prefix(name, iri));
        self.watch.guard(|| write::write(&self.reasoner, &post, &options, &mut sink))
    }

    /// Waits until every process has called this. Only then are the parts known to be whole.
    ///
    /// # Errors
    /// If another process fails first.
    pub fn finish(self) -> Result<(), Error> {
        self.watch.finish()
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cluster")
            .field("hosts", &self.hosts)
            .field("process", &self.process)
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Part")
            .field("process", &self.reasoner.placement.process)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_timeouts_are_a_minute_unless_set() {
        let cluster = Cluster::new(Vec::new(), 0, "token");
        assert_eq!([cluster.connect_timeout, cluster.stall_timeout], [Duration::from_secs(60); 2]);
    }
}
