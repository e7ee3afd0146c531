//! The differential dataflow that runs a program, and the workers that it runs on.
//!
//! Bulk data stays out of it. It is told which partitions are in use, and works out what follows from
//! *any* triple of each: the rows of the relations. When a rule reads the triples themselves, it
//! *demands* their partition, and is given them in the next round. So odd input, such as a sub-property
//! of `rdf:type`, is only slower: more is demanded, and the result is the least fixpoint all the same.
//!
//! [`rdfs`] is the fixpoint loop, [`rules`] builds the joins of the general rules in it, and
//! [`hierarchy`] closes the two transitive properties after it. [`bag`] has the loop's collections.

mod bag;
mod failure;
mod hierarchy;
mod packed;
mod placement;
mod protocol;
mod rdfs;
mod rules;
mod workers;

pub(crate) use self::protocol::{Input, Output};
pub(crate) use self::workers::{Fabric, Workers};
#[cfg(feature = "cluster")]
pub(crate) use self::{failure::Failure, placement::Placement, protocol::Message};
