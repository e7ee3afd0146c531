//! Notices that a process has died, stalled or failed, and tells the others.
//!
//! Each process sends heartbeats, so silence means that it is stopped or cut off. It also watches
//! itself: if it is not waiting for the others, and neither computes nor writes, it is stuck.

use std::io::ErrorKind::{TimedOut, WouldBlock};
use std::io::{self, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use cpu_time::ProcessTime;
use serde::{Deserialize, Serialize};

use super::mesh::{Links, hear, say};
use super::settings::Alarm;
use crate::dataflow::Failure;
use crate::runtime::Error;

const HEARTBEAT: Duration = Duration::from_millis(250);

#[derive(Serialize, Deserialize)]
enum Signal {
    Alive,
    /// The run has failed, for this cause.
    Failed(String),
    /// The sender has written its part.
    Done,
}

/// What the threads of a process know of the run.
pub(super) struct Status {
    pub(super) failure: Failure,
    pub(super) bytes_sent: AtomicU64,
    /// Whether this process has written its part, or given up. It then needs no more data.
    pub(super) has_ended: AtomicBool,
    process: usize,
    links: Vec<Mutex<TcpStream>>,
    alarm: Option<Alarm>,
    waits: AtomicUsize,
    has_progressed: AtomicBool,
    peers_done: AtomicUsize,
}

impl Status {
    fn broadcast(&self, signal: &Signal) {
        // A link that is broken is noticed by the thread that reads it.
        self.links
            .iter()
            .for_each(|link| _ = say(&link.lock().unwrap_or_else(PoisonError::into_inner), signal));
    }

    /// Fails the run, unless it has failed already.
    pub(super) fn fail(&self, cause: String) {
        if self.failure.check().is_ok() {
            let error = self.failure.raise(cause.clone());
            self.broadcast(&Signal::Failed(cause));
            if let Some(alarm) = &self.alarm {
                alarm(&error);
            }
        }
    }

    fn listen(&self, peer: usize, mut link: TcpStream, timeout: Duration) {
        let cause = loop {
            match hear(&mut link) {
                Ok(Signal::Alive) => {}
                Ok(Signal::Done) => {
                    self.peers_done.fetch_add(1, SeqCst);
                    return;
                }
                Ok(Signal::Failed(cause)) => break cause,
                Err(error) if matches!(error.kind(), TimedOut | WouldBlock) => {
                    break format!("process {peer} has been silent for {timeout:?}");
                }
                Err(_) => break format!("process {peer} has died, or its connection was cut"),
            }
        };
        self.fail(cause);
    }

    fn beat(&self, timeout: Duration) {
        let (mut active, interval) = (Instant::now(), HEARTBEAT.min(timeout / 4));
        while !self.has_ended.load(SeqCst) && self.failure.check().is_ok() {
            self.broadcast(&Signal::Alive);
            let before = ProcessTime::try_now();
            thread::sleep(interval);
            let has_computed = before
                .and_then(|time| time.try_elapsed())
                .map_or(true, |used| used > interval / 20);
            if self.has_progressed.swap(false, SeqCst)
                || self.waits.load(SeqCst) > 0
                || has_computed
            {
                active = Instant::now();
            } else if active.elapsed() > timeout {
                self.fail(format!(
                    "process {} has been stuck for {timeout:?}, in reading or in writing",
                    self.process
                ));
            }
        }
    }
}

struct Watched<'a, W>(W, &'a Status);

impl<W: Write> Write for Watched<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.has_progressed.store(true, SeqCst);
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub(super) struct Watch(pub(super) Arc<Status>);

impl Watch {
    pub(super) fn start(
        links: Links,
        process: usize,
        timeout: Duration,
        alarm: Option<Alarm>,
    ) -> Result<Self, Error> {
        let (mut speakers, mut listeners) = (Vec::new(), Vec::new());
        for (peer, link) in
            links.into_iter().enumerate().filter_map(|(peer, link)| Some((peer, link?)))
        {
            link.set_read_timeout(Some(timeout))?;
            link.set_write_timeout(Some(timeout))?;
            speakers.push(Mutex::new(link.try_clone()?));
            listeners.push((peer, link));
        }
        let watch = Self(Arc::new(Status {
            failure: Failure::default(),
            bytes_sent: AtomicU64::new(0),
            has_ended: AtomicBool::new(false),
            process,
            links: speakers,
            alarm,
            waits: AtomicUsize::new(0),
            has_progressed: AtomicBool::new(false),
            peers_done: AtomicUsize::new(0),
        }));
        for (peer, link) in listeners {
            let status = watch.0.clone();
            thread::Builder::new().spawn(move || status.listen(peer, link, timeout))?;
        }
        let status = watch.0.clone();
        thread::Builder::new().spawn(move || status.beat(timeout))?;
        Ok(watch)
    }

    pub(super) fn bytes_sent(&self) -> u64 {
        self.0.bytes_sent.load(SeqCst)
    }

    /// `sink`, whose every write shows that this process is getting on.
    pub(super) fn sink(&self, sink: impl Write + Send) -> impl Write + Send {
        Watched(sink, &self.0)
    }

    /// Does work that waits for the others.
    pub(super) fn wait<T>(&self, work: impl FnOnce() -> T) -> T {
        self.0.waits.fetch_add(1, SeqCst);
        let result = work();
        self.0.has_progressed.store(true, SeqCst);
        self.0.waits.fetch_sub(1, SeqCst);
        result
    }

    /// Does work, and tells the others if it fails.
    pub(super) fn guard<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        work().inspect_err(|error| {
            let text = error.to_string();
            self.give_up(text.lines().next().unwrap_or_default());
        })
    }

    fn give_up(&self, cause: &str) {
        if self.0.failure.check().is_ok() {
            let cause = format!("process {} failed: {cause}", self.0.process);
            self.0.failure.raise(cause.clone());
            self.0.broadcast(&Signal::Failed(cause));
        }
    }

    /// Waits until every process has called this.
    pub(super) fn finish(&self) -> Result<(), Error> {
        self.0.failure.check()?;
        self.0.has_ended.store(true, SeqCst);
        self.0.broadcast(&Signal::Done);
        while self.0.peers_done.load(SeqCst) < self.0.links.len() {
            self.0.failure.check()?;
            thread::sleep(Duration::from_millis(2));
        }
        Ok(())
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        if !self.0.has_ended.swap(true, SeqCst) {
            self.give_up("it stopped before its part was whole");
        }
        for link in &self.0.links {
            _ = link.lock().unwrap_or_else(PoisonError::into_inner).shutdown(Shutdown::Write);
        }
    }
}
