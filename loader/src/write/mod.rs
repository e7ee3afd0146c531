//! Writes statements, given as spellings, in any format.
//!
//! Each thread writes [`Part`]s of a document, and its one [`Writer`] joins them.

mod grammar;
mod jsonld;
mod part;
mod syntax;
mod turtle;
mod xml;

use std::io::Write;

pub use self::part::{Part, push_line};
pub use self::syntax::Syntax;
use crate::compression::Encoder;
use crate::{Compression, Error};

/// Writes one document.
pub struct Writer<'a> {
    sink: Encoder<&'a mut (dyn Write + Send)>,
    syntax: &'a Syntax,
    /// The graph of the last statement, once there is one.
    graph: Option<Option<String>>,
}

impl<'a> Writer<'a> {
    /// Starts a document, which so many `threads` may compress.
    ///
    /// # Errors
    /// If the compressor cannot start.
    pub fn new(
        sink: &'a mut (dyn Write + Send),
        syntax: &'a Syntax,
        compression: Option<Compression>,
        threads: usize,
    ) -> Result<Self, Error> {
        Ok(Self { sink: Encoder::new(sink, compression, threads)?, syntax, graph: None })
    }

    /// Writes a part, and empties it.
    ///
    /// # Errors
    /// If the sink fails.
    pub fn append(&mut self, part: &mut Part<'_>) -> Result<(), Error> {
        let mut joint = String::new();
        if let Some((grammar, [first, last])) = self.syntax.grammar().zip(part.close()) {
            match self.graph.replace(last) {
                Some(previous) => {
                    grammar.between(&mut joint, previous.as_deref(), first.as_deref())
                }
                None => grammar.start(&mut joint, first.as_deref()),
            }
        }
        self.sink.write_all(joint.as_bytes())?;
        Ok(part.drain(|text| self.sink.write_all(text.as_bytes()))?)
    }

    /// Ends the document, and flushes.
    ///
    /// # Errors
    /// If the sink fails.
    pub fn finish(mut self) -> Result<(), Error> {
        let mut end = String::new();
        match (self.syntax.grammar(), &self.graph) {
            (Some(grammar), Some(last)) => grammar.end(&mut end, last.as_deref()),
            (Some(grammar), None) => grammar.empty(&mut end),
            (None, _) => {}
        }
        self.sink.write_all(end.as_bytes())?;
        Ok(self.sink.finish()?)
    }
}
