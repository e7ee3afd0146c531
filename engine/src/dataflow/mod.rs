//! The differential dataflow that runs the rules, and the workers that it runs on.
//!
//! Bulk data stays out of it. It is told which [`Key`]s are in use, and works out what follows
//! from *any* triple with each key: the rows of the [`Relation`]s. When a rule needs the triples
//! themselves, because they are schema or match a premise of a general rule, it asks for their key,
//! and is fed them in the next round. So odd input, such as a sub-property of `rdf:type`, is only
//! slower: more keys are needed, and the result is the least fixpoint all the same.
//!
//! [`rdfs`] is the fixpoint loop, [`rules`] compiles the general rules that join it, and
//! [`hierarchy`] closes the two transitive properties after it. [`bag`] has the loop's collections.

mod bag;
mod hierarchy;
mod packed;
mod rdfs;
mod rules;
mod workers;

use differential_dataflow::operators::arrange::{Arranged, TraceAgent};
use differential_dataflow::trace::implementations::ValSpine;
use differential_dataflow::{AsCollection, VecCollection};
use serde::{Deserialize, Serialize};
use thence_loader::Id;
use thence_rules::{Rule, Semantics};
use timely::dataflow::operators::Exchange;
use timely::order::Product;

use self::packed::pack_as;
pub(crate) use self::rdfs::HAND_JOINED;
#[cfg(feature = "cluster")]
pub(crate) use self::workers::Parcel;
pub(crate) use self::workers::{Fabric, Failure, Workers};
use crate::model::{Diff, Head, Key, Relation, Triple};
use crate::placement::Placement;

/// The number of a round.
type Round = u64;
/// A round, and an iteration of the loop within it.
type Step = Product<Round, u32>;
type Outer<'scope, D> = VecCollection<'scope, Round, D, Diff>;
type Inner<'scope, D> = VecCollection<'scope, Step, D, Diff>;
type Arrangement<'scope, K, V> = Arranged<'scope, TraceAgent<ValSpine<K, V, Step, Diff>>>;

/// What decides the shape of the dataflow.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub(crate) semantics: Semantics,
    /// The rules that are not [`HAND_JOINED`].
    pub(crate) rules: Vec<Rule<Id>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Input {
    /// Given once, to bring the program's constants into being.
    Start,
    /// An axiom.
    Given(Triple),
    /// Some asserted triple has this key.
    Used(Key),
    /// An asserted triple whose key is needed.
    Fed(Triple),
}

pack_as!(
    Input,
    (u32, Triple),
    |input| match input {
        Input::Start => (0, ().pack()),
        Input::Given(triple) => (1, triple),
        Input::Used(key) => (2, key.pack()),
        Input::Fed(triple) => (3, triple),
    },
    |(tag, ids)| match tag {
        0 => Input::Start,
        1 => Input::Given(ids),
        2 => Input::Used(Key::read(&ids)),
        _ => Input::Fed(ids),
    }
);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Output {
    /// The triples with this key must be fed.
    Needed(Key),
    /// A triple of the closure that has to be stored.
    Derived(Triple),
    /// Each term with this role has this type.
    Type(Head, Id),
    /// The whole of a row of a hierarchy. It replaces the last one.
    Ancestors(Head, Vec<Id>),
}

/// The whole dataflow. Each output arrives at the processes that store it.
fn build<'scope>(
    program: &Program,
    placement: Placement,
    failure: &Failure,
    input: Outer<'scope, Input>,
) -> Outer<'scope, Output> {
    let (output, edges) = rdfs::fixpoint(program, failure, input);
    let output = output.concat(hierarchy::ancestors(edges, failure.clone()));
    if placement.processes == 1 {
        return output;
    }
    let threads = output.inner.scope().peers() / placement.processes;
    let addressed = output.flat_map(move |output| {
        let processes = match output {
            Output::Derived([s, _, o]) if placement.owner(s) != placement.owner(o) => {
                vec![placement.owner(s), placement.owner(o)]
            }
            Output::Derived([id, ..]) | Output::Ancestors((Relation::Superclass, id), _) => {
                vec![placement.owner(id)]
            }
            _ => (0..placement.processes).collect(),
        };
        processes.into_iter().map(move |process| (process, output.clone()))
    });
    let arrived = addressed.inner.exchange(move |((process, _), ..)| (process * threads) as u64);
    arrived.as_collection().map(|(_, output)| output)
}
