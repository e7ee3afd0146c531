//! W3C suites, a reference reasoner and random graphs, for testing thence as a stranger would.

pub mod names;
mod ontology;
pub mod program;
pub mod random;
pub mod reference;
pub mod w3c;
