//! Decides consistency and entailment.

mod audit;
mod check;
mod clash;
mod conclusion;
mod denotation;
mod entail;
mod inquiry;
mod lemma;
mod unapplied;
mod violation;

pub(crate) use self::check::{check, has_clash};
pub use self::clash::{Clash, ClashKind, Consistency};
pub use self::entail::Entailment;
pub(crate) use self::entail::entails;
