//! The bounds of one evaluation.

use std::cell::Cell;

/// What one evaluation is told, beside its inputs.
pub struct Context {
    bytes: usize,
    pub(super) variant: u32,
    is_exceeded: Cell<bool>,
}

impl Context {
    /// A result may have so many `bytes`. The labels of new blank nodes have this [variant](crate::made_variant).
    pub fn new(bytes: usize, variant: u32) -> Self {
        Self { bytes, variant, is_exceeded: Cell::new(false) }
    }

    /// `None` if a result of this size is too long, which is then noted.
    pub fn admits(&self, bytes: u64) -> Option<()> {
        self.is_exceeded.set(self.is_exceeded() || bytes > self.bytes as u64);
        (!self.is_exceeded()).then_some(())
    }

    /// Whether a result was too long. The rows then mean nothing.
    pub fn is_exceeded(&self) -> bool {
        self.is_exceeded.get()
    }
}
