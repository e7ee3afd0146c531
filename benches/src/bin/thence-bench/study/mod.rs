//! Studies of thence alone: how near its other ways from file to file come to its fastest, and how near
//! that comes to a copy.

mod formats;
mod forms;
mod main_path;
pub(crate) mod reload;
mod results;
mod rounds;

use anyhow::Result;

pub(crate) use self::results::{Study, Timing};
use crate::bench::Bench;
use crate::finding::Finding;
use crate::tool::Installed;

/// Makes a study, given what the comparison has found.
pub(crate) type Method = fn(&Bench, &Installed, &[Finding]) -> Result<Study>;

pub(crate) const FORMATS: &str = "formats";
pub(crate) const ALL: [(&str, Method); 2] =
    [(FORMATS, formats::run), ("main-path", main_path::run)];
