//! The graph as one tree sees it: arcs between positions, each with what it adds to the intact distance.

use std::ops::Range;

use super::trees::Tree;
use crate::Edge;
use crate::graph::{Direction, Length, Network};

#[derive(Clone, Copy)]
pub enum Side {
    /// Against the direction of the search.
    Incoming,
    Outgoing,
}

/// An arc at the position `own`.
#[derive(Clone, Copy)]
pub struct Spoke<W> {
    pub own: usize,
    pub other: usize,
    pub slack: W,
    pub edge: Edge,
}

#[derive(Clone, Copy)]
pub struct View<'a, W> {
    pub network: &'a Network<W>,
    pub direction: Direction,
    pub tree: &'a Tree<W>,
    pub flat: Option<&'a Flat<W>>,
}

/// A copy of the arcs in the order of one tree, where a subtree's are scanned several times as fast. It is larger than
/// the tree, so it is made only for one that is repaired again and again.
#[derive(Default)]
pub struct Flat<W>([FlatSide<W>; 2]);

#[derive(Default)]
struct FlatSide<W> {
    starts: Vec<u32>,
    /// Apart from the rest, which few arcs need.
    others: Vec<u32>,
    rest: Vec<(u32, W, Edge)>,
}

impl<W: Length> View<'_, W> {
    /// Shows `visit` the arcs at `positions` whose other end has a key that `is_wanted`.
    #[inline]
    pub fn scan(
        self,
        side: Side,
        positions: Range<usize>,
        keys: &mut [W],
        is_wanted: impl Fn(W) -> bool,
        mut visit: impl FnMut(&mut [W], Spoke<W>),
    ) {
        if let Some(flat) = self.flat {
            let FlatSide { starts, others, rest } = &flat.0[side as usize];
            let arcs = starts[positions.start] as usize..starts[positions.end] as usize;
            for (&other, &(own, slack, edge)) in others[arcs.clone()].iter().zip(&rest[arcs]) {
                if is_wanted(keys[other as usize]) {
                    visit(keys, Spoke { own: own as usize, other: other as usize, slack, edge });
                }
            }
            return;
        }
        let Tree { distances, positions: position_of, nodes } = self.tree;
        let adjacency = self.network.adjacency([self.direction.opposite(), self.direction][side as usize]);
        for (own, node) in positions.clone().zip(&nodes[positions]) {
            for step in &adjacency[node.vertex] {
                let other = position_of[step.to] as usize;
                // A vertex that the tree does not reach has no key.
                if keys.get(other).is_some_and(|&key| is_wanted(key)) {
                    let [from, to] = [[step.to, node.vertex], [node.vertex, step.to]][side as usize];
                    visit(
                        keys,
                        Spoke { own, other, slack: distances[from] + step.length - distances[to], edge: step.edge },
                    );
                }
            }
        }
    }
}

impl<W: Length> Flat<W> {
    /// `view` has none yet. `keys` has one for each vertex.
    pub fn fill(&mut self, view: View<W>, keys: &mut [W]) {
        for (side, flat) in [Side::Incoming, Side::Outgoing].into_iter().zip(&mut self.0) {
            flat.starts.clear();
            flat.others.clear();
            flat.rest.clear();
            for position in 0..view.tree.nodes.len() - 1 {
                flat.starts.push(flat.others.len() as u32);
                let keep = |_: &mut [W], spoke: Spoke<W>| {
                    flat.others.push(spoke.other as u32);
                    flat.rest.push((position as u32, spoke.slack, spoke.edge));
                };
                view.scan(side, position..position + 1, keys, |_| true, keep);
            }
            flat.starts.push(flat.others.len() as u32);
        }
    }
}
