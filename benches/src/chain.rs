//! A chain of classes, or its closure: the deepest hierarchy of its size.

use std::io;

use crate::vocabulary::{NAMESPACE, SUB_CLASS_OF};
use crate::{Emit, Generator};

/// Classes `Class0`, `Class1` and so on, each a subclass of the next: the deepest hierarchy there
/// is, whose closure is quadratic in its size.
#[derive(Clone, Copy, Debug)]
pub struct Chain {
    classes: usize,
    /// How many of the following classes each is said to be a subclass of.
    reach: usize,
}

impl Chain {
    /// A chain of this many classes.
    pub fn new(classes: usize) -> Self {
        Self { classes, reach: 1 }
    }

    /// The transitive closure of that chain.
    pub fn closed(classes: usize) -> Self {
        Self { classes, reach: classes }
    }
}

impl Generator for Chain {
    fn generate(&self, emit: &mut Emit<'_>) -> io::Result<()> {
        let classes: Vec<_> = (0..self.classes).map(|n| format!("<{NAMESPACE}Class{n}>")).collect();
        for (n, class) in classes.iter().enumerate() {
            for parent in classes[n + 1..].iter().take(self.reach) {
                emit([class, SUB_CLASS_OF, parent])?;
            }
        }
        Ok(())
    }
}
