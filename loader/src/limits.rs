//! What the loader refuses, so that no input can exhaust the stack or wrap an offset.

/// The longest term, in bytes of its N-Triples spelling, not counting up to [`SLACK`] of markup.
pub const TERM_BYTES: usize = 256 << 20;

/// Room beside a longest term for its quotes, its datatype and the rest of its line.
pub const SLACK: usize = 1 << 20;

/// The deepest nesting of triple terms. oxrdf prints, compares and drops them recursively.
pub const TRIPLE_TERM_DEPTH: usize = 128;

/// The deepest nesting of XML elements, and of JSON arrays and objects.
pub const DOCUMENT_DEPTH: usize = 4096;

/// The most keys in one JSON-LD context. oxjsonld follows their definitions recursively.
pub const CONTEXT_KEYS: usize = 1 << 16;

/// XML entities may expand to this many bytes, plus [`ENTITY_RATIO`] times the input read so far.
pub const ENTITY_BYTES: u64 = 16 << 20;

/// See [`ENTITY_BYTES`].
pub const ENTITY_RATIO: u64 = 32;

/// The longest chain of XML entities that refer to one another.
pub const ENTITY_DEPTH: usize = 64;
