//! Who the processes of a cluster are, and how long they wait for each other.

use std::fmt;
use std::time::Duration;

use crate::runtime::{Error, ErrorKind};
use crate::services::write::WriteOptions;

pub(super) type Alarm = Box<dyn Fn(&Error) + Send + Sync>;

/// Each process has two connections and three threads for each of the others.
const MOST_PROCESSES: usize = 256;

/// One process's view of a cluster. Every process makes the same calls, with its own number.
///
/// Traffic is not encrypted. Each run leaves one thread for each peer parked until the process ends.
#[must_use]
pub struct Cluster {
    pub(super) hosts: Vec<String>,
    pub(super) process: usize,
    pub(super) token: Vec<u8>,
    pub(super) bind: Option<String>,
    pub(super) connect_timeout: Duration,
    pub(super) stall_timeout: Duration,
    pub(super) alarm: Option<Alarm>,
}

impl Cluster {
    /// This is the process that listens on `hosts[process]`, each host being a `host:port`. Peers
    /// must show that they know `token`.
    pub fn new(hosts: Vec<String>, process: usize, token: impl Into<Vec<u8>>) -> Self {
        let (token, [connect_timeout, stall_timeout]) =
            (token.into(), [Duration::from_secs(60); 2]);
        Self { hosts, process, token, bind: None, connect_timeout, stall_timeout, alarm: None }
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

    pub(super) fn validate(&self, write: &WriteOptions) -> Result<(), Error> {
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
        } else if write.instances_only || write.direct_types {
            "a cluster cannot keep only instances or direct types, since no process has the whole schema".into()
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::Setting, fault))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_timeouts_are_a_minute_unless_set() {
        let cluster = Cluster::new(Vec::new(), 0, "token");
        assert_eq!([cluster.connect_timeout, cluster.stall_timeout], [Duration::from_secs(60); 2]);
    }
}
