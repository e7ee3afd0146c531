//! Typed collections for the loop, all of which are one type underneath.
//!
//! differential-dataflow compiles every operator anew for each type and closure that it meets, and
//! timely pays for every operator in every iteration. Here each record is four ids, so each
//! operator is compiled once; and maps, filters and unions are put off until something needs their
//! result, so a run of them is one operator.

use std::marker::PhantomData;
use std::rc::Rc;

use differential_dataflow::operators::arrange::{Arranged, TraceAgent, arrangement::arrange_core};
use differential_dataflow::operators::iterate::VecVariable;
use differential_dataflow::trace::implementations::{ValBatcher, ValSpine};
use differential_dataflow::{AsCollection, Hashable, VecCollection};
use itertools::Itertools;
use timely::dataflow::Scope;
use timely::dataflow::channels::pact::{Exchange, Pipeline};
use timely::dataflow::operators::generic::OutputBuilder;
use timely::dataflow::operators::generic::builder_rc::OperatorBuilder;
use timely::dataflow::operators::vec::Broadcast;
use timely::order::Product;
use timely::progress::operate::FrontierInterest;

use super::packed::Packed;
use crate::model::{Diff, Id};

/// The number of a round.
pub(super) type Round = u64;
/// A round, and an iteration of the loop within it.
type Step = Product<Round, u32>;
pub(super) type Outer<'scope, D> = VecCollection<'scope, Round, D, Diff>;
pub(super) type Inner<'scope, D> = VecCollection<'scope, Step, D, Diff>;
pub(super) type Arrangement<'scope, K, V> =
    Arranged<'scope, TraceAgent<ValSpine<K, V, Step, Diff>>>;

type Record = [Id; 4];
type Half = [Id; 2];

/// Passes on what a record becomes.
type Recipe<D> = Rc<dyn Fn(Record, &mut dyn FnMut(D))>;

/// A multiset of `D`.
#[derive(Clone)]
pub(super) struct Bag<'scope, D> {
    /// Never empty. Several parts may share a source.
    parts: Vec<(Rc<Inner<'scope, Record>>, Recipe<D>)>,
}

/// A multiset of `(K, V)`, arranged by `K`.
pub(super) struct Index<'scope, K, V>(Arrangement<'scope, Half, Half>, PhantomData<(K, V)>);

/// What a bag holds in the next iteration.
pub(super) struct Feedback<'scope, D>(VecVariable<'scope, Step, Record, Diff>, PhantomData<D>);

impl<'scope, D: 'static> Bag<'scope, D> {
    pub(super) fn flat_map<I: IntoIterator<Item: 'static>>(
        &self,
        logic: impl Fn(D) -> I + 'static,
    ) -> Bag<'scope, I::Item> {
        let logic = Rc::new(logic);
        let parts = self.parts.iter().map(|(source, recipe)| {
            let (recipe, logic) = (recipe.clone(), logic.clone());
            let recipe: Recipe<I::Item> = Rc::new(move |ids, emit| {
                recipe(ids, &mut |record| logic(record).into_iter().for_each(&mut *emit))
            });
            (source.clone(), recipe)
        });
        Bag { parts: parts.collect() }
    }

    pub(super) fn map<E: 'static>(&self, logic: impl Fn(D) -> E + 'static) -> Bag<'scope, E> {
        self.flat_map(move |record| Some(logic(record)))
    }

    pub(super) fn filter(&self, keep: impl Fn(&D) -> bool + 'static) -> Self {
        self.flat_map(move |record| keep(&record).then_some(record))
    }

    pub(super) fn concat(&self, other: &Self) -> Self {
        Self { parts: self.parts.iter().chain(&other.parts).cloned().collect() }
    }

    fn scope(&self) -> Scope<'scope, Step> {
        self.parts[0].0.inner.scope()
    }

    /// Builds the one operator that does all that was put off.
    pub(super) fn collect(&self) -> Inner<'scope, D>
    where
        D: Clone,
    {
        let mut builder = OperatorBuilder::new("Bag".into(), self.scope());
        let sources =
            self.parts.iter().map(|(source, _)| source).unique_by(|source| Rc::as_ptr(source));
        let inputs = sources.enumerate().map(|(port, source)| {
            let input = builder.new_input(source.inner.clone(), Pipeline);
            builder.set_notify_for(port, FrontierInterest::Never);
            let own = self.parts.iter().filter(|(other, _)| Rc::ptr_eq(source, other));
            (input, own.map(|(_, recipe)| recipe.clone()).collect_vec())
        });
        let mut inputs = inputs.collect_vec();
        let (output, stream) = builder.new_output();
        let mut output = OutputBuilder::from(output);
        builder.build(move |_| {
            move |_| {
                let mut output = output.activate();
                for (input, recipes) in &mut inputs {
                    input.for_each_stamp(|capability, batches| {
                        let mut session = output.session(&capability);
                        for (ids, step, diff) in batches.flat_map(|batch| batch.drain(..)) {
                            recipes.iter().for_each(|recipe| {
                                recipe(ids, &mut |record| session.give((record, step, diff)))
                            });
                        }
                    });
                }
            }
        });
        stream.as_collection()
    }
}

