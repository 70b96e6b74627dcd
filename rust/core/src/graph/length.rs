//! Integer lengths, in the narrowest type that holds a graph's distances.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::{Add, Sub};

use crate::Vertex;
use crate::record::Record;

/// A length in the units of a [`Scale`](super::Scale).
///
/// No simple path is longer than a quarter of `INFINITE`, so `+` is safe on up to three finite distances. Wherever a
/// term may be infinite, or there may be more terms, use [`Length::plus`].
pub trait Length:
    Record + Ord + Debug + Default + Hash + Add<Output = Self> + Sub<Output = Self> + Send + Sync + 'static
{
    const ZERO: Self;
    const INFINITE: Self;

    /// A length and a vertex in one heap entry, ordered by the length first.
    type Entry: Copy + Ord + Send + Sync;
    const LAST_ENTRY: Self::Entry;

    fn pack(self, vertex: Vertex) -> Self::Entry;
    fn unpack(entry: Self::Entry) -> (Self, Vertex);

    /// The sum, which stops at infinity.
    fn plus(self, other: Self) -> Self;
    /// The difference, which stops at zero.
    fn minus(self, other: Self) -> Self;

    /// Infinite if `units` does not fit.
    fn from_units(units: u128) -> Self;
    fn units(self) -> u128;

    #[inline]
    fn is_finite(self) -> bool {
        self != Self::INFINITE
    }

    /// In the widest type, where infinity is still infinite.
    #[inline]
    fn widened(self) -> u128 {
        if self.is_finite() { self.units() } else { u128::INFINITE }
    }
}

macro_rules! arithmetic {
    () => {
        const ZERO: Self = 0;
        const INFINITE: Self = Self::MAX;

        #[inline]
        fn plus(self, other: Self) -> Self {
            self.saturating_add(other)
        }

        #[inline]
        fn minus(self, other: Self) -> Self {
            self.saturating_sub(other)
        }

        #[inline]
        fn from_units(units: u128) -> Self {
            Self::try_from(units).unwrap_or(Self::INFINITE)
        }

        #[inline]
        fn units(self) -> u128 {
            u128::from(self)
        }
    };
}

macro_rules! packed_length {
    ($length:ty, $entry:ty) => {
        impl Length for $length {
            arithmetic!();

            type Entry = $entry;
            const LAST_ENTRY: $entry = <$entry>::MAX;

            #[inline]
            fn pack(self, vertex: Vertex) -> $entry {
                <$entry>::from(self) << Self::BITS | <$entry>::from(vertex.0)
            }

            #[inline]
            fn unpack(entry: $entry) -> (Self, Vertex) {
                ((entry >> Self::BITS) as Self, Vertex(entry as u32))
            }
        }
    };
}

packed_length!(u32, u64);
packed_length!(u64, u128);

impl Length for u128 {
    arithmetic!();

    type Entry = (u128, Vertex);
    const LAST_ENTRY: Self::Entry = (u128::MAX, Vertex::NONE);

    #[inline]
    fn pack(self, vertex: Vertex) -> Self::Entry {
        (self, vertex)
    }

    #[inline]
    fn unpack(entry: Self::Entry) -> (Self, Vertex) {
        entry
    }
}
