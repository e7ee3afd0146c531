//! The `generate` command.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};
use flate2::Compression;
use flate2::write::GzEncoder;
use thence_benches::shapes::{Shape, Shaped};
use thence_benches::{Chain, Generator, Lubm, Ragged, Shuffled};

/// Writes a workload, as N-Triples unless told otherwise
#[derive(Args)]
pub(crate) struct Options {
    kind: Kind,
    /// How many triples of data (rounded up), or nodes in a chain or a shape
    size: usize,
    /// Decides every random choice
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Put the triples in random order, which holds them all in memory
    #[arg(long)]
    shuffle: bool,
    /// Write Turtle
    #[arg(long)]
    turtle: bool,
    /// Compress with gzip
    #[arg(long)]
    gzip: bool,
    /// Write here rather than to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy)]
enum Kind {
    Lubm,
    Ragged,
    Chain,
    ClosedChain,
    Shape(Shape),
}

impl ValueEnum for Kind {
    fn value_variants<'a>() -> &'a [Self] {
        let shapes = Shape::value_variants().iter().copied().map(Self::Shape);
        Vec::from_iter(
            [Self::Lubm, Self::Ragged, Self::Chain, Self::ClosedChain].into_iter().chain(shapes),
        )
        .leak()
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Lubm => (
                "lubm",
                "Universities in the proportions of LUBM, after their schema; size 0 is the schema alone",
            ),
            Self::Ragged => ("ragged", "Subjects that each have a different set of properties"),
            Self::Chain => ("chain", "Classes that are each a subclass of the next"),
            Self::ClosedChain => ("closed-chain", "The transitive closure of that chain"),
            Self::Shape(shape) => return shape.to_possible_value(),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let mut out: Box<dyn Write> = match &options.output {
        Some(path) => {
            Box::new(File::create(path).with_context(|| format!("creating {}", path.display()))?)
        }
        None => Box::new(io::stdout().lock()),
    };
    if options.gzip {
        let mut encoder = GzEncoder::new(out, Compression::default());
        options.write(&mut encoder)?;
        encoder.finish()?.flush()?;
    } else {
        options.write(&mut out)?;
    }
    Ok(())
}

impl Options {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.kind {
            Kind::Lubm => self.order(Lubm::new(self.size).with_seed(self.seed), out),
            Kind::Ragged => self.order(Ragged::new(self.size).with_seed(self.seed), out),
            Kind::Chain => self.order(Chain::new(self.size), out),
            Kind::ClosedChain => self.order(Chain::closed(self.size), out),
            Kind::Shape(shape) => self.order(Shaped(shape, self.size), out),
        }
    }

    fn order(&self, data: impl Generator, out: &mut dyn Write) -> io::Result<()> {
        if self.shuffle {
            self.format(Shuffled::new(data, self.seed), out)
        } else {
            self.format(data, out)
        }
    }

    fn format(&self, data: impl Generator, out: &mut dyn Write) -> io::Result<()> {
        if self.turtle { data.write_turtle(out) } else { data.write_ntriples(out) }
    }
}
