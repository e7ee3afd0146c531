//! Presents answers, to people and as JSON.

pub mod clash;
pub mod entailment;
mod names;
pub mod proof;
pub(crate) mod results;
mod spelling;

pub use self::names::Names;
pub(crate) use self::spelling::count;
pub use self::spelling::{printable, printable_lines};
