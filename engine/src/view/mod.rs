//! The only code that reads the store as a closure, now or as it was.
//!
//! [`snapshot`] says what the closure is. The rest only choose an order in which to visit it: [`expand`]
//! by subject, [`lookup`] through indexes, and [`past`] from what a commit changed.

mod closure;
mod expand;
mod lookup;
mod past;
mod snapshot;

pub(crate) use self::closure::View;
pub(crate) use self::expand::Expander;
pub(crate) use self::lookup::Matches;
pub(crate) use self::past::Sign;
pub(crate) use self::snapshot::Snapshot;
