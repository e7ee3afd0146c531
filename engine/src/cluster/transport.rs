//! Hands our sockets to timely.
//!
//! timely answers a broken socket with panics in all its threads. So the sockets that it gets never
//! break: they report to the watch, swallow what is written, and block the thread that reads.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;
use std::time::Duration;

use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::allocator::zero_copy::stream::Stream;
use timely::communication::{AllocatorBuilder, Hooks};

use super::mesh::Links;
use super::watch::{Status, Watch};
use crate::dataflow::{Fabric, Placement};
use crate::runtime::Error;

/// The time that the watch gets to hear why a peer has gone.
const GRACE: Duration = Duration::from_millis(500);

pub(super) fn fabric(
    links: Links,
    placement: Placement,
    threads: usize,
    watch: &Watch,
) -> Result<Fabric, Error> {
    links.iter().flatten().try_for_each(|link| link.set_read_timeout(None))?;
    let socket = |(peer, link): (usize, Option<TcpStream>)| {
        Some(Socket { stream: link?, peer, status: watch.0.clone() })
    };
    let (sockets, hooks) = (links.into_iter().enumerate().map(socket).collect(), Hooks::default());
    let local =
        ProcessBuilder::new_typed_vector(threads, hooks.refill.clone(), hooks.spill.clone());
    let (builders, guard) =
        initialize_networking_from_sockets(local, sockets, placement.process, threads, hooks)?;
    // The guard would wait for the threads of the sockets, and those that read never end.
    std::mem::forget(guard);
    let allocators = builders.into_iter().map(AllocatorBuilder::Tcp).collect();
    Ok(Fabric { allocators, placement, failure: watch.0.failure.clone() })
}

struct Socket {
    stream: TcpStream,
    peer: usize,
    status: Arc<Status>,
}

impl Socket {
    fn report(&self) {
        if self.status.failure.check().is_ok() {
            thread::sleep(GRACE);
        }
        if !self.status.has_ended.load(SeqCst) {
            self.status.fail(format!("the connection to process {} was cut", self.peer));
        }
    }
}

impl Read for Socket {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.stream.read(buffer) {
                Ok(count @ 1..) => return Ok(count),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => break,
            }
        }
        self.report();
        loop {
            thread::park();
        }
    }
}

impl Write for Socket {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.stream.write_all(bytes) {
            Ok(()) => _ = self.status.bytes_sent.fetch_add(bytes.len() as u64, SeqCst),
            Err(_) => self.report(),
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Socket {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self { stream: self.stream.try_clone()?, peer: self.peer, status: self.status.clone() })
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.stream.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        _ = self.stream.shutdown(how);
        Ok(())
    }
}
