//! What follows from what: profiles, rules, axioms and datatypes, with no word of how they run.
//!
//! The rules and axioms themselves are the N3 and Turtle files in `profiles/`.
//!
//! This crate is an internal part of `thence`. Only what `thence` re-exports is stable.

mod datatype;
mod error;
mod outline;
mod parse;
mod profile;
mod rule;
mod semantics;

pub use datatype::{Datatype, Datatypes, Value};
pub use error::Error;
pub use profile::{Profile, RdfVersion};
pub use rule::{Guard, Pattern, Rule, RuleSet, Slot};
pub use semantics::{Fact, Semantics};
