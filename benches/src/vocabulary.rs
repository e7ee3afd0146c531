//! The namespace of the generated data, and the RDFS terms in their N-Triples spelling.

/// The namespace of every generated class and property.
pub const NAMESPACE: &str = "http://example.org/benchmarks/university/terms#";

/// `rdf:type`.
pub const TYPE: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
/// `rdfs:subClassOf`.
pub const SUB_CLASS_OF: &str = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>";
/// `rdfs:subPropertyOf`.
pub const SUB_PROPERTY_OF: &str = "<http://www.w3.org/2000/01/rdf-schema#subPropertyOf>";
/// `rdfs:domain`.
pub const DOMAIN: &str = "<http://www.w3.org/2000/01/rdf-schema#domain>";
/// `rdfs:range`.
pub const RANGE: &str = "<http://www.w3.org/2000/01/rdf-schema#range>";
