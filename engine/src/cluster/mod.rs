//! Closes one graph on several processes, with the same dataflow on timely's TCP transport.
//!
//! A term belongs to the process that its hash picks, and a triple to the owner of its subject.
//! [`mesh`] connects the processes, [`agreement`] makes sure that they do the same job, and [`watch`]
//! that they all still do. [`load`] deals out the input. The other layers see only the [`exchange`].

mod agreement;
mod exchange;
mod labels;
mod load;
mod mesh;
mod replicate;
mod settings;
mod transport;
mod watch;

use std::fmt;
use std::io::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};

use thence_loader::{Loaded, ReadOptions, Source};

pub use self::settings::Cluster;
use self::{agreement::Job, exchange::Exchange, watch::Watch};
use crate::api::Builder;
use crate::dataflow::{Placement, Workers};
use crate::maintain::Maintainer;
use crate::runtime::{Cancellation, Error};
use crate::services::costs::{RuleCost, rule_costs};
use crate::services::decide::has_clash;
use crate::services::write::{WriteOptions, Written, write};

impl Cluster {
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
        let program = builder.program()?;
        let job = Job::new(&self, &program, builder.thread_count()?, &sources, read, write)?;
        let (mut control, data) = mesh::connect(&self)?;
        let threads = job.agree(&mut control, self.connect_timeout)?;
        let placement = Placement { process: self.process, processes: self.hosts.len() };
        let watch = Watch::start(control, self.process, self.stall_timeout, self.alarm.take())?;
        let fabric = || transport::fabric(data, placement, threads, &watch);
        let workers = Arc::new(watch.guard(|| Workers::start(program.clone(), fabric()?))?);
        let exchange = Exchange { placement, workers, watch };
        let (watch, workers) = (&exchange.watch, exchange.workers.clone());
        let (maintainer, loaded, loaded_by_all, read_time) = watch.guard(|| {
            let mut maintainer = watch.wait(|| Maintainer::new(program, workers))?;
            let started = Instant::now();
            let (loaded, chunks) = load::read(maintainer.dictionary(), &exchange, sources, read)?;
            let (loaded_by_all, read_time) = (load::sum(&exchange, &loaded)?, started.elapsed());
            let load = |maintainer: &mut Maintainer| maintainer.load(chunks, &exchange);
            watch.wait(|| maintainer.commit(&exchange, Cancellation::NEVER, load))?;
            replicate::replicate(&mut maintainer, &exchange)?;
            Ok((maintainer, loaded, loaded_by_all, read_time))
        })?;
        let prefixes = loaded_by_all.prefixes.iter();
        let options =
            prefixes.fold(write.clone(), |options, (name, iri)| options.prefix(name, iri));
        Ok(Part { maintainer, loaded, loaded_by_all, read_time, options, exchange })
    }
}

/// The triples of the closure whose subjects belong to this process. To drop it unfinished fails the
/// other processes.
pub struct Part {
    maintainer: Maintainer,
    loaded: Loaded,
    loaded_by_all: Loaded,
    read_time: Duration,
    options: WriteOptions,
    exchange: Exchange,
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
        self.maintainer.view().asserted().len()
    }

    /// The number of terms that belong to this process.
    pub fn term_count(&self) -> u64 {
        self.maintainer.view().dictionary.len() as u64
    }

    /// How many threads each process has: the fewest that any asked for.
    pub fn threads(&self) -> usize {
        self.maintainer.view().threads
    }

    /// The bytes that this process has sent to the others so far.
    pub fn bytes_sent(&self) -> u64 {
        self.exchange.watch.bytes_sent()
    }

    /// As [`Reasoner::rule_costs`](crate::Reasoner::rule_costs), for this process's work and triples.
    pub fn rule_costs(&self) -> Vec<RuleCost> {
        rule_costs(self.maintainer.view(), &self.exchange, self.maintainer.costs())
    }

    /// Whether a rule that concludes false has a match about a term of this part.
    pub fn has_clash(&self) -> bool {
        has_clash(self.maintainer.view(), &self.exchange)
    }

    /// Writes the part, while the others write theirs, and flushes `sink`.
    ///
    /// # Errors
    /// As [`Reasoner::write`](crate::Reasoner::write), or if another process fails.
    pub fn write(&self, sink: impl Write + Send) -> Result<Written, Error> {
        let (view, watch) = (self.maintainer.view(), &self.exchange.watch);
        watch.guard(|| {
            let written = write(view, &self.exchange, &mut watch.sink(sink), &self.options)?;
            self.exchange.serve_fetches(view.dictionary).map(|()| written)
        })
    }

    /// Waits until every process has called this. Only then are the parts known to be whole.
    ///
    /// # Errors
    /// If another process fails first.
    pub fn finish(self) -> Result<(), Error> {
        self.exchange.watch.finish()
    }
}

impl fmt::Debug for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Part")
            .field("process", &self.exchange.placement.process)
            .finish_non_exhaustive()
    }
}
