//! What telling, reading and writing RDF/XML all need to know of XML.

pub(crate) mod name;
pub(crate) mod prologue;
