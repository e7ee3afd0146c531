//! What every generator can do with its triples.

use std::io::{self, BufWriter, Write};

use crate::turtle::TurtleWriter;

const BUFFER_BYTES: usize = 1 << 16;

/// Takes a subject, a predicate and an object, each in its canonical N-Triples spelling.
pub type Emit<'a> = dyn FnMut([&str; 3]) -> io::Result<()> + 'a;

/// A sequence of triples that is made as it is written.
pub trait Generator {
    /// Passes each triple to `emit`.
    ///
    /// # Errors
    /// The first that `emit` returns.
    fn generate(&self, emit: &mut Emit<'_>) -> io::Result<()>;

    /// Writes one line of N-Triples for each triple. `out` needs no buffer of its own.
    ///
    /// # Errors
    /// If `out` fails.
    fn write_ntriples(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
        self.generate(&mut |[s, p, o]| {
            [s, " ", p, " ", o, " .\n"].iter().try_for_each(|part| out.write_all(part.as_bytes()))
        })?;
        out.flush()
    }

    /// Writes Turtle, with prefixed names and with lists of predicates and of objects.
    ///
    /// # Errors
    /// If `out` fails.
    fn write_turtle(&self, out: impl Write) -> io::Result<()> {
        let mut writer = TurtleWriter::new(BufWriter::with_capacity(BUFFER_BYTES, out))?;
        self.generate(&mut |triple| writer.write(triple))?;
        writer.finish()
    }
}
