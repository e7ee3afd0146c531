//! What expressions compute. As in spareval, `None` is an error of the expression.

pub(super) mod aggregate;
pub(super) mod operator;
pub(super) mod order;
pub(super) mod spelling;
