//! Parsing, evaluating and dropping a query all recurse as deep as the query is long. They are done
//! on a stack that is large enough.

use crate::runtime::{Error, ErrorKind};

/// The size of a stack. Only the part that is used takes memory.
#[derive(Clone, Copy)]
pub(super) struct Stack(usize);

impl Stack {
    const LARGEST: usize = 1 << 30;
    const LEVEL: usize = 16 << 10;

    pub(super) fn for_query(text: &str) -> Result<Self, Error> {
        let kibibytes = |byte| if matches!(byte, b'(' | b'{' | b'[' | b'!') { 32 } else { 1 };
        match text.bytes().map(kibibytes).fold(256, usize::saturating_add).saturating_mul(1024) {
            size @ ..=Self::LARGEST => Ok(Self(size)),
            _ => Err(Error::new(
                ErrorKind::Limit,
                "the query is too large: the limit is 1 MiB, less 32 bytes for each opening bracket",
            )),
        }
    }

    /// A stack for the same query, once it is `levels` deeper than its text shows.
    pub(super) fn deeper(self, levels: usize) -> Result<Self, Error> {
        match levels.saturating_mul(Self::LEVEL) {
            more @ ..=Self::LARGEST => Ok(Self(self.0 + more)),
            _ => Err(Error::new(ErrorKind::Limit, "the query is too large to evaluate")),
        }
    }

    pub(super) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        stacker::maybe_grow(self.0, self.0, work)
    }

    pub(super) fn hold<T>(self, value: T) -> Deep<T> {
        Deep { value: Some(value), stack: self }
    }
}

/// A value that is used and dropped on a large stack.
pub(super) struct Deep<T> {
    /// `None` only while it is dropped.
    value: Option<T>,
    stack: Stack,
}

impl<T> Deep<T> {
    pub(super) fn stack(&self) -> Stack {
        self.stack
    }

    pub(super) fn with<R>(&self, work: impl FnOnce(&T) -> R) -> Option<R> {
        self.stack.run(|| self.value.as_ref().map(work))
    }

    pub(super) fn with_mut<R>(&mut self, work: impl FnOnce(&mut T) -> R) -> Option<R> {
        self.stack.run(|| self.value.as_mut().map(work))
    }
}

impl<T> Drop for Deep<T> {
    fn drop(&mut self) {
        self.stack.run(|| self.value = None);
    }
}
