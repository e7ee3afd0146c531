//! What expressions compute. As in spareval, `None` is an error of the expression.

pub(super) mod aggregate;
pub(super) mod number;
pub(super) mod operator;
pub(super) mod order;
pub(super) mod spelling;

use oxrdf::{LiteralRef, NamedNodeRef};

/// Stands for an error, where a function must see one. No term has this datatype, which is no IRI.
pub(super) fn error() -> LiteralRef<'static> {
    LiteralRef::new_typed_literal("", NamedNodeRef::new_unchecked("an error"))
}
