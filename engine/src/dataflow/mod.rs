//! The dataflow that runs a program, and the workers that it runs on.
//!
//! Bulk data stays out of it. It is told which partitions are in use, *demands* those that some rule
//! reads, and is given their triples in the next round.
//!
//! It is one loop of two operators, whatever the rules. [`join`] runs the plans as delta queries over a
//! differential arrangement. [`modules`] counts what they conclude, and has the specialised operators.
//!
//! Time is totally ordered, and each round has two [phases](time): in the first, every collection only
//! shrinks, and in the second it only grows. [`support`] says why that leaves the least fixpoint.

mod bag;
mod batcher;
mod carrier;
mod circuit;
mod edges;
mod equality;
mod failure;
mod hierarchy;
mod index;
mod join;
mod keys;
mod layout;
mod ledger;
mod lexicon;
mod links;
mod modules;
mod nearby;
mod placement;
mod protocol;
mod query;
mod reduction;
mod stages;
mod supply;
mod support;
mod time;
mod update;
mod workers;

pub(crate) use self::ledger::Cost;
pub(crate) use self::nearby::NearbyMap;
pub(crate) use self::protocol::{Input, Inputs, Keyed, Operand, Report};
pub(crate) use self::workers::{Fabric, Workers};
#[cfg(feature = "cluster")]
pub(crate) use self::{failure::Failure, placement::Placement, protocol::Message};
