//! The content of `rdf:parseType="Literal"`, in exclusive canonical XML as RDF/XML demands.
//!
//! oxrdfxml copies every namespace in scope into such a literal, even one that the element itself
//! declares, and it drops comments and refuses an empty literal.

use std::collections::BTreeSet;
use std::fmt::Write as _;

use super::entities::syntax;
use super::scope::{Namespaces, Tag, split_name};
use crate::{Error, limits};

#[derive(Default)]
pub(super) struct XmlLiteral {
    text: String,
    /// The declarations written on the elements that are open.
    written: Namespaces,
}

impl XmlLiteral {
    /// Whether an element that started within the literal is open.
    pub(super) fn is_nested(&self) -> bool {
        self.written.depth() > 0
    }

    /// Writes a start tag, declaring just the namespaces that it is the first to use.
    pub(super) fn start(&mut self, tag: &Tag, scope: &Namespaces) -> Result<(), Error> {
        let mut prefixes = BTreeSet::from([split_name(&tag.name).0]);
        let mut attributes = Vec::new();
        for (name, value) in tag.attributes.iter().filter(|(name, _)| !is_declaration(name)) {
            let (prefix, local) = split_name(name);
            prefixes.extend(Some(prefix).filter(|prefix| !prefix.is_empty()));
            attributes.push((scope.of_attribute(name), local, name, value));
        }
        attributes.sort_unstable();
        self.text.extend(["<", &tag.name]);
        self.written.open();
        for prefix in prefixes {
            let namespace = scope.get(prefix);
            if namespace.is_empty() && !prefix.is_empty() {
                return Err(syntax(format!("the prefix {prefix}: is not declared")));
            }
            if namespace != self.written.get(prefix) {
                self.written.declare(prefix, namespace);
                let colon = if prefix.is_empty() { "" } else { ":" };
                self.attribute(&format!("xmlns{colon}{prefix}"), namespace);
            }
        }
        attributes.into_iter().for_each(|(_, _, name, value)| self.attribute(name, value));
        self.markup(&[">"])
    }

    pub(super) fn end(&mut self, name: &str) -> Result<(), Error> {
        self.written.close();
        self.markup(&["</", name, ">"])
    }

    pub(super) fn characters(&mut self, text: &str) {
        self.escape(text, &['&', '<', '>', '\r']);
    }

    /// Writes text that needs no escapes.
    pub(super) fn markup(&mut self, parts: &[&str]) -> Result<(), Error> {
        self.text.extend(parts.iter().copied());
        if self.text.len() > limits::TERM_BYTES {
            return Err(Error::term_too_long());
        }
        Ok(())
    }

    pub(super) fn finish(self) -> String {
        self.text
    }

    fn attribute(&mut self, name: &str, value: &str) {
        self.text.extend([" ", name, "=\""]);
        self.escape(value, &['&', '<', '"', '\t', '\n', '\r']);
        self.text.push('"');
    }

    fn escape(&mut self, text: &str, special: &[char]) {
        for c in text.chars() {
            match c {
                _ if !special.contains(&c) => self.text.push(c),
                '&' => self.text.push_str("&amp;"),
                '<' => self.text.push_str("&lt;"),
                '>' => self.text.push_str("&gt;"),
                '"' => self.text.push_str("&quot;"),
                _ => drop(write!(self.text, "&#x{:X};", u32::from(c))),
            }
        }
    }
}

fn is_declaration(name: &str) -> bool {
    name == "xmlns" || name.starts_with("xmlns:")
}
