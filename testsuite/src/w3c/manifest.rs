//! Lists the entries of manifests.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};

use super::{entry::Entry, node::Node, owl};

/// The entries of the manifests at `paths` and of all that they include. A manifest that is
/// reached twice counts once. A `.tsv` is a table of OWL 2 test cases.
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
        } else if path.extension().is_some_and(|it| it == "tsv") {
            return owl::entries(&path).map(|entries| self.entries.extend(entries));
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
            kind: None,
            excuse: None,
        }));
        included.iter().try_for_each(|manifest| self.visit(&manifest.path()?))
    }
}