impl<'scope, D: Packed> Bag<'scope, D> {
    /// The bag of packed records.
    pub(super) fn new(records: Inner<'scope, Record>) -> Self {
        Self { parts: vec![(Rc::new(records), Rc::new(|ids, emit| emit(D::read(&ids))))] }
    }

    /// A bag that starts empty, and the means to say what it holds from then on.
    pub(super) fn variable(scope: Scope<'scope, Step>) -> (Feedback<'scope, D>, Self) {
        let (variable, records) = VecVariable::new(scope, Step::new(0, 1));
        (Feedback(variable, PhantomData), Self::new(records))
    }

    pub(super) fn distinct(&self) -> Self {
        Self::new(self.map(D::pack).collect().distinct_core())
    }

    pub(super) fn index_by_self(&self) -> Index<'scope, D, ()> {
        self.map(|key| (key, ())).index()
    }
}

impl<'scope, K: Packed, V: Packed> Bag<'scope, (K, V)> {
    pub(super) fn index(&self) -> Index<'scope, K, V> {
        Index(self.halves().arrange_by_key(), PhantomData)
    }

    /// An index that is spread over the workers by value, for keys that are few and hot.
    pub(super) fn index_spread(&self) -> Index<'scope, K, V> {
        let by_value =
            Exchange::new(|((_, value), ..): &((Half, Half), Step, Diff)| value.hashed());
        Index(arrange_core(self.halves().inner, by_value, "Spread", ValBatcher::new), PhantomData)
    }

    /// An index of which every worker has all, to join with one that is spread.
    pub(super) fn index_everywhere(&self) -> Index<'scope, K, V> {
        Index(
            arrange_core(self.halves().inner.broadcast(), Pipeline, "Everywhere", ValBatcher::new),
            PhantomData,
        )
    }

    fn halves(&self) -> Inner<'scope, (Half, Half)> {
        self.map(|(key, value)| (key.pack(), value.pack())).collect()
    }

    /// The pairs whose keys are in `keys`.
    pub(super) fn semijoin(&self, keys: &Index<'scope, K, ()>) -> Self {
        self.index().join(keys, |key, value, ()| (key, value))
    }

    /// Carries each `(node, value)` along `links`, as far as they go. Returns each once, and indexed.
    pub(super) fn reachable(&self, links: &Index<'scope, K, K>) -> (Self, Index<'scope, K, V>) {
        let (next, carried) = Self::variable(self.scope());
        let reached = self.concat(&carried).distinct();
        let index = reached.index();
        next.set(&index.join(links, |_, value, node| (node, value)));
        (reached, index)
    }
}

impl<'scope, K: Packed, V: Packed> Index<'scope, K, V> {
    pub(super) fn join<W: Packed, D: Packed>(
        &self,
        other: &Index<'scope, K, W>,
        logic: impl Fn(K, V, W) -> D + 'static,
    ) -> Bag<'scope, D> {
        let logic = move |key: &Half, left: &Half, right: &Half| {
            logic(K::read(key), V::read(left), W::read(right)).pack()
        };
        Bag::new(join(&self.0, &other.0, Box::new(logic)))
    }
}

type JoinLogic = Box<dyn Fn(&Half, &Half, &Half) -> Record>;

/// Not generic, so that it is compiled once.
fn join<'scope>(
    left: &Arrangement<'scope, Half, Half>,
    right: &Arrangement<'scope, Half, Half>,
    logic: JoinLogic,
) -> Inner<'scope, Record> {
    left.clone().join_core(right.clone(), move |key, left, right| Some(logic(key, left, right)))
}

impl<'scope, D: Packed> Feedback<'scope, D> {
    pub(super) fn set(self, bag: &Bag<'scope, D>) {
        self.0.set(bag.map(D::pack).collect());
    }
}
