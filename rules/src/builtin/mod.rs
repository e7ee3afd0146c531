//! The built-ins of N3, as functions from terms to rows of terms. None reads anything but its arguments.

mod context;
mod definition;
mod fold;
mod function;
mod list;
mod log;
mod math;
mod moment;
mod node;
mod order;
mod reduce;
mod string;
mod time;
mod value;

pub use self::context::Context;
pub(crate) use self::definition::BuiltIn;
pub use self::definition::Row;
pub use self::fold::Fold;
pub(crate) use self::function::named;
pub use self::function::{Function, Yield};
pub use self::node::made_variant;
pub use self::reduce::{Accumulator, Reduction};
pub(crate) use self::string::fault_in_pattern;
