//! The library, through its public interface: small cases, and seeded tests against the reference.

mod checking;
mod closure;
mod entailment;
mod lifecycle;
mod proofs;
mod queries;
mod small_cases;
mod support;
mod updates;
