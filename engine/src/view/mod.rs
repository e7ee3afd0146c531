//! The only code that reads the store as a closure, now or as it was.
//!
//! The closure is never stored. Between two terms, the stored triples and the paths of links give some
//! roles; the closure has a triple for each role of a subject that those are included in. A term has a
//! type for each class that its roles are included in. Equal terms share all of this. The closure is
//! generalised: not all of it is legal.
//!
//! [`layers`] reads the store. The rest choose an order in which to visit the closure: [`expand`] by
//! subject, [`lookup`] through indexes, and [`delta`] from what a commit changed.

mod causes;
mod closure;
mod delta;
mod dependencies;
mod direct;
mod expand;
mod gains;
mod guide;
mod layers;
mod lookup;
mod schema;
#[cfg(feature = "cluster")]
mod shared;

pub(crate) use self::causes::Cause;
pub(crate) use self::closure::View;
pub(crate) use self::delta::Sign;
pub(crate) use self::dependencies::EVERY_CLASS;
pub(crate) use self::direct::DirectTypes;
pub(crate) use self::expand::Expander;
pub(crate) use self::guide::{Guide, Hint};
pub(crate) use self::lookup::Matches;
pub(crate) use self::schema::{Schema, Sort};
