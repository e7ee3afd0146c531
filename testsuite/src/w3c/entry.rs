//! What one test is.

use std::path::PathBuf;

use anyhow::Result;

use super::node::Node;

/// One test.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The folder of the manifest that lists it.
    pub folder: PathBuf,
    /// The last part of its IRI, which is unique in its manifest.
    pub name: String,
    /// The entry in the graph of its manifest.
    pub node: Node,
    /// Which of its types it is to be run as, if it may have several.
    pub(super) kind: Option<String>,
    /// Why it need not pass.
    pub(super) excuse: Option<&'static str>,
}

impl Entry {
    /// The type of the test, such as `rdft:TestTurtleEval`.
    ///
    /// # Errors
    /// If it does not have exactly one.
    pub fn kind(&self) -> Result<String> {
        self.kind.clone().map_or_else(|| Ok(self.node.one("rdf:type")?.to_string()), Ok)
    }
}
