//! Mends or refuses the attributes of a start tag that oxrdfxml would misread.

use oxrdf::BlankNode;
use oxrdf::vocab::rdf;

use super::entities::syntax;
use super::scope::{Namespaces, split_name};
use crate::Error;
use crate::xml::name::{ITS, RDF, SYNTAX_NAMES};

/// The attributes that RDF/XML takes for its own when they have no prefix.
const UNPREFIXED: [&str; 5] = ["ID", "about", "resource", "parseType", "type"];

/// Puts the attributes that have no prefix into the RDF namespace, which may have none either.
pub(super) fn add_prefixes(
    namespaces: &mut Namespaces,
    attributes: &mut Vec<(String, String)>,
    prefix: &str,
) -> Result<(), Error> {
    let mut is_needed = false;
    for index in 0..attributes.len() {
        let (name, value) = &attributes[index];
        if name.contains(':') || name.starts_with("xml") {
            continue;
        }
        if !UNPREFIXED.contains(&name.as_str()) {
            return Err(syntax(format!("the attribute '{name}' needs the prefix of a namespace")));
        }
        if rdf_attribute(namespaces, attributes, name)
            .is_some_and(|twin| attributes[twin].1 != *value)
        {
            return Err(syntax(format!("the attributes {name} and rdf:{name} disagree")));
        }
        attributes[index].0 = format!("{prefix}:{name}");
        is_needed = true;
    }
    if is_needed {
        namespaces.declare(prefix, RDF);
        attributes.push((format!("xmlns:{prefix}"), RDF.to_owned()));
    }
    Ok(())
}

/// Refuses an attribute that oxrdfxml would drop, and with it a node or a triple.
pub(super) fn check_placing(
    namespaces: &Namespaces,
    attributes: &[(String, String)],
    is_property: bool,
) -> Result<(), Error> {
    let value = |local| rdf_attribute(namespaces, attributes, local).map(|at| &*attributes[at].1);
    let is_about_object = |(name, _): &(String, String)| {
        let namespace = namespaces.of_attribute(name);
        match split_name(name).1 {
            _ if namespace != RDF => namespace != ITS && !name.starts_with("xml"),
            "resource" | "nodeID" => true,
            "version" | "annotation" | "annotationNodeID" => false,
            local => !SYNTAX_NAMES.contains(&local),
        }
    };
    let message = match (is_property, value("parseType")) {
        (false, _) if value("resource").is_some() => {
            "a node element takes rdf:about, not rdf:resource"
        }
        (true, _) if value("about").is_some() => {
            "a property element takes rdf:resource, not rdf:about"
        }
        (true, Some("Resource" | "Collection" | "Triple"))
            if attributes.iter().any(is_about_object) =>
        {
            "no attribute may name or describe an object beside rdf:parseType"
        }
        _ => return Ok(()),
    };
    Err(syntax(message).forgivable(true))
}

/// An attribute that names the object of a property element which has an `rdf:type`, and names
/// none. oxrdfxml would drop that type, if no other attribute describes the object.
pub(super) fn node_for_type(
    namespaces: &Namespaces,
    attributes: &[(String, String)],
) -> Option<String> {
    let has = |local| rdf_attribute(namespaces, attributes, local);
    let (prefix, _) = split_name(&attributes[has("type")?].0);
    let is_named =
        ["resource", "nodeID", "parseType"].into_iter().any(|local| has(local).is_some());
    (!is_named).then(|| format!(" {prefix}:nodeID=\"{}\"", BlankNode::default().as_str()))
}

/// Drops the datatype `rdf:langString` from beside an `xml:lang`, which it would override.
pub(super) fn prefer_language(namespaces: &Namespaces, attributes: &mut Vec<(String, String)>) {
    if attributes.iter().any(|(name, tag)| name == "xml:lang" && !tag.is_empty())
        && let Some(datatype) = rdf_attribute(namespaces, attributes, "datatype")
        && attributes[datatype].1 == rdf::LANG_STRING.as_str()
    {
        attributes.remove(datatype);
    }
}

/// Which of the attributes has this name in the RDF namespace.
fn rdf_attribute(
    namespaces: &Namespaces,
    attributes: &[(String, String)],
    local: &str,
) -> Option<usize> {
    attributes
        .iter()
        .position(|(name, _)| split_name(name).1 == local && namespaces.of_attribute(name) == RDF)
}
