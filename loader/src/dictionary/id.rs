//! Terms as integers.

use serde::{Deserialize, Serialize};

/// The number that stands for a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Id(pub u32);

impl Id {
    /// The id of no term: what stands in a place that has none.
    pub const NONE: Self = Self(u32::MAX);
    /// The lower bound of a range over all ids.
    pub const MIN: Self = Self(0);
    /// The upper bound of a range over all ids.
    pub const MAX: Self = Self(u32::MAX);

    /// The id as an index.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
