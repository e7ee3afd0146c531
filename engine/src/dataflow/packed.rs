//! Lays the small tuples of the loop out as arrays of ids.

use crate::model::{Id, Partition, Relation};

/// A value that can be written as a fixed number of ids.
pub(super) trait Packed: Copy + 'static {
    const WIDTH: usize;

    /// Writes the value at the start of `ids`.
    fn write(self, ids: &mut [Id]);

    /// Reads the value at the start of `ids`.
    fn read(ids: &[Id]) -> Self;

    #[inline]
    fn pack<const N: usize>(self) -> [Id; N] {
        const { assert!(Self::WIDTH <= N) };
        let mut ids = [Id::NONE; N];
        self.write(&mut ids);
        ids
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
    fn write(self, ids: &mut [Id]) {
        ids[..N].copy_from_slice(&self);
    }

    #[inline]
    fn read(ids: &[Id]) -> Self {
        std::array::from_fn(|at| ids[at])
    }
}

impl<A: Packed, B: Packed> Packed for (A, B) {
    const WIDTH: usize = A::WIDTH + B::WIDTH;

    #[inline]
    fn write(self, ids: &mut [Id]) {
        self.0.write(ids);
        self.1.write(&mut ids[A::WIDTH..]);
    }

    #[inline]
    fn read(ids: &[Id]) -> Self {
        (A::read(ids), B::read(&ids[A::WIDTH..]))
    }
}

/// Packs a type as another, given the conversion each way.
macro_rules! pack_as {
    ($type:ty, $form:ty, |$value:ident| $to:expr, |$parts:pat_param| $from:expr) => {
        impl $crate::dataflow::packed::Packed for $type {
            const WIDTH: usize = <$form>::WIDTH;

            #[inline]
            fn write(self, ids: &mut [Id]) {
                let $value = self;
                <$form>::write($to, ids);
            }

            #[inline]
            fn read(ids: &[Id]) -> Self {
                let $parts = <$form>::read(ids);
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
    Partition,
    (bool, Id),
    |partition| match partition {
        Partition::Property(p) => (false, p),
        Partition::Class(c) => (true, c),
    },
    |(is_class, id)| if is_class { Partition::Class(id) } else { Partition::Property(id) }
);
