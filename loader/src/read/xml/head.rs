//! The start of a document, through the start tag of `rdf:RDF`: all that the children of that depend on.

use std::sync::Arc;

use hashbrown::HashMap;
use oxiri::Iri;

use super::library::{self, Prefixes};
use super::normalize::{Normalizer, Notes, Root, Splice};
use super::scope::split_name;
use crate::read::job::Document;
use crate::xml::name::RDF;

pub(super) struct Head {
    pub(super) text: Vec<u8>,
    pub(super) end_tag: String,
    pub(super) base: Option<Arc<Iri<String>>>,
    /// Empty if there is none.
    pub(super) language: String,
    pub(super) namespaces: HashMap<String, String>,
    pub(super) entities: HashMap<String, String>,
    /// As the document reports them.
    pub(super) prefixes: Prefixes,
}

impl Head {
    /// That of the document that starts with `sample`, if the library finds no fault in it and the root is
    /// a plain `rdf:RDF`.
    pub(super) fn of(sample: &[u8], document: &Document<'_>) -> Option<Self> {
        let (notes, splice) =
            (Notes::default(), Splice { origins: [].into(), is_new: &mut |_| true });
        let Root { tag, end, base, entities } =
            Normalizer::new(Box::new(sample), splice, document, &notes).into_root()?;
        let (mut namespaces, mut language) = (HashMap::new(), String::new());
        for (name, value) in tag.attributes {
            match (&*name, split_name(&name)) {
                ("xmlns", _) => _ = namespaces.insert(String::new(), value),
                ("xml:lang", _) => language = value,
                ("xml:base", _) => {}
                (_, ("xmlns", prefix)) if is_plain(prefix, &value) => {
                    _ = namespaces.insert(prefix.into(), value)
                }
                (_, (prefix, "version" | "schemaLocation")) if !prefix.is_empty() => {}
                _ => return None,
            }
        }
        let (prefix, local) = split_name(&tag.name);
        let is_wrapper = local == "RDF" && namespaces.get(prefix).is_some_and(|iri| iri == RDF);
        let text =
            (is_wrapper && !sample[..end].ends_with(b"/>")).then(|| sample[..end].to_vec())?;
        let (entities, prefixes) =
            (entities.into_texts()?, library::first_prefixes(sample, document)?);
        Some(Self {
            text,
            end_tag: format!("</{}>", tag.name),
            base,
            language,
            namespaces,
            entities,
            prefixes,
        })
    }
}

/// Whether the declaration of a prefix has no special meaning.
pub(super) fn is_plain(prefix: &str, namespace: &str) -> bool {
    let is_xml = namespace == "http://www.w3.org/XML/1998/namespace";
    let is_usual = !prefix.is_empty() && !prefix.starts_with("xml") && !namespace.is_empty();
    prefix == "xml" && is_xml || is_usual && !is_xml && namespace != "http://www.w3.org/2000/xmlns/"
}
