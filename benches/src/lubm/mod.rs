//! Universities, in the proportions of the Lehigh University Benchmark.

mod department;

use std::io;

use fastrand::Rng;
use oxttl::TurtleParser;

use crate::{Emit, Generator};
use department::Department;

/// Universities with their departments, staff, students, courses and publications, in the
/// proportions of the Lehigh University Benchmark (LUBM), after a small schema.
///
/// Classes and properties lie in [`NAMESPACE`](crate::vocabulary::NAMESPACE). Individuals look like
/// `http://University0.example`, `http://Department3.University0.example` and
/// `http://Department3.University0.example/GraduateStudent12`. There are no blank nodes. As in
/// LUBM, a university's type is repeated wherever it is mentioned, so 3% of the lines are repeats.
///
/// With the same seed, less data is a prefix of more.
#[derive(Clone, Copy, Debug)]
pub struct Lubm {
    triples: usize,
    seed: u64,
    has_schema: bool,
}

impl Lubm {
    /// The schema, then whole departments (of about 7,000 triples) until there are this many
    /// triples of data. Ten universities have about 1.3 million.
    pub fn new(triples: usize) -> Self {
        Self { triples, seed: 0, has_schema: true }
    }

    /// The schema alone.
    pub fn schema() -> Self {
        Self::new(0)
    }

    /// Draws from this seed rather than 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The data alone.
    #[must_use]
    pub fn without_schema(self) -> Self {
        Self { has_schema: false, ..self }
    }
}

impl Generator for Lubm {
    fn generate(&self, emit: &mut Emit<'_>) -> io::Result<()> {
        if self.has_schema {
            for triple in TurtleParser::new().for_slice(include_str!("schema.ttl")) {
                let triple = triple?;
                let (s, p, o) = (triple.subject, triple.predicate, triple.object);
                emit([&s.to_string(), &p.to_string(), &o.to_string()])?;
            }
        }

        let mut rng = Rng::with_seed(self.seed);
        let mut triples = 0;
        for university in 0.. {
            for number in 0..rng.usize(15..=25) {
                if triples >= self.triples {
                    return Ok(());
                }
                let mut count_and_emit = |triple: [&str; 3]| {
                    triples += 1;
                    emit(triple)
                };
                Department::new(university, number, rng.fork(), &mut count_and_emit).describe()?;
            }
        }
        Ok(())
    }
}
