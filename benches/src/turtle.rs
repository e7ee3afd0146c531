//! Writes generated triples as Turtle.

use std::io::{self, Write};

use crate::vocabulary::{NAMESPACE, TYPE};

/// Writes spelled triples as Turtle. Names in [`NAMESPACE`] must need no escapes.
pub(crate) struct TurtleWriter<W> {
    out: W,
    subject: String,
    predicate: String,
}

impl<W: Write> TurtleWriter<W> {
    pub(crate) fn new(mut out: W) -> io::Result<Self> {
        write!(out, "@prefix : <{NAMESPACE}>")?;
        Ok(Self { out, subject: String::new(), predicate: String::new() })
    }

    /// Ends the previous statement only now, when it is known how this one continues it.
    pub(crate) fn write(&mut self, [s, p, o]: [&str; 3]) -> io::Result<()> {
        if s != self.subject {
            self.term(" .\n\n", s)?;
            self.verb(" ", p)?;
            s.clone_into(&mut self.subject);
        } else if p != self.predicate {
            self.verb(" ;\n    ", p)?;
        } else {
            self.out.write_all(b",")?;
        }
        self.term(" ", o)
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.out.write_all(b" .\n")?;
        self.out.flush()
    }

    fn verb(&mut self, before: &str, predicate: &str) -> io::Result<()> {
        predicate.clone_into(&mut self.predicate);
        self.term(before, if predicate == TYPE { "a" } else { predicate })
    }

    fn term(&mut self, before: &str, term: &str) -> io::Result<()> {
        let local_name = || term.strip_prefix('<')?.strip_prefix(NAMESPACE)?.strip_suffix('>');
        match local_name() {
            Some(name) => write!(self.out, "{before}:{name}"),
            None => write!(self.out, "{before}{term}"),
        }
    }
}
