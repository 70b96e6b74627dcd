//! Values of a fixed size, little-endian and without padding.

/// Every pattern of `SIZE` bytes decodes to some value. Implement it with `record!`.
pub trait Record: Copy {
    const SIZE: usize;

    /// Writes the first `SIZE` of `bytes`.
    fn encode(self, bytes: &mut [u8]);

    /// Reads the first `SIZE` of `bytes`.
    fn decode(bytes: &[u8]) -> Self;
}

/// Makes a struct a [`Record`](crate::codec::Record): `record!(Link<W> { length: W, to: Vertex })`.
///
/// The fields are stored in the order given here. Those of a tuple struct are named `0`, `1` and so on.
#[doc(hidden)]
#[macro_export]
macro_rules! record {
    ($name:ident $(<$($generic:ident),+>)? { $($field:tt: $type:ty),+ $(,)? }) => {
        impl$(<$($generic: $crate::codec::Record),+>)? $crate::codec::Record for $name$(<$($generic),+>)? {
            const SIZE: usize = 0 $(+ <$type as $crate::codec::Record>::SIZE)+;

            #[inline]
            fn encode(self, bytes: &mut [u8]) {
                let mut end = 0;
                $(
                    end += <$type as $crate::codec::Record>::SIZE;
                    let start = end - <$type as $crate::codec::Record>::SIZE;
                    <$type as $crate::codec::Record>::encode(self.$field, &mut bytes[start..end]);
                )+
            }

            #[inline]
            fn decode(bytes: &[u8]) -> Self {
                let mut end = 0;
                Self {$(
                    $field: {
                        end += <$type as $crate::codec::Record>::SIZE;
                        let start = end - <$type as $crate::codec::Record>::SIZE;
                        <$type as $crate::codec::Record>::decode(&bytes[start..end])
                    },
                )+}
            }
        }
    };
}

macro_rules! numbers {
    ($($type:ty),+) => {$(
        impl Record for $type {
            const SIZE: usize = size_of::<$type>();

            #[inline]
            fn encode(self, bytes: &mut [u8]) {
                bytes[..Self::SIZE].copy_from_slice(&self.to_le_bytes());
            }

            #[inline]
            fn decode(bytes: &[u8]) -> Self {
                Self::from_le_bytes(*bytes.first_chunk().expect("callers pass SIZE bytes"))
            }
        }
    )+};
}

numbers!(u8, u32, u64, u128, i32, f64);

impl Record for usize {
    const SIZE: usize = u64::SIZE;

    #[inline]
    fn encode(self, bytes: &mut [u8]) {
        (self as u64).encode(bytes);
    }

    #[inline]
    fn decode(bytes: &[u8]) -> Self {
        u64::decode(bytes).try_into().unwrap_or(Self::MAX)
    }
}

impl Record for () {
    const SIZE: usize = 0;

    fn encode(self, _: &mut [u8]) {}

    fn decode(_: &[u8]) -> Self {}
}

impl Record for bool {
    const SIZE: usize = 1;

    #[inline]
    fn encode(self, bytes: &mut [u8]) {
        bytes[0] = self.into();
    }

    #[inline]
    fn decode(bytes: &[u8]) -> Self {
        bytes[0] != 0
    }
}

impl<T: Record, const N: usize> Record for [T; N] {
    const SIZE: usize = N * T::SIZE;

    #[inline]
    fn encode(self, bytes: &mut [u8]) {
        self.into_iter().enumerate().for_each(|(index, item)| item.encode(&mut bytes[index * T::SIZE..]));
    }

    #[inline]
    fn decode(bytes: &[u8]) -> Self {
        std::array::from_fn(|index| T::decode(&bytes[index * T::SIZE..]))
    }
}

impl<A: Record, B: Record> Record for (A, B) {
    const SIZE: usize = A::SIZE + B::SIZE;

    #[inline]
    fn encode(self, bytes: &mut [u8]) {
        self.0.encode(bytes);
        self.1.encode(&mut bytes[A::SIZE..]);
    }

    #[inline]
    fn decode(bytes: &[u8]) -> Self {
        (A::decode(bytes), B::decode(&bytes[A::SIZE..]))
    }
}

impl<A: Record, B: Record, C: Record> Record for (A, B, C) {
    const SIZE: usize = A::SIZE + B::SIZE + C::SIZE;

    #[inline]
    fn encode(self, bytes: &mut [u8]) {
        (self.0, (self.1, self.2)).encode(bytes);
    }

    #[inline]
    fn decode(bytes: &[u8]) -> Self {
        let (first, (second, third)) = Record::decode(bytes);
        (first, second, third)
    }
}

impl<T: Record> Record for Option<T> {
    const SIZE: usize = 1 + T::SIZE;

    #[inline]
    fn encode(self, bytes: &mut [u8]) {
        match self {
            Some(value) => (true, value).encode(bytes),
            None => bytes[..Self::SIZE].fill(0),
        }
    }

    #[inline]
    fn decode(bytes: &[u8]) -> Self {
        bool::decode(bytes).then(|| T::decode(&bytes[1..]))
    }
}
