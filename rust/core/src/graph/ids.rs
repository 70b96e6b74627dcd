//! Vertex indices and edge ids. Both index slices directly.

use std::fmt;
use std::ops::{Index, IndexMut};

macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(transparent)]
        pub struct $name(pub u32);

        impl $name {
            /// Fills a slot that holds nothing. No graph is large enough to use it.
            pub const NONE: Self = Self(u32::MAX);

            #[inline]
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }

            /// The ids `0..count`.
            pub fn range(count: usize) -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator + Clone {
                (0..count as u32).map(Self)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                self.0.fmt(formatter)
            }
        }

        id_type!(@index $name, [T]);
        id_type!(@index $name, Vec<T>);
    };
    (@index $name:ident, $container:ty) => {
        impl<T> Index<$name> for $container {
            type Output = T;

            #[inline]
            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> IndexMut<$name> for $container {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }
    };
}

id_type! {
    /// A vertex, by its index in `0..n_vertices`.
    ///
    /// It indexes slices directly. [`Edge`] has an example.
    Vertex
}

id_type! {
    /// An edge, by its position in the input.
    ///
    /// It indexes slices directly.
    ///
    /// ```
    /// # use ftdiam::{Edge, Graph, Vertex};
    /// let graph = Graph::from_edges(3, [(0, 1, 1.5), (1, 2, 2.0)], false)?;
    /// assert_eq!(graph.ends()[Edge(1)], [Vertex(1), Vertex(2)]);
    /// # Ok::<(), ftdiam::Error>(())
    /// ```
    Edge
}
