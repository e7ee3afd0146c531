//! Connects every process to every other, twice: once for timely, and once for the watch.
//!
//! The process with the higher number dials. Each end then shows that it knows the token, by an HMAC
//! over what both have said, which includes a random challenge from each.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::{Duration, Instant};

use hmac::{Hmac, KeyInit, Mac};
use itertools::Itertools;
use sha2::Sha256;

use super::settings::Cluster;
use crate::runtime::{Error, ErrorKind};

const GREETING: &[u8; 8] = b"thence/1";
/// How long the other end may take over each step of the handshake.
const PATIENCE: Duration = Duration::from_secs(5);
const RETRY: Duration = Duration::from_millis(20);

/// A connection to each process, by its number, other than this one.
pub(super) type Links = Vec<Option<TcpStream>>;

enum Event {
    Linked {
        peer: usize,
        lane: usize,
        stream: TcpStream,
    },
    /// Why a peer is not linked yet.
    Setback {
        peer: usize,
        cause: String,
    },
    Refused {
        peer: usize,
    },
}

/// What the threads that shake hands share.
struct Own {
    process: usize,
    token: Vec<u8>,
    events: Sender<Event>,
}

/// Returns the links for the watch, and those for timely.
pub(super) fn connect(cluster: &Cluster) -> Result<(Links, Links), Error> {
    let Cluster { hosts, process, .. } = cluster;
    let failed = |message: String| Error::new(ErrorKind::Worker, message);
    let address = cluster.bind.as_ref().unwrap_or(&hosts[*process]);
    let listener = TcpListener::bind(address)
        .and_then(|listener| listener.set_nonblocking(true).map(|()| listener));
    let listener =
        listener.map_err(|cause| failed(format!("cannot listen on {address}: {cause}")))?;
    let (events, inbox) = mpsc::channel();
    let own = Arc::new(Own { process: *process, token: cluster.token.clone(), events });
    for (peer, host) in hosts[..*process].iter().cloned().enumerate() {
        let own = own.clone();
        thread::Builder::new().spawn(move || own.keep_dialling(peer, &host))?;
    }

    let started = Instant::now();
    let mut lanes: [Links; 2] = std::array::from_fn(|_| hosts.iter().map(|_| None).collect());
    let mut setbacks = vec![String::from("it has not called"); hosts.len()];
    loop {
        let missing = (0..hosts.len())
            .filter(|peer| peer != process && lanes.iter().any(|links| links[*peer].is_none()));
        let missing = missing
            .map(|peer| format!("process {peer} at {} ({})", hosts[peer], setbacks[peer]))
            .join(", ");
        if missing.is_empty() {
            return Ok(lanes.into());
        }
        if started.elapsed() >= cluster.connect_timeout {
            return Err(failed(format!(
                "gave up after {:?} of waiting for {missing}",
                cluster.connect_timeout
            )));
        }
        // Each caller gets a thread, so that one that says nothing holds up no other.
        for (stream, _) in std::iter::from_fn(|| listener.accept().ok()).take(64) {
            let own = own.clone();
            _ = thread::Builder::new()
                .spawn(move || own.answer(stream).map(|event| own.events.send(event).is_ok()));
        }
        match inbox.recv_timeout(RETRY) {
            Ok(Event::Linked { peer, lane, stream }) if peer < hosts.len() => {
                lanes[lane][peer] = Some(stream)
            }
            Ok(Event::Setback { peer, cause }) if peer < hosts.len() => setbacks[peer] = cause,
            Ok(Event::Refused { peer }) => {
                return Err(failed(format!(
                    "process {peer} at {} has another token than this process",
                    hosts[peer]
                )));
            }
            _ => {}
        }
    }
}

impl Own {
    /// Dials until both lanes are linked, or nobody listens to events any more.
    fn keep_dialling(&self, peer: usize, host: &str) {
        let mut lane = 0;
        while lane < 2 {
            let event = self
                .dial(peer, host, lane)
                .unwrap_or_else(|cause| Event::Setback { peer, cause: cause.to_string() });
            match event {
                Event::Linked { .. } => lane += 1,
                _ => thread::sleep(RETRY),
            }
            if self.events.send(event).is_err() {
                return;
            }
        }
    }

