//! Which row each connected pair belongs to, if it has one at either end.

use std::cmp::Reverse;

use crate::Vertex;
use crate::graph::Length;
use crate::oracle::kernel::Kernel;
use crate::search::{Row, Rows};

pub(super) struct Owners<'a, W> {
    kernel: &'a Kernel<W>,
    rows: &'a Rows<W>,
    /// Of two rows the lower wins. With the most eccentric first, the pairs that matter in a query gather in few rows.
    ranks: Vec<(Reverse<W>, usize)>,
}

impl<'a, W: Length> Owners<'a, W> {
    pub fn new(kernel: &'a Kernel<W>, rows: &'a Rows<W>) -> Self {
        let eccentricity = |row: &Row<W>| {
            let ends = kernel.terminals.side(row.direction.opposite().side()).members();
            ends.iter().map(|&end| row.distances[end]).filter(|distance| distance.is_finite()).max().unwrap_or(W::ZERO)
        };
        Self { kernel, rows, ranks: rows.all().iter().map(|row| Reverse(eccentricity(row))).zip(0..).collect() }
    }

    /// Whether the root of `row` and `vertex` are such a pair, and it belongs to this row.
    #[inline]
    pub fn has(&self, row: usize, vertex: Vertex) -> bool {
        let Row { root, direction, distances } = &self.rows.all()[row];
        distances[vertex].is_finite()
            && self.kernel.pair(*direction, *root, vertex).is_some()
            && self.rows.position(vertex, direction.opposite()).is_none_or(|other| self.ranks[row] <= self.ranks[other])
    }
}
