//! What the directives of Turtle declare.

use hashbrown::HashMap;
use oxiri::Iri;

#[derive(Clone, Debug, Default)]
pub(super) struct Context {
    pub(super) base: Option<Iri<String>>,
    pub(super) prefixes: HashMap<String, String>,
}

impl Context {
    /// Whether it has all that a directive declares.
    pub(super) fn has(&self, declared: &Self) -> bool {
        declared.base.as_ref().is_none_or(|base| self.base.as_ref() == Some(base))
            && declared.prefixes.iter().all(|(name, iri)| self.prefixes.get(name) == Some(iri))
    }

    pub(super) fn extend(&mut self, declared: &Self) {
        self.base = declared.base.clone().or(self.base.take());
        self.prefixes.extend(declared.prefixes.clone());
    }
}
