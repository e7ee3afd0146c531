//! The library, through its public interface: small cases, and seeded tests against the reference.

mod cancelling;
mod checking;
mod closure;
mod costs;
mod entailment;
mod filters;
mod labels;
mod lifecycle;
mod owl;
mod proofs;
mod queries;
mod rules;
mod shapes;
mod small_cases;
mod support;
mod thresholds;
mod updates;
