//! Data in which few subjects share a characteristic set.

use std::io;

use fastrand::Rng;

use crate::random::draw;
use crate::vocabulary::{DOMAIN, NAMESPACE, RANGE, SUB_CLASS_OF, SUB_PROPERTY_OF};
use crate::{Emit, Generator};

const CLASSES: usize = 64;
const SUBCLASSES_PER_CLASS: usize = 8;
const PROPERTIES: usize = 256;
const PROPERTIES_PER_SUBJECT: usize = 8;

/// Data in which nearly every subject has a set of properties that no other has: the worst case
/// for a reasoner that shares work between subjects of the same shape.
///
/// Each subject draws 8 of 256 properties, whose domains lie in a tree of 64 classes. One property
/// in four links to another subject, and has a range and a super-property; the rest take literals.
#[derive(Clone, Copy, Debug)]
pub struct Ragged {
    subjects: usize,
    seed: u64,
}

impl Ragged {
    /// The schema, and at least this many triples of data.
    pub fn new(triples: usize) -> Self {
        Self { subjects: triples.div_ceil(PROPERTIES_PER_SUBJECT), seed: 0 }
    }

    /// Draws from this seed rather than 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}

impl Generator for Ragged {
    fn generate(&self, emit: &mut Emit<'_>) -> io::Result<()> {
        let mut rng = Rng::with_seed(self.seed);
        let class = |n: usize| format!("<{NAMESPACE}Kind{n}>");
        let item = |n: usize| format!("<http://example.org/benchmarks/items/{n}>");
        let mut properties: Vec<_> =
            (0..PROPERTIES).map(|n| (format!("<{NAMESPACE}property{n}>"), n % 4 == 0)).collect();

        for n in 1..CLASSES {
            emit([&class(n), SUB_CLASS_OF, &class((n - 1) / SUBCLASSES_PER_CLASS)])?;
        }
        for (property, is_link) in &properties {
            emit([property, DOMAIN, &class(rng.usize(..CLASSES))])?;
            if *is_link {
                emit([property, RANGE, &class(rng.usize(..CLASSES))])?;
                emit([property, SUB_PROPERTY_OF, &format!("<{NAMESPACE}relatedTo>")])?;
            }
        }

        for subject in (0..self.subjects).map(item) {
            let count = PROPERTIES_PER_SUBJECT..=PROPERTIES_PER_SUBJECT;
            for (property, is_link) in draw(&mut rng, &mut properties, count) {
                let n = rng.usize(..self.subjects);
                let object = if *is_link { item(n) } else { format!("\"value {n}\"") };
                emit([&subject, property, &object])?;
            }
        }
        Ok(())
    }
}
