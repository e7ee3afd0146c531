//! Lists the entries of manifests.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};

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
}

impl Entry {
    /// The type of the test, such as `rdft:TestTurtleEval`.
    ///
    /// # Errors
    /// If it does not have exactly one.
    pub fn kind(&self) -> Result<String> {
        Ok(self.node.one("rdf:type")?.to_string())
    }
}

/// The entries of the manifests at `paths` and of all that they include. A manifest that is
/// reached twice counts once.
///
/// # Errors
/// If a manifest cannot be read, or neither lists nor includes anything.
pub fn entries(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Vec<Entry>> {
    let mut walk = Walk::default();
    paths.into_iter().try_for_each(|path| walk.visit(path.as_ref()))?;
    ensure!(!walk.entries.is_empty(), "the manifests have no tests");
    Ok(walk.entries)
}

#[derive(Default)]
struct Walk {
    seen: HashSet<PathBuf>,
    entries: Vec<Entry>,
}

impl Walk {
    fn visit(&mut self, path: &Path) -> Result<()> {
        self.read(path).with_context(|| format!("in the manifest {}", path.display()))
    }

    fn read(&mut self, path: &Path) -> Result<()> {
        let path = path.canonicalize()?;
        if !self.seen.insert(path.clone()) {
            return Ok(());
        }
        let manifests = Node::manifests(&path)?;
        let members = |property| -> Result<Vec<Node>> {
            let lists = manifests.iter().flat_map(|manifest| manifest.all(property));
            Ok(lists.map(|list| list.list()).collect::<Result<Vec<_>>>()?.concat())
        };
        let (listed, included) = (members("mf:entries")?, members("mf:include")?);
        ensure!(!listed.is_empty() || !included.is_empty(), "there are no tests");
        self.entries.extend(listed.into_iter().map(|node| Entry {
            folder: path.parent().unwrap_or(&path).to_owned(),
            name: node.text().rsplit(['#', '/']).next().unwrap_or_default().to_owned(),
            node,
        }));
        included.iter().try_for_each(|manifest| self.visit(&manifest.path()?))
    }
}
