//! Decides consistency and entailment.

mod check;
mod denotation;
mod entail;
mod inquiry;
mod unapplied;

pub(crate) use self::check::check;
pub use self::check::{Clash, ClashKind, Consistency};
pub use self::entail::Entailment;
pub(crate) use self::entail::entails;
