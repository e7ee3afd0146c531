//! A bag that is only ever read whole, and so needs no order and no index.

use itertools::{EitherOrBoth, Itertools};
use smallvec::SmallVec;

use crate::model::Diff;

pub(super) struct Bag<T> {
    came: SmallVec<[T; 2]>,
    /// Those of `came` that are to be struck out.
    #[expect(clippy::box_collection, reason = "there may be millions of bags, and few have this")]
    went: Option<Box<Vec<T>>>,
}

impl<T> Default for Bag<T> {
    fn default() -> Self {
        Self { came: SmallVec::new(), went: None }
    }
}

impl<T: Copy + Ord> Bag<T> {
    /// Puts an item in so many times, or takes out one that it has.
    #[inline]
    pub(super) fn update(&mut self, item: T, diff: Diff) {
        let copies = std::iter::repeat_n(item, diff.unsigned_abs() as usize);
        if diff >= 0 {
            return copies.for_each(|item| self.came.push(item));
        }
        let went = self.went.get_or_insert_default();
        went.extend(copies);
        if 2 * went.len() >= self.came.len() {
            self.items();
        }
    }

    #[inline]
    pub(super) fn items(&mut self) -> &[T] {
        if let Some(went) = self.went.take() {
            self.came.sort_unstable();
            let merged = self
                .came
                .iter()
                .copied()
                .merge_join_by(went.into_iter().sorted_unstable(), Ord::cmp);
            self.came = merged.filter_map(EitherOrBoth::just_left).collect();
        }
        &self.came
    }

    pub(super) fn is_empty(&self) -> bool {
        self.came.is_empty()
    }
}
