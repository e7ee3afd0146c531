//! The [`Relation`]s, as the dataflow last reported them.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use hashbrown::HashMap;
use itertools::{EitherOrBoth, Itertools};

use crate::model::{Id, Relation, RowId};

#[derive(Debug, Default)]
pub(crate) struct Schema {
    relations: [Multimap; 5],
}

#[derive(Debug, Default)]
struct Multimap {
    /// Each is sorted, and not empty.
    rows: HashMap<Id, Box<[Id]>>,
    /// Each member of a row, with the row's term.
    inverse: OnceLock<BTreeSet<(Id, Id)>>,
}

impl Schema {
    #[inline]
    pub(crate) fn row(&self, (relation, id): RowId) -> &[Id] {
        self.relations[relation as usize].rows.get(&id).map_or(&[], |row| row)
    }

    pub(crate) fn rows(&self, relation: Relation) -> impl Iterator<Item = (RowId, &[Id])> {
        self.relations[relation as usize]
            .rows
            .iter()
            .map(move |(&id, row)| ((relation, id), &**row))
    }

    /// The terms whose rows hold `member`.
    pub(crate) fn holding(
        &self,
        relation: Relation,
        member: Id,
    ) -> impl Iterator<Item = Id> + use<'_> {
        let inverse = self.relations[relation as usize].inverse.get_or_init(|| {
            self.rows(relation)
                .flat_map(|((_, id), row)| row.iter().map(move |&member| (member, id)))
                .collect()
        });
        inverse.range((member, Id::MIN)..=(member, Id::MAX)).map(|&(_, id)| id)
    }

    /// Sets a row, and returns the old one.
    pub(super) fn replace(&mut self, (relation, id): RowId, row: Box<[Id]>) -> Box<[Id]> {
        let Multimap { rows, inverse } = &mut self.relations[relation as usize];
        let old = rows.remove(&id).unwrap_or_default();
        if let Some(inverse) = inverse.get_mut() {
            difference(&old, &row).for_each(|member| _ = inverse.remove(&(member, id)));
            inverse.extend(difference(&row, &old).map(|member| (member, id)));
        }
        if !row.is_empty() {
            rows.insert(id, row);
        }
        old
    }
}

/// The members of the sorted row `left` that the sorted row `right` lacks.
pub(crate) fn difference<'a>(left: &'a [Id], right: &'a [Id]) -> impl Iterator<Item = Id> + 'a {
    left.iter().merge_join_by(right, Ord::cmp).filter_map(EitherOrBoth::just_left).copied()
}
