//! What goes into the dataflow in a round, and what comes out.

use serde::{Deserialize, Serialize};

use super::packed::pack_as;
use crate::model::{Id, Partition, Role, RowId, Triple};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Input {
    /// Given at first, to bring the program's constants and axioms into being.
    Start,
    /// What holds because some term is in use.
    Fact(Triple),
    /// A partition that has an asserted triple.
    Used(Partition),
    /// An asserted triple whose partition is demanded.
    Asserted(Triple),
}

pack_as!(
    Input,
    (u32, Triple),
    |input| match input {
        Input::Start => (0, ().pack()),
        Input::Fact(triple) => (1, triple),
        Input::Used(partition) => (2, partition.pack()),
        Input::Asserted(triple) => (3, triple),
    },
    |(tag, ids)| match tag {
        0 => Input::Start,
        1 => Input::Fact(ids),
        2 => Input::Used(Partition::read(&ids)),
        _ => Input::Asserted(ids),
    }
);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Output {
    /// The asserted triples of this partition must be put in.
    Demand(Partition),
    /// A triple of the closure that has to be stored.
    Derived(Triple),
    /// Each term with this role has this type.
    Type(Role, Id),
    /// The whole of a row of a hierarchy. It replaces the last one.
    Ancestors(RowId, Vec<Id>),
}

/// Data that one process sends to another over the workers' channels, past the dataflow.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Message {
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// Whether the sender asks for another exchange like this one.
    pub(crate) has_more: bool,
    pub(crate) words: Vec<u32>,
    pub(crate) text: String,
}
