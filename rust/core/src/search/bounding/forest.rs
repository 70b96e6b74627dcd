//! The farthest pair in one pass, where the failures leave no cycle: in radial grids, and in rings with a gap.
//!
//! Leaves are merged into their neighbours. Two vertices have one simple path at most, and it is complete when the trees
//! that hold them meet. Directions only decide whether that path can be used.

use super::Instance;
use super::open::Open;
use crate::graph::{Direction, Length};
use crate::search::Goal;
use crate::{Control, Edge, Result, Vertex};

const MERGED: u32 = u32::MAX;

/// The source that is farthest from reaching a tree's top, and the target that is farthest from it.
#[derive(Clone, Copy)]
struct Deepest<W> {
    distances: [W; 2],
    /// `NONE` where the tree has no terminal that counts.
    terminals: [Vertex; 2],
}

impl<W: Length> Deepest<W> {
    const EMPTY: Self = Self { distances: [W::ZERO; 2], terminals: [Vertex::NONE; 2] };

    /// Takes in a tree whose top is `lengths[0]` away going up, and `lengths[1]` going down.
    #[inline(always)]
    fn merge(&mut self, below: Self, lengths: [W; 2], goal: &mut Goal<W>) {
        let above = *self;
        for (side, length) in lengths.into_iter().enumerate() {
            let (terminal, distance) = (below.terminals[side], below.distances[side].plus(length));
            if terminal == Vertex::NONE || !goal.counts(distance) {
                continue;
            }
            if above.terminals[1 - side] != Vertex::NONE {
                let pair = Direction::BOTH[side].pair(terminal, above.terminals[1 - side]);
                goal.offer(distance.plus(above.distances[1 - side]), pair);
            }
            if distance >= above.distances[side] {
                (self.terminals[side], self.distances[side]) = (terminal, distance);
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Tree<W> {
    degree: u32,
    /// The exclusive or of the edges that are left, which for a leaf is its edge.
    edges: u32,
    deepest: Deepest<W>,
}

#[derive(Default)]
pub(super) struct Forest<W> {
    trees: Vec<Tree<W>>,
}

impl<W: Length> Forest<W> {
    /// Returns whether there was no cycle, so that no pair is left. The pairs that it offers are right either way.
    pub fn settle(
        &mut self,
        instance: Instance<W>,
        open: &Open<W>,
        goal: &mut Goal<W>,
        control: &Control,
    ) -> Result<bool> {
        self.plant(instance, open, goal);
        let (network, trees) = (instance.network, &mut self.trees[..]);
        for mut leaf in Vertex::range(trees.len()) {
            while trees[leaf].degree == 1 {
                let Tree { edges, deepest, .. } = trees[leaf];
                let (edge, parent) = (Edge(edges), network.other_end(Edge(edges), leaf));
                let length_from = |from: Vertex| match network.is_directed() && network.ends()[edge][0] != from {
                    true => W::INFINITE,
                    false => network.length(edge),
                };
                trees[leaf].degree = MERGED;
                trees[parent].degree -= 1;
                trees[parent].edges ^= edges;
                trees[parent].deepest.merge(deepest, [length_from(leaf), length_from(parent)], goal);
                leaf = parent;
                control.tick(4)?;
            }
        }
        let (mut whole, mut on_cycles, mut is_forest) = (Deepest::EMPTY, Deepest::EMPTY, true);
        for Tree { degree, deepest, .. } in trees.iter().filter(|tree| tree.degree != MERGED) {
            if *degree == 0 {
                whole.merge(*deepest, [W::INFINITE; 2], goal);
            } else {
                // Any terminal will do, and `NONE` is the highest number.
                on_cycles.terminals =
                    std::array::from_fn(|side| on_cycles.terminals[side].min(deepest.terminals[side]));
                is_forest = false;
            }
        }
        whole.merge(on_cycles, [W::INFINITE; 2], goal);
        Ok(is_forest)
    }

    /// Makes each vertex a tree.
    fn plant(&mut self, instance: Instance<W>, open: &Open<W>, goal: &mut Goal<W>) {
        let Instance { network, terminals, failed, .. } = instance;
        self.trees.clear();
        self.trees.extend(Vertex::range(network.n_vertices()).map(|vertex| {
            let on_side = |side: usize| if open.is_active(terminals, side, vertex) { vertex } else { Vertex::NONE };
            let terminals = [on_side(0), on_side(1)];
            if terminals == [vertex; 2] {
                goal.offer(W::ZERO, terminals);
            }
            Tree { degree: 0, edges: 0, deepest: Deepest { terminals, ..Deepest::EMPTY } }
        }));
        for edge in network.edges_left(failed) {
            for end in network.ends()[edge] {
                self.trees[end].degree += 1;
                self.trees[end].edges ^= edge.0;
            }
        }
    }
}
