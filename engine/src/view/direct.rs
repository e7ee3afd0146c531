//! Picks the most specific named classes among the types of a term.

use std::cmp::Reverse;

use hashbrown::{HashMap, HashSet};

use super::closure::View;
use super::expand::REMEMBERED;
use crate::model::{Id, Kind};

/// Real data has few distinct sets of types, so each is worked out once.
#[derive(Default)]
pub(crate) struct DirectTypes {
    of_types: HashMap<Vec<Id>, Box<[Id]>>,
    remembered: usize,
    /// How many superclasses each class has.
    depths: HashMap<Id, usize>,
}

impl DirectTypes {
    /// Of `types`, which are sorted, those that are named and have no named one strictly below them.
    pub(crate) fn of(&mut self, view: View<'_>, types: &[Id]) -> &[Id] {
        if self.remembered > REMEMBERED {
            (self.of_types, self.remembered) = Default::default();
        }
        self.of_types.entry_ref(types).or_insert_with(|| {
            self.remembered += 2 * types.len();
            let sub_class_of = view.well_known("rdfs:subClassOf");
            let above = |class| {
                let triples = sub_class_of.map(|p| view.matching([Some(class), Some(p), None]));
                triples.into_iter().flatten().filter(move |it| it[2] != class)
            };
            let is_named = |&class: &Id| view.dictionary.kind(class) != Kind::Blank;
            let mut named = Vec::from_iter(types.iter().copied().filter(is_named));
            let mut depth =
                |class| *self.depths.entry(class).or_insert_with(|| above(class).count());
            named.sort_by_cached_key(|&class| Reverse(depth(class)));
            // In a transitive hierarchy, only an equivalent superclass is as deep. And what is above one
            // that has been dropped has been dropped too.
            let (is_transitive, mut dropped) = (view.program.semantics.has_core(), HashSet::new());
            for &class in &named {
                if !is_transitive {
                    let strict = above(class).filter(|&[s, p, o]| !view.contains([o, p, s]));
                    dropped.extend(strict.map(|[.., o]| o));
                } else if !dropped.contains(&class) {
                    let (own, supers) = (depth(class), above(class).map(|[.., o]| o));
                    dropped.extend(
                        supers.filter(|&it| types.binary_search(&it).is_ok() && depth(it) < own),
                    );
                }
            }
            types
                .iter()
                .copied()
                .filter(|class| is_named(class) && !dropped.contains(class))
                .collect()
        })
    }
}
