//! What goes into the dataflow in a round, and what comes out.

use differential_dataflow::consolidation::consolidate;
use serde::{Deserialize, Serialize};

use crate::model::{Diff, Layer, Partition, RuleId, Triple};
use crate::program::{PlanId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Input {
    /// Given at first, to bring the program's plans and axioms into being.
    Start,
    /// What holds because some term is in use.
    Fact(Triple),
    /// A partition that has an asserted triple.
    Occupied(Partition),
    /// An asserted triple whose partition is demanded.
    Asserted(Triple),
}

/// What a stage is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Operand {
    Match,
    Row,
    /// One of those that a row is reduced from.
    Member,
}

/// Some terms under a key of a stage, and by how much their number changes.
pub(crate) type Keyed = ((PlanId, Operand, Terms, Terms), Diff);

/// All that goes into one round. No input may both come and go.
#[derive(Default)]
pub(crate) struct Inputs {
    pub(crate) changes: Vec<(Input, Diff)>,
    /// Each of these triples comes as [`Input::Asserted`], in half the memory.
    pub(crate) bulk: Vec<Vec<Triple>>,
    /// The rows of tables.
    pub(crate) rows: Vec<Keyed>,
}

impl Inputs {
    pub(crate) fn is_empty(&self) -> bool {
        self.changes.is_empty() && self.bulk.is_empty() && self.rows.is_empty()
    }

    /// Lets what both comes and goes cancel out.
    pub(crate) fn consolidate(&mut self) {
        if self.changes.iter().any(|&(_, diff)| diff < 0) {
            self.changes.extend(self.bulk.drain(..).flatten().map(|it| (Input::Asserted(it), 1)));
            consolidate(&mut self.changes);
        }
    }

    /// Takes one of so many equal shares.
    pub(super) fn share(&mut self, shares: usize) -> Self {
        let kept = |len: usize| len - len.div_ceil(shares);
        let (changes, bulk) = (kept(self.changes.len()), kept(self.bulk.len()));
        if shares == 1 {
            return std::mem::take(self);
        }
        let rows = self.rows.split_off(kept(self.rows.len()));
        Self { changes: self.changes.split_off(changes), bulk: self.bulk.split_off(bulk), rows }
    }
}

/// What has gone in the first phase of a round, or come in the second.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Report {
    /// The partitions whose asserted triples must be put in.
    pub(crate) demand: Vec<Partition>,
    /// How many triples of a layer and partition each rule was the first to conclude.
    pub(crate) origins: Vec<((Layer, Partition), RuleId, u64)>,
    /// For the tables: how many matches have each key, and how many members have each key and values.
    pub(crate) keys: Vec<Vec<Keyed>>,
    /// For each layer of the store, its triples.
    layers: [Vec<Triple>; 5],
}

impl Report {
    pub(super) fn push(&mut self, layer: Layer, triple: Triple) {
        self.layers[layer as usize].push(triple);
    }

    pub(crate) fn has(&self, layer: Layer) -> bool {
        !self.layers[layer as usize].is_empty()
    }

    pub(crate) fn take(&mut self, layer: Layer) -> Vec<Triple> {
        std::mem::take(&mut self.layers[layer as usize])
    }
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