    fn dial(&self, peer: usize, host: &str, lane: usize) -> io::Result<Event> {
        let attempts =
            host.to_socket_addrs()?.map(|address| TcpStream::connect_timeout(&address, PATIENCE));
        let mut stream = attempts
            .find_or_last(Result::is_ok)
            .ok_or_else(|| io::Error::other("its name has no address"))??;
        prepare(&stream)?;
        let hello =
            [&GREETING[..], &[self.process as u8, peer as u8, lane as u8], &nonce()?].concat();
        stream.write_all(&hello)?;
        let stranger = |_| io::Error::other("what listens there does not answer as that process");
        let challenge: [u8; 40] = receive(&mut stream).map_err(stranger)?;
        if !challenge.starts_with(GREETING) {
            return Err(stranger(io::ErrorKind::InvalidData.into()));
        }
        stream.write_all(&self.mac("caller", &hello, &challenge)?.finalize().into_bytes())?;
        let proof: [u8; 32] = receive(&mut stream).map_err(stranger)?;
        let is_known = self.mac("listener", &hello, &challenge)?.verify_slice(&proof).is_ok();
        Ok(if is_known { Event::Linked { peer, lane, stream } } else { Event::Refused { peer } })
    }

    fn answer(&self, mut stream: TcpStream) -> io::Result<Event> {
        prepare(&stream)?;
        let hello: [u8; 43] = receive(&mut stream)?;
        let [peer, called, lane] = [hello[8], hello[9], hello[10]].map(usize::from);
        if !hello.starts_with(GREETING)
            || called != self.process
            || peer <= self.process
            || lane > 1
        {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let challenge = [&GREETING[..], &nonce()?].concat();
        stream.write_all(&challenge)?;
        let proof: [u8; 32] = receive(&mut stream)?;
        if self.mac("caller", &hello, &challenge)?.verify_slice(&proof).is_err() {
            // A caller without the token gets nothing that depends on it.
            stream.write_all(&[0; 32])?;
            return Ok(Event::Setback {
                peer,
                cause: "a caller of that number had another token".into(),
            });
        }
        stream.write_all(&self.mac("listener", &hello, &challenge)?.finalize().into_bytes())?;
        Ok(Event::Linked { peer, lane, stream })
    }

    fn mac(&self, speaker: &str, hello: &[u8], challenge: &[u8]) -> io::Result<Hmac<Sha256>> {
        let mac = Hmac::<Sha256>::new_from_slice(&self.token).map_err(io::Error::other)?;
        Ok(mac.chain_update(speaker).chain_update(hello).chain_update(challenge))
    }
}

fn prepare(stream: &TcpStream) -> io::Result<()> {
    stream.set_nonblocking(false)?;
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(PATIENCE))
}

fn nonce() -> io::Result<[u8; 32]> {
    let mut nonce = [0; 32];
    getrandom::fill(&mut nonce)?;
    Ok(nonce)
}

fn receive<const N: usize>(stream: &mut TcpStream) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    stream.read_exact(&mut bytes).map(|()| bytes)
}

/// Sends one message of JSON, after its length.
pub(super) fn say(mut stream: &TcpStream, message: &impl serde::Serialize) -> io::Result<()> {
    let json = serde_json::to_vec(message)?;
    stream.write_all(&[&(json.len() as u32).to_be_bytes()[..], &json].concat())
}

/// Receives what [`say`] sent.
pub(super) fn hear<T: serde::de::DeserializeOwned>(stream: &mut TcpStream) -> io::Result<T> {
    let (length, mut json) = (u32::from_be_bytes(receive(stream)?), Vec::new());
    stream.take(length.into()).read_to_end(&mut json)?;
    Ok(serde_json::from_slice(&json)?)
}
