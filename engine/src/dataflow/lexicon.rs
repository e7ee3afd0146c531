//! Lets workers test what terms spell. The dictionary does not change during a round, and is lent to them.

use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use thence_loader::Batch;

use crate::model::{Dictionary, Id};
use crate::program::{Bindings, Test};

#[derive(Clone, Default)]
pub(crate) struct Lexicon(Arc<RwLock<Option<Dictionary>>>);

/// It has no dictionary once a round has been given up, and then nothing passes.
pub(super) struct Tester<'a>(RwLockReadGuard<'a, Option<Dictionary>>);

impl Lexicon {
    pub(crate) fn lend<T>(&self, dictionary: &mut Dictionary, round: impl FnOnce() -> T) -> T {
        let slot = || self.0.write().unwrap_or_else(PoisonError::into_inner);
        *slot() = Some(std::mem::replace(dictionary, Dictionary::new(Batch::default(), 0..0)));
        let outcome = round();
        slot().take().into_iter().for_each(|lent| *dictionary = lent);
        outcome
    }

    pub(super) fn tester(&self) -> Tester<'_> {
        Tester(self.0.read().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Tester<'_> {
    /// Whether some tests hold, as far as their variables are bound.
    #[inline]
    pub(super) fn passes<'t>(
        &self,
        tests: impl IntoIterator<Item = &'t Test>,
        bindings: &Bindings,
    ) -> bool {
        tests.into_iter().all(|(function, inputs)| {
            let ids = inputs.map(|it| bindings.term(it));
            ids.contains(&Id::NONE)
                || self
                    .0
                    .as_ref()
                    .is_some_and(|terms| function.holds(ids.map(|id| terms.spelling(id))))
        })
    }
}
