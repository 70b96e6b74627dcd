//! Which terminals are marked in which tree.
//!
//! A source s is marked in the tree of v if v lies on some π(s,t). The paper tests d(s,v) + d(v,t) = d(s,t) for every
//! pair, which needs the perturbed lengths. Walking the tree of s finds the same vertices in O(n).

use super::{Problem, Side};
use crate::graph::{Direction, Length};
use crate::run::bytes_of;
use crate::{Control, Result, Vertex};

pub(super) struct Marks<'a> {
    side: Side<'a>,
    /// For each terminal, a bit for every vertex on its paths. Not needed if every vertex ends a path.
    on_paths: Vec<Vec<u64>>,
}

impl<'a> Marks<'a> {
    pub fn bytes(side: Side, n_vertices: usize) -> u64 {
        let rows = if side.far.is_everything() { 0 } else { side.near.members().len() };
        bytes_of::<u64>(rows * n_vertices.div_ceil(64))
    }

    pub fn build<W: Length>(problem: &Problem<W>, side: Side<'a>, control: &Control) -> Result<Self> {
        if side.far.is_everything() {
            return Ok(Self { side, on_paths: Vec::new() });
        }
        let (n, terminals) = (problem.network.n_vertices(), side.near.members());
        let rows = control.map(
            "marking",
            terminals.len(),
            || problem.scratch(),
            |(trees, intervals), index, control| {
                let (tree, _) = trees.grow(terminals[index], Direction::Forward, control)?;
                let below = intervals.number(tree, |vertex| side.far.contains(vertex));
                let mut row = vec![0u64; n.div_ceil(64)];
                for &vertex in tree.order().iter().filter(|&&vertex| !below[vertex].is_empty()) {
                    row[vertex.index() / 64] |= 1 << (vertex.0 % 64);
                }
                Ok(row)
            },
        )?;
        let mut on_paths = vec![Vec::new(); n];
        terminals.iter().zip(rows).for_each(|(&terminal, row)| on_paths[terminal] = row);
        Ok(Self { side, on_paths })
    }

    /// Whether `vertex`, which is in the tree of `root`, is marked there.
    #[inline]
    pub fn is_marked(&self, root: Vertex, vertex: Vertex) -> bool {
        self.side.near.contains(vertex)
            && (self.side.far.contains(root) || self.on_paths[vertex][root.index() / 64] >> (root.0 % 64) & 1 == 1)
    }
}
