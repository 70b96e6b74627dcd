//! Every answer for a pair with a short path, in one cache line.
//!
//! A query of the tables reads five places or more, and on a graph of any size each of them misses the cache.

use std::hint::select_unpredictable;

use crate::graph::{Length, Network};
use crate::run::bytes_of;
use crate::{Control, Edge, Result, Vertex};

pub(super) const MOST_EDGES: usize = 7;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct ShortPath<W> {
    /// Infinite if there is no short path.
    distance: W,
    edges: [Edge; MOST_EDGES],
    without: [W; MOST_EDGES],
}

impl<W: Length> ShortPath<W> {
    /// `path` gives each edge of a shortest path with the distance without it.
    pub fn new(distance: W, path: impl Iterator<Item = Option<(Edge, W)>>) -> Option<Self> {
        let mut short = Self::of_length(distance);
        for (slot, step) in path.enumerate() {
            (*short.edges.get_mut(slot)?, *short.without.get_mut(slot)?) = step?;
        }
        Some(short)
    }

    fn of_length(distance: W) -> Self {
        Self { distance, edges: [Edge::NONE; MOST_EDGES], without: [distance; MOST_EDGES] }
    }
}

pub(super) struct ShortPaths<W> {
    /// Row by row. Without direction a row ends at the diagonal.
    pairs: Vec<ShortPath<W>>,
    directed_row: Option<usize>,
}

impl<W: Length> ShortPaths<W> {
    pub const NONE: Self = Self { pairs: Vec::new(), directed_row: None };

    pub fn bytes_needed(network: &Network<W>) -> u64 {
        bytes_of::<ShortPath<W>>(n_pairs(network))
    }

    pub fn new(
        network: &Network<W>,
        path: impl Fn(Vertex, Vertex) -> Option<ShortPath<W>>,
        control: &Control,
    ) -> Result<Self> {
        let (n, is_directed) = (network.n_vertices(), network.is_directed());
        let mut pairs = Vec::with_capacity(n_pairs(network));
        for from in Vertex::range(n) {
            let row = Vertex::range(if is_directed { n } else { from.index() + 1 });
            pairs.extend(row.map(|to| path(from, to).unwrap_or(ShortPath::of_length(W::INFINITE))));
            control.tick(n * MOST_EDGES)?;
        }
        Ok(Self { pairs, directed_row: is_directed.then_some(n) })
    }

    /// `None` if the pair has no short path.
    #[inline]
    pub fn distance(&self, from: Vertex, to: Vertex, failed: Edge) -> Option<W> {
        let (high, low) = (from.max(to).index(), from.min(to).index());
        let position = self.directed_row.map_or(high * (high + 1) / 2 + low, |n| from.index() * n + to.index());
        let path = self.pairs.get(position).filter(|path| path.distance.is_finite())?;
        let steps = path.edges.into_iter().zip(path.without);
        Some(steps.fold(path.distance, |answer, (edge, without)| select_unpredictable(edge == failed, without, answer)))
    }

    pub fn nbytes(&self) -> usize {
        size_of_val(&self.pairs[..])
    }
}

fn n_pairs<W: Length>(network: &Network<W>) -> usize {
    let n = network.n_vertices();
    if network.is_directed() { n * n } else { n * (n + 1) / 2 }
}
