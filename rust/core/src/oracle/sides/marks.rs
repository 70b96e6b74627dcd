//! Which terminals are marked in which tree.
//!
//! A source s is marked in the tree of v if v lies on some π(s,t). The paper tests d(s,v) + d(v,t) = d(s,t) for every
//! pair, which needs the perturbed lengths. Walking the tree of s finds the same vertices in O(n).
//!
//! Only *inner* vertices, which are no terminals, need that. In the tree of a target all sources are marked. A source
//! that reaches a target is marked in its own tree, where no failure can cut it off and no other mark matters.

use super::{Problem, Side};
use crate::graph::{Components, Direction, EdgeMask, Length};
use crate::run::bytes_of;
use crate::{Control, Result, Vertex};

pub(super) struct Marks<'a> {
    side: Side<'a>,
    /// By root.
    has_any: Vec<bool>,
    /// The position of each inner root.
    columns: Vec<u32>,
    /// For each terminal, a bit for every inner root on its paths.
    rows: Vec<Vec<u64>>,
}

impl<'a> Marks<'a> {
    pub fn bytes(side: Side, n_vertices: usize, n_inner: usize) -> u64 {
        bytes_of::<u64>(side.near.members().len() * n_inner.div_ceil(64)) + bytes_of::<[Vec<u64>; 4]>(n_vertices)
    }

    /// Each side's marks in the trees of the terminals and of these `inner` vertices.
    pub fn of_sides<W: Length>(problem: &Problem<'a, W>, inner: &[Vertex], control: &Control) -> Result<Vec<Self>> {
        let components = Components::of(problem.network, &EdgeMask::new(problem.network.n_edges()), control)?;
        let of_side = |&side: &Side<'a>| {
            let rows = if inner.is_empty() { Vec::new() } else { walk_trees(problem, side, inner, control)? };
            Ok(Self::new(side, &components, inner, rows))
        };
        problem.sides.iter().map(of_side).collect()
    }

    fn new(side: Side<'a>, components: &Components, inner: &[Vertex], walked: Vec<Vec<u64>>) -> Self {
        let n = components.of_vertex.len();
        let (mut has_any, mut columns, mut rows) = (vec![false; n], vec![u32::MAX; n], vec![Vec::new(); n]);
        for (these, those) in [(side.near, side.far), (side.far, side.near)] {
            let counts = components.tally(those.members().iter().copied());
            these.members().iter().for_each(|&v| has_any[v] = counts[components.of_vertex[v] as usize] > 0);
        }
        let mut union = vec![0; inner.len().div_ceil(64)];
        for (&terminal, row) in side.near.members().iter().zip(walked) {
            union.iter_mut().zip(&row).for_each(|(all, bits)| *all |= bits);
            rows[terminal] = row;
        }
        for (column, &vertex) in (0..).zip(inner) {
            (columns[vertex], has_any[vertex]) = (column, is_set(&union, column));
        }
        Self { side, has_any, columns, rows }
    }

    /// Whether anything is marked in the tree of `root`.
    pub fn has_any(&self, root: Vertex) -> bool {
        self.has_any[root]
    }

    /// Whether `vertex`, which is in the tree of `root`, is marked there.
    #[inline]
    pub fn is_marked(&self, root: Vertex, vertex: Vertex) -> bool {
        let Side { near, far } = self.side;
        if near.contains(root) {
            return vertex == root && self.has_any[root];
        }
        near.contains(vertex) && (far.contains(root) || is_set(&self.rows[vertex], self.columns[root]))
    }
}

#[inline]
fn is_set(bits: &[u64], index: u32) -> bool {
    bits[index as usize / 64] >> (index % 64) & 1 == 1
}

fn walk_trees<W: Length>(
    problem: &Problem<W>,
    side: Side,
    inner: &[Vertex],
    control: &Control,
) -> Result<Vec<Vec<u64>>> {
    let terminals = side.near.members();
    control.map(
        "marking",
        terminals.len(),
        || problem.scratch(),
        |(trees, intervals), index, control| {
            let (tree, distances) = trees.grow(terminals[index], Direction::Forward, control)?;
            let ends_below = intervals.number(tree, |vertex| side.far.contains(vertex));
            let is_on_a_path = |vertex: Vertex| distances[vertex].is_finite() && !ends_below[vertex].is_empty();
            let word =
                |vertices: &[Vertex]| vertices.iter().rfold(0, |bits, &v| bits << 1 | u64::from(is_on_a_path(v)));
            Ok(inner.chunks(64).map(word).collect())
        },
    )
}
