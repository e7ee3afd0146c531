//! Lays the small tuples of the loop out as rows of ids.

use thence_loader::Id;

use crate::model::{Key, Relation};

/// A value that can be written as a fixed number of ids.
pub(super) trait Packed: Copy + 'static {
    const WIDTH: usize;

    /// Writes the value at the start of `row`.
    fn write(self, row: &mut [Id]);

    /// Reads the value at the start of `row`.
    fn read(row: &[Id]) -> Self;

    #[inline]
    fn pack<const N: usize>(self) -> [Id; N] {
        const { assert!(Self::WIDTH <= N) };
        let mut row = [Id::MIN; N];
        self.write(&mut row);
        row
    }
}

impl Packed for () {
    const WIDTH: usize = 0;

    fn write(self, _: &mut [Id]) {}

    fn read(_: &[Id]) {}
}

impl<const N: usize> Packed for [Id; N] {
    const WIDTH: usize = N;

    #[inline]
    fn write(self, row: &mut [Id]) {
        row[..N].copy_from_slice(&self);
    }

    #[inline]
    fn read(row: &[Id]) -> Self {
        std::array::from_fn(|at| row[at])
    }
}

impl<A: Packed, B: Packed> Packed for (A, B) {
    const WIDTH: usize = A::WIDTH + B::WIDTH;

    #[inline]
    fn write(self, row: &mut [Id]) {
        self.0.write(row);
        self.1.write(&mut row[A::WIDTH..]);
    }

    #[inline]
    fn read(row: &[Id]) -> Self {
        (A::read(row), B::read(&row[A::WIDTH..]))
    }
}

/// Packs a type as another, given the conversion each way.
macro_rules! pack_as {
    ($type:ty, $form:ty, |$value:ident| $to:expr, |$parts:pat_param| $from:expr) => {
        impl $crate::dataflow::packed::Packed for $type {
            const WIDTH: usize = <$form>::WIDTH;

            #[inline]
            fn write(self, row: &mut [Id]) {
                let $value = self;
                <$form>::write($to, row);
            }

            #[inline]
            fn read(row: &[Id]) -> Self {
                let $parts = <$form>::read(row);
                $from
            }
        }
    };
}

pub(super) use pack_as;

pack_as!(Id, [Id; 1], |id| [id], |[id]| id);
pack_as!(u32, Id, |number| Id(number), |id| id.0);
pack_as!(bool, u32, |is| is.into(), |number| number == 1);
// The loop knows only the relations that are roles.
pack_as!(Relation, u32, |relation| relation as u32, |number| Relation::ROLES[number as usize]);
pack_as!(
    Key,
    (bool, Id),
    |key| match key {
        Key::Property(p) => (false, p),
        Key::Class(c) => (true, c),
    },
    |(is_class, id)| if is_class { Key::Class(id) } else { Key::Property(id) }
);
