//! What follows from what: profiles, rules, axioms and datatypes, with no word of how they run.
//!
//! The rules and axioms themselves are the N3 and Turtle files in `profiles/`.
//!
//! This crate is an internal part of `thence`. Only what `thence` re-exports is stable.

mod builtin;
mod datatype;
mod error;
mod number;
mod parse;
mod profile;
mod rule;
mod semantics;

pub use builtin::{Accumulator, Context, Fold, Function, Reduction, Row, Yield, made_variant};
pub use datatype::{Datatype, Datatypes, Value};
pub use error::Error;
pub use number::{Arithmetic, Number, NumberType, magnitude};
pub use profile::{Profile, RdfVersion};
pub use rule::{
    Body, Condition, Expression, Group, Guard, Operation, Pattern, Rule, RuleSet, Slot, Statement,
};
pub use semantics::{Fact, Semantics};
