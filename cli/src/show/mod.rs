//! Presents answers, to people and as JSON.

pub(crate) mod clash;
mod names;
pub(crate) mod proof;
pub(crate) mod results;
mod spelling;

pub(crate) use self::names::{Names, triples};
pub(crate) use self::spelling::{count, printable};
