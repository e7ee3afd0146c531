//! Start tags, and the namespaces that they declare.

use hashbrown::HashMap;

/// A start tag, with its references replaced.
pub(super) struct Tag {
    pub(super) name: String,
    pub(super) attributes: Vec<(String, String)>,
}

/// The prefix, which may be empty, and the local part.
pub(super) fn split_name(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or(("", name))
}

/// What prefixes mean inside the elements that are open.
#[derive(Default)]
pub(super) struct Namespaces {
    /// For each prefix, the innermost comes last.
    bindings: HashMap<String, Vec<String>>,
    /// The prefixes that each open element declares.
    declared: Vec<Vec<String>>,
}

impl Namespaces {
    pub(super) fn depth(&self) -> usize {
        self.declared.len()
    }

    pub(super) fn open(&mut self) {
        self.declared.push(Vec::new());
    }

    /// Opens an element with the declarations in its tag.
    pub(super) fn open_tag(&mut self, tag: &Tag) {
        self.open();
        for (name, value) in &tag.attributes {
            match split_name(name) {
                ("", "xmlns") => self.declare("", value),
                ("xmlns", prefix) => self.declare(prefix, value),
                _ => {}
            }
        }
    }

    pub(super) fn declare(&mut self, prefix: &str, namespace: &str) {
        if let Some(declared) = self.declared.last_mut() {
            declared.push(prefix.to_owned());
            self.bindings.entry_ref(prefix).or_default().push(namespace.to_owned());
        }
    }

    pub(super) fn close(&mut self) {
        for prefix in self.declared.pop().unwrap_or_default() {
            self.bindings.get_mut(&prefix).and_then(Vec::pop);
        }
    }

    /// The namespace of a prefix. Empty if it has none.
    pub(super) fn get(&self, prefix: &str) -> &str {
        if prefix == "xml" {
            return "http://www.w3.org/XML/1998/namespace";
        }
        self.bindings.get(prefix).and_then(|bound| bound.last()).map_or("", String::as_str)
    }

    /// The namespace of an attribute, to which the default one does not apply.
    pub(super) fn of_attribute(&self, name: &str) -> &str {
        name.split_once(':').map_or("", |(prefix, _)| self.get(prefix))
    }
}
