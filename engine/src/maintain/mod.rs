//! Commits: the only code that writes the store. [`Maintainer`] has it, and keeps it closed.

mod agenda;
mod assumptions;
mod changes;
mod driver;
mod labels;
mod maintainer;
mod size;
mod strata;
mod tables;

pub(crate) use self::assumptions::Assumptions;
pub(crate) use self::changes::{Action, Changes};
pub(crate) use self::driver::Origins;
#[cfg(feature = "cluster")]
pub(crate) use self::labels::{Document, Variants};
pub(crate) use self::maintainer::Maintainer;
